"""From stored runs to the comparison's scores.csv."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from kcsr import metrics
from kcsr._core.segments import change_points_from, labels_from
from kcsr.harness import Recording
from kcsr.harness._steps import collect, score
from kcsr.harness._steps.prepare import store
from kcsr.harness._store.files import write_json
from kcsr.harness._store.scores_file import read_scores

N = 90
X = np.arange(float(N))
STATES = np.repeat([0, 1, 0], [20, 40, 30])
SCORES = ["acc", "nmi", "f1", "covering", "hausdorff", "bidirectional_covering", "ami"]
NEW_COLUMNS = ["split", "bidirectional_covering", "ami", "reused"]


def answer(labels, **more):
    points = change_points_from(labels)
    found = {"change_points": points.tolist(), "segment_labels": labels[np.r_[0, points]].tolist()}
    return found | {"seconds": 1.0, "peak_mb": 2.0} | more


def scored(folder, recording, *runs):
    manifest = {"status": "no-data", "sequences": []}
    if recording:
        manifest = {"status": "ok", "sequences": [store(folder, 0, recording)]}
    write_json(folder / "dataset.json", manifest)
    common = {"dataset": "set", "sequence": "a", "task": "single", "method": "M", "seed": None}
    common |= {"protocol": "default", "status": "ok", "reason": "", "oracle": False}
    common |= {"parameters": {}, "count": "unknown", "by_stretch": True}
    write_json(folder / "runs.json", {"runs": [common | run for run in runs]})
    job = {"data": folder, "runs": [folder / "runs.json"], "output": folder / "rows.json"}
    job |= {"protocols": ["default"], "optimum": None, "cache": folder / "cache"}
    job |= {"least_margin": 5, "scores_states": True, "scores_missing": True}
    job |= {"scores_alarms": False}
    score.main(job | {"half": "development", "tuned_on": []})
    collect.main({"inputs": [job["output"]], "results": folder, "description": {}})
    return read_scores(folder / "scores.csv")


def test_scores_from_segments_are_those_from_samples(tmp_path):
    annotators, median = [[20, 60], [], [25]], labels_from([25], N)
    rng = np.random.default_rng(0)
    found = [np.repeat(rng.integers(k, size=N // 5), 5) for k in (1, 2, 3, 9)]
    recording = Recording("a", X, change_points=annotators, states=[0, 1, 0])
    rows = scored(tmp_path, recording, *map(answer, found))
    for labels, row in zip(found, rows[SCORES].to_numpy(), strict=True):
        points = change_points_from(labels)
        expected = [
            metrics.accuracy(median, labels),
            metrics.nmi(median, labels),
            metrics.change_point_f1(annotators, points, N),
            metrics.change_point_covering(annotators, points, N),
            metrics.hausdorff(median, labels),
            metrics.change_point_bidirectional_covering(annotators, points, N),
            adjusted_mutual_info_score(STATES, labels),
        ]
        assert row == pytest.approx(expected, abs=1e-8)


def test_ami_rewards_states_and_follows_a_change_of_them(tmp_path):
    runs = answer(STATES, reused=True), answer(labels_from([20, 60], N))
    rows = scored(tmp_path, Recording("a", X, STATES), *runs)
    assert rows["ami"][1] < rows["ami"][0] == 1
    assert (rows["reused"].tolist(), set(rows["split"])) == ([True, False], {"development"})
    rows = scored(tmp_path, Recording("a", X, change_points=[20, 60]), *runs)
    assert rows["ami"].isna().all()


def test_a_methods_states_decide_its_ami_and_nothing_else(tmp_path):
    cuts = labels_from([10, 20, 60], N)
    runs = answer(cuts), answer(cuts, segment_states=[1, 1, 0, 1])
    rows = scored(tmp_path, Recording("a", X, STATES), *runs)
    assert rows["ami"].tolist() == pytest.approx([adjusted_mutual_info_score(STATES, cuts), 1])
    assert len(rows.drop(columns="ami").drop_duplicates()) == 1
    assert rows["n_found"].tolist() == [4, 4]


@pytest.mark.parametrize(("count", "reference"), [("unknown", []), ("given", [30, 60])])
def test_a_missing_result_scores_as_the_reference_and_stays_marked(tmp_path, count, reference):
    lost = {"status": "timeout", "reason": "stopped", "count": count, "by_stretch": False}
    ignoring = answer(labels_from(reference, N), count=count)
    rows = scored(tmp_path, Recording("a", X, STATES), lost, ignoring)
    assert rows.loc[0, SCORES].tolist() == rows.loc[1, SCORES].tolist()
    assert rows.loc[0, ["status", "reason"]].tolist() == ["timeout", "stopped"]
    assert rows.loc[0, ["seconds", "peak_mb", "n_found"]].isna().all()


def test_another_count_than_the_one_told_is_recorded(tmp_path):
    cuts = [[20, 60], [10, 20, 30, 60], [20]]
    runs = [answer(labels_from(points, N), count="given") for points in cuts]
    rows = scored(tmp_path, Recording("a", X, STATES), *runs, answer(STATES))
    assert rows["extra_segments"].tolist() == [0, 2, -1, pd.NA]


def test_a_missing_data_set_has_no_scores(tmp_path):
    rows = scored(tmp_path, None, {"status": "no-data", "sequence": ""})
    assert rows.loc[0, SCORES].isna().all()


def test_an_earlier_releases_file_gets_the_new_columns(tmp_path):
    scored(tmp_path, Recording("a", X, STATES), answer(STATES))
    path = tmp_path / "scores.csv"
    pd.read_csv(path).drop(columns=NEW_COLUMNS).to_csv(path, index=False)
    (row,) = read_scores(path).to_dict("records")
    assert (row["covering"], row["split"], row["reused"]) == (1, "", False)
    assert np.isnan([row["ami"], row["bidirectional_covering"]]).all()
