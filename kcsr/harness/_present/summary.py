"""What the workflow says when it ends."""

from importlib import import_module
from pathlib import Path

from kcsr.harness._plan.plan import MANIFEST, RUNS, Plan
from kcsr.harness._plan.sources import STEPS
from kcsr.harness._store.files import file_name, read_json
from kcsr.harness._store.records import Manifest, Run


def summary(plan: Plan) -> str:
    root, runs = Path(plan.root), plan.files(RUNS)
    places = {
        "Scores": root / "scores.csv",
        "Tables": root / "tables",
        "Figures": Path("figures", plan.benchmark.folder),
        "Report": root / "report.html",
    }
    lost = [f"{r['method']} was not run: {r['reason']}" for r in first_runs(runs, "unavailable")]
    for run in first_runs(runs, "failed"):
        dataset, method = file_name(run["dataset"]), file_name(run["method"])
        log = f"{root}/logs/runs/{dataset}/{method}.log"
        log = log if Path(log).exists() else f"{root}/logs/runs/{method}.log"
        log = log if run["sequence"] else f"results/logs/prepare/{dataset}.log"
        lost.append(f"{run['method']} failed on {run['dataset']}: {run['reason']} ({log})")
    absent = missing(plan.files(MANIFEST))
    parts = [
        import_module(plan.benchmark.summary, STEPS).summary(root).strip(),
        "\n".join(f"No data for {one['name']}: {one['message']}" for one in absent),
        "\n".join(dict.fromkeys(lost)),
        "\n".join(f"{what + ':':9}{path}" for what, path in places.items() if path.exists()),
    ]
    return "\n" + "\n\n".join(filter(None, parts))


def first_runs(files: list[str], status: str) -> list[Run]:
    """The first run with this status in each file."""
    stored = (read_json(Path(path))["runs"] for path in files)
    found = ([run for run in runs if run["status"] == status] for runs in stored)
    return [runs[0] for runs in found if runs]


def missing(files: list[str]) -> list[Manifest]:
    manifests = [read_json(Path(path)) for path in files]
    return [manifest for manifest in manifests if manifest["status"] == "no-data"]
