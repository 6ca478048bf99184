import os
import re
import shlex
import sys

from snakemake.exceptions import WorkflowError

from kcsr.harness._plan.config import check_config
from kcsr.harness._plan.locations import PACKAGE, WORKFLOW
from kcsr.harness._plan.recovery import recover_from_kill
from kcsr.harness._plan.plan import (
    GROWTH,
    MANIFEST,
    RUNS,
    SCORES,
    SEARCH,
    TUNED,
    Plan,
    job,
    step_sources,
)

try:
    settings = check_config(config, workflow.config_settings.config)
    plan = Plan(settings)
except ValueError as error:
    sys.exit(f"Error: {error}")

if workflow.is_main_process:
    recover_from_kill()

# Jobs use this kcsr, installed or not. Snakemake limits the BLAS threads, but not numba's.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
)
os.environ["KCSR_PROGRESS"] = "0"
PYTHON = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
STEP = (
    f"NUMBA_NUM_THREADS={{threads}} {PYTHON} -m kcsr.harness._steps "
    "{params.step} {params.job:q} {log:q}"
)
RUN_MEMORY_MB = int(settings["budget"]["memory_mb"]) + 200  # and the supervisor
RUN_MINUTES = 240


wildcard_constraints:
    dataset="|".join(map(re.escape, plan.known_datasets)),
    method="|".join(map(re.escape, plan.known_methods)),
