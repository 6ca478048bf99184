"""numba's cache never returns the wrong code, and never fails a fit."""

import errno
import importlib
import re
from collections import Counter

import pytest
from numba.core import caching
from support import ROOT, plugin

from kcsr._core import compile as compiling

SOURCES = [
    path for top in ("kcsr", "baselines", "datasets") for path in ROOT.glob(f"{top}/**/*.py")
]
DOUBLE = """
from kcsr._core.compile import compiled

@compiled()
def double(x):
    return 2 * x
"""


def test_only_our_decorators_compile():
    others = re.compile(r"\b(n?jit|register_jitable|overload\w*|(gu)?vectorize|cfunc|jitclass)\b")
    users = [
        path.name
        for path in SOURCES
        if re.search(r"^\s*(from|import) numba", text := path.read_text(), re.M)
        and others.search(text)
    ]
    assert users == ["compile.py"]


def test_every_compiled_function_has_a_name_of_its_own():
    decorated = 0
    for path in SOURCES:
        if count := len(re.findall(r"^\s*@(compiled|helper)|= compiled\(", path.read_text(), re.M)):
            parts = path.relative_to(ROOT).with_suffix("").parts
            if parts[0] == "kcsr":
                importlib.import_module(".".join(parts))
            else:
                package = plugin(ROOT.joinpath(*parts[:2]))
                if parts[2:] not in ((), ("__init__",)):
                    importlib.import_module(".".join([package.__name__, *parts[2:]]))
            decorated += count
    places = {
        (function.__code__.co_filename, function.__code__.co_firstlineno)
        for function in compiling._NAMED
        if function.__code__.co_filename in map(str, SOURCES)
    }
    assert len(places) == decorated > 20
    names = Counter(
        (function.__module__, function.__qualname__)
        for function in compiling._NAMED
        if function.__module__.startswith("kcsr.")
    )
    assert max(names.values()) == 1


def test_closures_and_namesakes_are_told_apart():
    def scaled(factor):
        return compiling.compiled()(lambda x: factor * x)

    first = compiling.compiled()(lambda x: x + 1)
    second = compiling.compiled()(lambda x: x + 2)
    functions = [scaled(2), scaled(3), scaled(min), scaled(max), first, second]
    assert len({one.py_func.__qualname__ for one in functions}) == len(functions)
    assert scaled(2).py_func.__qualname__ == functions[0].py_func.__qualname__


def test_an_edit_in_an_imported_folder_retires_the_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "PACKAGE", tmp_path)
    for name, imported in [("_a", "_b"), ("_b", "_c"), ("_c", "_a"), ("_other", "_a")]:
        (tmp_path / name).mkdir()
        (tmp_path / name / "x.py").write_text(f"from kcsr.{imported}.x import y\n")

    def digest_after_editing(name):
        (tmp_path / name / "y.py").write_text("y = 1")
        return compiling._digest.__wrapped__(tmp_path / "_a")

    before = compiling._digest.__wrapped__(tmp_path / "_a")
    assert digest_after_editing("_other") == before
    assert digest_after_editing("_c") != before


@pytest.fixture
def load_double(tmp_path, monkeypatch):
    """Each call gives the function as a new process would find it."""
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "double.py").write_text(DOUBLE)

    def load():
        names = {"__name__": "builtins"}
        exec(compile(DOUBLE, str(tmp_path / "double.py"), "exec"), names)
        return names["double"]

    return load


def test_a_full_disk_costs_only_the_cache(load_double, monkeypatch, tmp_path):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", refuse)
    assert load_double()(4) == 8
    assert list(tmp_path.rglob("*.nb?")) == []


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(load_double, tmp_path, suffix):
    load_double()(4)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:30])
    assert load_double()(4) == 8
    again = load_double()
    assert again(4) == 8
    assert sum(again.stats.cache_hits.values()) == 1


def test_code_of_another_signature_is_not_used(load_double, tmp_path):
    double = load_double()
    double(4), double(0.25)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert load_double()(0.25) == 0.5
