FIRST = 10**6  # a priority above any job's seconds
PREPARE = step(".prepare", Plan.prepare_job)
INSTALL = step(".environment", Plan.environment_job)
REQUIRE = step(".check", Plan.strict_job)

for dataset_entry in plan.known_datasets.values():
    if dataset_entry.rules:

        include: str(Path(dataset_entry.rules).resolve())


rule prepare:
    input:
        PREPARE.inputs,
    output:
        MANIFEST,
    log:
        "results/logs/prepare/{dataset}.log",
    priority: FIRST
    localrule: True  # a cluster's nodes often have no network
    params:
        call=PREPARE.call,
    message:
        "prepare {wildcards.dataset}"
    shell:
        STEP


use rule prepare as environment with:
    input:
        INSTALL.inputs,
    output:
        ENVIRONMENT,
    log:
        "results/logs/environments/{method}.log",
    params:
        call=INSTALL.call,
    message:
        "install the environment of {wildcards.method}"


use rule prepare as require_data with:
    input:
        REQUIRE.inputs,
    output:
        "{root}/.data-checked",
    log:
        "{root}/logs/check_data.log",
    params:
        call=REQUIRE.call,
    message:
        "find all the data"
