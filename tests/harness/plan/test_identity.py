"""Which edits make a method's published runs stale."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

from kcsr.harness._plan.locations import PUBLISHED
from kcsr.harness._plan.registry import GROUPS
from kcsr.harness._plan.sources import is_stamp_of
from kcsr.harness._store.outputs import as_json
from kcsr.harness._store.published_runs import read_published, runs_file

SHOW = """
import json
from kcsr.harness._benchmarks.compare import BENCHMARK
from kcsr.harness._plan.config import shipped_config
from kcsr.harness._plan.plan import Plan
plan = Plan(shipped_config(), BENCHMARK)
print(json.dumps({name: plan.code(name) for name in plan.methods}))
"""


def test_a_peer_is_its_files_and_our_methods_their_estimators_too(plan, tmp_path):
    """The copy is laid out as a wheel is."""
    package, skipped = tmp_path / "site/kcsr", shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "kcsr", package, ignore=skipped)
    for name in ("baselines", "datasets", "workflow"):
        shutil.copytree(ROOT / name, package / name, ignore=skipped)
    ours = plan("compare")

    def stale_after_editing(*patterns):
        for path in (path for pattern in patterns for path in package.glob(pattern)):
            path.write_bytes(path.read_bytes() + b"EDITED = 1\n")
        variables = os.environ | {"PYTHONPATH": str(package.parent)}
        shown = json.loads(subprocess.check_output([sys.executable, "-c", SHOW], env=variables))
        return {name for name in ours.methods if shown[name] != ours.code(name)}

    (package / "_auto/more_weights.npz").touch()
    harness = ["__init__.py", "harness/__init__.py", "harness/_run/*.py", "harness/_plan/*.py"]
    edited = {"PELT", "PELT-AR"}  # a variant is its method's file
    assert stale_after_editing("baselines/pelt.py", *harness) == {"Auto"} | edited
    peers = {name for name in ours.methods if ours.known_methods[name].group == "peer"}
    assert stale_after_editing("_core/*.py") == set(ours.methods) - peers - {"NoChange"} | edited


@pytest.mark.parametrize("name", [name for name, group in GROUPS.items() if group == "peer"])
def test_a_peers_published_runs_are_of_its_present_file(plan, name):
    """Otherwise everyone who adds a method would have to install and run it."""
    if not (file := runs_file(PUBLISHED / "compare", name)).exists():
        pytest.skip("its runs are not published")
    chosen = plan("compare")
    assert is_stamp_of(read_published(file).identity, chosen.known_methods[name], chosen.code(name))


def test_an_edit_to_a_local_requirement_is_seen_but_not_what_pip_leaves(plan, write):
    write("baselines/own.py", "ENVIRONMENT = ['./mine[fast]']\ndef segment(X): ...")
    write("mine/code.py", "1")

    def keys():
        chosen = plan()
        return (
            as_json(chosen.environment_job("own")),
            as_json(chosen.run_job("digits", "own")),
            chosen.code("own"),
        )

    before = keys()
    write("mine/build/lib/code.py")
    write("mine/src/mine.egg-info/PKG-INFO")
    assert keys() == before
    write("mine/code.py", "2")
    assert not set(keys()) & set(before)
