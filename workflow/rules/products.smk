# The last steps differ only in what they read and write. `tune`, `publish` and `verify` declare no
# output: Snakemake would delete it first, and with it the other choices or the published files.
choose = [choose_job(list(plans.values()))]
last_steps = [
    ("tune", "choose the parameters", step(".choose", choose), []),
    ("publish", "publish", step(".publish", list(map(publish_job, at_hand))), []),
    ("verify", "confirm the published scores", step(".verify", list(map(verify_job, at_hand))), []),
]
aliases = {chosen.benchmark.data_target: chosen.files(MANIFEST) for chosen in plans.values()}

for chosen in plans.values():
    for product in chosen.benchmark.products:
        scores = [f"{chosen.root}/scores.csv", f"{chosen.root}/methods.json"]
        needs = [file for pattern in product.needs for file in chosen.files(pattern)]
        figures = Path("figures", chosen.benchmark.folder)
        job = dict(inputs=scores + needs, results=chosen.root, figures=figures)
        outputs = [report(file, category=chosen.benchmark.name) for file in product.outputs]
        message = product.rule.replace("_", " the ", 1)
        last_steps.append((product.rule, message, step(product.module, [job]), outputs))
        if product.target:
            # A failed run fails the command, but only once everything else is written.
            checked = aliases[product.target] = f"{chosen.root}/.{product.target}-checked"
            job = dict(inputs=product.outputs, runs=chosen.files(RUNS), output=checked)
            check = step(".check", [job])
            last_steps.append((f"check_{product.target}", "finish every run", check, checked))

for name, message, last_step, outputs in last_steps:

    rule:
        name:
            name
        input:
            last_step.inputs,
        output:
            outputs,
        log:
            f"results/logs/{name}.log",
        localrule: True
        params:
            call=last_step.call,
        message:
            message
        shell:
            STEP
