"""The leaderboard's figures: the verdict, mean covering, critical differences, and time."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from kcsr.harness._present.figures.save import Job
from kcsr.harness._present.figures.scatter import against_time
from kcsr.harness._present.figures.style import BLUE, ROSE, Drawing, new_figure, short
from kcsr.harness._present.leaderboard import wording
from kcsr.harness._present.leaderboard.in_time import delay_against_false_alarms
from kcsr.harness._present.leaderboard.standings import IN_SAMPLE, Comparison, Standings
from kcsr.harness._present.leaderboard.verdict import BEATEN, BEATS, UNDECIDED, Verdict
from kcsr.harness._present.statistics import LEVEL, cliques
from kcsr.harness._present.stored import INCOMPLETE
from kcsr.harness._present.tables.table import score

OPENING = "covering"
COLOURS = {"user": ROSE, "reference": "0.5"}
OUTCOMES = {BEATS: BLUE, UNDECIDED: "0.6", BEATEN: ROSE}
LINE = 0.15  # inches for a method's name


def figure_jobs(comparison: Comparison, verdicts: list[Verdict]) -> list[Job]:
    jobs: list[Job] = [
        (f"verdict_{one.half.suffix}", f"{one.method} and its rivals", partial(differences, one))
        for one in verdicts
        if one.rivals
    ]
    if tasks := [halves for halves in comparison.tasks.values() if halves[0].ranked]:
        jobs.append((OPENING, "Mean covering", partial(mean_covering, comparison, tasks)))
    for half in comparison.leading:
        figures: dict[Callable[[Comparison, Standings], Drawing], str]
        figures = {critical_difference: "Critical differences"} if half.is_testable else {}
        if half.overall["seconds"].notna().any():
            figures[covering_against_time] = "Covering against time"
        if comparison.has_alarms:
            figures[delay_against_false_alarms] = "Delay against false alarms"
        for draw, title in figures.items():
            name = f"{draw.__name__}_{half.suffix}"
            jobs.append((name, f"{title}, {half.title}", partial(draw, comparison, half)))
    return jobs


def differences(verdict: Verdict) -> Drawing:
    comparison, half, method = verdict.comparison, verdict.half, verdict.method
    sets, rivals = verdict.on_sets, verdict.against
    figure = new_figure(1.15 + LINE * max(len(sets), len(rivals), 3))
    left, right = figure.subplots(1, 2)
    names = [f"{short(str(name))}: {short(rival)}" for name, rival in sets["other"].items()]
    _intervals(left, sets, names, ["0.15"] * len(sets))
    left.set_title("On each data set")
    names = [_name(comparison, half, rival) for rival in rivals.index]
    _intervals(right, rivals, names, list(rivals["outcome"].map(OUTCOMES)))
    right.set_title(f"Over {half.votes}")
    figure.supxlabel(f"Covering of {short(method)} less the rival's", fontsize="medium")
    legend = [Line2D([], [], color=c, marker="o", ms=4, label=o) for o, c in OUTCOMES.items()]
    figure.legend(handles=legend, loc="outside upper right", ncols=len(legend))
    caption = (
        f"{half.title.capitalize()}; right of zero, {method} is better. Left: against the rival "
        "that is best on each data set. Right: against each rival. Lines are 95% intervals. They "
        "are not corrected for the number of rivals as the verdict is, so an undecided one may "
        "miss zero."
    )
    return figure, " ".join([caption, *comparison.mark_notes([half])])


def mean_covering(comparison: Comparison, tasks: list[list[Standings]]) -> Drawing:
    n_rows = max(len(halves[0].ranked) for halves in tasks)
    figure = new_figure(0.95 + LINE * n_rows)
    panels = figure.subplots(1, len(tasks), squeeze=False)[0]
    for axes, (lead, *beside) in zip(panels, tasks, strict=True):
        own, rows = lead.overall.loc[lead.ranked], np.arange(len(lead.ranked))
        colours = [COLOURS.get(comparison.methods[name]["group"], BLUE) for name in lead.ranked]
        axes.barh(rows, own["covering"], 0.75, color=colours, alpha=0.4)
        axes.errorbar(own["covering"], rows, xerr=own["half_width"], fmt="none", ecolor="0.15")
        for development in beside:
            means = development.overall["covering"].reindex(lead.ranked)
            axes.plot(means, rows - 0.28, "v", ms=3.5, color=ROSE, label="Development half")
        for row, mean in enumerate(own["covering"]):
            axes.text(1.02, row, str(score(mean)), va="center")
        axes.set_yticks(rows, [_name(comparison, lead, method) for method in lead.ranked])
        axes.tick_params(axis="y", length=0)
        axes.set(xlim=(0, 1), ylim=(n_rows - 0.5, -0.6), xticks=[0, 0.5, 1])
        axes.set(title=lead.title.capitalize(), xlabel="Mean covering")
    caption = f"Over {lead.votes}, with 95% intervals; 1 is best."
    if beside:
        figure.legend(handles=axes.lines[-1:], loc="outside lower right")
        caption += " A triangle is the mean on the development half, on which methods may be tuned."
    return figure, " ".join([caption, *comparison.mark_notes(comparison.leading)])


def critical_difference(comparison: Comparison, standings: Standings) -> Drawing:
    ranks = standings.overall.loc[standings.ranked, "mean_rank"].sort_values(kind="stable")
    bars = cliques(list(ranks.index), standings.different)
    n_methods, n_left = len(ranks), math.ceil(len(ranks) / 2)
    first_name = 1.2 + 0.5 * len(bars)  # in lines below the axis

    figure = new_figure(0.55 + LINE * (first_name + n_left))
    axes = figure.add_subplot(xlim=(1, n_methods), ylim=(first_name + n_left - 0.5, 0), yticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.xaxis.set(ticks_position="top", label_position="top", label_text="Mean rank")
    axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
    for place, (method, rank) in enumerate(ranks.items()):
        is_left = place < n_left
        edge, side = (1, -1) if is_left else (n_methods, 1)
        end = edge + side * 0.02 * (n_methods - 1)
        y = first_name + (place if is_left else n_methods - 1 - place)
        axes.plot([rank, rank, end], [0, y, y], color="0.45", linewidth=0.7, clip_on=False)
        name = _name(comparison, standings, method)
        text = f"{name}  {rank:.2f} " if is_left else f" {rank:.2f}  {name}"
        axes.text(end, y, text, ha="right" if is_left else "left", va="center")
    for level, ends in enumerate(bars):
        span = ranks.iloc[list(ends)]
        axes.plot(span, [0.7 + 0.5 * level] * 2, "o-", color=BLUE, lw=2.5, ms=2.5, clip_on=False)
    caption = (
        f"Mean rank of covering over {standings.votes}; 1 is best. A bar joins "
        f"neighbours among which no pair differs at the {LEVEL:.0%} level ({wording.TEST})."
    )
    notes = wording.power_notes([standings]) + comparison.mark_notes([standings])
    return figure, " ".join([caption, *notes])


def covering_against_time(comparison: Comparison, standings: Standings) -> Drawing:
    own = standings.overall.dropna(subset="seconds")
    names = {method: _name(comparison, standings, method) for method in own.index}
    figure = against_time({"": own.reset_index()}, "covering", "Mean covering", names)
    notes = comparison.reuse_notes + comparison.mark_notes([standings])
    return figure, " ".join(["Per series, on one thread. Up and left is better.", *notes])


def _intervals(axes: Axes, table: pd.DataFrame, names: list[str], colours: list[str]) -> None:
    rows = np.arange(len(table))
    axes.axvline(0, color="0.15", linewidth=0.8)
    axes.hlines(rows, table["low"], table["high"], colours)
    axes.scatter(table["difference"], rows, 16, colours, zorder=3)
    axes.set(yticks=rows, yticklabels=names, ylim=(len(rows) - 0.5, -0.5), axisbelow=True)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="y", color="0.93")


def _name(comparison: Comparison, standings: Standings, method: str) -> str:
    marks = INCOMPLETE * (method in standings.incomplete)
    marks += IN_SAMPLE * bool(standings.overall.at[method, "in_sample"])
    return comparison.name(method, short) + marks
