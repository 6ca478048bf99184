import time

from kcsr.harness._present.summary import failures, main_table, strict_complaints, summary

STARTED = time.time()


rule require_data:
    input:
        lambda wildcards: plans[wildcards.root].files(MANIFEST),
    output:
        touch("{root}/.data-checked"),
    priority: 20
    localrule: True
    message:
        "look for missing data"
    run:
        if complaints := strict_complaints(plans[wildcards.root]):
            raise WorkflowError("\n".join(complaints))


def product_files(wildcards):
    return TABLES if wildcards.product == "tables" else f"{wildcards.root}/report.html"


rule check_runs:
    """A failed run fails the command, but only once everything else is written."""
    input:
        product_files,
    output:
        touch("{root}/.{product,tables|report}-checked"),
    localrule: True
    message:
        "look for failed runs"
    run:
        if failed := failures(plans[wildcards.root]):
            raise WorkflowError(f"runs failed in {len(failed)} jobs; the tables say which")


def print_summary(logs):
    progress.close()
    for root, chosen in plans.items():
        products = [Path(root, "report.html"), main_table(chosen)]
        if any(path.exists() and path.stat().st_mtime >= STARTED for path in products):
            print(summary(chosen), flush=True)
    for path in logs:
        print(f"Log:     {os.path.relpath(path)}", flush=True)


onsuccess:
    print_summary(log)


onerror:
    print_summary(log)
