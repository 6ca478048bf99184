"""The leaderboard's files, for ordinary runs and for degenerate ones."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from made_up_comparison import alarms_of, runs_of, write_comparison
from made_up_pages import excerpts
from made_up_results import ODD_NAME

from kcsr.harness._present.leaderboard.series_plots import WIDTH
from kcsr.harness._present.leaderboard.standings import Comparison
from kcsr.harness._steps import leaderboard

SVG = "{http://www.w3.org/2000/svg}"
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def build(folder, runs, **options):
    results = write_comparison(folder, runs, **options)
    leaderboard.main({"results": results, "figures": folder / "figures"})
    return (folder / "results/compare/report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("compare"), np.random.default_rng(0)
    names = [ODD_NAME, "a_long_name_" * 5, *(f"method {index}" for index in range(10))]
    runs = [run for name in names for run in runs_of(name, rng.random(40))]
    runs += runs_of("Mine", [0.5, "memory"] * 20) + runs_of(names[1], [0.5] * 40, "unknown")
    odd = {"dataset": ODD_NAME, "sequence": f"../{ODD_NAME}", "split": "development"}
    runs += runs_of(ODD_NAME, [0.5], **odd)
    runs += alarms_of(ODD_NAME, {f"{ODD_NAME} 1": 2})
    build(folder, runs)
    return folder


def test_the_page_opens_with_the_verdict_and_a_figure_and_loads_nothing(folder):
    page = (folder / "results/compare/report.html").read_text(encoding="utf-8")
    opening = page[: page.index("<table")]
    assert opening.index("On the test half with the count given, Mine is number") < opening.index(
        "<img"
    )
    assert opening.count("<img") == 1
    parts = ["Where it loses most", "Where it wins most", 'id="all"', "count unknown, a_long_name"]
    assert sorted(parts, key=page.index) == parts
    about, every_series = page.split('<h2 id="series">')
    assert about.count("<svg") == 20 and every_series.count("<svg") == 41
    ids = re.findall(r'\bid="([^"]*)"', page)
    links = re.findall(r'\b(?:src|href)="([^"]*)"', page)
    assert all(link.startswith("data:") or link[1:] in ids for link in links)
    assert not re.search("oracle|/home", re.sub('"data:[^"]*"', "", page))


def test_odd_names_stay_text(folder):
    page = (folder / "results/compare/report.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "&lt;b&gt;" in page
    tables = folder / "results/compare/tables"
    for name in ("leaderboard_given", "pairs_given", "series_given", "false_alarms"):
        assert f"'{ODD_NAME}" in set(pd.read_csv(tables / f"{name}.csv")["method"])
        assert r"5% \<b>\$x^\$\|" in (tables / f"{name}.md").read_text(encoding="utf-8")
    plots = list((folder / "figures/compare/series").glob("*/*.svg"))
    titles = {ElementTree.parse(path).findtext(f"{SVG}title") for path in plots}
    assert len(titles) == 41 and f"{ODD_NAME}: ../{ODD_NAME}" in titles


def test_the_page_shows_only_so_many_series_but_all_are_stored(tmp_path, monkeypatch):
    monkeypatch.setattr("kcsr.harness._steps.leaderboard.MOST_PLOTS", 4)
    monkeypatch.setattr("kcsr.harness._steps.leaderboard.figure_jobs", lambda *_: [])
    page = build(tmp_path, runs_of("A", [0.5] * 3) + runs_of("A", [0.5] * 3, dataset="other"))
    assert page.count("<svg") == 4
    assert len(list(tmp_path.glob("figures/compare/series/*/*.svg"))) == 6


def test_the_csv_files_begin_with_their_released_columns(folder):
    released = {
        "leaderboard": "dataset,method,covering,half_width,covering_of_finished,mean_rank,f1,"
        "count_error,seconds,peak_mb,n_series,n_finished,",
        "pairs": "method,other,wins,ties,losses,p,p_holm,",
        "series": "dataset,sequence,method,status,reason,covering,f1,n_found,seconds,peak_mb,"
        "count_error,",
    }
    for name, header in released.items():
        text = (folder / f"results/compare/tables/{name}_given.csv").read_text(encoding="utf-8")
        assert text.startswith(header)


def test_a_series_plot_has_every_annotator_and_every_method(folder):
    drawing = ElementTree.parse(folder / "figures/compare/series/mine/s1.svg")
    rows = {row.findtext(f"{SVG}text"): row for row in drawing.iter(f"{SVG}g")}

    def cuts(name):
        places = re.findall(r"M(\d+)", rows[name].find(f"{SVG}path").get("d"))
        return [round(100 * int(x) / WIDTH) for x in places]

    assert [cuts(f"Annotator {number}") for number in (1, 2, 3)] == [[30, 60], [31], []]
    assert cuts("method 3") == cuts(ODD_NAME) == [25, 50]
    assert list(rows["Mine"].itertext()) == ["Mine", "memory"]
    assert len(drawing.findall(f"{SVG}path[@class='trace']")) == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_a_plain_article(folder):
    tables = folder / "results/compare/tables"
    source = (tables / "tables.tex").read_text(encoding="utf-8")
    (tables / "plain.tex").write_text(re.sub(".*geometry.*", "", source), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "plain.tex"]
    done = subprocess.run(command, cwd=tables, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall("Overfull.*|Float too large.*", done.stdout)
    assert r"\newlabel{tab:leaderboard_given}" in (tables / "plain.aux").read_text()


@pytest.mark.parametrize(
    ("runs", "finding"),
    [
        (runs_of("A", [0.5]), "A has a mean covering of 0.500 over 1 series."),
        (runs_of("A", [1] * 6) + runs_of("B", [1] * 6, seconds=0), "A and B tie at"),
        (runs_of("A", ["failed"] * 2), "no method gave a result."),
        ([], "gone is left out: offline."),
        (alarms_of("A", {"ramp 1": 2, "ramp 2": "failed"}), "100%*"),
    ],
    ids=["one method on one series", "all ties", "no result", "no data", "false alarms alone"],
)
def test_a_degenerate_run_gets_a_page(tmp_path, runs, finding):
    stale = tmp_path / "results/compare/tables/leaderboard_unknown.md"
    stale.parent.mkdir(parents=True)
    stale.touch()
    assert finding in build(tmp_path, runs, absent=["gone"])
    assert not stale.exists()
    texts = [path.read_text(encoding="utf-8") for path in stale.parent.glob("*.md")]
    texts += [
        str(write(Comparison(tmp_path / "results"))) for write in excerpts.OF_COMPARISON.values()
    ]
    assert not re.search(r"\bnan\b|not run|no results for", " ".join(texts))
