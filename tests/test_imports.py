"""Imports go one way."""

import re
from pathlib import Path

from support import ROOT

from kcsr.harness._plan.sources import source_files


def test_no_library_module_reaches_the_harness():
    outer = {"harness", "_cli", "__main__.py"}
    library = [path for path in ROOT.glob("kcsr/**/*.py") if not outer & set(path.parts)]
    reached = {Path(file).relative_to(ROOT) for file in source_files(*library)}
    assert Path("kcsr/_core/kernels.py") in reached
    assert [path for path in reached if outer & set(path.parts)] == []


def test_the_package_imports_no_plugin_by_name():
    by_name = re.compile(r"^\s*(from|import) (kcsr\.)?(baselines|datasets|benchmarks)\b", re.M)
    assert [path for path in ROOT.glob("kcsr/**/*.py") if by_name.search(path.read_text())] == []
