import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

import kcsr

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PROJECT = PYPROJECT["project"]


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [line.split("==") for line in lines if not line.startswith("#")]
    versions = {canonicalize_name(name): version for name, version in pins}
    extras = PROJECT["optional-dependencies"]
    installed = PROJECT["dependencies"] + extras["dev"] + extras["docs"] + extras["mmi"]
    for requirement in map(Requirement, installed):
        assert versions[canonicalize_name(requirement.name)] in requirement.specifier


def test_one_version():
    assert kcsr.__version__ == PROJECT["version"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]
