"""What the worker does before it times a method."""

import sys

from kcsr.harness._plan.registry import find_methods
from kcsr.harness._run.worker import Requests

LATE = """
def segment(X, n_segments, fancy=False):
    import late_helper

    if fancy:
        import not_installed_anywhere


if __name__ == "__main__":
    import script_helper
"""


def test_the_imports_inside_functions_are_done_on_loading(tmp_path, monkeypatch):
    (tmp_path / "baselines").mkdir()
    (tmp_path / "baselines/late.py").write_text(LATE)
    for name in ("late_helper", "script_helper"):
        (tmp_path / f"{name}.py").touch()
    monkeypatch.syspath_prepend(tmp_path)

    assert Requests().load(find_methods(tmp_path)["late"])["arguments"]["fancy"] is False
    assert sys.modules.pop("late_helper", None)
    assert "script_helper" not in sys.modules
