PUBLISHED_SCORES = "results/published/scores.csv"


# Neither rule declares the published files, so they can never feed a run or be deleted by one.
rule publish:
    """Copy the scores, tables and figures to the folders that git tracks."""
    input:
        "results/.report-checked",
    log:
        "results/logs/publish.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="publish",
        job=folders_job,
    shell:
        STEP


rule verify:
    """List the cells that differ from the published run."""
    input:
        "results/scores.csv",
    localrule: True
    run:
        from kcsr.harness._present.verify import compare

        if not Path(PUBLISHED_SCORES).exists():
            raise WorkflowError(f"{PUBLISHED_SCORES} is missing; a checkout of kcsr has it")
        agrees, text = compare(Path(input[0]), Path(PUBLISHED_SCORES), settings["tolerance"])
        print(text, flush=True)
        if not agrees:
            raise WorkflowError("this run does not agree with the published one")
