"""The table and the figure of methods that watch: how soon they notice, and how often they err."""

import pandas as pd

from kcsr.harness._present.figures.scatter import mark_methods
from kcsr.harness._present.figures.style import Drawing, new_figure, short
from kcsr.harness._present.leaderboard import wording
from kcsr.harness._present.leaderboard.standings import Comparison, Standings, column
from kcsr.harness._present.stored import Skip
from kcsr.harness._present.tables.table import Panel, Table

DELAY = (
    "The delay is the number of samples from a change to such an alarm: the median of each "
    "series, of those in each data set, and of the data sets."
)
CAPTION = (
    "An alarm is in time if it is the first for a true change, comes before the next one and "
    "before the last sample, and names a position nearer to that change than to the one before. "
    f"{DELAY} Stray alarms are all others. False alarms are those on generated series in which "
    "nothing changes. Both are counted for each 10,000 samples."
)
HEADERS = {"f1_in_time": "F1 in time", "covering": "Covering", "delay": "Delay"}
HEADERS |= {"stray_alarms": "Stray alarms", "false_alarms": "False alarms"}


def in_time(comparison: Comparison, count: str) -> Table:
    halves, panels, frames = comparison.tasks[count], [], []
    for half in halves:
        overall, by_set = _summary(comparison, half), _by_set(half)
        panels.append(overview(comparison, half))
        for measure, title in [("f1_in_time", "F1 in time"), ("delay", "delay")]:
            columns = [column(name, own, measure) for name, own in by_set.items()]
            panels.append(comparison.panel(f"{half.heading}: {title}", overall.index, columns))
        frames.append(pd.concat({"": overall} | by_set, names=["dataset"]))
    data = pd.concat(frames)[[*HEADERS, "n_series", "n_finished", "split", "in_sample"]]
    methods = halves[0].methods
    notes = wording.development_notes(comparison) + comparison.mark_notes(halves, methods)
    return Table("in_time", "Alarms in time", CAPTION, panels, notes, data.reset_index(), n_bare=1)


def overview(comparison: Comparison, half: Standings) -> Panel:
    summary = _summary(comparison, half)
    columns = [column(header, summary, measure) for measure, header in HEADERS.items()]
    return comparison.panel(f"{half.heading}: alarms in time", summary.index, columns)


def delay_against_false_alarms(comparison: Comparison, half: Standings) -> Drawing:
    summary = _summary(comparison, half).dropna(subset="delay")
    if summary.empty:
        raise Skip("no method announced a change in time")
    kinds = {"false_alarms": "where nothing changes", "stray_alarms": "among true changes"}
    kinds = {measure: where for measure, where in kinds.items() if summary[measure].notna().any()}
    names = {method: comparison.name(method, short) for method in summary.index}
    figure = new_figure(2.6)
    panels = figure.subplots(1, len(kinds), sharey=True, squeeze=False)[0]
    for axes, (measure, where) in zip(panels, kinds.items(), strict=True):
        mark_methods(axes, summary.reset_index(), measure, "delay", names)
        axes.set_xscale("symlog", linthresh=1)  # the best methods have none
        axes.set(xlim=(-0.1, 2 * max(1, summary[measure].max())), yscale="log", axisbelow=True)
        axes.set(xlabel=f"{HEADERS[measure]} in 10,000 samples", title=where.capitalize())
        axes.set_ylim(0.8, 2 * max(5, summary["delay"].max()))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(color="0.93")
    panels[0].set_ylabel("Median delay (samples)")
    figure.legend(handles=panels[0].collections, loc="outside right center")
    caption = (
        "Down and left is better. A delay counts only the changes that were announced in time, "
        "so read it beside the F1."
    )
    return figure, " ".join([caption, *comparison.mark_notes([half])])


def _summary(comparison: Comparison, half: Standings) -> pd.DataFrame:
    """A row for each method, the best F1 first."""
    by_method = pd.concat(_by_set(half)).groupby("method")
    summary = half.overall.assign(
        f1_in_time=by_method["f1_in_time"].mean(),
        delay=by_method["delay"].median(),
        stray_alarms=by_method["stray_alarms"].mean(),
        false_alarms=_rate(comparison.without_change),
    )
    return summary.sort_values("f1_in_time", ascending=False, kind="stable")


def _by_set(half: Standings) -> dict[str, pd.DataFrame]:
    return {
        str(name): half.by_dataset[name].assign(
            f1_in_time=runs.groupby("method")["f1_in_time"].mean(),
            delay=runs.groupby("method")["delay"].median(),
            stray_alarms=_rate(runs),
        )
        for name, runs in half.runs.groupby("dataset", sort=False)
    }


def _rate(runs: pd.DataFrame) -> pd.Series:
    """Over all samples. A method that gave up on a series has not stayed quiet on it."""
    runs = runs[runs["finished"]]
    weighted = (runs["false_alarms"] * runs["n"]).groupby(runs["method"]).sum()
    return weighted / runs.groupby("method")["n"].sum()
