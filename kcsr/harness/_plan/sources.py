"""The source files that a job depends on, found by following imports without running them."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import kcsr
from kcsr.harness._plan.locations import PACKAGE, plugin_root

# Its imports are lazy: following them would make every method depend on every other.
FRONT = PACKAGE / "__init__.py"
# These shape a run only through what they put into its description, which is tracked itself.
DESCRIBING = {PACKAGE / "harness/_plan" / name for name in ("registry.py", "locations.py")}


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
    root = plugin_root(path)
    if not root.is_dir():
        return [path]
    return [
        file
        for file in root.rglob("*")
        if file.is_file()
        and not any(part.startswith((".", "__pycache__")) for part in file.relative_to(root).parts)
    ]


@cache
def _imported_by(path: Path) -> list[Path]:
    if path == FRONT or path.suffix != ".py":
        return []
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        return []
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == "kcsr":
            names.append(f"kcsr.{node.attr}")
    return [file for name in names for file in _files(name)]


def _files(name: str) -> Iterator[Path]:
    """The modules that importing a dotted name runs."""
    parts = name.split(".")
    if parts[0] == "kcsr" and len(parts) > 1 and parts[1] in kcsr._HOMES:
        parts = kcsr._HOMES[parts[1]].split(".")
    location = PACKAGE.parent if parts[0] == "kcsr" else Path.cwd()
    for part in parts:
        location = location / part
        for file in (location / "__init__.py", location.with_suffix(".py")):
            if file.is_file():
                yield file
