RUN = step(".run", Plan.run_job)
GROW = step(".growth", Plan.growth_job)
TRY = step(".search", search_job)
SCORE = step(".score", Plan.score_job)
COLLECT = step(".collect", Plan.collect_job)


rule run_method:
    input:
        RUN.inputs,
    output:
        RUNS,
    log:
        "{root}/logs/runs/{dataset}/{method}.log",
    priority: longest_first("run_method")
    threads: 1  # every method gets the same processor
    resources:
        mem_mb=RUN_MEMORY_MB,
        runtime=lambda wildcards: run_minutes(wildcards.root, [wildcards.dataset], wildcards.method),
    params:
        call=RUN.call,
    message:
        "run {wildcards.method} on {wildcards.dataset}"
    shell:
        STEP


# The same jobs, but all of a method's at once where its runs are published: each by itself would
# take longer to start than to read the cache.
with plain_errors():
    batches = [(p, m, p.published_datasets(m)) for p in plans.values() for m in p.methods]
for chosen, method, names in filter(lambda batch: batch[2], batches):
    batch = step(".run", [chosen.run_job(name, method) for name in names])

    rule:
        name:
            f"reuse_{chosen.benchmark.name}_{method}"
        input:
            batch.inputs,
        output:
            [RUNS.format(root=chosen.root, dataset=name, method=method) for name in names],
        log:
            f"{chosen.root}/logs/runs/{method}.log",
        resources:
            mem_mb=RUN_MEMORY_MB,
            runtime=lambda wildcards, all=(chosen.root, names, method): run_minutes(*all),
        params:
            call=batch.call,
        message:
            f"reuse the runs of {method}"
        shell:
            STEP


use rule run_method as growth with:
    input:
        GROW.inputs,
    output:
        GROWTH,
    log:
        "{root}/logs/growth/{method}.log",
    priority: longest_first("growth")
    resources:
        mem_mb=RUN_MEMORY_MB,
        runtime=minutes_for(MOST_RUNS, settings["budget"]),
    params:
        call=GROW.call,
    message:
        "measure the growth of {wildcards.method}"


use rule run_method as search with:
    input:
        TRY.inputs,
    output:
        SEARCH,
    log:
        "{root}/logs/searches/{dataset}/{method}.log",
    params:
        call=TRY.call,
    message:
        "search the grid of {wildcards.method} on {wildcards.dataset}"


use rule run_method as score with:
    input:
        SCORE.inputs,
    output:
        SCORES,
    log:
        "{root}/logs/score/{dataset}.log",
    priority: longest_first("score")
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        call=SCORE.call,
    message:
        "score {wildcards.dataset}"


use rule prepare as collect with:
    input:
        COLLECT.inputs,
        ["{root}/.data-checked"] * settings["strict"],
    output:
        report("{root}/scores.csv", category="Scores", labels={"folder": "{root}"}),
        "{root}/methods.json",
    log:
        "{root}/logs/collect.log",
    params:
        call=COLLECT.call,
    message:
        "collect the scores"
