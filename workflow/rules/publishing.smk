from kcsr.harness._plan.locations import published_folders


def existing_runs():
    """Of the benchmarks that the chosen names enter: those run or asked for, else the first."""
    entered = {root: chosen for root, chosen in plans.items() if chosen.methods and chosen.datasets}
    targets = workflow.dag_settings.targets
    asked = {"paper": {"all", "reproduce"}, "compare": {"compare"}}
    found = [
        chosen
        for root, chosen in entered.items()
        if Path(root, "scores.csv").exists() or asked[chosen.benchmark].intersection(targets)
    ]
    return found or [*entered.values(), plan][:1]


def publish_job(wildcards):
    chosen = plans[ROOTS["compare"]]
    whole = Plan(settings | {"methods": None, "datasets": None}, "compare")
    job = dict(
        results="results",
        figures="figures",
        benchmarks=[one.benchmark for one in existing_runs()],
        identities={chosen.known_methods[m].name: chosen.identity(m) for m in chosen.methods},
        datasets=[chosen.known_datasets[d].name for d in chosen.datasets],
        whole={
            "methods": [whole.known_methods[m].name for m in whole.methods],
            "datasets": [whole.known_datasets[d].name for d in whole.datasets],
        },
    )
    return as_json(job)


# Neither rule declares the published files, so Snakemake can never delete them.
rule publish:
    """Copy the runs' change points, the scores, tables and figures to the folders that git tracks."""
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
            places = [folder / ours.relative_to("results") for folder in published_folders()]
            if not (published := next(filter(Path.exists, places), None)):
                complaints.append(f"{places[0]} is missing; a checkout of kcsr has it")
                continue
            agrees, text = compare(ours, published, settings["tolerance"])
            print(f"{ours}:\n{text}", flush=True)
            if not agrees:
                complaints.append(f"{ours} does not agree with the published run")
        if complaints:
            raise WorkflowError("\n".join(complaints))
