"""The leaderboard's figures: mean covering, critical differences, and covering against time."""

import math
from functools import partial

import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from kcsr.harness._present.figures.save import Job
from kcsr.harness._present.figures.speed import SHORTEST_SECONDS
from kcsr.harness._present.figures.style import BLUE, ROSE, Drawing, Skip, new_figure, short
from kcsr.harness._present.leaderboard import wording
from kcsr.harness._present.leaderboard.standings import Standings
from kcsr.harness._present.leaderboard.statistics import FEWEST_SERIES, LEVEL, cliques
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables.wording import score_text

OPENING = "covering"
LINE = 0.15  # inches for a method's name


def figure_jobs(comparison: Comparison) -> list[Job]:
    tasks = [standings for standings in comparison.tasks if standings.ranked]
    jobs: list[Job] = [(OPENING, "Mean covering", partial(mean_covering, comparison, tasks))]
    for task in tasks:
        jobs += [
            (f"{name}_{task.count}", f"{title}, {task.title}", partial(draw, comparison, task))
            for name, title, draw in [
                ("critical_difference", "Critical differences", critical_difference),
                ("covering_against_time", "Covering against time", covering_against_time),
            ]
        ]
    return jobs


def mean_covering(comparison: Comparison, tasks: list[Standings]) -> Drawing:
    if not tasks:
        raise Skip("no method gave a result")
    n_rows = max(len(standings.ranked) for standings in tasks)
    figure = new_figure(0.75 + LINE * n_rows)
    for axes, standings in zip(
        figure.subplots(1, len(tasks), squeeze=False)[0], tasks, strict=True
    ):
        own = standings.overall.loc[standings.ranked]
        rows = np.arange(len(own))
        axes.barh(rows, own["covering"], 0.75, color=_colours(comparison, standings), alpha=0.4)
        axes.errorbar(own["covering"], rows, xerr=own["half_width"], fmt="none", ecolor="0.15")
        for row, mean in enumerate(own["covering"]):
            axes.text(1.02, row, score_text(mean), va="center")
        axes.set_yticks(rows, _names(comparison, standings))
        axes.tick_params(axis="y", length=0)
        axes.set(xlim=(0, 1), ylim=(n_rows - 0.5, -0.6), xticks=[0, 0.5, 1])
        axes.set(title=standings.title.capitalize(), xlabel="Mean covering")
    caption = f"Over {len(tasks[0].series)} series, with 95% intervals; 1 is best."
    return figure, _with_notes(caption, comparison, *tasks)


def critical_difference(comparison: Comparison, standings: Standings) -> Drawing:
    if not standings.is_testable:
        raise Skip(f"a test needs two methods and {FEWEST_SERIES} series")
    ranks = standings.overall.loc[standings.ranked, "mean_rank"].sort_values(kind="stable")
    names = dict(zip(standings.ranked, _names(comparison, standings), strict=True))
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
        text = f"{names[method]}  {rank:.2f} " if is_left else f" {rank:.2f}  {names[method]}"
        axes.text(end, y, text, ha="right" if is_left else "left", va="center")
    for level, ends in enumerate(bars):
        span = ranks.iloc[list(ends)]
        axes.plot(span, [0.7 + 0.5 * level] * 2, "o-", color=BLUE, lw=2.5, ms=2.5, clip_on=False)
    caption = (
        f"Mean rank of covering over {len(standings.series)} series; 1 is best. A bar joins "
        f"neighbours among which no pair differs at the {LEVEL:.0%} level ({wording.TEST})."
    )
    return figure, _with_notes(caption, comparison, standings)


def covering_against_time(comparison: Comparison, standings: Standings) -> Drawing:
    own = standings.overall.loc[standings.ranked]
    seconds = own["seconds"].clip(lower=SHORTEST_SECONDS)
    figure = new_figure(max(2.4, 0.6 + LINE * len(own)))
    axes = figure.add_subplot(xscale="log", xlabel="Mean time per series (s)")
    looks = zip(own.index, _colours(comparison, standings), strict=True)
    # Twenty methods are told apart better by numbers than by colours and shapes.
    for number, (method, colour) in enumerate(looks, 1):
        face, ink = ("white", colour) if method in standings.incomplete else (colour, "white")
        point = seconds[method], own.at[method, "covering"]
        layer = 3 + 1 / number  # the better method lies on top
        axes.plot(*point, "o", ms=10, mfc=face, mec=ink, mew=0.5, zorder=layer, clip_on=False)
        axes.text(*point, str(number), size=6, color=ink, ha="center", va="center", zorder=layer)
    names = enumerate(_names(comparison, standings), 1)
    key = "\n".join(f"{number:\N{FIGURE SPACE}>2}  {name}" for number, name in names)
    axes.text(1.04, 1, key, va="top", linespacing=1.3, transform=axes.transAxes)
    axes.set(xlim=(seconds.min() / 3, seconds.max() * 3), ylabel="Mean covering")
    axes.set_ylim(max(0, own["covering"].min() - 0.05), min(1, own["covering"].max() + 0.05))
    axes.xaxis.set_major_locator(LogLocator(numticks=8))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(color="0.93")
    caption = "On one thread. Up and left is better."
    if standings.incomplete:
        caption += " A hollow mark's time is over only the series that the method finished."
    return figure, _with_notes(caption, comparison, standings)


def _names(comparison: Comparison, standings: Standings) -> list[str]:
    return [
        wording.name_text(comparison, method, short)
        + wording.INCOMPLETE * (method in standings.incomplete)
        for method in standings.ranked
    ]


def _colours(comparison: Comparison, standings: Standings) -> list[str]:
    colours = {"user": ROSE, "reference": "0.5"}
    return [colours.get(comparison.methods[name]["group"], BLUE) for name in standings.ranked]


def _with_notes(caption: str, comparison: Comparison, *tasks: Standings) -> str:
    methods = [method for standings in tasks for method in standings.ranked]
    notes = wording.name_notes(comparison, methods)
    if any(standings.incomplete for standings in tasks):
        notes.append(f"{wording.INCOMPLETE} Has no result on some series, which count as zero.")
    return " ".join([caption, *notes])
