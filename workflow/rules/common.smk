import json
import os
import re
import shlex
import sys
import time
from functools import cache
from types import SimpleNamespace

from snakemake.logging import logger

from kcsr.harness._benchmarks import all_benchmarks
from kcsr.harness._data.download import reachable
from kcsr.harness._plan.config import check_config
from kcsr.harness._plan.durations import Durations
from kcsr.harness._plan.plan import ENVIRONMENT, GROWTH, MANIFEST, RUNS, SCORES, SEARCH, Plan
from kcsr.harness._plan.progress import Progress
from kcsr.harness._plan.published import plans_at_hand, publish_job, verify_job
from kcsr.harness._plan.recovery import drop_dead_locks
from kcsr.harness._plan.searches import choose_job, search_job
from kcsr.harness._plan.sources import step_sources
from kcsr.harness._present.summary import summary
from kcsr.harness._run.supervisor import LAUNCH
from kcsr.harness._steps.growth import MOST_RUNS
from kcsr.harness._store.files import write_text
from kcsr.harness._store.outputs import as_json, current_output

STARTED = time.time()
CALL = ".snakemake/last-call"

with plain_errors():
    settings = check_config(config, workflow.config_settings.config)
    if "verify" in sys.argv:  # which would compare a reused run with itself
        settings["reuse"] = False
    plans = {one.root: Plan(settings, one) for one in all_benchmarks().values()}
    at_hand = plans_at_hand(list(plans.values()), sys.argv)  # targets are parsed only later
plans |= {chosen.root: chosen for chosen in at_hand}
plan = plans["results"]  # for the jobs that all benchmarks share
durations = {root: Durations(chosen) for root, chosen in plans.items()}

# Jobs use this kcsr, installed or not. Snakemake limits the BLAS threads, but not numba's.
START = shlex.join([sys.executable, *LAUNCH, "kcsr.harness._steps.__main__:main"])
STEP = (
    "NUMBA_NUM_THREADS={threads} "
    + START.replace("{", "{{").replace("}", "}}")
    + " {params.call:q} {log:q}"
)
# Beside the worker, a node runs the supervisor and Snakemake itself.
RUN_MEMORY_MB = int(settings["budget"]["memory_mb"]) + 600

progress, shown = Progress(), workflow.output_settings
has_bar = workflow.is_main_process and not (shown.dryrun or shown.verbose or shown.printshellcmds)
for handler in logger.handlers if has_bar else []:
    if handler.name == "DefaultStreamHandler":
        handler.addFilter(progress)

if workflow.is_main_process:
    drop_dead_locks()
    write_text(Path(CALL), str(STARTED))  # Snakemake overlooks a file that is only newer


wildcard_constraints:
    root="|".join(plans),
    dataset="|".join(map(re.escape, plan.known_datasets)),
    method="|".join(map(re.escape, plan.known_methods)),


def step(module, describe):
    """The inputs and the command line of the jobs that a method of Plan, or a list, describes."""

    def jobs(wildcards):
        names = dict(wildcards)
        chosen = plans[names.pop("root", plan.root)]
        with plain_errors():
            return [describe(chosen, **names)] if callable(describe) else describe

    def inputs(wildcards):
        named = [file for job in jobs(wildcards) for file in job.get("inputs", [])]
        # Snakemake cannot ask if an output holds, so a stale job heeds a file that is always new.
        is_stale = any("code" in job and not is_current(as_json(job)) for job in jobs(wildcards))
        return [*named, *step_sources(module), CALL if is_stale else ancient(CALL)]

    return SimpleNamespace(inputs=inputs, call=lambda wildcards: [module, as_json(jobs(wildcards))])


@cache  # Snakemake asks again after it has deleted the output
def is_current(job):
    stored = current_output(json.loads(job))
    return stored is not None and not ("urls" in stored and reachable(stored["urls"]))


def expected_seconds(rule, wildcards):
    return durations[wildcards.get("root", plan.root)].of(rule, wildcards)


def longest_first(rule):
    """So that no core idles at the end."""
    return lambda wildcards: int(expected_seconds(rule, wildcards))


def minutes_for(n_runs, budget):
    """Time for every run to use up its budget, but no more than the day that clusters allow."""
    most = max(24 * 3600, 2 * budget["seconds"])
    return int(min(n_runs * budget["seconds"], most) // 60) + 20


def run_minutes(root, datasets, method):
    n_runs = sum(plans[root].most_runs(dataset, method) for dataset in datasets)
    return minutes_for(n_runs, plans[root].config["budget"])


def unfinished_jobs():
    jobs = workflow.dag.needrun_jobs()
    return {job.jobid: expected_seconds(job.name, job.wildcards_dict or {}) for job in jobs}


def print_summary(logs):
    progress.close()
    for chosen in plans.values():
        made = [Path(one.outputs[0]) for one in chosen.benchmark.products if one.target]
        if any(path.exists() and path.stat().st_mtime >= STARTED for path in made):
            print(summary(chosen), flush=True)
    for path in logs:
        print(f"Log:     {os.path.relpath(path)}", flush=True)


onstart:
    if workflow.local_exec:
        # The limit is for clusters. With any, each finished job leaves one more timer that wakes
        # the scheduler, until that takes a whole core; and no option of Snakemake asks for none.
        workflow.scheduler.job_rate_limiter = None
    if has_bar:
        progress.open(
            unfinished_jobs, workflow.cores if workflow.local_exec else workflow.nodes
        )


onsuccess:
    print_summary(log)


onerror:
    print_summary(log)
