"""The three tables of a task: the leaderboard, every pair of methods, and every series."""

import math
from collections.abc import Callable

import pandas as pd

from kcsr.harness._present.leaderboard import wording
from kcsr.harness._present.leaderboard.standings import Standings
from kcsr.harness._present.leaderboard.statistics import LEVEL
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables.table import Best, Panel, Table, from_columns, mark_best
from kcsr.harness._present.tables.wording import NONE, score_text, seconds_text

Column = tuple[str, list[str]]

TASKS = {
    "unknown": "Each method gets the signal alone, and runs at its defaults.",
    "given": "Each method gets the signal and the number of segments, and runs at its defaults.",
}


def tables_of(comparison: Comparison, standings: Standings) -> list[Table]:
    tables = [build(comparison, standings) for build in (leaderboard, pairs, series)]
    return [table for table in tables if table.panels]


def leaderboard(comparison: Comparison, standings: Standings) -> Table:
    overall = standings.overall
    names = names_column(comparison, standings)
    ranks = _column(overall, "mean_rank", "{:.2f}".format, lowest=True)
    scores = [names, *covering_columns(standings, intervals=True), ("Mean rank", ranks)]
    details = [names, ("F1", _column(overall, "f1", score_text))]
    if standings.count == "unknown":
        errors = _column(overall, "count_error", "{:.2f}".format, lowest=True, if_complete=True)
        details.append(("Count error", errors))
    details += [time_column(standings), ("Finished", list(map(str, overall["n_finished"])))]
    caption = (
        f"{TASKS[standings.count]} Mean covering (1 is best) ± the half-width of its 95% Student t "
        f"interval over series. Other columns are over all {len(standings.series)} series, each "
        "counting once. Time is per series, on one thread. The best score of a column is bold."
    )
    if len(standings.ranked) > 1:
        details += _against_leader(standings)
        leader = standings.ranked[0]
        caption += (
            f" W/T/L counts wins, ties and losses against {leader}; p is from a {wording.TEST}."
        )
    panels = [from_columns("Covering", scores)]
    if standings.ranked:
        panels.append(from_columns("Other measures", details))
    notes = [
        *mark_notes(comparison, standings),
        *wording.reference_notes(standings.methods),
        *wording.absent_data_notes(comparison),
        *wording.lost_run_notes(standings),
    ]
    summaries = {"": overall} | standings.by_dataset
    data = pd.concat(summaries, names=["dataset", "method"]).reset_index()
    title = f"Leaderboard, {standings.title}"
    return Table(f"leaderboard_{standings.count}", title, caption, panels, notes, data)


def pairs(comparison: Comparison, standings: Standings) -> Table:
    methods, records = standings.ranked, standings.pairs.to_dict("index")

    def text(pair: tuple[str, str]) -> str:
        if pair not in records:
            return ""
        return (Best if pair in standings.different else str)(_record_text(records[pair]))

    names = [wording.name_text(comparison, method) for method in methods]
    rows = [
        [name, *(text((method, other)) for other in methods)]
        for method, name in zip(methods, names, strict=True)
    ]
    caption = (
        f"On how many of the {len(standings.series)} series the row's covering is above, equal to "
        "and below the column's; no result counts as 0. Bold pairs differ at the "
        f"{LEVEL:.0%} level ({wording.TEST})."
    )
    return Table(
        f"pairs_{standings.count}",
        f"Wins, ties and losses, {standings.title}",
        caption,
        [Panel("", ["Method", *names], rows)] if records else [],
        wording.name_notes(comparison, methods),
        standings.pairs.reset_index(),
    )


def series(comparison: Comparison, standings: Standings) -> Table:
    methods = standings.methods
    header = ["Series", *(wording.name_text(comparison, method) for method in methods)]
    rows: dict[str, list[list[str]]] = {dataset: [] for dataset in standings.datasets}
    for (dataset, name), texts in standings.series_texts.items():
        rows[dataset].append([name, *texts])
    return Table(
        f"series_{standings.count}",
        f"Covering on each series, {standings.title}",
        f"{TASKS[standings.count]} The best of a row is bold. A word says why there is no result.",
        [Panel(dataset, header, own) for dataset, own in rows.items()],
        wording.name_notes(comparison, methods) + wording.lost_run_notes(standings),
        standings.runs.astype({"n_found": "Int64"}),
    )


def names_column(comparison: Comparison, standings: Standings) -> Column:
    return "Method", [wording.name_text(comparison, method) for method in standings.methods]


def covering_columns(standings: Standings, intervals: bool) -> list[Column]:
    """One for each data set, after one for all if there are several."""
    columns = [
        (dataset, _coverings(standings, summary, [dataset], intervals))
        for dataset, summary in standings.by_dataset.items()
    ]
    if len(columns) > 1:
        everything = _coverings(standings, standings.overall, standings.datasets, intervals)
        columns.insert(0, ("All series", everything))
    return columns


def time_column(standings: Standings) -> Column:
    return "Time (s)", _marked(standings.overall, standings.overall["seconds"], seconds_text)


def mark_notes(comparison: Comparison, standings: Standings) -> list[str]:
    incomplete = bool(standings.incomplete)
    return (
        wording.name_notes(comparison, standings.methods) + [wording.INCOMPLETE_NOTE] * incomplete
    )


def _coverings(
    standings: Standings, summary: pd.DataFrame, datasets: list[str], intervals: bool
) -> list[str]:
    statuses = standings.grid("status").loc[datasets]
    texts = [
        score_text(row.covering, row.half_width if intervals else math.nan)
        + wording.INCOMPLETE * (row.n_finished < row.n_series)
        if row.n_finished
        else statuses[row.Index].mode()[0]
        for row in summary.itertuples()
    ]
    return mark_best(texts, summary["covering"])


def _column(
    summary: pd.DataFrame,
    measure: str,
    write: Callable[[float], str],
    lowest: bool = False,
    if_complete: bool = False,
) -> list[str]:
    """With `if_complete`, a mean over only some of the series cannot be the best."""
    values = summary[measure]
    rivals = values.mask(_is_partial(summary)) if if_complete else values
    return mark_best(_marked(summary, values, write), rivals, lowest)


def _marked(summary: pd.DataFrame, values: pd.Series, write: Callable[[float], str]) -> list[str]:
    return [
        NONE if math.isnan(value) else write(value) + wording.INCOMPLETE * is_partial
        for value, is_partial in zip(values, _is_partial(summary), strict=True)
    ]


def _is_partial(summary: pd.DataFrame) -> pd.Series:
    return (summary["n_finished"] > 0) & (summary["n_finished"] < summary["n_series"])


def _against_leader(standings: Standings) -> list[Column]:
    records = standings.pairs.xs(standings.ranked[0], level="other").to_dict("index")

    def column(write: Callable[[dict[str, float]], str]) -> list[str]:
        return [write(records[name]) if name in records else NONE for name in standings.methods]

    return [("W/T/L", column(_record_text)), ("p", column(lambda one: p_text(one["p_holm"])))]


def _record_text(record: dict[str, float]) -> str:
    return "{wins}/{ties}/{losses}".format_map(record)


def p_text(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"
