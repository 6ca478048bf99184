"""The tables: for each task its leaderboard, every pair and every series; and false alarms."""

from itertools import chain
from typing import Any

import pandas as pd

from kcsr.harness._present.leaderboard import wording
from kcsr.harness._present.leaderboard.standings import LEARNING, Comparison, Standings, column
from kcsr.harness._present.statistics import LEVEL
from kcsr.harness._present.stored import INCOMPLETE_NOTE
from kcsr.harness._present.tables.table import Best, Column, Panel, Table

OTHER_SCORES = {"bidirectional_covering": "Bidirectional", "ami": "AMI", "f1": "F1"}
LEADERBOARD = (
    f"{wording.COVERING} The mean is given ± the half-width of its 95% Student t interval. Each "
    "data set counts once, or each series where a half has a single data set. AMI says how well "
    "a method tells which segments are in the same state, on the data sets that have states. Time "
    "is per series, on one thread. W/T/L counts wins, ties and losses against the first row; p is "
    f"from a {wording.TEST}. A column's best score is bold."
)
OF_LEARNING = {"named_accuracy": "named states", "learn_seconds": "time to learn (s)"}
NAMED_STATES = (
    "Named states is the share of samples whose state has the right name, on the data sets that "
    "have states. The time to learn is for a whole data set, and is not part of a series' time."
)
MOST_SETS_IN_TERMINAL = 8
FALSE_ALARMS = (
    "The share of generated series without any change that a method cuts at least once, with the "
    "count unknown; 0% is best. These series enter no mean or rank."
)
SERIES_COLUMNS = ["dataset", "sequence", "method", "status", "reason", "covering", "f1", "n_found"]
SERIES_COLUMNS += ["seconds", "peak_mb", "count_error", "split", "bidirectional_covering"]
SERIES_COLUMNS += ["ami", "reused", "in_sample"]


def leaderboard(comparison: Comparison, count: str) -> Table:
    halves = comparison.tasks[count]
    by_half = [_panels(comparison, half, halves[-1]) for half in halves]
    methods = halves[0].methods
    notes = [
        *wording.power_notes(halves[:1]),
        *wording.development_notes(comparison),
        *comparison.mark_notes(halves, methods),
        *wording.setting_notes(comparison, halves[0], methods),
        *comparison.reuse_notes,
        *(note for name, note in wording.REFERENCES.items() if name in methods),
        *wording.absent_data_notes(comparison),
        *wording.lost_run_notes(pd.concat(one.runs for one in halves)),
    ]
    summaries = (pd.concat({"": one.overall} | one.by_dataset, names=["dataset"]) for one in halves)
    data, panels = pd.concat(summaries).reset_index(), list(chain(*by_half))
    caption = f"{wording.task_text(comparison, count)} {LEADERBOARD}"
    caption += f" {NAMED_STATES}" * any(name in data for name in LEARNING)
    name, title = f"leaderboard_{halves[0].suffix}", f"Leaderboard, {halves[0].task}"
    return Table(name, title, caption, panels, notes, data, n_bare=len(by_half[0]))


def pairs(comparison: Comparison, count: str) -> Table:
    halves, panels = comparison.tasks[count], []
    for standings in halves:
        methods, texts = standings.ranked, _records(standings.pairs)
        texts |= {pair: Best(texts[pair]) for pair in standings.different}
        columns = [
            Column(comparison.name(b), {a: texts.get((a, b), "") for a in methods}) for b in methods
        ]
        if texts:
            heading = f"{standings.heading}: {standings.votes}"
            panels.append(comparison.panel(heading, methods, columns))
    caption = (
        "How often the row's covering is above, equal to and below the column's. Bold pairs differ "
        f"at the {LEVEL:.0%} level ({wording.TEST})."
    )
    notes = wording.power_notes(halves) + wording.development_notes(comparison)
    notes += comparison.name_notes(halves[0].ranked)
    data = pd.concat(one.pairs.assign(split=one.split) for one in halves).reset_index()
    title = f"Wins, ties and losses, {halves[0].task}"
    return Table(f"pairs_{halves[0].suffix}", title, caption, panels, notes, data, n_bare=1)


