"""A method's file as the method of `kcsr segment`."""

import numpy as np

from kcsr._cli import method_files


def test_its_states_reach_the_command_beside_its_cuts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "baselines").mkdir()
    (tmp_path / "baselines/mine.py").write_text("def segment(X):\n    return [3, 7], [5, 5, 9]")
    fit = method_files.fit(method_files.find("mine", []), [np.arange(10.0)[:, None]], 3, seed=0)
    found = [part[0].tolist() for part in (fit.change_points, fit.classes, fit.states)]
    assert found == [[3, 7], [0, 1, 2], [0, 0, 1]]
