from kcsr.harness._plan.reuse import REUSED, Reuse

reuse_plan = Reuse(plans[ROOTS["compare"]], settings["reuse"])


def reuses(wildcards):
    """Never for `verify`, which would compare a reused run with itself."""
    if wildcards.root != ROOTS["compare"] or "verify" in workflow.dag_settings.targets:
        return False
    with plain_errors():
        return reuse_plan.is_offered(wildcards.dataset)


def unpublished_runs(wildcards):
    if reuses(wildcards):
        return reuse_plan.never_published(wildcards.dataset)
    return plans[wildcards.root].files(RUNS, [wildcards.dataset])


def other_runs(wildcards):
    """Only the prepared data tells which published runs hold, and so which must be made."""
    if not reuses(wildcards):
        return []
    checkpoints.reuse.get()
    return [REUSED, *reuse_plan.not_reused(wildcards.dataset)]


checkpoint reuse:
    """One job writes all reused runs, since one for each would take minutes to start."""
    input:
        step_sources("reuse"),
        lambda wildcards: reuse_plan.manifests(),
        lambda wildcards: again_if(reuse_plan.was_disturbed),
    output:
        REUSED,
    log:
        "results/compare/logs/reuse.log",
    priority: 20
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="reuse",
        job=lambda wildcards: as_json(reuse_plan.job()),
    message:
        "reuse the published runs"
    shell:
        STEP
