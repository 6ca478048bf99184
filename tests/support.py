"""Helpers shared by the tests."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from kcsr.harness._plan.locations import plugin_name
from kcsr.harness._plan.registry import find_methods
from kcsr.harness._run.loading import load_module

ROOT = Path(__file__).resolve().parents[1]


def plugin(path):
    return load_module(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"))


def baseline(name):
    return plugin(ROOT / "baselines" / name)


def method(name):
    """The shipped method of a file or folder's name. It skips a test that cannot run it."""
    found = _methods()[name]
    for package in found.requires:
        pytest.importorskip(package)
    return found


@cache
def _methods():
    return {plugin_name(Path(found.path)): found for found in find_methods(ROOT).values()}


def dataset(name):
    return plugin(ROOT / "datasets" / name)


@cache
def real_recordings(name, mirror):
    module = dataset(name)
    files = {source.name: mirror / name / source.name for source in module.SOURCES}
    return list(module.load(files))


def steps(lengths, n_features=3, noise=0.3, seed=0):
    """A piecewise constant signal with clear changes, and its change points."""
    rng = np.random.default_rng(seed)
    levels = rng.normal(size=(len(lengths), n_features))
    levels[:, 0] = 3.0 * np.arange(len(lengths))
    signal = np.repeat(levels, lengths, axis=0)
    return signal + noise * rng.normal(size=signal.shape), np.cumsum(lengths)[:-1]
