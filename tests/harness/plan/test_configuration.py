import json
import sys
from pathlib import Path

import pytest

from kcsr.harness._plan.config import check_start, read_yaml
from kcsr.harness._plan.locations import PACKAGE, WORKFLOW
from kcsr.harness._plan.sources import source_files
from kcsr.harness._store.files import NewerFormatError, read_json, write_json


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"method": "AKS"}, "unknown key 'method'; valid ones: datasets, methods"),
        ({"budget": {"hours": 1}}, "budget: unknown key 'hours'; valid ones: memory_mb, seconds"),
        ({"methods": ["aks"]}, "unknown method 'aks'; valid ones: SSC, TSC"),
        ({"datasets": "gcs"}, "unknown data set 'gcs'; valid ones: circles, weizmann"),
        ({"data": {"gcs": {}}}, "'gcs' has no file.*valid ones: .*gsc"),
        ({"fixed": {"single": {"gsc": {"KSCR": {}}}}}, "unknown method 'KSCR'"),
        ({"protocols": "oracle"}, "'paper', 'default'"),
        ({"seeds": [0.5]}, "seeds.0"),
        ({"estimators": {"..": {"class": "x.Y"}}}, "'..'.* cannot name a method"),
        ({"estimators": {"AKS": {"class": "x.Y"}}}, "two methods are named 'AKS'"),
        ({"commands": {"R": {"run": "Rscript a.R"}}}, "commands.R.run: .* not of type 'array'"),
        ({"more_seeds": {"gsc": {"KSCR": 9}}}, "unknown method 'KSCR'"),
        (
            {"data": {"gsc": {"benchmarks": ["both"]}}},
            "benchmarks holds 'both'; valid ones: compare",
        ),
    ],
)
def test_mistakes_are_named(plan, config, message):
    with pytest.raises(ValueError, match=message):
        plan(**config)


def test_values_as_the_command_line_gives_them(plan):
    chosen = plan(methods="GKS,AKS", seeds=["0", "3"], budget={"seconds": "1e2", "memory_mb": "9"})
    assert chosen.methods == ["AKS", "GKS"]
    assert chosen.config["seeds"] == [0, 3]
    assert chosen.config["budget"] == {"seconds": 100, "memory_mb": 9}
    assert plan(seeds=4).config["seeds"] == [4]


def test_the_quick_configuration_is_valid(plan):
    assert plan(**read_yaml(WORKFLOW / "quick.yaml")).config["seeds"] == [0]


def test_a_method_depends_on_its_own_and_on_shared_code(plan):
    sources = {
        name: set(source_files(Path(plan().known_methods[name].path)))
        for name in ("KCSR", "SKCSR", "Exact")
    }

    def users(file):
        return {name for name in sources if str(PACKAGE / file) in sources[name]}

    assert users("_sigmoid/kcsr.py") == {"KCSR"}
    assert users("_core/kernels.py") == set(sources)
    assert users("metrics.py") == set()


def test_a_later_format_is_refused_and_not_taken_for_corrupt(tmp_path):
    path = tmp_path / "run.json"
    write_json(path, {"runs": []})
    assert read_json(path) == {"runs": []}
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 2}))
    with pytest.raises(NewerFormatError, match="format version 2"):
        read_json(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seeds: [0]\ndata:\n\twalks: {}\n", "mine.yaml, line 3: "),
        ("gap: false\nseeds: [0, 1\nstrict: true\n", "mine.yaml, line 2: .*line 3: "),
        ("just words", "mine.yaml must hold lines of the form"),
    ],
)
def test_an_error_in_yaml_names_the_file_and_line(write, text, message):
    write("mine.yaml", text)
    with pytest.raises(ValueError, match=message):
        check_start([Path("absent.yaml"), Path("mine.yaml")])


def test_windows_is_sent_to_wsl(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(ValueError, match="WSL"):
        check_start([])


def test_more_seeds_hold_for_the_paper_protocol_unless_the_user_chose_seeds(plan):
    def seeds(*benchmark, **config):
        chosen = plan(*benchmark, more_seeds={"gsc": {"AKS": 7}}, **config)
        return {cell["protocol"]: cell["seeds"] for cell in chosen.run_job("gsc", "AKS")["cells"]}

    assert seeds() == {"paper": [0, 1, 2, 3, 4, 5, 6], "default": [0, 1, 2, 3, 4]}
    assert seeds(seeds=[2, 3]) == {"paper": [2, 3], "default": [2, 3]}
    assert seeds("compare") == {"default": [0]}


@pytest.mark.parametrize(
    ("config", "limits"),
    [
        ({}, {"seconds": 60}),
        ({"compare_seconds": 900}, {"seconds": 900}),
        ({"budget": {"seconds": 900}}, {"seconds": 900}),
        ({"budget": {"seconds": 900}, "compare_seconds": 60}, {"seconds": 60}),
        ({"compare_predicted_seconds": 5}, {"seconds": 60, "predicted_seconds": 5}),
    ],
)
def test_the_comparison_has_one_time_limit(plan, config, limits):
    budget = plan("compare", **config).config["budget"]
    assert {key: value for key, value in budget.items() if key != "memory_mb"} == limits
