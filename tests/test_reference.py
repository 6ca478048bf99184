"""The reference is made from docstrings and parsers, which must explain all that is public."""

import argparse
import inspect
import re

import pytest
from support import steps

import kcsr
import kcsr.harness
import kcsr.metrics
from kcsr._cli import reproduce, segment_arguments, watch_arguments

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (kcsr, kcsr.metrics, kcsr.harness)
    for name in module.__all__
}
ESTIMATORS = [name for name in kcsr.__all__ if inspect.isclass(getattr(kcsr, name))]
ESTIMATORS.remove("SupervisedSegmenter")  # it needs labels; see tests/supervised
ESTIMATORS.remove("StreamSegmenter")  # it has no `fit`


def section(thing, title):
    text = (inspect.getdoc(thing) or "") + "\n"
    found = re.search(rf"(?ms)^{title}\n-+\n(.*?)(?=^[\w ]+\n-+\n|\Z)", text)
    return found[1] if found else ""


def explained(thing, *titles):
    """The names in these sections of a NumPy-style docstring that have a sentence under them."""
    text = "".join(section(thing, title) for title in titles)
    entries = re.findall(r"(?m)^(\S.*?)(?: :.*)?\n +\S", text)
    return {name.strip("\\* ") for entry in entries for name in entry.split(",")}


def arguments_of(function):
    if inspect.isclass(function) and issubclass(function, Exception):
        return set()
    return inspect.signature(function).parameters.keys() - {"self"}


def unexplained(thing):
    """What the docstrings of a function, or of a class and its methods, leave out."""
    missing = [] if inspect.getdoc(thing) else ["docstring"]
    missing += sorted(arguments_of(thing) - explained(thing, "Parameters", "Attributes"))
    if inspect.isclass(thing):
        for name, member in inspect.getmembers(thing):
            if name.startswith("_"):
                continue
            if inspect.isfunction(member) or inspect.ismethod(member):
                missing += [f"{name}: {part}" for part in unexplained(member)]
            elif isinstance(member, property) and not member.__doc__:
                missing += {name} - explained(thing, "Attributes")
    return missing


@pytest.mark.parametrize("name", PUBLIC)
def test_classes_functions_methods_and_arguments_are_explained(name):
    assert unexplained(PUBLIC[name]) == []


@pytest.mark.parametrize("name", ESTIMATORS)
def test_fitted_attributes_are_explained(name):
    X, _ = steps([20, 25])
    estimator = getattr(kcsr, name)
    model = estimator(2).fit([X, X] if name == "MKCSR" else X)
    fitted = {one for one in dir(model) if one.endswith("_") and not one.startswith("_")}
    assert "labels_" in fitted
    assert {*fitted, "feature_names_in_"} - explained(estimator, "Attributes") == set()


def test_the_attributes_of_a_stream_are_explained():
    names = {one for one in dir(kcsr.StreamSegmenter()) if one[-1] == "_" and one[0] != "_"}
    assert names == explained(kcsr.StreamSegmenter, "Attributes")


@pytest.mark.parametrize("command", [segment_arguments, watch_arguments, reproduce])
def test_flags_are_explained(command):
    command.add_arguments(parser := argparse.ArgumentParser())
    assert [one.dest for one in parser._actions if one.help in (None, "", argparse.SUPPRESS)] == []


def test_what_a_docstring_leaves_out_is_noticed():
    class Example:
        """A class.

        Parameters
        ----------
        a, b : int
            Explained.
        bare : int
        c : int
            Explained.

        Returns
        -------
        elsewhere : int
            Not an argument.
        """

        def __init__(self, a, b, bare, c, elsewhere): ...

        def fit(self, X): ...

        @property
        def size(self): ...

    assert unexplained(Example) == ["bare", "elsewhere", "fit: docstring", "fit: X", "size"]
