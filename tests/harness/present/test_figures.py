"""Figures are drawn from what is stored, skipped with a reason, and never lost to one fault."""

import numpy as np
import pytest
from made_up_results import LENGTHS, ODD_NAME, full_runs, lost, run, write_results
from PIL import Image

from kcsr.harness._present.figures.segmentations import segmentations
from kcsr.harness._present.figures.style import colours_of
from kcsr.harness._present.tables.results import Results
from kcsr.harness._steps import figures as step
from kcsr.harness._store.files import read_json

NAMES = [name for name, _, _ in step.CONCEPTS + step.FROM_RESULTS]


def index(figures):
    return {entry["name"]: entry for entry in read_json(figures / "index.json")["figures"]}


@pytest.fixture
def no_concepts(monkeypatch):
    monkeypatch.setattr(step, "CONCEPTS", [])


def test_every_figure_is_drawn_when_everything_is_stored(tmp_path):
    methods = ("SSC", "KCSR", "SKCSR", "Equal", ODD_NAME)  # the last is not valid mathtext
    runs = [one for one in full_runs(absent=()) if one["method"] in methods]
    figures = tmp_path / "figures"
    step.main({"results": write_results(tmp_path, runs), "figures": figures})
    assert list(index(figures)) == NAMES
    for name, entry in index(figures).items():
        assert entry["caption"] and not entry["skipped"]
        assert (figures / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        with Image.open(figures / f"{name}.png") as image:
            assert np.mean(np.asarray(image.convert("L")) < 250) > 0.01


def test_a_figure_without_data_or_runs_is_skipped_and_removed(tmp_path, no_concepts):
    runs = [lost("mmi", "AKS", "no-data"), lost("circles", "AKS", "failed")]
    figures = tmp_path / "figures"
    figures.mkdir()
    for name in ("audio.png", "audio.pdf"):
        (figures / name).write_text("stale")
    step.main({"results": write_results(tmp_path, runs), "figures": figures})
    assert [path.name for path in figures.iterdir()] == ["index.json"]
    reasons = {name: entry["skipped"] for name, entry in index(figures).items()}
    assert all(reasons.values())
    assert reasons["mmi_phases"] == "mmi: needs licence"
    assert "gsc is not among" in reasons["audio"]
    assert "no method finished" in reasons["circles_2d"]


def test_a_fault_fails_the_job_but_costs_only_its_figure(tmp_path, no_concepts):
    results = write_results(tmp_path, [run("mnist", "AKS")])
    (results / "data" / "mnist" / "0.extras.npz").write_text("damaged")
    with pytest.raises(ExceptionGroup, match="Could not draw mnist_frames"):
        step.main({"results": results, "figures": tmp_path / "figures"})
    assert index(tmp_path / "figures")["mnist_frames"]["skipped"].startswith("failed")
    assert (tmp_path / "figures" / "accuracy_against_time.png").exists()


def test_the_run_shown_is_the_first_and_its_clusters_are_matched(tmp_path):
    cuts = {"change_points": [20, 50, 75, 95], "segment_labels": [7, 5, 3, 1, 9]}
    runs = [
        run("weizmann", seed=0, protocol="default"),
        run("weizmann", seed=0, sequence="s1"),
        run("weizmann", seed=4),
        run("weizmann", seed=2, **cuts),
        lost("weizmann", "AKS", "timeout", seed=0),
        run("weizmann", "AKS", seed=1),
    ]
    truth = np.repeat([10, 20, 30, 40], LENGTHS)
    found = segmentations(Results(write_results(tmp_path, runs)), "weizmann", truth)
    assert [name for name, _ in found.rows] == ["Truth", "KCSR"]
    assert found.accuracies == [1, 0.95]
    assert "No result: AKS (timeout)." in found.caption
    true, predicted = (colours_of(labels, found.n_classes) for _, labels in found.rows)
    np.testing.assert_array_equal(predicted[:95], true[:95])
    assert not (predicted[-1] == true).all(axis=1).any()


def test_a_name_with_a_leading_underscore_is_in_the_legend(tmp_path):
    results = Results(write_results(tmp_path, [run(method="_mine")]))
    figure, _ = step.accuracy_against_time(results)
    assert [text.get_text().strip() for text in figure.legends[0].get_texts()] == ["_mine"]
