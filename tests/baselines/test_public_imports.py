"""Shipped plug-ins use only what a user's may use, so that each is an example to copy."""

import ast
import re
import subprocess
import sys
from importlib import import_module

import pytest
from support import ROOT

import kcsr.harness

PUBLIC = {
    f"{module}.{name}"
    for module in ("kcsr", "kcsr.harness", "kcsr.metrics")
    for name in import_module(module).__all__
}


def is_shared_file(node, depth):
    """A file beside the plug-in that is no plug-in itself."""
    return node.level == depth + 1 and (node.module or "").startswith("_")


def trespasses(source, depth):
    """The imports of anything private, for a file so many folders deep in its plug-in."""
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and is_shared_file(node, depth):
            continue
        elif isinstance(node, ast.ImportFrom) and (not node.level or node.level > depth):
            found += [f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Constant) and str(node.value).startswith("kcsr."):
            found += re.findall(r"^kcsr\.(?:_|harness\._)\S*", node.value)  # for import_module
    ours = ("", "kcsr", "baselines", "datasets", "benchmarks")
    return [name for name in found if name.split(".")[0] in ours and name not in PUBLIC]


@pytest.mark.parametrize("folder", ["baselines", "datasets"])
def test_plugins_import_only_public_names_and_their_own_files(folder):
    files = [path.relative_to(ROOT) for path in (ROOT / folder).rglob("*.py")]
    found = {
        str(path): trespasses((ROOT / path).read_text(), len(path.parts) - 2) for path in files
    }
    assert len(found) > 5
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        "from kcsr._core.checks import check_flag",
        "def late():\n    from kcsr.harness import _HOMES",
        "import kcsr",
        "import_module('kcsr._core.checks')",
        "from ..aca import alignment",
        "from baselines.aca import alignment",
    ],
)
def test_a_private_import_is_noticed(source):
    assert trespasses(source, depth=1)


def test_each_helper_exists_and_is_documented():
    text = (ROOT / "docs/extending.md").read_text()
    assert sorted(kcsr.harness.__all__) == sorted(kcsr.harness._HOMES)
    for name, home in kcsr.harness._HOMES.items():
        assert re.search(rf"`{name}\b", text), name
        source = (ROOT / f"{home.replace('.', '/')}.py").read_text()
        assert re.search(rf"^(def|class) {name}\b", source, re.MULTILINE), name


def test_only_what_wraps_ruptures_needs_it():
    program = """
import sys
from pathlib import Path
sys.modules["ruptures"] = None
import kcsr.harness
assert not {"numba", "scipy", "sklearn"} & set(sys.modules)
from kcsr.harness._plan.registry import find_methods
from kcsr.harness._run.calling import LoadedMethod
for method in find_methods(Path.cwd(), {"KMeans": {"class": "sklearn.cluster.KMeans"}}).values():
    if set(method.requires) <= {"sklearn"} and not method.environment:
        LoadedMethod(method)
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
