from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.tables import TABLE_NAMES

TABLES = expand("results/tables/{name}.{kind}", name=TABLE_NAMES, kind=["csv", "md", "tex"])
TEMPLATES = sorted((PACKAGE / "harness/_present/templates").glob("*.jinja"))


def folders_job(wildcards):
    return as_json(Folders(results="results", figures="figures"))


rule write_tables:
    input:
        "results/scores.csv",
        "results/methods.json",
        WORKFLOW / "paper_tables.csv",
        plan.files(GROWTH),
        step_sources("tables"),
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
        TEMPLATES,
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
