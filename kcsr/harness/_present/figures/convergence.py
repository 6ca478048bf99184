"""The objective of KCSR and SKCSR as they descend."""

import numpy as np
from matplotlib.axes import Axes

import kcsr
from kcsr.harness._present.figures.style import BLUE, ROSE, Drawing, panel_grid
from kcsr.harness._present.stored import Skip
from kcsr.harness._present.tables.results import Results
from kcsr.harness._store.records import Run, Values

DATASETS = ("weizmann", "gsc")
BATCH_SIZE = 256


def convergence(results: Results) -> Drawing:
    runs, reasons = {}, []
    for dataset in DATASETS:
        try:
            runs[dataset] = _stored_run(results, dataset)
        except Skip as reason:
            reasons.append(str(reason))
    if not runs:
        raise Skip("; ".join(reasons))

    figure, panels = panel_grid(len(runs), 2, 2.7)
    for axes, (dataset, run) in zip(panels, runs.items(), strict=True):
        _curves(axes, results, dataset, run)
    panels[0].legend()
    caption = (
        "The objective J on the first sequence, after each step of KCSR and each pass of SKCSR "
        "over the data. Both are fitted here with the σ, λ and seed of one stored run "
        f"({results.protocol} protocol), so that they minimise the same J; other parameters are "
        "the defaults. KCSR's J is the relaxed one; SKCSR's and the optimum are of hard segments."
    )
    return figure, " ".join([caption, *(f"Not shown: {reason}." for reason in reasons)])


def _stored_run(results: Results, dataset: str) -> Run:
    for method in ("KCSR", "SKCSR"):
        run = results.first_run(dataset, method)
        if run.get("reused"):  # compiling and fitting would take longer than all the rest
            raise Skip(f"{method}'s runs on {dataset} are reused, and this figure fits anew")
        if run.get("status") == "ok":
            return run
    raise Skip(f"neither KCSR nor SKCSR finished on {dataset}")


def _curves(axes: Axes, results: Results, dataset: str, run: Run) -> None:
    first = results.recording(dataset)
    sigma, balance = run["parameters"]["sigma"], run["parameters"]["balance"]
    shared = {"n_segments": len(np.unique(first.labels)), "sigma": sigma, "balance": balance}
    seeded: Values = shared | {"random_state": run["seed"]}
    full = kcsr.KCSR(**seeded).fit(first.features)
    batches = kcsr.SKCSR(batch_size=BATCH_SIZE, **seeded).fit(first.features)
    optimum = kcsr.ExactSegmenter(**shared).fit(first.features)

    axes.plot(full.convergence_, color=BLUE, label="KCSR")
    axes.plot(batches.convergence_, "--", color=ROSE, label=f"SKCSR, b = {BATCH_SIZE}")
    axes.axhline(optimum.objective_, color="0.3", linestyle=":", label="Exact optimum")
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)  # KCSR may take thousands of steps
    axes.set_xlim(0, max(len(full.convergence_), len(batches.convergence_)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(title=f"{dataset} (σ = {sigma:.3g}, λ = {balance:.3g})")
    axes.set(xlabel="Step of KCSR, or pass of SKCSR", ylabel="Objective J")
