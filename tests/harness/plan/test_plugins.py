"""Which plug-ins are found, and which benchmark they enter."""

import pytest

SEGMENT = "def segment(X, n_segments): ...\n"


def test_a_folder_is_a_plugin_only_if_it_offers_the_function(plan, write):
    write("baselines/helpers/__init__.py", "def smooth(X): ...")
    write("baselines/empty/__init__.py")
    write("baselines/starred/__init__.py", "from .core import *")
    write("baselines/starred/core.py", "NAME = 'Star'\n" + SEGMENT)
    write("baselines/broken/__init__.py", "def segment(:")
    write("datasets/tools/__init__.py", "SCALE = 2")
    write("datasets/own/__init__.py", "from .reading import read as load")
    found = plan()
    assert {"helpers", "empty", "Star", "broken"} & set(found.methods) == {"Star", "broken"}
    assert {"tools", "own"} & set(found.datasets) == {"own"}


def test_who_enters_which_benchmark(plan, write):
    write("baselines/plain.py", SEGMENT)
    write("baselines/late.py", "BENCHMARKS = ['compare']\n" + SEGMENT)
    write("baselines/finder.py", "FINDS_COUNT = True\ndef segment(X): ...")
    write("datasets/silent.py")
    write("datasets/raw.py", "BENCHMARKS = ['compare']")
    data = {"listed": {"path": "a.csv", "benchmarks": ["paper", "compare"]}}
    own = {"plain", "late", "finder", "silent", "raw", "listed"}

    def entrants(benchmark, **config):
        chosen = plan(benchmark, data=data, **config)
        return own & {*chosen.methods, *chosen.datasets}

    assert entrants("paper") == {"plain", "silent", "listed"}
    assert entrants("compare") == own - {"silent"}
    assert entrants("compare", datasets="silent,raw") == own - {"listed"}
    assert entrants("paper", datasets="silent,raw") == {"plain", "silent"}


def test_the_paper_has_nothing_that_is_only_for_the_comparison(plan):
    paper, compare = plan(), plan("compare")
    development = ["tssb", "tcpd", "mocap", "rtt", "hapt", "gaze", "generated_no_change"]
    test = ["utsa", "skab", "actrectut", "swimming", "occupancy", "lithology"]
    test += ["bees", "gesture", "oil_wells", "fibrillation", "stress", "songs"]
    halves = [(name, compare.known_datasets[name].half) for name in compare.datasets]
    assert halves == [(name, "development") for name in development] + [(n, "test") for n in test]
    assert not set(paper.datasets) & set(compare.datasets)
    assert not any(paper.known_methods[name].environment for name in paper.methods)


def test_a_mistaken_benchmark_is_named(plan, write):
    write("baselines/typo.py", "BENCHMARKS = ['comparison']\n" + SEGMENT)
    with pytest.raises(ValueError, match=r"typo\.py: BENCHMARKS holds 'comparison'"):
        plan()


def test_users_keep_the_names_that_were_free_in_the_first_release(plan, write):
    write("baselines/a_peer.py", "NAME = 'ClaSP'\n" + SEGMENT)
    chosen = plan(estimators={"Pelt": {"class": "x.Y"}}, data={"mocap": {"path": "a.csv"}})
    assert chosen.known_methods["ClaSP"].path.endswith("a_peer.py")
    assert {"Pelt", "PELT"} & set(chosen.methods) == {"Pelt"}
    assert chosen.known_datasets["mocap"].path.endswith("local_files.py")
    assert "mocap" in chosen.datasets


def test_users_keep_the_names_that_were_free_in_the_second_release(plan, write):
    write("baselines/mine.py", "NAME = 'CLaP'\n" + SEGMENT)
    write("datasets/SKAB.py", "def load(files): ...")
    write("datasets/gaze.py", "def load(files): ...")
    chosen = plan(data={"rtt": {"path": "a.csv"}, "Hapt": {"path": "b.csv"}})
    assert chosen.known_methods["CLaP"].group == "user"
    assert {"SKAB", "gaze", "rtt", "Hapt"} <= set(chosen.datasets)
    assert not {"skab", "hapt"} & set(chosen.known_datasets)


def test_a_method_may_wait_to_be_named(plan, write):
    write("baselines/shy.py", "BY_NAME = ['compare']\n" + SEGMENT)
    assert "shy" in plan().methods and "shy" not in plan("compare").methods
    assert plan("compare", methods="shy").methods == ["shy"]


def test_a_data_set_names_its_half(plan, write):
    write("datasets/tuned.py", "HALF = 'development'\ndef load(files): ...")
    write("datasets/silent.py", "def load(files): ...")
    write("datasets/older.py", "def load(files, half=1): ...")
    data = {"listed": {"path": "a.csv", "half": "development"}, "older": {"half": 2}}
    chosen = plan("compare", data=data, datasets="tuned,silent,older,listed")
    halves = chosen.collect_job()["description"]["halves"]
    assert halves == {
        "tuned": "development",
        "listed": "development",
        "silent": "test",
        "older": "test",
    }
    assert chosen.known_datasets["older"].options == {"half": 2}
    assert chosen.known_datasets["listed"].options == {"path": "a.csv"}
    with pytest.raises(ValueError, match="'silent' has the half 'train'; valid ones: development"):
        plan(data={"silent": {"half": "train"}})


@pytest.mark.parametrize(
    "binding",
    [
        "segment, memory = method.segment, method.memory",
        "segment, memory = vars(method).values()",
        "segment = run = method.segment",
    ],
)
def test_a_wrapped_estimator_that_finds_the_count_can_be_told_it_too(plan, write, binding):
    write("baselines/own.py", f"FINDS_COUNT = True\nmethod = wrap_estimator(Mine)\n{binding}")
    assert plan().known_methods["own"].counts == ["given", "unknown"]
    assert "own" in plan().methods
