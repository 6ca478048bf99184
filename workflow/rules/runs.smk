import math

from kcsr.harness._plan.retries import retry_environment, retry_runs
from kcsr.harness._steps.growth import MOST_RUNS

PRIORITIES = {"acceleration": 3, "circles": 2, "mnist": 2, "tssb": 2, "mocap": 1}
LONGEST_MINUTES = 24 * 60  # many clusters refuse more, and the next call carries on from the cache


def minutes_for(n_runs, budget):
    """Time for every run to use up its budget, and for starting and compiling."""
    needed = min(n_runs * budget["seconds"] / 60, max(LONGEST_MINUTES, 2 * budget["seconds"] / 60))
    return math.ceil(needed) + 20


def longest_first(wildcards):
    """The longest jobs start first, so that no core idles at the end."""
    return PRIORITIES.get(wildcards.dataset, 0) + 10 * bool(plan.environment(wildcards.method))


def method_inputs(wildcards):
    return plan.method_sources(wildcards.method) + plan.environment(wildcards.method)


def run_minutes(wildcards):
    chosen = plans[wildcards.get("root", "results")]
    n_runs = chosen.most_runs(wildcards.dataset, wildcards.method)
    return minutes_for(n_runs, chosen.config["budget"])


rule environment:
    input:
        step_sources("environment"),
        lambda wildcards: again_if(retry_environment(ENVIRONMENT.format(**wildcards))),
    output:
        ENVIRONMENT,
    log:
        "results/logs/environments/{method}.log",
    priority: 30
    localrule: True  # a cluster's nodes often have no network
    threads: 1
    resources:
        mem_mb=RUN_MEMORY_MB,
    params:
        step="environment",
        job=lambda wildcards: as_json(plan.method_job(wildcards.method)),
    message:
        "install the environment of {wildcards.method}"
    shell:
        STEP


rule run_method:
    input:
        MANIFEST,
        step_sources("run"),
        method_inputs,
        lambda wildcards: again_if(retry_runs(RUNS.format(**wildcards))),
    output:
        RUNS,
    log:
        "{root}/logs/runs/{dataset}/{method}.log",
    priority: longest_first
    threads: 1  # every method gets the same processor
    resources:
        mem_mb=RUN_MEMORY_MB,
        runtime=run_minutes,
    params:
        step="run",
        job=lambda wildcards: as_json(
            plans[wildcards.root].run_job(wildcards.dataset, wildcards.method)
        ),
    message:
        "run {wildcards.method} on {wildcards.dataset}"
    shell:
        STEP


rule growth:
    input:
        step_sources("growth"),
        method_inputs,
    output:
        GROWTH,
    log:
        "results/logs/growth/{method}.log",
    threads: 1
    resources:
        mem_mb=RUN_MEMORY_MB,
        runtime=minutes_for(MOST_RUNS, settings["budget"]),
    params:
        step="growth",
        job=lambda wildcards: as_json(plan.growth_job(wildcards.method)),
    message:
        "measure the growth of {wildcards.method}"
    shell:
        STEP


rule score:
    input:
        MANIFEST,
        step_sources("score"),
        unpublished_runs,
        other_runs,
        lambda wildcards: plans[wildcards.root].optimum(wildcards.dataset),
    output:
        SCORES,
    log:
        "{root}/logs/score/{dataset}.log",
    priority: 5
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        step="score",
        job=lambda wildcards: as_json(plans[wildcards.root].score_job(wildcards.dataset)),
    message:
        "score {wildcards.dataset}"
    shell:
        STEP


def score_files(wildcards):
    chosen = plans[wildcards.root]
    with plain_errors():
        chosen.check_not_empty()
    return chosen.files(SCORES) + [f"{chosen.root}/.data-checked"] * settings["strict"]


rule collect:
    input:
        score_files,
        step_sources("collect"),
    output:
        "{root}/scores.csv",
        "{root}/methods.json",
    log:
        "{root}/logs/collect.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="collect",
        job=lambda wildcards: as_json(plans[wildcards.root].collect_job()),
    message:
        "collect the scores"
    shell:
        STEP
