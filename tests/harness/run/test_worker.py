"""What the worker times, and what it takes as a method's answer."""

import platform
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcsr.harness._plan.registry import find_methods
from kcsr.harness._run.calling import _as_labels, _labels_and_states
from kcsr.harness._run.supervisor import Supervisor
from kcsr.harness._store.prepared import save_recording


def test_late_imports_count_against_neither_time_nor_budget(run):
    Path("slow_helper.py").write_text("import time\ntime.sleep(2)")
    made = run("def segment(X):\n    import slow_helper\n    return [20]", seconds=1.5)
    assert (made["status"], made["change_points"]) == ("ok", [20])


def test_nor_does_compiling_even_if_numba_is_imported_late(run):
    source = """
        import time

        def segment(X):
            from numba.core.compiler_lock import global_compiler_lock

            with global_compiler_lock:  # which numba holds while it compiles
                time.sleep(2)
            time.sleep(0.2)
            return [20]
    """
    made = run(source, seconds=1.5)
    assert made["status"] == "ok"
    assert made["seconds"] >= 0.2


def test_without_ruptures_its_methods_are_unavailable_and_not_failed(run):
    made = run("import sys\nsys.modules['ruptures'] = None\nimport ruptures")
    assert made["status"] == "unavailable"
    assert made["reason"].startswith("needs ruptures")


@given(st.lists(st.integers(1, 11), unique=True), st.booleans())
def test_change_points_stand_for_their_labels(points, ends_with_n):
    expected = [sum(point <= index for point in points) for index in range(12)]
    np.testing.assert_array_equal(_as_labels(points + [12] * ends_with_n, 12), expected)


@pytest.mark.parametrize("result", [[0, 5], [5, 5], [13], [-1], [2.5], [np.nan], None, [[3], [4]]])
def test_anything_else_is_refused(result):
    with pytest.raises(ValueError, match=r"one label each, or .* change points from 1 to 11"):
        _as_labels(result, 12)


def test_states_are_stored_beside_the_cuts_and_only_if_given(run):
    made = run("def segment(X):\n    return [65, 20], ['walk', 'walk', 'run']")
    assert (made["change_points"], made["segment_labels"]) == ([20, 65], [0, 1, 2])
    assert made["segment_states"] == [1, 1, 0]
    made = run("def segment(X):\n    return 20, 65")
    assert made["change_points"] == [20, 65] and "segment_states" not in made


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (([4], [0]), r"shape \(1,\) for 2 segments"),
        (([4], [0] * 12), "one state for each segment"),
        (([], None), "one state for each segment"),
        (([4], [0, None]), "NaN or infinity as the state of sample 4"),
        (([4], [0, 0.5]), "not like states"),
        (([0], [0, 1]), "change points from 1 to 11"),
    ],
)
def test_faulty_states_are_refused(result, message):
    with pytest.raises(ValueError, match=message):
        _labels_and_states(result, 12)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is asked to release")
def test_memory_that_a_run_reuses_counts_once_released(tmp_path):
    (tmp_path / "baselines").mkdir()
    source = "import numpy\ndef segment(X):\n    numpy.ones(2_000_000)\n    return [1]"
    (tmp_path / "baselines/own.py").write_text(source)
    save_recording(tmp_path, 0, np.eye(3), np.arange(3))
    supervisor = Supervisor(find_methods(tmp_path)["own"], {"seconds": 60, "memory_mb": 2000})
    try:
        for _ in range(4):
            supervisor.release_memory()
            made = supervisor.run(tmp_path, [0], {"n_segments": 2})
            assert made["extra_mb"] == pytest.approx(16, abs=3)
    finally:
        supervisor.stop()
