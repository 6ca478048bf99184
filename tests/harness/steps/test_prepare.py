import numpy as np
import pytest

from kcsr.harness import Recording
from kcsr.harness._steps.prepare import store
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import load_labels, load_manifest, load_truths

X = np.arange(8.0)


def prepare(folder, without=(), **truth):
    sequence = store(folder, 0, Recording("walk", X, **truth))
    kept = {key: value for key, value in sequence.items() if key not in without}
    write_json(folder / "dataset.json", {"sequences": [kept]})
    truths = [points.tolist() for points in load_truths(folder, 0)]
    return load_manifest(folder)["sequences"][0], truths


@pytest.mark.parametrize(
    ("truth", "truths", "n_segments", "n_stretches"),
    [
        ({"labels": list("aabbaabb")}, [[2, 4, 6]], 2, 4),
        ({"change_points": [3, 5]}, [[3, 5]], 3, 3),
        ({"change_points": np.array([3])}, [[3]], 2, 2),
        ({"change_points": []}, [[]], 1, 1),
        ({"change_points": [[], []]}, [[], []], 1, 1),
        ({"change_points": [[1, 2, 3], [], [4]]}, [[1, 2, 3], [], [4]], 2, 2),
        ({"change_points": [[1, 2, 3], [4]]}, [[1, 2, 3], [4]], 2, 2),
    ],
)
def test_every_form_of_truth(tmp_path, truth, truths, n_segments, n_stretches):
    sequence, stored = prepare(tmp_path, **truth)
    assert stored == truths
    assert (sequence["n_segments"], sequence["n_stretches"]) == (n_segments, n_stretches)
    assert len(set(load_labels(tmp_path, 0))) == n_segments


@pytest.mark.parametrize(
    ("truth", "states"),
    [
        ({"labels": list("bbaabbcc")}, [0, 1, 0, 2]),
        ({"change_points": [3, 5]}, None),
        ({"change_points": [[3, 5], [], []], "states": ["sit", 1, "sit"]}, [0, 1, 0]),
    ],
)
def test_states_are_the_first_annotators(tmp_path, truth, states):
    assert prepare(tmp_path, **truth)[0].get("states") == states


def test_a_recording_can_name_the_annotator_whose_count_is_given(tmp_path):
    sequence, _ = prepare(tmp_path, change_points=[[1, 2, 3], [4]], count_from=0)
    assert sequence["n_segments"] == 4


def test_from_states_counts_a_state_anew_each_time(tmp_path):
    sequence = store(tmp_path, 0, Recording.from_states("walk", X, list("aabbaabb")))
    assert (sequence["n_segments"], sequence["states"]) == (4, [0, 1, 0, 1])
    with pytest.raises(ValueError, match=r"'walk' has 8 samples but states of shape \(2,\)"):
        Recording.from_states("walk", X, ["a", "b"])


def test_a_manifest_without_the_count_of_stretches_still_opens(tmp_path):
    sequence, truths = prepare(tmp_path, without=["n_stretches"], labels=list("aabbaabb"))
    assert (sequence["n_stretches"], truths) == (4, [[2, 4, 6]])


@pytest.mark.parametrize(
    ("truth", "message"),
    [
        ({}, "either labels or change_points"),
        ({"labels": [0] * 8, "change_points": []}, "not both"),
        ({"labels": [0] * 8, "states": [0]}, "leave out states="),
        ({"change_points": [3], "states": [0] * 8}, "has 2 segments but states of shape"),
        ({"change_points": [3], "states": [0, np.nan]}, "no state for segment 1"),
        ({"change_points": [3], "count_from": 1}, "count_from must be an annotator's index"),
        ({"labels": [3, 5]}, "or change_points= in their place"),
        ({"change_points": [3, 8]}, r"'walk' must list change points.* length 8; got \[3, 8\]"),
    ],
)
def test_bad_truth(tmp_path, truth, message):
    with pytest.raises(ValueError, match=message):
        prepare(tmp_path, **truth)
