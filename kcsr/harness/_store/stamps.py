"""What a result rests on beside its key, and whether that is still as it was.

Only the process that made a result knows what it imported, so it stores a stamp of each such thing.
"""

import ast
import glob
import os
import platform
import sys
import sysconfig
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from types import ModuleType

import kcsr
from kcsr.harness._store.files import digest, file_sha256

Stamps = dict[str, str]

PACKAGES = sysconfig.get_path("purelib")  # the folder's date changes when anything is installed
INSTALLED = "-packages/"  # in the path of all that pip installs
INTERPRETER = "python"
DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def stamps(names: Iterable[str]) -> Stamps:
    return {name: stamp(name) for name in names}


def still_hold(earlier: Stamps) -> bool:
    return stamps(earlier) == earlier


def is_version(name: str) -> bool:
    return name == INTERPRETER or INSTALLED in name


@cache
def stamp(name: str) -> str:
    """Of the interpreter, a $VARIABLE, a file's content, or the dates of what a pattern names."""
    if name == INTERPRETER:
        return f"{platform.python_version()} {kcsr.__version__}"
    if name.startswith("$"):
        return digest(os.environ.get(name[1:]))
    if Path(name).is_file():
        return code_stamp(Path(name))
    found = filter(Path.exists, map(Path, sorted(glob.glob(name, recursive=True))))  # noqa: PTH207
    return digest([[str(path), path.stat().st_mtime_ns] for path in found])


def code_stamp(path: Path) -> str:
    """Of a file's content, without the comments, docstrings and layout of Python code."""
    try:
        return _tree_stamp(path.read_bytes()) if path.suffix == ".py" else file_sha256(path)
    except (SyntaxError, ValueError, RecursionError):
        return file_sha256(path)


def imported_files() -> list[str]:
    """The files of this process's modules. An installed package goes by its list of checksums."""
    modules = [module for module in list(sys.modules.values()) if isinstance(module, ModuleType)]
    # Any other way to ask would load a lazy module.
    files = {object.__getattribute__(module, "__dict__").get("__file__") for module in modules}
    origins = {_origin(file) for file in files if isinstance(file, str)}
    return sorted({*origins, *map(str, Path(PACKAGES).glob("*.pth"))} - {""})


def import_stamps(files: Iterable[str], *in_key: Path) -> Stamps:
    """Without what lies in the places that the key covers, and as portable as the paths allow."""
    here = f"{Path.cwd()}/"
    names = [file for file in files if not any(map(Path(file).is_relative_to, in_key))]
    own = [name.removeprefix(here) for name in names if not is_version(name)]
    # Another search path may lead to other files.
    return stamps([INTERPRETER, *filter(is_version, names), *own, *["$PYTHONPATH"] * bool(own)])


@cache
def _origin(file: str) -> str:
    start, is_installed, rest = file.rpartition(INSTALLED)
    if not is_installed:
        return "" if file.startswith(sysconfig.get_path("stdlib")) else file
    top = rest.partition("/")[0]
    return file if top.startswith("__editable__") else _records(start + INSTALLED).get(top, file)


@cache
def _records(folder: str) -> dict[str, str]:
    return {
        line.partition(",")[0].partition("/")[0]: name
        for name in map(str, Path(folder).glob("*.dist-info/RECORD"))
        for line in Path(name).read_text("utf-8", "replace").splitlines()
    }


@cache
def _tree_stamp(source: bytes) -> str:
    return digest(_dump(ast.parse(source)))


def _dump(node: object) -> str:
    """As `ast.dump`, but without the empty fields, in which versions of Python differ."""
    if isinstance(node, DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
        del node.body[0]
    if isinstance(node, ast.Constant) or not isinstance(node, ast.AST | list):
        return ascii(getattr(node, "value", node))
    parts = enumerate(node) if isinstance(node, list) else ast.iter_fields(node)
    shown = [f"{name}={_dump(part)}" for name, part in parts if part not in (None, [])]
    return f"{type(node).__name__}({','.join(shown)})"
