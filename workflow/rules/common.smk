import os
import re
import shlex
import sys

from snakemake.exceptions import WorkflowError

from kcsr.harness._plan.config import check_config
from kcsr.harness._plan.durations import Durations
from kcsr.harness._plan.locations import PACKAGE, WORKFLOW
from kcsr.harness._plan.plan import (
    ENVIRONMENT,
    GROWTH,
    MANIFEST,
    ROOTS,
    RUNS,
    SCORES,
    SEARCH,
    TUNED,
    Plan,
    as_json,
    step_sources,
)
from kcsr.harness._plan.recovery import recover_from_kill
from kcsr.harness._plan.retries import CALL, note_call
from kcsr.harness._run.supervisor import LAUNCH


def again_if(is_wanted):
    """An input that makes a job run again, or leaves it alone."""
    return CALL if is_wanted else ancient(CALL)


with plain_errors():
    settings = check_config(config, workflow.config_settings.config)
    plans = {root: Plan(settings, benchmark) for benchmark, root in ROOTS.items()}
plan = plans[ROOTS["paper"]]
durations = {root: Durations(chosen) for root, chosen in plans.items()}

if workflow.is_main_process:
    recover_from_kill()
    note_call()

# Jobs use this kcsr, installed or not. Snakemake limits the BLAS threads, but not numba's.
START = shlex.join([sys.executable, *LAUNCH, "kcsr.harness._steps.__main__:main"])
STEP = (
    "NUMBA_NUM_THREADS={threads} "
    + START.replace("{", "{{").replace("}", "}}")
    + " {params.step} {params.job:q} {log:q}"
)
# Beside the worker, a node runs the supervisor and Snakemake itself.
RUN_MEMORY_MB = int(settings["budget"]["memory_mb"]) + 600


wildcard_constraints:
    root="|".join(plans),
    dataset="|".join(map(re.escape, plan.known_datasets)),
    method="|".join(map(re.escape, plan.known_methods)),


def without_submission_limit(wildcards):
    """No input, but called at the one time when the executor is known and no scheduler is made.

    The limit is for clusters. With any, each finished job leaves one more timer that wakes the
    scheduler, until that takes a whole core; and Snakemake's command line cannot ask for none.
    """
    if workflow.local_exec and workflow.scheduling_settings:
        workflow.scheduling_settings.max_jobs_per_timespan = None
    return []


def unfinished_jobs():
    expected = {}
    for one in workflow.dag.needrun_jobs():
        wildcards = one.wildcards_dict or {}
        expected[one.jobid] = durations[wildcards.get("root", "results")].of(one.name, wildcards)
    return expected


onstart:
    if has_bar:
        progress.open(
            unfinished_jobs, workflow.cores if workflow.local_exec else workflow.nodes
        )
