"""The examples and links in the documentation work."""

import re
import runpy

import pytest
from support import ROOT

rerun = runpy.run_path(str(ROOT / "docs/examples.py"))["rerun"]

README, GALLERY = ROOT / "README.md", ROOT / "docs/gallery.md"
PAGES = [README, *sorted(ROOT.glob("docs/**/*.md"))]
# The other tutorials run the workflow, and have tests of their own.
SELF_CONTAINED = [README, ROOT / "docs/tutorials/segment.md", *sorted(ROOT.glob("docs/*.md"))]
SELF_CONTAINED.remove(GALLERY)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", SELF_CONTAINED, ids=name_of)
def test_examples_print_what_the_page_shows(page):
    assert rerun(page) == page.read_text(encoding="utf-8"), "`make examples` updates the page"


def test_the_gallery_shows_the_present_answers(mirror, monkeypatch):
    monkeypatch.chdir(mirror.parent)
    monkeypatch.setenv("KCSR_MIRROR", mirror.name)  # relative, as people give it
    assert rerun(GALLERY) == GALLERY.read_text(encoding="utf-8"), "`make examples` updates the page"


def test_outdated_output_and_pictures_are_replaced(tmp_path):
    text = (
        "```python\nfrom matplotlib import pyplot\npyplot.plot([1, 2])\nprint(6 * 7)\n```\n\n"
        "```output\n{}```\n\n![A line](line.png)\n\n```sh\nexit 1\n```\n\n"
        "```sh\necho note >&2\necho result\n```\n\n```output\n{}```\n"
    )
    page = tmp_path / "page.md"
    page.write_text(text.format("41\n", ""))
    assert rerun(page) == text.format("42\n", "note\nresult\n")
    assert not (tmp_path / "line.png").exists()
    rerun(page, draw=True)
    assert (tmp_path / "line.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    """As on a git host. `make docs` checks the site's, which leaves out the README."""
    broken = []
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
