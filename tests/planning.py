"""Plans and jobs as a new call of the workflow would make them, without starting Snakemake."""

import json

from kcsr.harness._benchmarks import all_benchmarks
from kcsr.harness._plan import sources
from kcsr.harness._plan.config import check_config, shipped_config
from kcsr.harness._plan.plan import Plan
from kcsr.harness._run.environments import environment_for
from kcsr.harness._store import stamps
from kcsr.harness._store.outputs import as_json


def new_plan(benchmark="paper", **config):
    for remembered in (sources._imported_by, stamps.stamp, environment_for):
        remembered.cache_clear()
    return Plan(check_config(shipped_config() | config), all_benchmarks()[benchmark])


def do(step, job):
    """Run a step on the job as it would arrive."""
    return step.main(json.loads(as_json(job)))
