"""A program written against a release keeps working."""

import inspect
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, dataset
from surface import surface

from kcsr.harness._plan.registry import find_methods, is_installed
from kcsr.harness._run.calling import LoadedMethod

HERE = Path(__file__).parent
# What 5565dd3's configuration could set for each shipped method and data set.
OPTIONS = json.loads((HERE / "released_options.json").read_text())


@pytest.mark.parametrize(
    "program",
    [
        *(["released_program.py", part] for part in ("library", "command", "workflow")),
        ["released_program_auto.py"],
    ],
    ids=" ".join,
)
def test_a_released_program_runs(program, tmp_path):
    done = subprocess.run(
        [sys.executable, HERE / program[0], *program[1:]],
        cwd=tmp_path,
        env=os.environ | {"KCSR_CACHE": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr


def test_the_names_arguments_and_flags_of_db4bc47_are_kept():
    now = surface()
    for name, released in json.loads((HERE / "released_surface.json").read_text()).items():
        by_place = released[: released.index("*")]
        assert now[name][: len(by_place)] == by_place, name
        assert set(released) <= set(now[name]), name


@pytest.mark.parametrize("name", OPTIONS["methods"])
def test_a_method_keeps_its_parameters(name):
    method = find_methods(ROOT)[name]
    if not all(map(is_installed, method.requires)):
        pytest.skip(f"needs {method.requires}")
    assert set(OPTIONS["methods"][name]) <= LoadedMethod(method).arguments().keys()


@pytest.mark.parametrize("name", OPTIONS["datasets"])
def test_a_data_set_keeps_its_options(name):
    assert set(OPTIONS["datasets"][name]) <= set(inspect.signature(dataset(name).load).parameters)
