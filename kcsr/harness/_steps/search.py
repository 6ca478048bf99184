"""Try a method's grid on some sequences of a data set, and score each point with their labels."""

from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import fmean

from kcsr.harness._plan.jobs import Cell, SearchJob
from kcsr.harness._run.problems import Problem, applies, problems_in
from kcsr.harness._run.runner import Runner
from kcsr.harness._run.truth import Truth, answer_of
from kcsr.harness._run.turns import run_in_turn
from kcsr.harness._store.prepared import check_features, load_manifest
from kcsr.harness._store.records import Manifest, Run, Values

OVER_BUDGET = ("timeout", "memory")


def main(job: SearchJob) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    check_features(folder, manifest)
    left_out = _why_left_out(job, manifest)
    with Runner(job) as runner:
        trials = [
            (cell | {"tuned": choices}, _problems(cell, job, manifest, runner.method.contiguous))
            for cell in job["cells"]
            if not left_out and applies(cell["task"], manifest)
            for choices in _grid(runner, cell, job["sigma_grid"])
        ]
        made = run_in_turn(runner, trials, manifest, job["patience"])
        scorer = _scorer(manifest)
        points = [
            _point(*trial, runs, job, scorer) for trial, runs in zip(trials, made, strict=True)
        ]
        search: Values = {"dataset": manifest["name"], "method": runner.method.name}
        search |= {"points": points, "left_out": left_out}
        if job["is_split"] and trials:
            search["recordings"] = [problem.name for problem in trials[0][1]]
        runner.write([run for runs in made for run in runs], search)


def _why_left_out(job: SearchJob, manifest: Manifest) -> str:
    if manifest["status"] != "ok":
        return manifest["reason"]
    if manifest.get("false_alarms") and not all(cell["is_oracle"] for cell in job["cells"]):
        return "it counts only false alarms"
    if job["is_split"] and len(manifest["sequences"]) < 2:
        return "it has one recording, so none would be left to score"
    return ""


def _problems(cell: Cell, job: SearchJob, manifest: Manifest, contiguous: bool) -> list[Problem]:
    problems = problems_in(cell["task"], Path(job["data"]), manifest, contiguous)
    return problems[::2] if job["is_split"] else problems[slice(*job["sequences"])]


def _grid(runner: Runner, cell: Cell, sigma_grid: list[float]) -> list[Values]:
    axes, fixed = dict(runner.grid), cell["fixed"] | runner.method.parameters
    names_sigma = {"sigma", "sigma_factor"} & {*fixed, *axes}
    if sigma_grid and "sigma" in runner.signature["arguments"] and not names_sigma:
        axes = {"sigma_factor": sigma_grid} | axes
    axes = {name: values for name, values in axes.items() if name not in fixed}
    if not axes:  # a run says why the method cannot be loaded
        return [{}] if runner.has_failed_to_load and not cell["is_oracle"] else []
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def _scorer(manifest: Manifest) -> Callable[[Run, Problem], dict[str, float]]:
    """Many points of a grid give the same answer, which is then scored once."""
    truths: dict[tuple[str, bool], Truth] = {}
    known: dict[str, dict[str, float]] = {}

    def scores(run: Run, problem: Problem) -> dict[str, float]:
        if (name := (problem.name, problem.by_stretch)) not in truths:
            truths[name] = Truth.of(problem, manifest, least_margin=0, with_states=False)
        answer = answer_of(run, problem, truths[name].n_samples)
        if (key := str([name, answer])) not in known:
            known[key] = truths[name].scores(*answer)
        if not problem.is_live:
            return known[key]
        both = known[key] | truths[name].alarm_scores(run)
        return both | {"live_score": (both["covering"] + both["f1_in_time"]) / 2}

    return scores


def _point(
    cell: Cell,
    problems: list[Problem],
    runs: list[Run],
    job: SearchJob,
    scorer: Callable[[Run, Problem], dict[str, float]],
) -> Values:
    """A run over the budget counts as in the benchmark. Any other loss rules a point out."""
    point: Values = {"task": cell["task"]["name"], "choices": cell["tuned"], "n_series": len(runs)}
    lost = [run for run in runs if run["status"] != "ok"]
    for run in lost:
        if not (job["scores_missing"] and run["status"] in OVER_BUDGET):
            return point | {"status": run["status"], "reason": run["reason"]}
    by_name = {problem.name: problem for problem in problems}
    scores = [scorer(run, by_name[run["sequence"]]) for run in runs]
    means = {name: fmean(one[name] for one in scores) for name in job["scores"]}
    return point | means | {"status": "ok", "reason": f"{len(lost)} over the budget" * bool(lost)}
