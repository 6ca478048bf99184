"""The examples and links in the documentation work."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from project import Project
from support import ROOT, steps

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_snippets_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text()
    exec("".join(re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)), {})
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_examples_of_extending(tmp_path):
    pytest.importorskip("ruptures")
    text = (ROOT / "docs/extending.md").read_text()
    project = Project(tmp_path, data={}, estimators={}, commands={})
    for name, content in re.findall(r'```\w+ title="(.*?)"\n(.*?)```', text, re.DOTALL):
        if name == "kcsr.yaml":
            for key, entries in yaml.safe_load(content).items():
                project.configure(**{key: project.config[key] | entries})
        else:
            project.write(name, content)
    X, _ = steps([40, 60, 50])
    walk = pd.DataFrame(X, columns=list("xyz"))
    walk["activity"] = np.repeat(["sit", "walk", "run"], [40, 60, 50])
    project.write("recordings/monday.csv", walk.to_csv(index=False))
    np.save(tmp_path / "recordings/engine.npy", X)
    project.configure(
        datasets=["variance", "walks", "engine", "chirp"], methods=["Jumps", "KMeans", "Binseg"]
    )

    scores = project.score()
    assert scores["status"].tolist() == ["ok"] * 15
    assert set(scores.query("dataset in ['walks', 'engine']")["acc"]) == {1}
    assert "Nothing to be done" in project.run("results/scores.csv")

    finders = ["Jumps", *["Steps"] * bool(shutil.which("Rscript"))]
    project.configure(datasets=["walks"], methods=finders)
    compared = project.compare()
    assert compared["count"].tolist() == ["given", "unknown"] * len(finders)
    assert set(compared["covering"]) == {1}

    project.configure(methods=["KMeans"])
    project.run("tune")
    assert "init: k-means++" in project.read("workflow/tuned.yaml")
