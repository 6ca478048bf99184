rule search:
    input:
        MANIFEST,
        step_sources("search"),
        method_inputs,
    output:
        SEARCH,
    log:
        "results/logs/searches/{dataset}/{method}.log",
    priority: longest_first
    threads: 1
    resources:
        mem_mb=RUN_MEMORY_MB,
        runtime=run_minutes,
    params:
        step="search",
        job=lambda wildcards: as_json(plan.search_job(wildcards.dataset, wildcards.method)),
    message:
        "search the grid of {wildcards.method} on {wildcards.dataset}"
    shell:
        STEP


# It declares no output: Snakemake would delete the file first, and with it the other choices.
rule tune:
    """Search the grids with the true labels, and store the best points."""
    input:
        plan.files(SEARCH),
    log:
        "results/logs/tune.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="choose",
        job=lambda wildcards, input: as_json(
            dict(searches=input, tuned=TUNED, table="results/tuning.csv")
        ),
    message:
        f"write the choices to {TUNED}, and every point to results/tuning.csv"
    shell:
        STEP
