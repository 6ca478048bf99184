"""A method's own environment, installed from a wheel that is built here."""

import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from kcsr.harness._run import environments

SOURCE = """
    from importlib.util import find_spec

    import tiny_peer

    ENVIRONMENT = ["tiny-peer=={version}"]

    def segment(X):
        assert not find_spec("scipy") and not find_spec("psutil")
        return tiny_peer.CUTS
"""


@pytest.fixture(autouse=True)
def wheels(tmp_path, monkeypatch):
    info = "tiny_peer-1.0.dist-info"
    with zipfile.ZipFile(tmp_path / "tiny_peer-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny_peer.py", "CUTS = [20, 65]")
        wheel.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\nName: tiny-peer\nVersion: 1.0\n")
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr(f"{info}/RECORD", "")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))


def test_it_is_installed_apart_once_and_recorded(run, tmp_path):
    made = run(SOURCE.format(version="1.0"))
    assert (made["status"], made["reason"]) == ("ok", "")
    assert made["change_points"] == [20, 65]
    assert made["versions"]["tiny-peer"] == "1.0"
    assert "scipy" not in made["versions"]
    next(tmp_path.glob("*.whl")).unlink()
    assert run(SOURCE.format(version="1.0") + "    EDITED = 1")["status"] == "ok"


def test_what_cannot_be_installed_leaves_an_empty_cell_with_the_reason(run):
    made = run(SOURCE.format(version="2.0"))
    assert made["status"] == "unavailable"
    assert "No matching distribution found for tiny-peer==2.0" in made["reason"]


def test_a_cut_off_install_is_begun_anew_by_one_of_those_who_wait(tmp_path, monkeypatch):
    builds = []

    def build(python, requirements, lock):
        builds.append(python.parent.exists())
        python.parent.mkdir(parents=True)
        python.touch()
        if len(builds) == 1:
            raise KeyboardInterrupt

    monkeypatch.setattr(environments, "_build", build)
    with pytest.raises(KeyboardInterrupt):
        environments.install(["a==1"], tmp_path)
    with ThreadPoolExecutor() as pool:
        pythons = set(pool.map(lambda _: environments.install(["a==1"], tmp_path), range(4)))
    assert (len(pythons), builds) == (1, [False, False])


def test_a_local_requirement_is_installed_for_each_project_and_after_an_edit(tmp_path, monkeypatch):
    def build(python, requirements, lock):
        python.parent.mkdir(parents=True)
        python.write_text(Path("mine/code.py").read_text())
        Path("mine/build").mkdir(exist_ok=True)
        Path("mine/build/left.py").write_text(str(len(builds)))
        builds.append(python)

    def installed(project, code):
        (tmp_path / project / "mine").mkdir(parents=True, exist_ok=True)
        monkeypatch.chdir(tmp_path / project)
        Path("mine/code.py").write_text(code)
        return environments.install(["./mine"], tmp_path / "cache").read_text()

    builds = []
    monkeypatch.setattr(environments, "_build", build)
    steps = [("a", "1"), ("b", "2"), ("a", "1"), ("a", "3")]
    assert [installed(*step) for step in steps] == ["1", "2", "1", "3"]
    assert len(builds) == 3
