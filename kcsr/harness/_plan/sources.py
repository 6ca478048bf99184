"""The files that a job depends on. Imports are followed without running them."""

import ast
import glob
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import kcsr.harness
from kcsr.harness._plan.declarations import parse, relative_files
from kcsr.harness._plan.locations import PACKAGE, plugin_root
from kcsr.harness._store.files import digest, file_sha256

# Their imports are lazy: following all of them would make every method depend on every other.
FRONTS = {PACKAGE / "__init__.py", PACKAGE / "harness/__init__.py"}
HOMES = {
    f"{front.__name__}.{name}": home
    for front in (kcsr, kcsr.harness)
    for name, home in front._HOMES.items()
}
# These shape a run only through what they put into its description, which is tracked itself.
DESCRIBING = {PACKAGE / "harness/_plan" / name for name in ("registry.py", "locations.py")}
WRITTEN = ("results", "figures")


def source_files(*starts: str | Path) -> list[str]:
    """Start from files or dotted names; follow kcsr's modules and the current folder's."""
    waiting = [
        path for start in starts for path in ([start] if isinstance(start, Path) else _files(start))
    ]
    found = set()
    while waiting:
        path = waiting.pop()
        if path not in found and path not in DESCRIBING:
            found.add(path)
            waiting += _imported_by(path)
    return sorted(map(str, found))


def plugin_files(path: Path) -> list[Path]:
    """The file of a plug-in, or all that its folder holds."""
    return list(_files_under(plugin_root(path)))


def content_stamp(files: Iterable[str]) -> str:
    """Changes with the files' names and contents, but not with the folder that they are in."""
    return digest(sorted([path.name, file_sha256(path)] for path in map(Path, files)))


def date_stamp(places: Iterable[str | Path]) -> str:
    """Changes with any file that these paths or patterns name, without reading it."""
    files = []
    for place in places:
        text = os.path.expanduser(place)  # noqa: PTH111 (these forms bear text that is no path)
        matches = [text] if os.path.exists(text) else glob.glob(text, recursive=True)  # noqa: PTH110, PTH207
        files += [file for match in sorted(matches) for file in _files_under(Path(match))]
    return digest([[str(file), file.stat().st_size, file.stat().st_mtime_ns] for file in files])


def _files_under(path: Path) -> Iterator[Path]:
    """Without hidden files and what running writes, with which a job would never be done."""
    if path.is_file():
        yield path
    written = {Path(name).resolve() for name in WRITTEN}
    if path.is_dir() and path.resolve() not in written:
        for child in sorted(path.glob("[!.]*")):
            loops = child.is_symlink() and path.resolve().is_relative_to(child.resolve())
            if child.name != "__pycache__" and not loops:
                yield from _files_under(child)


@cache
def _imported_by(path: Path) -> list[Path]:
    if path in FRONTS or path.suffix != ".py":
        return []
    names, files = [], []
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
