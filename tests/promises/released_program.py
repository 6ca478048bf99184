"""A user's program, written against 5565dd3. It must run as it is, in an empty folder, for good.

It uses every public name, argument, flag and configuration key of that release. Add to the
promises in a new file; do not edit this one.
"""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np

import kcsr
from kcsr import KCSR, MKCSR, SKCSR, ExactSegmenter, FastSegmenter, metrics, objective

LABELS = np.repeat([0, 1, 2], [30, 50, 20])
X = np.array([[0, 1], [4, 0], [8, 3]])[LABELS] + np.random.default_rng(0).normal(0, 0.2, (100, 2))
CUTS = [30, 80]


def library():
    assert isinstance(kcsr.__version__, str)
    shared = {"sigma": 2.0, "balance": 1e-6, "kernel": "rbf"}
    solver = shared | {"min_size": 2, "max_segments": 10}
    descent = shared | {"anneal": True, "step_size": None, "random_state": 1}
    batches = descent | {"batch_size": 64, "n_epochs": 5, "step_rule": "momentum"}
    solvers = [
        ExactSegmenter(n_segments=3, precision="float64", **solver),
        ExactSegmenter(3, precision="float32", kernel="linear"),
        FastSegmenter(n_segments=3, random_state=1, **solver),
        FastSegmenter(3, sigma="median"),
    ]
    descents = [KCSR(n_segments=3, **descent), SKCSR(n_segments=3, **batches)]
    for model in solvers + descents:
        assert model.set_params(**model.get_params(deep=True)).fit(X=X, y=None) is model
        assert model.change_points_.tolist() == CUTS
        assert model.fit_predict(X, y=None).tolist() == model.labels_.tolist() == LABELS.tolist()
        value = objective(
            X=X, change_points=CUTS, sigma=model.sigma_, balance=model.balance, kernel=model.kernel
        )
        assert np.isclose(model.objective_, value, rtol=1e-4)
        assert model.n_features_in_ == 2
    for model in solvers:
        assert model.n_segments_ == 3
        assert model.objectives_[0] > model.objectives_[2]
    for model in descents:
        assert model.n_iter_ > 0 and len(model.convergence_) > 1
    for model in (MKCSR(n_segments=3, **batches), FastSegmenter(3)):
        assert [list(one) for one in model.fit([X, X[10:]]).change_points_] == [CUTS, [20, 70]]
        assert [len(labels) for labels in model.labels_] == [100, 90]
    longer = np.repeat([0, 4], 400) + np.random.default_rng(0).normal(0, 0.3, 800)
    for model in (ExactSegmenter(), FastSegmenter("auto", max_segments=10)):
        assert model.fit(longer).change_points_.tolist() == [400]
    assert ExactSegmenter(1, kernel="cosine").fit(X).change_points_.size == 0

    both = {"truth": [0, 0, 1, 1], "prediction": [5, 5, 5, 7]}
    assert metrics.accuracy(**both) == 0.75
    assert metrics.match_labels(**both).tolist() == [0, 0, 0, 1]
    assert round(metrics.nmi(**both), 3) == 0.311
    assert metrics.boundary_f1(**both, margin=1) == 1
    assert round(metrics.covering(**both), 3) == 0.583
    assert metrics.hausdorff(**both) == 1


