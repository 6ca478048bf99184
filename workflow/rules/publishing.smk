def existing_runs():
    """The benchmarks that have been run or are asked for in this call; else the paper's."""
    targets = workflow.dag_settings.targets
    asked = {"paper": {"all", "reproduce"}, "compare": {"compare"}}
    found = [
        chosen
        for root, chosen in plans.items()
        if Path(root, "scores.csv").exists() or asked[chosen.benchmark].intersection(targets)
    ]
    return found or [plan]


EXISTING = existing_runs() if workflow.dag_settings else [plan]


# Neither rule declares the published files, so they can never feed a run or be deleted by one.
rule publish:
    """Copy the scores, tables and figures to the folders that git tracks."""
    input:
        [f"{chosen.root}/.report-checked" for chosen in EXISTING],
    log:
        "results/logs/publish.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="publish",
        job=lambda wildcards: job(
            results="results", figures="figures", benchmarks=[one.benchmark for one in EXISTING]
        ),
    message:
        "publish"
    shell:
        STEP


rule verify:
    """List the cells that differ from the published run."""
    input:
        [f"{chosen.root}/scores.csv" for chosen in EXISTING],
    localrule: True
    message:
        "compare with the published run"
    run:
        from kcsr.harness._present.verify import compare

        progress.close()
        complaints = []
        for ours in map(Path, input):
            published = "results/published" / ours.relative_to("results")
            if not published.exists():
                complaints.append(f"{published} is missing; a checkout of kcsr has it")
                continue
            agrees, text = compare(ours, published, settings["tolerance"])
            print(f"{ours}:\n{text}", flush=True)
            if not agrees:
                complaints.append(f"{ours} does not agree with the published run")
        if complaints:
            raise WorkflowError("\n".join(complaints))
