"""A plug-in of one file may import the files beside it."""

from pathlib import Path

from kcsr.harness._plan.registry import find_methods
from kcsr.harness._plan.sources import source_files
from kcsr.harness._run.loading import load_module


def test_a_single_file_runs_with_what_it_imports_from_beside_it(run):
    shared = Path("baselines/_shared.py").resolve()
    shared.write_text("CONTIGUOUS = True\nCUTS = [20]")
    made = run("from ._shared import CONTIGUOUS, CUTS\ndef segment(X): return CUTS")
    assert (made["status"], made["change_points"]) == ("ok", [20])
    methods = find_methods(Path())
    assert "_shared" not in methods
    assert methods["own"].contiguous
    assert str(shared) in source_files(Path(methods["own"].path))


def test_namesakes_in_two_folders_each_get_their_own_neighbour(tmp_path):
    for project in ("first", "second"):
        folder = tmp_path / project / "baselines"
        folder.mkdir(parents=True)
        (folder / "_shared.py").write_text(f"PROJECT = {project!r}")
        (folder / "own.py").write_text("from . import _shared")
        assert project == load_module(folder / "own.py")._shared.PROJECT
