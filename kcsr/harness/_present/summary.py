"""What the workflow says when it ends."""

from pathlib import Path
from typing import Any

from kcsr.harness._plan.plan import MANIFEST, RUNS, Plan
from kcsr.harness._store.files import file_name, read_json


def summary(plan: Plan) -> str:
    places = {
        "Scores": "results/scores.csv",
        "Tables": "results/tables",
        "Figures": "figures",
        "Report": "results/report.html",
    }
    parts = [
        Path("results/tables/table2.md").read_text(encoding="utf-8").strip(),
        "\n".join(f"No data for {one['name']}: {one['message']}" for one in _missing(plan)),
        "\n".join(failures(plan)),
        "\n".join(f"{what + ':':9}{path}" for what, path in places.items() if Path(path).exists()),
    ]
    return "\n" + "\n\n".join(filter(None, parts))


def failures(plan: Plan) -> list[str]:
    """One line for each method and data set with a failed run."""
    lines = []
    for path in plan.files(RUNS):
        runs = [run for run in read_json(Path(path))["runs"] if run["status"] == "failed"]
        if runs:
            dataset, method = runs[0]["dataset"], runs[0]["method"]
            steps = ["runs", dataset, method] if runs[0]["sequence"] else ["prepare", dataset]
            log = "/".join(map(file_name, steps))
            lines.append(
                f"{method} failed on {dataset}: {runs[0]['reason']} (results/logs/{log}.log)"
            )
    return lines


def strict_complaints(plan: Plan) -> list[str]:
    """A licence cannot be fetched, so it is demanded only for a data set chosen by name."""
    return [
        f"strict: no data for {manifest['name']}: {manifest['message']}"
        for manifest in _missing(plan)
        if manifest["reason"] != "needs licence" or plan.config["datasets"]
    ]


def _missing(plan: Plan) -> list[dict[str, Any]]:
    manifests = [read_json(Path(path)) for path in plan.files(MANIFEST)]
    return [manifest for manifest in manifests if manifest["status"] == "no-data"]
