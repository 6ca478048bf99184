"""The report is one self-contained page that says how each number was made."""

import base64
import re
from html.parser import HTMLParser

import pytest
from made_up_results import ODD_NAME, full_runs, run, write_results

from kcsr.harness._present.tables import TABLE_NAMES
from kcsr.harness._steps.report import main as write_report
from kcsr.harness._store.files import write_json

PICTURE = b"the bytes of a picture"


class Page(HTMLParser):
    def __init__(self, folder, runs):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        results, figures = write_results(folder, runs), folder / "figures"
        entries = [
            {"name": "against_paper", "title": "Ours", "caption": f"By {ODD_NAME}", "skipped": ""},
            {"name": "absent", "title": "Absent", "caption": "", "skipped": "mmi: needs licence"},
        ]
        write_json(figures / "index.json", {"figures": entries})
        (figures / "against_paper.png").write_bytes(PICTURE)
        write_report({"results": results, "figures": figures})
        self.source = (results / "report.html").read_text(encoding="utf-8")
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.texts.append(data.strip())


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return Page(tmp_path_factory.mktemp("report"), full_runs())


def test_it_holds_every_table_with_results_and_every_figure_and_loads_nothing(page):
    ids = {value for name, value in page.attributes if name == "id"}
    assert ids >= set(TABLE_NAMES) - {"table1"}  # no growth was measured
    links = [value for name, value in page.attributes if name in ("src", "href")]
    assert f"data:image/png;base64,{base64.b64encode(PICTURE).decode()}" in links
    assert all(link.startswith("data:") or link[1:] in ids for link in links)
    assert "Absent (mmi: needs licence)." in page.texts


def test_it_gives_parameters_versions_and_checksums_but_no_folders(page):
    assert {"sigma = 2.5, balance = 0.001 †", "9.8.7", "ab" * 32} <= set(page.texts)
    assert "Options: root = '…/copy'" in page.texts
    assert "secret" not in page.source
    assert "/home" not in page.source


def test_an_odd_name_stays_text(page):
    assert {ODD_NAME, f"By {ODD_NAME}"} <= set(page.texts)
    assert "b" not in page.tags


def test_a_parameter_that_varies_is_given_as_a_range(tmp_path):
    runs = [run("weizmann", sequence=f"s{i}", parameters={"sigma": 3.5 - i}) for i in range(3)]
    assert "sigma = 1.5 to 3.5" in Page(tmp_path, runs).texts


def test_it_opens_with_the_findings_and_one_figure_and_folds_the_notes(page):
    opening = page.source[: page.source.index("<table")]
    assert opening.index("The best ACC under the default protocol") < opening.index("<img")
    assert "failed; the tables&#39; notes say why" in opening
    assert page.source.count('<ul class="notes">') == page.source.count(
        '</summary>\n<ul class="notes">'
    )


def test_a_small_untuned_run_shows_only_itself_with_the_best_marked(tmp_path):
    page = Page(tmp_path, [run("digits", "Mine", 0.7), run("digits", "Exact", 0.9)])
    assert "Mine has an ACC of 0.700 on digits (number 2 of 2)." in page.texts
    assert "<strong>0.900</strong>" in page.source and "<strong>0.700" not in page.source
    assert not re.search("oracle|not run|no results for", page.source, re.IGNORECASE)
