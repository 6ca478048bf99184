"""environment.yml gives what pyproject.toml asks for, in versions on which everything runs."""

import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.version import Version
from support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LISTED = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]


def ranges(lines):
    return {one.name: one.specifier for one in map(Requirement, lines)}


CONDA = ranges(one.replace("pysoundfile", "soundfile") for one in LISTED if isinstance(one, str))
PIP = ranges(one for one in LISTED[-1]["pip"] if not one.startswith("-"))


def test_it_lists_the_same_dependencies_and_adds_only_upper_bounds():
    wanted = ranges([*PROJECT["dependencies"], "python" + PROJECT["requires-python"], "pip"])
    listed = CONDA | PIP
    assert listed.keys() == wanted.keys()
    for name, bounds in wanted.items():
        assert set(bounds) <= set(listed[name]), name
        assert all(added.operator == "<" for added in set(listed[name]) - set(bounds)), name


def test_its_python_is_one_on_which_all_peers_run():
    assert list(CONDA["python"].filter(["3.11.0", "3.12.11", "3.13.0"])) == ["3.11.0", "3.12.11"]


def test_its_librosa_has_the_major_version_that_is_tested():
    pins = (ROOT / "constraints.txt").read_text().splitlines()
    (tested,) = [Version(pin.split("==")[1]) for pin in pins if pin.startswith("librosa==")]
    assert tested in CONDA["librosa"]
    assert f"{tested.major + 1}.0.0" not in CONDA["librosa"]
