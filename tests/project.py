"""A user's folder, in which the tests run the real workflow on tiny data."""

import json
import os
import subprocess
import sys
import textwrap

import numpy as np
import yaml
from support import steps

from kcsr.harness._store.scores_file import read_scores

SMALL = {"datasets": ["tiny"], "methods": ["Equal"], "seeds": [0], "protocols": ["default"]}
SMALL |= {"gap": False, "growth_seconds": 0, "data": {"tiny": {"path": "tiny.npz"}}}
LENGTHS = [20, 45, 25]


class Project:
    def __init__(self, folder, **config):
        self.folder = folder
        self.command = [sys.executable, "-m", "kcsr", "reproduce"]
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("KCSR_")}
        self.environment |= {"KCSR_OFFLINE": "1", "KCSR_CACHE": str(folder / "cache")}
        folder.mkdir(parents=True, exist_ok=True)
        labels = np.repeat([0, 1, 2], LENGTHS)
        np.savez(folder / "tiny.npz", features=steps(LENGTHS)[0], labels=labels)
        self.config = dict(SMALL)
        self.configure(**config)

    def configure(self, **config):
        self.config |= config
        self.write("kcsr.yaml", yaml.safe_dump(self.config))

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def start(self, *arguments, cores=2):
        return subprocess.Popen(
            [*self.command, "--cores", str(cores), *arguments],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, succeeds=True, cores=2):
        process = self.start(*arguments, cores=cores)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def score(self, *arguments, **options):
        """Run the workflow as far as the scores, and return them."""
        self.run("results/scores.csv", *arguments, **options)
        return self.scores()

    def scores(self):
        return read_scores(self.folder / "results/scores.csv")

    def runs(self, dataset, method):
        return json.loads(self.read(f"results/runs/{dataset}/{method}.json"))["runs"]

    def stamps(self, pattern="results/runs/*/*.json"):
        return {path.stem: path.stat().st_mtime_ns for path in self.folder.glob(pattern)}

    def compare(self, *arguments, **options):
        """Run the comparison as far as the scores, and return them."""
        self.run("results/compare/scores.csv", *arguments, **options)
        return read_scores(self.folder / "results/compare/scores.csv")
