"""Imports go one way."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest
from support import ROOT

from kcsr.harness._plan.sources import source_files

# A part of kcsr imports only from earlier rows, which also rules out circles. "__init__" is the
# package's root: the library's public face, which only programs built on the library may use.
LAYERS = [
    ["_core"],
    ["_vector", "_readers", "metrics"],
    ["_sigmoid", "_search", "_labels"],
    ["_exact"],
    ["_fast"],
    ["_auto", "_solvers"],
    ["_supervised", "_stream"],
    ["__init__"],
    ["harness"],
    ["_cli"],
    ["__main__"],
]
HEIGHTS = {part: height for height, parts in enumerate(LAYERS) for part in parts}


def imported_names(source, package):
    """Dotted names, also those imported inside a function or for type checkers alone."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            yield from (one.value for one in node.args[:1] if isinstance(one, ast.Constant))


def upward_imports(path, source):
    own = path.with_suffix("").parts[1]
    found = set()
    for name in imported_names(source, ".".join(path.parent.parts)):
        package, part, *_ = [*name.split("."), ""]
        part = part if part in HEIGHTS else "__init__"
        if package == "kcsr" and part != own and HEIGHTS[part] >= HEIGHTS[own]:
            found.add(f"{path} imports {name}")
    return found


def test_each_part_imports_only_lower_ones():
    sources = {path.relative_to(ROOT): path.read_text() for path in ROOT.glob("kcsr/**/*.py")}
    assert {path.with_suffix("").parts[1] for path in sources} == HEIGHTS.keys()
    assert [one for item in sources.items() for one in upward_imports(*item)] == []


@pytest.mark.parametrize(
    "line",
    [
        "import kcsr",
        "from kcsr import FastSegmenter",
        "from kcsr._fast.segmenter import FastSegmenter",
        "from .._fast import segmenter",
        "def later(): import kcsr._auto.level",
        "importlib.import_module('kcsr.harness')",
    ],
)
def test_an_upward_import_is_noticed(line):
    assert upward_imports(Path("kcsr/_exact/example.py"), line)
    assert not upward_imports(Path("kcsr/_cli/example.py"), line)


def test_no_library_module_reaches_the_harness():
    outer = {"harness", "_cli", "__main__.py"}
    library = [path for path in ROOT.glob("kcsr/**/*.py") if not outer & set(path.parts)]
    reached = {Path(file).relative_to(ROOT) for file in source_files(*library)}
    assert Path("kcsr/_core/kernels.py") in reached
    assert [path for path in reached if outer & set(path.parts)] == []


def test_the_package_imports_no_plugin_by_name():
    by_name = re.compile(r"^\s*(from|import) (kcsr\.)?(baselines|datasets|benchmarks)\b", re.M)
    assert [path for path in ROOT.glob("kcsr/**/*.py") if by_name.search(path.read_text())] == []
