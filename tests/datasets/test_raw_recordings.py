"""The comparison's data sets, and our covering, against figures that others have published."""

import json

import numpy as np
import pandas as pd
import pytest
from support import ROOT, dataset, real_recordings

from kcsr._core.annotations import check_annotations, median_annotation
from kcsr._core.segments import equal_split
from kcsr.harness._data.download import fetch
from kcsr.metrics import change_point_covering

REFERENCE = ROOT / "tests" / "reference"


def covering(recording, found):
    return change_point_covering(recording.change_points, found, len(recording.features))


def equal_parts(recording):
    true = median_annotation(check_annotations("truth", recording.change_points))
    return equal_split(len(recording.features), len(true) + 1)


@pytest.mark.parametrize(
    ("name", "n_series", "lengths", "widths", "no_change", "equal"),
    [
        ("tssb", 75, (240, 20_700), {1}, 0.401, 0.805),
        ("tcpd", 27, (15, 816), {1, 2}, 0.540, 0.645),
        ("mocap", 9, (4579, 10_617), {4}, 0.138, 0.666),
    ],
)
def test_sizes_and_the_scores_that_cost_nothing(
    name, n_series, lengths, widths, no_change, equal, mirror, monkeypatch
):
    monkeypatch.setenv("KCSR_MIRROR", str(mirror))
    monkeypatch.setenv("KCSR_OFFLINE", "1")
    recordings = list(dataset(name).load(fetch(name, dataset(name).SOURCES)))
    n, d = zip(*(r.features.shape for r in recordings), strict=True)
    assert (len(recordings), (min(n), max(n)), set(d)) == (n_series, lengths, widths)
    assert not any(r.extras for r in recordings)
    scores = np.mean([[covering(r, []), covering(r, equal_parts(r))] for r in recordings], axis=0)
    assert scores == pytest.approx([no_change, equal], abs=5e-4)


def test_clasps_published_change_points_get_their_published_covering(mirror):
    published = pd.read_csv(REFERENCE / "tssb_clasp.csv", index_col=0, keep_default_na=False)
    scores = {
        r.name: covering(r, list(map(int, published.change_points[r.name].split())))
        for r in real_recordings("tssb", mirror)
    }
    assert scores == pytest.approx(published.covering.to_dict(), abs=5.1e-4)
    assert np.mean(list(scores.values())) == pytest.approx(0.855, abs=5e-4)


def test_no_change_gets_its_published_covering_under_several_annotators(mirror):
    published = pd.read_csv(REFERENCE / "tcpd_default_covering.csv", index_col=0)
    recordings = [r for r in real_recordings("tcpd", mirror) if r.name in published.index]
    scores = {r.name: covering(r, []) for r in recordings}
    assert scores == pytest.approx(published.zero.to_dict(), abs=5.1e-4)


def test_tcpds_nulls_are_interpolated_and_the_rest_stays_raw(tmp_path):
    content = {
        "annotations.json": {"coal": {"6": [2], "7": []}, "absent": {"6": [1]}},
        "coal.json": {"series": [{"raw": [10, None, 30, 5]}, {"raw": [None, 1, 2, 3]}]},
    }
    for name, value in content.items():
        (tmp_path / name).write_text(json.dumps(value))
    (coal,) = dataset("tcpd").load({name: tmp_path / name for name in content})
    assert coal.features.T.tolist() == [[10, 20, 30, 5], [1, 1, 2, 3]]
    assert coal.change_points == [[2], []]


def test_tcpds_addresses():
    paths = {source.name: source.urls[0].split("/", 6)[6] for source in dataset("tcpd").SOURCES}
    assert paths["annotations.json"] == "annotations.json"
    assert paths["nile.json"] == "datasets/nile/nile.json"
