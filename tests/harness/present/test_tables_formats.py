"""Every table is written in every format, fits, and keeps users' text as text."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_results import ODD_NAME, full_runs, lost, run, write_results

from kcsr.harness._present.stored import without_folders
from kcsr.harness._present.tables import TABLE_NAMES, latex, markdown
from kcsr.harness._present.tables.table import Best, Panel, mark_best, score
from kcsr.harness._steps.tables import main as write_tables

ENDINGS = (".csv", ".md", ".tex", "_bare.tex")
EXPECTED = {name + ending for name in TABLE_NAMES for ending in ENDINGS}


def written(folder, runs):
    results = write_results(folder, runs)
    write_tables({"results": results})
    return results / "tables"


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return written(tmp_path_factory.mktemp("full"), full_runs())


@pytest.mark.parametrize(
    "runs",
    [
        [],
        [run("digits", "Equal")],
        [run("weizmann", "MKCSR", task="joint")],
        [lost("mmi", "KCSR", "no-data"), lost("mmi", "AKS", "no-data")],
        [lost("gsc", "Mine", "failed"), run(protocol="default")],
    ],
    ids=["nothing", "equal split", "joint task", "no data", "failure"],
)
def test_every_file_is_written_whatever_ran(tmp_path, runs):
    folder = written(tmp_path, runs)
    assert {path.name for path in folder.iterdir()} == EXPECTED | {"tables.tex"}
    for name in TABLE_NAMES:
        assert "method" in pd.read_csv(folder / f"{name}.csv")
        assert not re.search(r"\bnan\b", (folder / f"{name}.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", [name for name in TABLE_NAMES if name != "table1"])
def test_a_table_gives_its_protocol_and_reasons_but_no_folders(tables, name):
    for suffix in ("md", "tex"):
        text = (tables / f"{name}.{suffix}").read_text(encoding="utf-8")
        assert "Protocol: " in text
        assert "needs licence" in text
        assert ("reconstructed" in text) == (name != "table2_further")
    for path in tables.glob(f"{name}.*"):
        assert not re.search("secret|home", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", sorted(set(TABLE_NAMES) - {"table1", "status"}))
def test_an_odd_name_stays_text(tables, name):
    assert f"'{ODD_NAME}" in set(pd.read_csv(tables / f"{name}.csv")["method"])
    assert r"=\_a & 5% \<b>\$x^\$\|" in (tables / f"{name}.md").read_text(encoding="utf-8")
    assert r"=\_a \& 5\% \textless{}b" in (tables / f"{name}.tex").read_text(encoding="utf-8")


def test_table2_fits_a_terminal(tmp_path):
    folder = written(tmp_path, [one for one in full_runs() if one["method"] != ODD_NAME])
    assert max(map(len, (folder / "table2.md").read_text(encoding="utf-8").splitlines())) <= 88


@pytest.mark.parametrize(
    ("values", "lowest", "bold"),
    [
        ([0.9001, math.nan, 0.9004, 0.2], False, [0, 2]),
        ([3, 1, math.nan], True, [1]),
        ([0.5, math.nan], False, []),
    ],
)
def test_the_best_is_judged_as_printed_and_needs_a_rival(values, lowest, bold):
    texts = mark_best(map(score, values), min if lowest else max)
    assert [index for index, text in enumerate(texts) if isinstance(text, Best)] == bold


def test_paddings_align_the_decimal_points():
    texts = ["0.95±0.01", "10.50†", "12", "memory"]
    panel = Panel("", ["Name", "Score"], [["1.5", text] for text in texts])
    assert panel.numeric_columns == [False, True]
    paddings = [sorted(padding) for _, padding in panel.paddings()]
    assert paddings == list(map(sorted, ["†", "±0.00", ".00±0.00†", ""]))


def test_the_latex_document_leaves_out_empty_tables(tmp_path):
    text = (written(tmp_path, [run()]) / "tables.tex").read_text(encoding="utf-8")
    assert "table2.tex" in text and "table3" not in text and "all_default" not in text


@given(st.text())
def test_escaped_text_cannot_leave_its_cell(text):
    assert not re.search(r"[|\n]", re.sub(r"\\.", "", markdown.escape(text)))
    bare = re.sub(r"\\[^a-zA-Z]", "", latex.escape(text))
    assert bare.isascii()
    assert not re.search(r"[&%#_\n]", bare)
    assert bare.count("{") == bare.count("}")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("see /my study/results/logs/a.log", "see results/logs/a.log"),
        ("no file '/home/a b/x.csv'", "no file '…/x.csv'"),
        ("ImportError (/usr/lib/x.py)", "ImportError (…/x.py)"),
        (r"in C:\Users\me\x.py", "in …/x.py"),
        ("https://example.org/a/b, n/k and 1 / 2", "https://example.org/a/b, n/k and 1 / 2"),
    ],
)
def test_folders_are_dropped_and_nothing_else(text, expected):
    assert without_folders(text, Path("/my study/results")) == expected


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(tmp_path):
    names = ["[x] #1 ~ {", "*star \\bye", "Müller's 方法 í", "long_" * 12]
    names += [f"mine{index}" for index in range(8)]
    extra = [run("digits", name, acc=0.7) for name in names]
    extra.append(lost("gsc", names[0], "failed", "ValueError: " + "x_y=1,%" * 25))
    folder = written(tmp_path, full_runs() + extra)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall("Overfull.*", done.stdout)
