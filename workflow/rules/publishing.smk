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


def publish_job(wildcards):
    benchmarks = [chosen.benchmark for chosen in existing_runs()]
    return job(results="results", figures="figures", benchmarks=benchmarks)


# Neither rule declares the published files, so they can never feed a run or be deleted by one.
rule publish:
    """Copy the scores, tables and figures to the folders that git tracks."""
    input:
        lambda wildcards: [f"{chosen.root}/.report-checked" for chosen in existing_runs()],
    log:
        "results/logs/publish.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="publish",
        job=publish_job,
    message:
        "publish"
    shell:
        STEP


rule verify:
    """List the cells that differ from the published run."""
    input:
        lambda wildcards: [f"{chosen.root}/scores.csv" for chosen in existing_runs()],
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
