"""The plug-ins that docs/extending.md shows work as written."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from project import Project
from support import ROOT, steps

from kcsr.harness._store.scores_file import read_scores


def test_the_examples_of_extending(tmp_path):
    pytest.importorskip("ruptures")
    text = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    project = Project(tmp_path, data={}, estimators={}, commands={}, variants={})
    for name, content in re.findall(r'```\w+ title="(.*?)"\n(.*?)```', text, re.DOTALL):
        if name == "kcsr.yaml":
            for key, entries in yaml.safe_load(content).items():
                project.configure(**{key: project.config[key] | entries})
        else:
            project.write(name, content)
    X, _ = steps([40, 60, 50])
    session = pd.DataFrame(X, columns=list("xyz"))
    session["phase"] = np.repeat(["start", "work", "stop"], [40, 60, 50])
    for name in ("first", "second"):
        project.write(f"recordings/{name}.csv", session.to_csv(index=False))
    np.save(tmp_path / "recordings/engine.npy", X)
    project.configure(
        datasets=["variance", "sessions", "engine", "chirp"],
        methods=["LargestSteps", "KMeans", "Binseg"],
    )

    scores = project.score()
    assert scores["status"].tolist() == ["ok"] * 18
    assert set(scores.query("dataset in ['sessions', 'engine']")["acc"]) == {1}
    assert "Nothing to be done" in project.run("results/scores.csv")

    has_r = bool(shutil.which("Rscript"))
    project.configure(datasets=["engine"], methods=["HighLow", *["Steps"] * has_r])
    compared = project.compare()
    assert compared["count"].tolist() == ["given", *["given", "unknown"] * has_r]
    assert set(compared["covering"]) == {1}
    # Two states cannot tell three segments apart, as the cuts alone would.
    assert 0 < compared.query("method == 'HighLow'")["ami"].item() < 1

    options = project.config["data"] | {"variance": {"n_sequences": 5}}
    project.configure(datasets=["variance"], methods=["NearestMean"], data=options)
    project.run("results/learn/scores.csv")
    assert read_scores(tmp_path / "results/learn/scores.csv")["named_accuracy"].count() == 2

    project.configure(datasets=["engine"], methods=["SuddenSteps"])
    assert "results/live/report.html" in project.run("live")
    watched = read_scores(tmp_path / "results/live/scores.csv")
    assert watched[["f1_in_time", "delay"]].to_numpy().tolist() == [[1, 1]]

    project.configure(datasets=["engine"], methods=["WideSteps", "StrictPELT"])
    assert set(project.compare()["status"]) == {"ok"}

    project.configure(methods=["KMeans", "LargestSteps"])
    project.run("tune")
    tuned = project.read("workflow/tuned.yaml")
    assert "init: k-means++" in tuned and "lag: 1" in tuned
