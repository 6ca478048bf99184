"""The comparison's outcome in a few sentences, and the notes that explain its tables."""

from collections.abc import Iterable

import pandas as pd

from kcsr.harness._present.leaderboard.standings import Comparison, Standings
from kcsr.harness._present.statistics import DECIMALS, LEVEL
from kcsr.harness._present.stored import brief
from kcsr.harness._present.tables.table import listed, score
from kcsr.harness._present.writer import settings_text

REFERENCES = {
    "NoChange": "NoChange never cuts, whatever the data.",
    "Clock": "Clock raises an alarm at fixed intervals, whatever the data.",
    "Equal": "Equal cuts segments of equal length, whatever the data.",
}
TASKS = {
    "unknown": "Each method gets the signal alone",
    "given": "Each method gets the signal and the number of segments",
}
LIVE = "Each method gets the samples one by one"
LEARNING = "One that learns also gets labelled series of the same data set, which are not scored."
COVERING = "Covering says how well the found segments overlap the true ones; 1 is best."
TEST = "two-sided Wilcoxon signed-rank test, with Holm's correction over all pairs"


def findings(comparison: Comparison) -> list[str]:
    sentences = [_outcome(comparison, standings) for standings in comparison.leading]
    sentences += development_notes(comparison)
    sentences += comparison.in_sample_notes(comparison.standings, comparison.methods)
    sentences += incomplete_notes(comparison.every_run)
    sentences += comparison.reuse_notes + absent_data_notes(comparison)
    return sentences or ["No method was ranked."]


def p_text(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def power_notes(halves: Iterable[Standings]) -> list[str]:
    """Where the votes are too few for any difference to be significant, say so."""
    notes = []
    for standings in halves:
        n_pairs, least = len(standings.pairs) // 2, 2.0 ** (1 - len(standings.covering))
        if least * n_pairs > LEVEL:
            text = (
                f"With only {standings.votes} ({standings.title}), no difference can be "
                f"significant at the {LEVEL:.0%} level among all pairs: even a method that beats "
                f"another on every one gets p = {p_text(least)}"
            )
            holm = f", or {p_text(min(1, least * n_pairs))} after Holm's correction"
            holm += f" for {n_pairs} pairs. The verdict corrects for one method's pairs alone"
            notes.append(f"{text}{holm}." if n_pairs > 1 else f"{text}.")
    return notes


def development_notes(comparison: Comparison) -> list[str]:
    if not any(standings.split == "development" for standings in comparison.standings):
        return []
    note = (
        "§ The data are split in two. Methods may be tuned on the development half, so "
        "scores there can be too high; the test half is the fair guide."
    )
    peers = " The settings of other libraries' methods (the peers) were chosen on that half too."
    return [note + peers * bool(comparison.in_groups("peer"))]


def task_text(comparison: Comparison, count: str) -> str:
    """What a method is given."""
    entries = comparison.methods.values()
    is_set = any(any((one.get("tuned") or {}).values()) or one.get("parameters") for one in entries)
    given = LIVE if comparison.has_alarms else TASKS[count]
    text = f"{given}, and runs at its defaults{' unless a note says otherwise' * is_set}."
    return text + f" {LEARNING}" * any(one.get("learns") for one in entries)


def setting_notes(comparison: Comparison, half: Standings, methods: Iterable[str]) -> list[str]:
    """What each variant fixes, and what the search chose for this task."""
    notes, choices = [], []
    for name in filter(half.methods.__contains__, methods):
        entry = comparison.methods[name]
        if origin := entry.get("variant_of"):
            fixed = settings_text([entry.get("parameters") or {}], comparison.folder)
            notes.append(f"{name} is {origin}{f' with {fixed}' * bool(fixed)}.")
        tuned = entry.get("tuned") or {}
        if chosen := tuned.get(half.name) or tuned.get(half.count):
            choices.append(f"{name} ({settings_text([chosen], comparison.folder)})")
    return notes + [f"Chosen by tuning, {half.task}: {'; '.join(choices)}."] * bool(choices)


def absent_data_notes(comparison: Comparison) -> list[str]:
    absent = [name for name, manifest in comparison.datasets.items() if manifest["status"] != "ok"]
    return [f"{name} is left out: {comparison.why_absent(name)}" for name in absent]


def incomplete_notes(runs: pd.DataFrame) -> list[str]:
    if (lost := runs.query("not finished")).empty:
        return []
    return [
        f"{listed(lost['method'].unique())} gave no result on some or all series "
        f"({', '.join(sorted(set(lost['status'])))}). Each of those gets the score of "
        "ignoring the data."
    ]


def lost_run_notes(runs: pd.DataFrame) -> list[str]:
    """For each method and cause, how many series have no result, and the reason for the first."""
    notes = []
    for (method, status), lost in runs.query("not finished").groupby(["method", "status"]):
        sizes = lost.groupby("dataset", sort=False).size()
        places = listed(f"{size} of {dataset}" for dataset, size in sizes.items())
        first = lost.iloc[0]
        example = f" On {first['sequence']}: {brief(first['reason'])}" if first["reason"] else ""
        notes.append(f"{method}, no result ({status}) on series: {places}.{example}")
    return notes


def _outcome(comparison: Comparison, standings: Standings) -> str:
    start = standings.opening
    if not standings.ranked:
        return f"{start} no method gave a result."
    means = standings.overall.loc[standings.ranked, "covering"].round(DECIMALS)
    leaders = list(means.index[means == means.max()])
    others = standings.ranked[len(leaders) :]
    verb = "tie at" if len(leaders) > 1 else "leads with" if others else "has"
    best = score(means.max())
    text = f"{start} {listed(leaders)} {verb} a mean covering of {best} over {standings.votes}."
    if others:
        pair = standings.pairs.loc[others[0], leaders[0]]
        text += (
            f" Next is {others[0]} with {score(means[others[0]])}, better on "
            f"{pair['wins']:.0f} and worse on {pair['losses']:.0f}."
        )
    for name in others[1:]:
        if name in comparison.in_groups("user"):
            place = 1 + (means > means[name]).sum()
            text += f" {name} is number {place} of {len(means)}, with {score(means[name])}."
    for dataset, summary in standings.by_dataset.items():
        own = summary.loc[standings.ranked, "covering"].round(3)
        if own[leaders].max() < own.max():
            text += f" On {dataset}, {own.idxmax()} is best ({score(own.max())})."
    return text
