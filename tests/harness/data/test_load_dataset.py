"""Data sets in a script, without the workflow."""

import pytest

from kcsr.harness import MissingData, load_dataset

OWN = """
from kcsr.harness import Recording

def load(files, level=1):
    values = [0, 0, level, level, 0, 0]
    yield Recording("a", values, change_points=[[2, 4], [2]], states=["off", "on", "off"])
    yield Recording("b", values, change_points=[3])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("KCSR_OFFLINE", "1")
    monkeypatch.setenv("KCSR_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("KCSR_MIRROR", raising=False)


def test_a_shipped_set_leaves_no_files(tmp_path):
    (circles,) = load_dataset("circles")
    assert circles.features.shape == (3867, 2)
    assert (circles.change_points, circles.states) == ([[832, 1850, 3024]], [0, 1, 2, 3])
    assert list(tmp_path.iterdir()) == []


def test_a_users_plugin_gets_its_options(tmp_path):
    (tmp_path / "datasets").mkdir()
    (tmp_path / "datasets/own.py").write_text(OWN)
    (tmp_path / "kcsr.yaml").write_text("data: {own: {level: 7, half: development}}")
    a, b = load_dataset("own")
    assert a.features.tolist() == [[0], [0], [7], [7], [0], [0]]
    assert (a.change_points, a.states) == ([[2, 4], [2]], [0, 1, 0])
    assert a.labels.tolist() == [0, 0, 1, 1, 0, 0]
    assert (b.change_points, b.states, b.labels.tolist()) == ([[3]], None, [0, 0, 0, 1, 1, 1])


def test_files_named_in_the_configuration(tmp_path):
    (tmp_path / "walk.csv").write_text("x,doing\n0.5,sit\n0.4,sit\n3.5,run\n0.1,sit\n")
    (tmp_path / "kcsr.yaml").write_text("data: {walks: {path: walk.csv, label_column: doing}}")
    (walk,) = load_dataset("walks")
    assert (walk.change_points, walk.states) == ([[2, 3]], [0, 1, 0])
    assert walk.labels.tolist() == ["sit", "sit", "run", "sit"]


@pytest.mark.parametrize(
    ("name", "config", "error", "message"),
    [
        ("hapd", "", ValueError, "hapd.*hapt|hapt.*hapd"),
        ("hapt", "", MissingData, "KCSR_OFFLINE forbids downloading"),
        ("circles", "data: {circles: {size: 3}}", ValueError, "unknown option 'size'"),
        ("own", "data: {own: {path: a.csv, shet: 1}}", ValueError, "option 'shet'.* sheet,"),
        ("circles", "- data", ValueError, "kcsr.yaml must hold lines"),
        ("circles", "data: [", ValueError, "kcsr.yaml, line 1"),
        ("circles", "data: 3", ValueError, "configuration, data"),
    ],
)
def test_errors_name_their_cause(tmp_path, name, config, error, message):
    (tmp_path / "kcsr.yaml").write_text(config)
    with pytest.raises(error, match=message):
        load_dataset(name)
