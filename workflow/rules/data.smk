from kcsr.harness._plan.retries import retry_data

for dataset_entry in plan.known_datasets.values():
    if dataset_entry.rules:

        include: str(Path(dataset_entry.rules).resolve())


rule prepare:
    input:
        step_sources("prepare"),
        without_submission_limit,
        lambda wildcards: plan.dataset_inputs(wildcards.dataset),
        lambda wildcards: again_if(
            retry_data(plan.known_datasets[wildcards.dataset], MANIFEST.format(**wildcards))
        ),
    output:
        MANIFEST,
    log:
        "results/logs/prepare/{dataset}.log",
    priority: 20
    localrule: True  # a cluster's nodes often have no network
    threads: 1
    resources:
        mem_mb=2000,
    params:
        step="prepare",
        job=lambda wildcards: as_json(plan.prepare_job(wildcards.dataset)),
    message:
        "prepare {wildcards.dataset}"
    shell:
        STEP


rule data:
    """Prepared data only."""
    input:
        plan.files(MANIFEST),
    localrule: True


rule compare_data:
    """The comparison's prepared data only."""
    input:
        plans[ROOTS["compare"]].files(MANIFEST),
    localrule: True
