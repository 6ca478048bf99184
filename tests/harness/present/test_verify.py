"""`verify` passes a correct run on another processor, and fails a method that got worse."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up_results import lost, run

from kcsr.harness._benchmarks import all_benchmarks
from kcsr.harness._present.verify import compare
from kcsr.harness._store.scores_file import COLUMNS, write_scores

SCORE_COLUMNS = COLUMNS[: COLUMNS.index("count")]  # those of the first release
# Real runs: published ones, and the same on another processor held to generic instructions.
NATIVE = pd.read_csv(Path(__file__).with_name("two_processors.csv")).assign(status="ok")
GENERIC = NATIVE.assign(acc=NATIVE["acc_generic"], nmi=NATIVE["nmi_generic"])


@pytest.fixture
def check(tmp_path):
    def compared(ours, published, tolerance=0.02):
        paths = tmp_path / "ours.csv", tmp_path / "published.csv"
        for path, runs in zip(paths, (ours, published), strict=True):
            frame = pd.DataFrame(runs)
            frame = frame.reindex(columns=SCORE_COLUMNS + ["count"] * ("count" in frame))
            frame.astype({"seed": "Int64"}).to_csv(path, index=False)
        benchmark = all_benchmarks()["compare" if "count" in frame else "paper"]
        return compare(*paths, tolerance, list(benchmark.verified))

    return compared


def worsened(query, loss):
    return GENERIC.assign(acc=GENERIC["acc"] - loss * GENERIC.eval(query))


def series(method, coverings, **changes):
    return [
        run("tssb", method, sequence=f"s{i}", covering=value, count="given", **changes)
        for i, value in enumerate(coverings)
    ]


def test_another_processor_passes_either_way_round(check):
    assert check(GENERIC, NATIVE)[0] and check(NATIVE, GENERIC)[0]


def test_five_seeds_that_agree_by_chance_allow_a_stray_one(check):
    assert check(worsened("method == 'KCSR' and dataset == 'circles' and seed == 0", 0.2), NATIVE)[
        0
    ]


@pytest.mark.parametrize("method", ["Exact", "Fast", "KCSR-annealed"])
def test_steady_methods_are_held_to_the_tolerance(check, method):
    ours = worsened(f"method == '{method}' and dataset == 'gsc'", 0.03)
    assert not check(ours, NATIVE)[0]
    assert check(ours, NATIVE, tolerance=0.04)[0]


def test_a_loss_within_each_cells_spread_fails_over_all_cells(check):
    agrees, text = check(worsened("method == 'SKCSR'", 0.08), NATIVE)
    assert not agrees and "SKCSR, over its 8 cells: acc" in text


def test_the_comparison_is_judged_by_covering_and_task(check):
    rng = np.random.default_rng(0)
    before = rng.uniform(0.5, 0.9, 30)
    unknown = [one | {"count": "unknown"} for one in series("KCSR", before, seed=0)]
    published = series("KCSR", before, seed=0) + unknown
    moves = rng.normal(0, 0.1, 30)
    moves -= moves.mean() + 0.03
    assert check(series("KCSR", before + moves, seed=0) + unknown, published)[0]
    agrees, text = check(series("KCSR", before + moves - 0.15, seed=0) + unknown, published)
    assert not agrees and "given: covering" in text and "1 of 2 cells differ" in text


@pytest.mark.parametrize(
    ("status", "agrees"),
    [("unavailable", True), ("no-data", True), ("failed", False)],
)
def test_only_a_fault_of_the_method_makes_an_empty_cell_differ(check, status, agrees):
    ours = [run(method="GKS"), lost("gsc", "AKS", status, sequence="")]
    found, text = check(ours, [run(method="GKS"), run(method="AKS", seed=0)])
    assert found == agrees and "AKS" in text


def test_series_that_met_the_time_budget_once_are_left_out(check):
    ours, published = series("GKS", [0.1, 0.5, 0.9]), series("GKS", [0.1, 0.5, 0.9])
    for runs, index in [(ours, 0), (published, 2)]:
        runs[index] |= {"status": "timeout", "covering": None}
    agrees, text = check(ours, published)
    assert agrees and "time budget" in text
    ours[1]["covering"] = 0.4
    assert not check(ours, published)[0]


def test_nothing_in_common_is_no_agreement(check):
    assert not check([run(method="GKS")], [run(method="AKS")])[0]


def test_a_reused_run_confirms_nothing(tmp_path):
    write_scores(path := tmp_path / "scores.csv", [run(reused=True, parameters="")])
    agrees, text = compare(path, path, 0.02, ["acc"])
    assert not agrees and "0 of 0 cells" in text
