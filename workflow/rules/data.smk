from kcsr.harness._present.summary import strict_complaints

for dataset_entry in plan.known_datasets.values():
    if dataset_entry.rules:

        include: str(Path(dataset_entry.rules).resolve())


rule prepare:
    input:
        step_sources("prepare"),
        lambda wildcards: plan.dataset_inputs(wildcards.dataset),
    output:
        MANIFEST,
    log:
        "results/logs/prepare/{dataset}.log",
    priority: 10
    localrule: True  # a cluster's nodes often have no network
    threads: 1
    resources:
        mem_mb=2000,
    params:
        step="prepare",
        job=lambda wildcards: plan.prepare_job(wildcards.dataset),
    message:
        "prepare {wildcards.dataset}"
    shell:
        STEP


rule data:
    """Prepared data only."""
    input:
        plan.files(MANIFEST),
    localrule: True


rule require_data:
    input:
        plan.files(MANIFEST),
    output:
        touch("results/.data-checked"),
    priority: 10
    localrule: True
    run:
        if complaints := strict_complaints(plan):
            raise WorkflowError("\n".join(complaints))
