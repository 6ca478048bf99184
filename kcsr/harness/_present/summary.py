"""What the workflow says when it ends."""

from itertools import product
from pathlib import Path

from kcsr.harness._plan.plan import MANIFEST, RUNS, Plan
from kcsr.harness._store.files import file_name, read_json
from kcsr.harness._store.records import Manifest, Run


def main_table(plan: Plan) -> Path:
    return Path(plan.root, "tables", "table2.md" if plan.is_paper else "summary.md")


def summary(plan: Plan) -> str:
    root = Path(plan.root)
    places = {
        "Scores": root / "scores.csv",
        "Tables": root / "tables",
        "Figures": Path("figures", *root.parts[1:]),
        "Report": root / "report.html",
    }
    unavailable = {
        f"{run['method']} was not run: {run['reason']}": None
        for run in _first_runs(plan, "unavailable")
    }
    parts = [
        main_table(plan).read_text(encoding="utf-8").strip(),
        _score_tables(plan) if plan.is_paper else "",
        "\n".join(f"No data for {one['name']}: {one['message']}" for one in _missing(plan)),
        "\n".join([*unavailable, *failures(plan)]),
        "\n".join(f"{what + ':':9}{path}" for what, path in places.items() if path.exists()),
    ]
    return "\n" + "\n\n".join(filter(None, parts))


def failures(plan: Plan) -> list[str]:
    """One line for each method and data set with a failed run."""
    lines = []
    for run in _first_runs(plan, "failed"):
        dataset, method = file_name(run["dataset"]), file_name(run["method"])
        log = f"{plan.root}/logs/runs/{dataset}/{method}.log"
        log = log if run["sequence"] else f"results/logs/prepare/{dataset}.log"
        lines.append(f"{run['method']} failed on {run['dataset']}: {run['reason']} ({log})")
    return lines


def strict_complaints(plan: Plan) -> list[str]:
    """A licence cannot be fetched, so it is demanded only for a data set chosen by name."""
    return [
        f"strict: no data for {manifest['name']}: {manifest['message']}"
        for manifest in _missing(plan)
        if manifest["reason"] != "needs licence" or plan.config["datasets"]
    ]


def _score_tables(plan: Plan) -> str:
    """Every method that was run, since Table 2 holds only the paper's."""
    # Imported here, since pandas would slow every dry run.
    from kcsr.harness._present.tables.markdown import grids
    from kcsr.harness._present.tables.results import TASKS, Results

    results, panels = Results(Path(plan.root)), []
    for protocol, task in product(results.protocols[-1:], TASKS):
        if columns := results.accuracies(protocol, task):
            heading = f"Mean ACC, {protocol} protocol{TASKS[task]}"
            panels.append(results.panel(heading, columns[0].texts, columns))
    return grids(panels)


def _first_runs(plan: Plan, status: str) -> list[Run]:
    """The first run with this status of each method and data set."""
    stored = (read_json(Path(path))["runs"] for path in plan.files(RUNS))
    found = ([run for run in runs if run["status"] == status] for runs in stored)
    return [runs[0] for runs in found if runs]


def _missing(plan: Plan) -> list[Manifest]:
    manifests = [read_json(Path(path)) for path in plan.files(MANIFEST)]
    return [manifest for manifest in manifests if manifest["status"] == "no-data"]