def series(comparison: Comparison, count: str) -> Table:
    halves, panels = comparison.tasks[count], []
    for half in halves:
        header = ["Series", *map(comparison.name, half.methods)]
        for dataset in half.datasets:
            rows = [[key[1], *row] for key, row in half.series_entries.items() if key[0] == dataset]
            panels.append(Panel(f"{dataset} ({half.split})", header, rows))
    runs = pd.concat(one.runs for one in halves)
    methods, told = runs["method"].unique(), wording.task_text(comparison, count)
    notes = comparison.name_notes(methods) + comparison.in_sample_notes(halves, methods)
    columns = SERIES_COLUMNS + [name for name in LEARNING if runs[name].notna().any()]
    return Table(
        f"series_{halves[0].suffix}",
        f"Covering on each series, {halves[0].task}",
        f"{told} The best of a row is bold. A word says why there is no result.",
        panels,
        notes + wording.lost_run_notes(runs),
        runs[columns].astype({"n_found": "Int64"}),
    )


def false_alarms(comparison: Comparison) -> Table:
    """Of all kinds and of each. A method that gave up on a series has not stayed quiet on it."""
    runs = comparison.without_change
    runs = runs.assign(is_cut=(runs["n_found"] > 1).astype(float).where(runs["finished"]))
    kinds = [name.rsplit(" ", 1)[0] for name in runs["sequence"]]
    both = pd.concat([runs.assign(kind="All"), runs.assign(kind=kinds)])
    cuts = both.groupby(["kind", "method"], sort=False)["is_cut"]
    data = cuts.agg(share="mean", n_series="size", n_finished="count").reset_index()
    by_kind = data.set_index("method").groupby("kind", sort=False)
    columns = [column(str(kind), own, "share") for kind, own in by_kind]
    methods = data.query("kind == 'All'").sort_values("share", kind="stable")["method"]
    lost = wording.lost_run_notes(runs)
    notes = comparison.name_notes(methods) + [INCOMPLETE_NOTE] * bool(lost) + lost
    panels = [comparison.panel("False alarms", methods, columns)] if columns else []
    return Table("false_alarms", "Where nothing changes", FALSE_ALARMS, panels, notes, data)


def overview(comparison: Comparison, half: Standings) -> Panel:
    """Covering and time, narrow enough for a terminal."""
    columns = [half.scores("Mean")]
    columns += _on_sets(half, "covering") if len(half.datasets) <= MOST_SETS_IN_TERMINAL else []
    columns.append(half.scores("Time (s)", "seconds"))
    for measure in filter(half.has, LEARNING):
        means = half.scores(OF_LEARNING[measure].capitalize(), measure)
        columns.append(
            means._replace(entries={m: means.entries[m] for m in _learners(comparison, half)})
        )
    heading = f"{half.heading}: mean covering, {half.task}"
    return comparison.panel(heading, half.methods, columns)


def _panels(comparison: Comparison, half: Standings, development: Standings) -> list[Panel]:
    scores = [half.scores("Mean", spread="half_width"), *_on_sets(half, "covering")]
    scores.append(half.scores("Mean rank", "mean_rank"))
    scores += [] if half is development else [development.scores("Development§")]
    parts = [("covering", half.methods, scores)]
    for measure in filter(half.has, LEARNING):
        columns = [half.scores("Mean", measure), *_on_sets(half, measure)]
        parts.append((OF_LEARNING[measure], _learners(comparison, half), columns))
    parts.append(("other measures", half.methods, _details(half)))
    return [comparison.panel(f"{half.heading}: {title}", rows, own) for title, rows, own in parts]


def _learners(comparison: Comparison, half: Standings) -> list[str]:
    return [name for name in half.methods if comparison.methods[name].get("learns")]


def _on_sets(half: Standings, measure: str) -> list[Column]:
    return [half.scores(name, measure, name) for name in half.datasets]


def _details(standings: Standings) -> list[Column]:
    columns = [
        standings.scores(header, measure)
        for measure, header in OTHER_SCORES.items()
        if standings.has(measure)
    ]
    if standings.count == "unknown":
        columns.append(standings.scores("Count error", "count_error"))
    finished = standings.overall["n_finished"].map(str).to_dict()
    columns += [standings.scores("Time (s)", "seconds"), Column("Finished", finished)]
    if len(standings.ranked) > 1:
        against = standings.pairs.xs(standings.ranked[0], level="other")
        p = against[["p", "p_holm"]].map(wording.p_text).to_dict()
        columns.append(Column("W/T/L", _records(against)))
        columns += [Column("p", p["p"]), Column("Adjusted p", p["p_holm"])]
    return columns


def _records(pairs: pd.DataFrame) -> dict[Any, str]:
    return {one.Index: f"{one.wins}/{one.ties}/{one.losses}" for one in pairs.itertuples()}
