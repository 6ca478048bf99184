import os
import re
import shlex
import sys

from snakemake.exceptions import WorkflowError

from kcsr.harness._plan.config import check_config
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
    job,
    step_sources,
)
from kcsr.harness._plan.recovery import recover_from_kill
from kcsr.harness._plan.retries import CALL, note_call


def again_if(is_wanted):
    """An input that makes a job run again, or leaves it alone."""
    return CALL if is_wanted else ancient(CALL)


with plain_errors():
    settings = check_config(config, workflow.config_settings.config)
    plans = {root: Plan(settings, benchmark) for benchmark, root in ROOTS.items()}
plan = plans[ROOTS["paper"]]

if workflow.is_main_process:
    recover_from_kill()
    note_call()

# Jobs use this kcsr, installed or not. Snakemake limits the BLAS threads, but not numba's.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
)
PYTHON = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
STEP = (
    f"NUMBA_NUM_THREADS={{threads}} {PYTHON} -m kcsr.harness._steps "
    "{params.step} {params.job:q} {log:q}"
)
# Beside the worker, a node runs the supervisor and Snakemake itself.
RUN_MEMORY_MB = int(settings["budget"]["memory_mb"]) + 600


wildcard_constraints:
    root="|".join(plans),
    dataset="|".join(map(re.escape, plan.known_datasets)),
    method="|".join(map(re.escape, plan.known_methods)),


onstart:
    # The limit on submissions is for clusters. With it, each finished job leaves one more timer
    # that wakes Snakemake's scheduler every second, until that takes a whole core.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None
