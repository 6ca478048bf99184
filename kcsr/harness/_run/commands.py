"""A command from the configuration, as a method: the signal in a file, change points out."""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import numpy as np

from kcsr.harness._helpers.wrapping import taking
from kcsr.harness._run.peak_memory import wait_for

ARGUMENTS = ("n_segments", "sigma", "seed")
PLACEHOLDER = re.compile(r"\{(" + "|".join(["signal", "output", *ARGUMENTS]) + r")\}")
SHOWN_LETTERS = 300


def as_module(words: list[str]) -> SimpleNamespace:
    """Offer what a method's file would define."""

    def segment(X: np.ndarray, **named: object) -> np.ndarray:
        with TemporaryDirectory(prefix="kcsr-") as folder:
            return _read_change_points(_run(words, X, named, Path(folder)))

    taken = [name for name in ARGUMENTS if name in _placeholders(words)]
    return SimpleNamespace(segment=taking(dict.fromkeys(taken), segment))


def _placeholders(words: list[str]) -> set[str]:
    return {name for word in words for name in PLACEHOLDER.findall(word)}


def _run(words: list[str], X: np.ndarray, named: dict[str, object], folder: Path) -> str:
    signal, output, printed, errors = (folder / n for n in ("signal.csv", "output", "out", "err"))
    np.savetxt(signal, X, fmt="%.17g", delimiter=",")
    values = named | {"signal": signal, "output": output}
    filled = [PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in words]
    with printed.open("wb") as out, errors.open("wb") as err:
        try:
            child = subprocess.Popen(filled, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        except OSError as error:
            raise RuntimeError(f"{words[0]} cannot be started ({error.strerror})") from error
    child.returncode = wait_for(child.pid)
    answer, complaint = (file.read_text("utf-8", "replace") for file in (printed, errors))
    print(answer + complaint, end="", file=sys.stderr, flush=True)  # into the job's log
    if child.returncode:
        last_words = " ".join(complaint.split())[-SHOWN_LETTERS:]
        raise RuntimeError(f"{words[0]} ended with exit code {child.returncode}: {last_words}")
    if "output" not in _placeholders(words):
        return answer
    if not output.exists():
        raise RuntimeError(f"{words[0]} wrote nothing to {{output}}")
    return output.read_text("utf-8-sig", "replace")


def _read_change_points(text: str) -> np.ndarray:
    try:
        return np.array(text.replace(",", " ").split(), dtype=float)  # R prints 1e+05
    except ValueError:
        raise ValueError(
            f"it must give change points and nothing else, but gave {text[:SHOWN_LETTERS]!r}"
        ) from None
