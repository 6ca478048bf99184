"""The benchmark's figures reach the docs as measured."""

import re

import numpy as np
import pytest
from support import ROOT


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)  # the benchmarks are not installed


def test_a_table_shows_ranges_and_missed_targets_and_replaces_the_old_one(tmp_path):
    from benchmarks.measuring import row
    from benchmarks.tables import fill_in, markdown

    rows = [
        row("Faster", np.array([30, 50, 44]), "×", case="wide", at_least=55),
        row("Faster", 1234.5, "×", case="narrow", at_least=20),
    ]
    page = tmp_path / "page.md"
    other = "<!-- benchmark: other -->\nkept\n<!-- end of benchmark -->\n"
    page.write_text(f"<!-- benchmark: speed -->\nold\n<!-- end of benchmark -->\n{other}")
    fill_in(page, "speed", markdown(rows))
    assert page.read_text(encoding="utf-8") == (
        "<!-- benchmark: speed -->\n|  | wide | narrow |\n| --- | --: | --: |\n"
        "| Faster | 44 × (30 to 50; target ≥ 55, **missed**) | 1,234 × (target ≥ 20) |\n"
        f"<!-- end of benchmark -->\n{other}"
    )


def test_each_place_in_the_docs_belongs_to_a_part():
    from benchmarks.__main__ import PARTS

    text = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    assert set() < set(re.findall(r"<!-- benchmark: (\w+) -->", text)) <= set(PARTS)
