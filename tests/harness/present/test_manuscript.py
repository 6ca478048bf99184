"""The bare tables of both benchmarks, as an author would put them into a manuscript."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from made_up_comparison import alarms_of, runs_of, write_comparison
from made_up_results import ODD_NAME, full_runs, write_results

from kcsr.harness._steps import leaderboard, tables

LONG = "KernelPELT-with-a-long-name-"


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """The paper's tables and the comparison's, where all but one method are reused."""
    paper, other = tmp_path_factory.mktemp("paper"), tmp_path_factory.mktemp("compare")
    runs = [one | {"reused": one["method"] != ODD_NAME} for one in full_runs()]
    tables.main({"results": write_results(paper, runs)})

    rng, names = np.random.default_rng(0), [ODD_NAME, "[x]", f"{LONG}1", f"{LONG}2"]
    runs = alarms_of(ODD_NAME, {"ramp 1": 2})
    for at, name in enumerate([*names, *(f"method {index}" for index in range(12))]):
        for count, dataset in [("given", "a"), ("given", ODD_NAME), ("unknown", "a")]:
            runs += runs_of(name, rng.random(3) / (1 + 9 * (at > 3)), count, dataset, reused=at > 0)
    entries = {ODD_NAME: {"group": "user", "trained_on": [ODD_NAME]}}
    entries["[x]"] = {"variant_of": ODD_NAME, "parameters": {"a_b": "%\n\\bye"}}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(leaderboard, "figure_jobs", lambda *_: [])
        job = {"results": write_comparison(other, runs, entries=entries), "figures": other / "f"}
        leaderboard.main(job)
    return paper / "results/tables", other / "results/compare/tables"


def compiled(folder, options, body):
    source = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
    (folder / "paper.ltx").write_text(rf"{source}{body}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.ltx"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def test_each_table_is_one_tabular_without_a_caption_or_withheld_times(folders):
    for folder in folders:
        for path in folder.glob("*.csv"):
            source = path.with_name(f"{path.stem}_bare.tex").read_text(encoding="utf-8")
            assert re.findall(r"\\begin{(\w+)}", source) == ["tabular"]
            assert not re.search("caption|reused", source, re.IGNORECASE)
    for path in (folders[0] / "all_paper.tex", folders[1] / "leaderboard_given.tex"):
        assert "& reused" in path.read_text(encoding="utf-8")
        bare = path.with_name(f"{path.stem}_bare.tex").read_text(encoding="utf-8")
        assert "Time (s)" not in bare and "F1" in bare


def test_odd_names_stay_text_in_the_verdict(folders):
    for name in ("verdict_given", "sets_given", "variants_given", "leaderboard_short"):
        assert f"'{ODD_NAME}" in set(pd.read_csv(folders[1] / f"{name}.csv")["method"])
        assert r"=\_a \& 5\%" in (folders[1] / f"{name}_bare.tex").read_text(encoding="utf-8")
    page = (folders[1].parent / "report.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "&lt;b&gt;$x^$| is your own method" in page


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_they_compile_with_booktabs_alone(folders):
    for folder in folders:
        inputs = (rf"\input{{{path.name}}}\par" for path in folder.glob("*_bare.tex"))
        compiled(folder, "", "\n".join(inputs))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_short_leaderboard_fits_one_of_two_columns(folders):
    source = (folders[1] / "leaderboard_short_bare.tex").read_text(encoding="utf-8")
    assert "Method & Unknown & Given" in source and source.count(r"\ldots") == 2
    body = r"\begin{table}\input{leaderboard_short_bare.tex}\end{table}"
    assert not re.findall("Overfull.*|Float too large.*", compiled(folders[1], "twocolumn", body))
