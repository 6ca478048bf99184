"""`kcsr reproduce` from a built wheel, away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from project import Project
from support import ROOT

from kcsr._cli import reproduce
from kcsr._cli.main import main

SHIPPED = ["kcsr", "baselines", "datasets", "workflow"]


def test_the_wheel_builds_the_tables(tmp_path):
    source = tmp_path / "source"
    for name in SHIPPED:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    expected = {
        str(Path("kcsr", *path.relative_to(source).parts[name == "kcsr" :]))
        for name in SHIPPED
        for path in (source / name).rglob("*")
        if path.is_file()
    }
    published = source / "results/published"
    shutil.copytree(ROOT / "results/published", published)
    expected |= {
        str(Path("kcsr/published", path.relative_to(published)))
        for path in [*published.rglob("scores.csv"), *published.rglob("runs/*")]
    }
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, source], check=True)
    (wheel,) = tmp_path.glob("kcsr-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected

    # A new environment that borrows the dependencies, but not the checkout's kcsr.
    home = tmp_path / "new env"
    venv.create(home, symlinks=True)
    subprocess.run([*pip, "--python", home / "bin/python", "install", *offline, wheel], check=True)
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    project = Project(
        tmp_path / "my results", datasets=["digits"], methods=["Equal", "halves", "shell"]
    )
    project.command = [home / "bin/kcsr", "reproduce"]
    project.write("baselines/halves.py", "def segment(X):\n    return X[:, 20] > 0.5")
    # A command gets the user's PYTHONPATH, and not the folder that holds kcsr and its NumPy.
    project.environment["PYTHONPATH"] = "mine"
    check = 'test "$PYTHONPATH" = mine && echo 100'
    project.configure(commands={"shell": {"run": ["sh", "-c", check]}})
    project.run()
    assert project.scores()["status"].tolist() == ["ok", "ok", "ok"]
    assert "halves" in project.read("results/report.html")
    assert (packages / "kcsr/baselines/equal.py").as_posix() in project.run(
        "--dry-run", "--forceall", "--printshellcmds"
    )


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ("compare --rerun", "compare --config rerun=true"),
        ("--rerun compare --config seeds=1 -n", "compare -n --config seeds=1 rerun=true"),
        ("--rerun -C seeds=1 -- compare", "--config seeds=1 rerun=true -- compare"),
        ("--reuse", "greedy --config reuse=all"),
        ("compare --rerun-incomplete", "greedy compare --rerun-incomplete"),
    ],
)
def test_rerun_joins_the_users_settings(monkeypatch, given, passed):
    commands = []
    monkeypatch.setattr(reproduce.os, "execv", lambda _, command: commands.append(command))
    main(["reproduce", *given.split()])
    assert " ".join(commands[0]).endswith(passed)
