import time

from kcsr.harness._present.summary import failures, summary
from kcsr.harness._present.tables import TABLE_NAMES

STARTED = time.time()
TABLES = expand("results/tables/{name}.{kind}", name=TABLE_NAMES, kind=["csv", "md", "tex"])
TEMPLATE = PACKAGE / "harness" / "_present" / "report.html.jinja"


def folders_job(wildcards):
    return job(results="results", figures="figures")


rule write_tables:
    input:
        "results/scores.csv",
        "results/methods.json",
        WORKFLOW / "paper_tables.csv",
        plan.files(GROWTH),
        step_sources("tables"),
        ["results/.data-checked"] if settings["strict"] else [],
    output:
        TABLES,
    log:
        "results/logs/tables.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="tables",
        job=folders_job,
    message:
        "write the tables"
    shell:
        STEP


rule draw_figures:
    input:
        "results/scores.csv",
        "results/methods.json",
        step_sources("figures"),
    output:
        "figures/index.json",
    log:
        "results/logs/figures.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        step="figures",
        job=folders_job,
    message:
        "draw the figures"
    shell:
        STEP


rule write_report:
    input:
        TABLES,
        "figures/index.json",
        step_sources("report"),
        TEMPLATE,
    output:
        "results/report.html",
    log:
        "results/logs/report.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        step="report",
        job=folders_job,
    message:
        "write the report"
    shell:
        STEP


rule check_runs:
    """A failed run fails the command, but only once everything else is written."""
    input:
        lambda wildcards: TABLES if wildcards.product == "tables" else "results/report.html",
    output:
        touch("results/.{product,tables|report}-checked"),
    localrule: True
    message:
        "look for failed runs"
    run:
        if failed := failures(plan):
            raise WorkflowError(f"runs failed in {len(failed)} jobs; the tables say which")


def print_summary():
    table = Path("results/tables/table2.md")
    if table.exists() and table.stat().st_mtime >= STARTED:
        print(summary(plan), flush=True)


onsuccess:
    print_summary()


onerror:
    print_summary()
