"""A job's description changes with what the job reads, which makes Snakemake run it again."""

from pathlib import Path

import pytest

from kcsr.harness._plan.locations import PACKAGE
from kcsr.harness._plan.sources import source_files, step_sources
from kcsr.harness._store.files import write_json
from kcsr.harness._store.outputs import as_json
from kcsr.harness._store.stamps import code_stamp

SEGMENT = "def segment(X, n_segments): ...\n"


@pytest.mark.parametrize(
    "change",
    [
        lambda: Path("baselines/one/core.py").write_text(SEGMENT + "EDITED = 1"),
        lambda: Path("baselines/one/deep/table.txt").write_text("2"),
        lambda: Path("baselines/one/deep/table.txt").unlink(),
        lambda: Path("baselines/one/deep/table.txt").rename("baselines/one/deep/other.txt"),
        lambda: Path("baselines/one/new.txt").touch(),
        lambda: Path("shared/inner.py").write_text("SCALE = 3"),
    ],
)
def test_any_file_of_a_folder_reruns_that_plugin_alone(plan, write, change):
    write("baselines/one/__init__.py", "from .core import segment\nimport shared")
    write("baselines/one/core.py", SEGMENT)
    write("baselines/one/deep/table.txt", "1")
    write("baselines/two/__init__.py", SEGMENT)
    write("shared/__init__.py", "from . import inner")
    write("shared/inner.py", "SCALE = 2")

    def keys():
        chosen = plan()
        jobs = [chosen.run_job("digits", name) for name in ("one", "two", "Equal")]
        return [job["code"] for job in jobs]

    before = keys()
    write("baselines/one/__pycache__/core.pyc")
    assert keys() == before
    change()
    assert [old != new for old, new in zip(before, keys(), strict=True)] == [True, False, False]


@pytest.mark.parametrize(
    "source",
    [
        "def {function}(first, folder='raw'): ...",
        "def {function}(first, *, table='raw/a.csv'): ...",
        "def {function}(first, path='raw/*.csv', delimiter='/'): ...",
        "def {function}(first, root='.'): ...",
        "RAW = Path(__file__).parent.parent / 'raw'\ndef {function}(first, where=RAW): ...",
        "READS = ['raw/*.csv']\ndef {function}(first): ...",
        "READS = ['../raw']\ndef {function}(first): ...",
    ],
)
def test_files_in_defaults_and_in_reads_are_tracked(plan, write, source):
    write("datasets/own.py", source.format(function="load"))
    write("baselines/own.py", source.format(function="segment"))
    write("raw/a.csv", "1")

    def jobs():
        chosen = plan()
        return as_json(chosen.prepare_job("own")), as_json(chosen.run_job("digits", "own"))

    before = jobs()
    write("results/scores.csv")
    assert jobs() == before
    write("raw/a.csv", "22")
    assert not set(jobs()) & set(before)


def test_comments_docstrings_and_layout_change_no_job(plan, write):
    write("baselines/own.py", "def segment(X, n_segments):\n    return [1, 'a']")
    before = plan().run_job("digits", "own")
    source = '''"""Mine."""\n# why\ndef segment(X,n_segments):\n  "Cuts."\n  return [(1), "a",]'''
    write("baselines/own.py", source)
    assert plan().run_job("digits", "own") == before


def test_any_other_edit_changes_the_stamp(write):
    sources = ["x = 1", "x = 1.0", "x = True", "x = '1'", "x = None", "x = ''", "x = []", "y = 1"]
    sources += ["x = {**a, b: c}", "x = {b: a, **c}", "x = a[1:]", "x = a[:1]", "x = (", "x = (("]
    sources += ["if a:\n b\nc", "if a:\n b\n c", "def f(*, a=1, b): ...", "def f(*, a, b=1): ..."]
    for index, source in enumerate(sources):
        write(f"{index}.py", source)
    assert len({code_stamp(path) for path in Path().glob("*.py")}) == len(sources)


def test_a_commands_script_and_the_files_it_reads_are_tracked(plan, write):
    commands = {"R": {"run": ["Rscript", "cut.R", "{signal}"], "reads": ["lib"]}}
    seen = set()
    for name in ("cut.R", "lib/helper.R", "unrelated.R"):
        write(name, "1")
        seen.add(as_json(plan(commands=commands).run_job("digits", "R")))
    assert len(seen) == 2


def test_a_plugin_depends_only_on_the_helpers_that_it_names(write):
    write("baselines/plain.py", "from kcsr.harness import labels_from\n" + SEGMENT)
    write("baselines/kernel.py", "import kcsr.harness\nkcsr.harness.fit_kernel\n" + SEGMENT)
    kernels = str(PACKAGE / "_core/kernels.py")
    assert kernels in source_files(Path("baselines/kernel.py"))
    assert kernels not in source_files(Path("baselines/plain.py"))


def test_a_node_describes_a_job_as_the_first_reader_did(plan):
    """A cluster's node reads the Snakefile again, once the job's old output is deleted."""
    output = Path("results/runs/digits/Equal.json")
    write_json(output, {"runs": [{"status": "failed"}]})
    first = plan().run_job("digits", "Equal")
    output.unlink()
    assert plan().run_job("digits", "Equal") == first


@pytest.mark.parametrize(
    ("step", "writes_a_page"), [(".report", True), (".leaderboard", True), (".run", False)]
)
def test_a_page_rests_on_its_templates(step, writes_a_page):
    assert any(file.endswith(".jinja") for file in step_sources(step)) == writes_a_page
