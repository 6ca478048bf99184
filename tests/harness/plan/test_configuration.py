import json

import pytest

from kcsr.harness._plan.config import check_config, read_yaml
from kcsr.harness._plan.locations import PACKAGE, WORKFLOW
from kcsr.harness._plan.plan import Plan
from kcsr.harness._store.files import NewerFormatError, read_json, write_json


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(**config):
    return Plan(check_config(read_yaml(WORKFLOW / "config.yaml") | config))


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
    ],
)
def test_mistakes_are_named(config, message):
    with pytest.raises(ValueError, match=message):
        plan(**config)


def test_values_as_the_command_line_gives_them():
    chosen = plan(methods="GKS,AKS", seeds=["0", "3"], budget={"seconds": "1e2", "memory_mb": "9"})
    assert chosen.methods == ["AKS", "GKS"]
    assert chosen.config["seeds"] == [0, 3]
    assert chosen.config["budget"] == {"seconds": 100, "memory_mb": 9}
    assert plan(seeds=4).config["seeds"] == [4]


def test_the_quick_configuration_is_valid():
    assert plan(**read_yaml(WORKFLOW / "quick.yaml")).config["seeds"] == [0]


def test_a_method_depends_on_its_own_and_on_shared_code():
    sources = {name: set(plan().method_sources(name)) for name in ("KCSR", "SKCSR", "Exact")}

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