def run(words):
    command = [sys.executable, "-m", "kcsr", *words.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def write_files():
    rows = [f"{i};{x:.3f};{y:.3f};{LABELS[i]}".replace(".", ",") for i, (x, y) in enumerate(X)]
    rows[50] = "50;;0,1;1"
    Path("a.csv").write_text("\n".join(["title", "when;é;y;state", *rows]), encoding="cp1252")
    np.savez("b.npz", wide=X.T, other=X[:5])


def command():
    assert kcsr.__version__ in run("--version")
    found = json.loads(
        run(
            "segment a.csv --n-segments 3 --max-segments 9 --min-size 2 --columns é,y "
            "--time-column when --standardize --missing interpolate --encoding cp1252 "
            "--delimiter ; --decimal , --header 2 --json --output out.csv --plot out.png --quiet"
        )
    )
    assert found["change_points"] == found["change_times"] == CUTS
    assert (found["method"], found["file"], found["time_column"]) == ("Auto", "a.csv", "when")
    assert (found["n_segments"], found["n_rows"], found["n_samples"]) == (3, 100, 100)
    assert found["columns"] == ["é", "y"] and found["sigma"] > 0 and found["objective"] > 0
    first = {"label": 0, "start": 0, "end": 30, "length": 30, "first_time": 0, "last_time": 29}
    assert found["segments"][0] == first
    lines = Path("out.csv").read_text().splitlines()[:2]
    assert [",".join(line.split(",")[:7]) for line in lines] == [  # later columns follow these
        "file," + ",".join(first),
        "a.csv,0,0,30,30,0,29",
    ]
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")

    table = run(
        "segment b.npz b.npz -k 3 --joint --method Fast --kernel rbf --sigma 2 --balance 0 "
        "--seed 1 --variable wide --transpose -o out.json -q"
    )
    assert table.split()[:9] == ["b.npz", "label", "start", "end", "length", "0", "0", "30", "30"]
    saved = json.loads(Path("out.json").read_text())
    assert (saved["change_points"], saved["joint"], len(saved["files"])) == ([CUTS] * 2, True, 2)


METHOD = """
import numpy as np

NAME = "Mine"
NOTE = "a remark"
CONTIGUOUS = True
REQUIRES = ["numpy"]
GRID = {"first": [10, 30]}

def memory(n, d, n_segments): return 8 * n * d
def seconds(n, d): return 0.1
def prepare(X, sigma): return np.arange(len(X))
def segment(rows, n_segments, seed, balance, first=20):
    return np.searchsorted([first, 80], rows, side="right")
def segment_jointly(sequences, n_segments):
    return [np.searchsorted([30, 80], np.arange(len(X)), side="right") for X in sequences]
"""
OWN_DATA = """
import hashlib, pathlib
import numpy as np
from kcsr.harness import MissingData, Recording, Source

RAW = pathlib.Path("b.npz").resolve()
SOURCES = [
    Source(name="b.npz", sha256=hashlib.sha256(RAW.read_bytes()).hexdigest(), urls=[RAW.as_uri()])
]
JOINED = 2

def load(files, copies=1, folder=None):
    X, labels = np.load(files["b.npz"])["wide"].T, np.repeat([0, 1, 2], [30, 50, 20])
    for index in range(copies):
        yield Recording(name=f"take {index}", features=X, labels=labels, extras={"x": X[:2]})
"""
ABSENT_DATA = """
from kcsr.harness import MissingData

def load(files):
    raise MissingData(message="ask its owner", reason="licence", urls=[])
"""
RULE = """
rule make_it:
    output: "made.npz"
    shell: "cp labelled.npz {output}"
"""
CONFIGURATION = """
datasets: [own, absent, text, arrays, made]
methods: [Mine, Binseg]
protocols: [paper, default]
seeds: [0]
strict: false
budget: { memory_mb: 2000, seconds: 100 }
gap: false
growth_seconds: 0
tolerance: 0.01
sigma_grid: [1.0]
fixed:
  single: { own: { Mine: { first: 30, sigma: 1.0 } } }
  joint: { own: { Mine: { sigma: 1.0 } } }
estimators:
  Binseg:
    class: sklearn.cluster.AgglomerativeClustering
    arguments: { metric: euclidean }
    grid: { linkage: [ward] }
data:
  own: { copies: 2 }
  text:
    { path: a.csv, label_column: state, columns: [é, y], time_column: when, standardize: true,
      missing: drop, encoding: cp1252, delimiter: ";", decimal: ",", header: 2 }
  arrays: { path: b.npz, variable: wide, transpose: true, change_points: [30, 80] }
  made: { path: made.npz, rules: made.smk }
"""


def workflow():
    np.savez("labelled.npz", features=X, labels=LABELS)
    for name, text in {
        "baselines/mine.py": METHOD,
        "datasets/own.py": OWN_DATA,
        "datasets/absent.py": ABSENT_DATA,
        "made.smk": RULE,
        "kcsr.yaml": CONFIGURATION,
    }.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
    run("reproduce --cores 1 results/scores.csv")
    with Path("results/scores.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = "dataset sequence method protocol seed task status reason acc nmi f1 covering"
    columns += " hausdorff objective gap seconds peak_mb oracle parameters"
    assert set(columns.split()) <= set(rows[0])
    assert {row["status"] for row in rows if row["dataset"] == "absent"} == {"no-data"}
    assert {row["status"] for row in rows if row["dataset"] != "absent"} == {"ok"}
    assert {row["acc"] for row in rows if row["method"] == "Binseg"} == {"", "1.0"}
    assert {
        (row["task"], row["protocol"], float(row["acc"]))
        for row in rows
        if (row["dataset"], row["method"]) == ("own", "Mine")
    } == {
        ("single", "default", 0.9),
        ("single", "paper", 1),
        ("joint", "default", 1),
        ("joint", "paper", 1),
    }
    assert "--slurm" in run("reproduce --help")
    run("reproduce -c 1 --dry-run all data tables tune publish verify --config seeds=0,1")


if __name__ == "__main__":
    write_files()
    {"library": library, "command": command, "workflow": workflow}[sys.argv[1]]()
