import pytest

from kcsr.harness._plan import retries, sources
from kcsr.harness._plan.config import check_config, read_yaml
from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.plan import Plan


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def plan():
    """Makes a plan as a new call of the workflow would."""

    def make(benchmark="paper", **config):
        sources._imported_by.cache_clear()
        retries.read_earlier.cache_clear()
        return Plan(check_config(read_yaml(WORKFLOW / "config.yaml") | config), benchmark)

    return make


@pytest.fixture
def write(tmp_path):
    def write(name, text=""):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    return write
