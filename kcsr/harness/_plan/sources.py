"""The files that a job depends on. Imports are followed without running them."""

import ast
import glob
import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from urllib.parse import unquote, urlsplit

import kcsr.harness
from kcsr.harness._plan.declarations import parse, relative_files
from kcsr.harness._plan.locations import PACKAGE, plugin_root
from kcsr.harness._plan.registry import Method
from kcsr.harness._store.files import digest, file_sha256
from kcsr.harness._store.stamps import code_stamp

HARNESS = PACKAGE / "harness"
# Their imports are lazy: following all of them would make every method depend on every other.
FRONTS = {PACKAGE / "__init__.py", HARNESS / "__init__.py"}
HOMES = {
    f"{front.__name__}.{name}": home
    for front in (kcsr, kcsr.harness)
    for name, home in front._HOMES.items()
}
STEPS = "kcsr.harness._steps"
WRITTEN = ("results", "figures")
ARCHIVES = (".whl", ".zip", ".tar.gz")


def source_files(*starts: str | Path) -> list[str]:
    """Start from files or dotted names; follow kcsr's modules and the current folder's."""
    waiting = [
        path for start in starts for path in ([start] if isinstance(start, Path) else _files(start))
    ]
    found = set()
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _imported_by(path)
    return sorted(map(str, found))


@cache
def step_sources(module: str) -> list[str]:
    """A name that starts with a dot is one of `_steps`. Who writes pages needs their templates."""
    files = source_files(resolve_name(module, STEPS))
    templates = HARNESS.glob("_present/templates/*.jinja")
    return files + sorted(map(str, templates)) * (str(HARNESS / "_present/writer.py") in files)


def plugin_files(path: Path) -> list[Path]:
    """The file of a plug-in, or all that its folder holds."""
    return list(_files_under(plugin_root(path)))


def method_stamp(method: Method, stamp: Callable[[Path], str] = code_stamp) -> str:
    """Of all that decides a method's result, the same on any machine and however kcsr is installed.

    That is its sources without the code that lists or runs them, what it reads, and its settings.
    """
    classes = [method.estimator["class"]] if method.estimator else []
    files = [
        path
        for path in map(Path, source_files(*plugin_files(Path(method.path)), *classes))
        if path not in FRONTS and (HARNESS not in path.parents or path.parent.name == "_helpers")
    ]
    own = content_stamp([*files, *named_files(method.reads)], stamp)
    settings = [method.estimator, method.command, requirements_stamp(method.environment)]
    return digest([own, settings]) if any(settings) else own


def is_stamp_of(stored: str, method: Method, present: str) -> bool:
    """Earlier releases stamped the files' bytes, comments and all."""
    return stored == present or stored == method_stamp(method, file_sha256)


def local_requirements(requirements: Iterable[str]) -> list[Path]:
    """The folders and archives on this machine that pip would install from."""
    found = []
    for requirement in requirements:
        place = re.sub(r"(\[[^/]*\])?\s*(;.*)?$", "", requirement).strip()  # extras and markers
        if url := re.search(r"(?:^|@\s*)(file:.*)", place):
            place = unquote(urlsplit(url[1]).path)
        is_path = "/" in place or place.startswith(".") or place.endswith(ARCHIVES)
        if is_path and os.path.exists(place):  # noqa: PTH110 (this form bears text that is no path)
            found.append(Path(place).resolve())
    return found


def requirements_stamp(requirements: Iterable[str]) -> str:
    """Changes with the local requirements, but not with what pip leaves in them. Empty if none."""
    files = [
        [str(file.relative_to(place)), file_sha256(file)]
        for place in local_requirements(requirements)
        for file in _files_under(place, skipped=("build", "*.egg-info"))
    ]
    return digest(files) if files else ""


def content_stamp(files: Iterable[str | Path], stamp: Callable[[Path], str] = code_stamp) -> str:
    """Changes with the files' names and contents, but not with the folder that they are in."""
    return digest(sorted([path.name, stamp(path)] for path in map(Path, files)))


def date_stamp(places: Iterable[str | Path]) -> str:
    """Changes with any file that these paths or patterns name, without reading it."""
    files = named_files(places)
    return digest([[str(file), file.stat().st_size, file.stat().st_mtime_ns] for file in files])


def named_files(places: Iterable[str | Path]) -> list[Path]:
    files = []
    for place in places:
        text = os.path.expanduser(place)  # noqa: PTH111 (these forms bear text that is no path)
        matches = [text] if os.path.exists(text) else glob.glob(text, recursive=True)  # noqa: PTH110, PTH207
        files += [file for match in sorted(matches) for file in _files_under(Path(match))]
    return files


def _files_under(path: Path, skipped: tuple[str, ...] = ()) -> Iterator[Path]:
    """Without hidden files and what running writes, with which a job would never be done."""
    if path.is_file():
        yield path
    written = {Path(name).resolve() for name in WRITTEN}
    if path.is_dir() and path.resolve() not in written:
        for child in sorted(path.glob("[!.]*")):
            loops = child.is_symlink() and path.resolve().is_relative_to(child.resolve())
            if not (loops or any(map(child.match, ("__pycache__", *skipped)))):
                yield from _files_under(child, skipped)


@cache
def _imported_by(path: Path) -> list[Path]:
    if path in FRONTS or path.suffix != ".py":
        return []
    is_our_package = path.name == "__init__.py" and path.is_relative_to(PACKAGE)
    names, files = [], list(path.parent.glob("*.npz")) if is_our_package else []  # its weights
    for node in ast.walk(parse(path)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level:
            for name in ["", *(alias.name for alias in node.names)]:
                files += relative_files(path, node, name)
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name | ast.Attribute):
            owner = ast.unparse(node.value)
            if owner in ("kcsr", "kcsr.harness", "harness"):
                names.append(f"{'kcsr.harness' if owner == 'harness' else owner}.{node.attr}")
    return files + [file for name in names for file in _files(name)]


def _files(name: str) -> Iterator[Path]:
    """The modules that importing a dotted name runs."""
    parts = HOMES.get(name, name).split(".")
    location = PACKAGE.parent if parts[0] == "kcsr" else Path.cwd()
    for part in parts:
        location = location / part
        for file in (location / "__init__.py", location.with_suffix(".py")):
            if file.is_file():
                yield file
