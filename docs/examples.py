"""Runs the code in pages of the manual, and rewrites the output and the pictures that they show.

    python docs/examples.py PAGE...

A page's plain `python` blocks run in order, in an empty folder. A `sh` block runs only if its
output is shown. Straight after a block may stand an `output` block, which holds what it prints,
and then an image, which holds the figure that it draws.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

from matplotlib import pyplot

EXAMPLE = re.compile(
    r"^```(?P<language>python|sh)\n(?P<code>.*?)^```\n"
    r"(?:\n```output\n(?P<output>.*?)^```\n)?"
    r"(?:\n!\[[^]]*\]\((?P<picture>[^)]+)\))?",
    re.DOTALL | re.MULTILINE,
)
TERMINAL = {
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]),
    "COLUMNS": "100",  # pandas leaves out the columns that do not fit
    "KCSR_PROGRESS": "0",
    "PYTHONUNBUFFERED": "1",  # keeps a command's notes and its results in order
    "PYTHONUTF8": "1",
}


def rerun(page: Path, *, draw: bool = False) -> str:
    """The page's text with the output that its code prints now. `draw` replaces its pictures."""
    page = page.resolve()
    names: dict[str, object] = {}

    def run(example: re.Match[str]) -> str:
        if example["language"] == "python":
            printed = _run_python(example["code"], names)
        else:
            printed = _run_shell(example["code"]) if example["output"] is not None else ""
        if draw and example["picture"] and pyplot.get_fignums():
            pyplot.savefig(page.parent / example["picture"], dpi=110)
        pyplot.close("all")
        if example["output"] is None:
            return example[0]
        start, end = (place - example.start() for place in example.span("output"))
        lines = "".join(line.rstrip() + "\n" for line in printed.splitlines())
        return example[0][:start] + lines + example[0][end:]

    pyplot.switch_backend("agg")
    # These may be relative to the folder that is about to be left.
    data_folders = {
        name: str(Path(given).expanduser().resolve())
        for name in ("KCSR_MIRROR", "KCSR_CACHE")
        if (given := os.environ.get(name))
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        mock.patch.dict(os.environ, TERMINAL | data_folders),
    ):
        return EXAMPLE.sub(run, page.read_text(encoding="utf-8"))


def _run_python(code: str, names: dict[str, object]) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return printed.getvalue()


def _run_shell(code: str) -> str:
    done = subprocess.run(
        ["sh", "-ec", code], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )
    if done.returncode:
        raise RuntimeError(f"{code.strip()} failed:\n{done.stdout}")
    return done.stdout


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        path.write_text(rerun(path, draw=True), encoding="utf-8")
