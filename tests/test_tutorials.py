"""The tutorials on the benchmarks and on learning work as written, and print what they show.

Left out is the closing step that runs the paper's whole benchmark, which takes minutes.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from kcsr.harness._store.scores_file import read_scores

BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
TIME = r"[<\d.]+ \|$"  # the last cell of a leaderboard's row


class Reader:
    """Follows a tutorial in an empty folder. `varying` matches what differs between machines."""

    def __init__(self, name, folder, varying):
        self.text = (ROOT / f"docs/tutorials/{name}.md").read_text(encoding="utf-8")
        self.folder, self.varying = folder, varying
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("KCSR_")}
        self.environment |= {"KCSR_OFFLINE": "1", "KCSR_CACHE": str(folder / "cache")}
        self.environment["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"

    def follow(self, *headings):
        """Save, run and check the blocks of these sections, and return the last output."""
        sections = dict(re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", self.text, re.MULTILINE))
        printed = ""
        for heading in headings:
            blocks = BLOCK.findall(sections[heading])
            assert blocks, heading
            for language, file, content in blocks:
                if file:
                    (self.folder / file).parent.mkdir(exist_ok=True)
                    (self.folder / file).write_text(content, encoding="utf-8")
                elif language == "output":
                    assert self.steady(content) in self.steady(printed), printed
                elif language == "python":
                    printed = self.run(sys.executable, "-c", content)
                else:
                    printed = self.run("sh", "-ec", content)
        return printed

    def run(self, *command):
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stdout
        return done.stdout

    def steady(self, text):
        """Without what varies, and without the padding and line breaks that follow from it."""
        text = re.sub(self.varying, "", text, flags=re.MULTILINE)
        return " ".join(re.sub("-+", "-", text).split())

    def missing_files(self):
        """The results that the tutorial points to, but that are not there."""
        named = re.findall(r"`((?:results|figures)/.*?)`", self.text)
        assert named
        return {name for name in named if not (self.folder / name).exists()}


def test_reproduce(tmp_path):
    reader = Reader("reproduce", tmp_path, varying=r"(?<=SKCSR).*")
    reader.follow("Start with a small run")
    scores = read_scores(tmp_path / "results/scores.csv")
    assert scores.query("method == 'SKCSR'")["acc"].mean() == pytest.approx(0.987, abs=0.1)
    runs = {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/runs/*/*")}

    reader.follow("Check your run against ours")
    assert runs == {path: path.stat().st_mtime_ns for path in runs} != {}
    assert reader.missing_files() == {"results/report.html"}  # of the whole study


def test_compare(tmp_path):
    reader = Reader("compare", tmp_path, varying=TIME)
    reader.follow("Write the method", "See whether it invents changes")
    assert reader.missing_files() == set()


def test_compare_on_real_recordings(tmp_path, mirror):
    reader = Reader("compare", tmp_path, varying=TIME)
    reader.environment["KCSR_MIRROR"] = str(mirror)
    reader.follow("Write the method", "Add two variants", "Tune it")
    assert not (tmp_path / "results/data/skab").exists()
    reader.follow("Score it once")
    if not shutil.which("pdflatex"):
        pytest.skip("the last step needs pdflatex")
    assert "Overfull" not in reader.follow("Put a table into your article")
    assert (tmp_path / "article.pdf").exists()


def test_learn(tmp_path, mirror):
    reader = Reader("learn", tmp_path, varying=r"(?<=covering) .*|(?<=right:) .*")
    reader.environment |= {"KCSR_MIRROR": str(mirror), "KCSR_PROGRESS": "0"}
    reader.follow("Get the recordings", "Label three of them", "Learn, and label the rest")
    assert len(list(tmp_path.glob("new/*.txt"))) == 2
    assert float(reader.follow("Check the answer").split()[-1]) > 0.8


def test_data_set(tmp_path):
    pytest.importorskip("ruptures")
    reader = Reader("data-set", tmp_path, varying=rf"(?<=\| Auto).*|{TIME}")
    reader.follow("Get some labelled files", "Describe them", "Check how they are read")
    reader.follow("Rank methods on it", "Find the best setting")
    scores = read_scores(tmp_path / "results/compare/scores.csv")
    assert scores.groupby("split")["sequence"].nunique().to_dict() == {"development": 6, "test": 6}
    assert scores.query("method == 'Auto'")["covering"].min() > 0.95
    assert reader.missing_files() == set()
