"""Every benchmark and every release gives one frame of scores."""

import pandas as pd
import pytest
from support import ROOT

from kcsr.harness._store.scores_file import COLUMNS, read_scores, write_scores


def test_rows_come_back_rounded_with_whole_numbers_and_their_text(tmp_path):
    rows = [
        {"method": "NA", "sequence": "007", "acc": 1 / 3, "seed": 4, "extra_segments": -1},
        {"method": "=1+1", "seed": None, "count": "unknown", "reused": True},
    ]
    write_scores(tmp_path / "scores.csv", rows)
    header, first, second = (tmp_path / "scores.csv").read_text().splitlines()
    assert header.split(",") == COLUMNS
    assert ",4,,,0.333333333," in first and first.endswith(",False,-1,,,,,") and "'=1+1" in second
    scores = read_scores(tmp_path / "scores.csv")
    assert scores[["method", "sequence", "count", "reused"]].to_numpy().tolist() == [
        ["NA", "007", "given", False],
        ["=1+1", "", "unknown", True],
    ]
    assert scores["extra_segments"].tolist() == [-1, pd.NA]


@pytest.mark.parametrize("path", ["format_1/results", "format_1_compare/results/compare"])
def test_an_earlier_release_gets_the_columns_that_it_lacks(path, tmp_path):
    scores = read_scores(ROOT / "tests/promises" / path / "scores.csv")
    write_scores(tmp_path / "scores.csv", [{"oracle": False}])
    assert scores.dtypes.equals(read_scores(tmp_path / "scores.csv").dtypes)
    assert "given" in set(scores["count"]) and not scores["reused"].any()
    assert scores["extra_segments"].isna().all()
