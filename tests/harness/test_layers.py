"""The harness's folders import one way."""

import ast

from support import ROOT

HARNESS = ROOT / "kcsr/harness"
LAYERS = ["_store", "_helpers", "_data", "_plan", "_run", "_present", "_steps", "_benchmarks"]


def layers_imported_by(path):
    """The public names count as the top, since they may come from any folder."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("kcsr.harness"):
            folder = node.module.split(".")[2:3]
            yield LAYERS.index(folder[0]) if folder else len(LAYERS)


def test_no_folder_imports_from_a_later_one():
    assert {path.parent.name for path in HARNESS.glob("*/__init__.py")} == set(LAYERS)
    upward = [
        path.relative_to(HARNESS)
        for rank, layer in enumerate(LAYERS)
        for path in (HARNESS / layer).rglob("*.py")
        if max(layers_imported_by(path), default=0) > rank
    ]
    assert upward == []
