"""Write a leaderboard's verdict, tables, figures and page."""

import shutil
from itertools import chain
from pathlib import Path

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.figures.save import save_figures
from kcsr.harness._present.leaderboard import (
    in_time,
    tables,
    verdict_tables,
    verdict_wording,
    wording,
)
from kcsr.harness._present.leaderboard.figures import OPENING, figure_jobs
from kcsr.harness._present.leaderboard.series_plots import draw_series, series_plots
from kcsr.harness._present.leaderboard.short import short_leaderboard
from kcsr.harness._present.leaderboard.standings import Comparison, own_folder
from kcsr.harness._present.leaderboard.verdict import Verdict, verdicts_of
from kcsr.harness._present.stored import Record
from kcsr.harness._present.tables import markdown
from kcsr.harness._present.writer import read_figures, save_tables, write_page
from kcsr.harness._store.files import file_name, write_text

LONGEST_FILE_NAME = 200
MOST_PLOTS = 100  # on the page, shared equally among the data sets


def main(job: Folders) -> None:
    comparison = Comparison(Path(job["results"]))
    table_folder = comparison.root / "tables"
    figure_folder = Path(job["figures"]) / comparison.root.relative_to(job["results"])
    for folder in (table_folder, figure_folder):  # an earlier run may have had other tasks or data
        shutil.rmtree(folder, ignore_errors=True)

    verdicts = verdicts_of(comparison)
    sections = list(map(_section, verdicts))
    kinds = [in_time.in_time] if comparison.has_alarms else []
    kinds += [tables.leaderboard, tables.pairs, tables.series]
    by_task = {count: [build(comparison, count) for build in kinds] for count in comparison.tasks}
    alarms = tables.false_alarms(comparison)
    short = short_leaderboard(comparison, [one.method for one in verdicts])
    every = chain(*(one["tables"] for one in sections), [short], *by_task.values(), [alarms])
    save_tables([table for table in every if table.panels], table_folder)
    write_text(table_folder / "summary.md", _summary(comparison, verdicts))

    save_figures(figure_jobs(comparison, verdicts), figure_folder, comparison.folder)
    drawn, _ = read_figures(figure_folder)
    plots = series_plots(comparison)
    for dataset, drawings in plots.items():
        for name, svg in drawings.items():
            stem = file_name(name)[:LONGEST_FILE_NAME]
            write_text(figure_folder / "series" / file_name(dataset) / f"{stem}.svg", svg)

    write_page(
        comparison,
        "leaderboard.html",
        ["count"],
        verdicts=sections,
        remarks=verdict_wording.remarks(comparison, verdicts),
        findings=wording.findings(comparison),
        opening_figure=drawn.get(OPENING),
        tables=by_task,
        figures=drawn,
        false_alarms=alarms,
        plots=plots,
        n_shown=MOST_PLOTS // max(1, len(plots)) or 1,
    )


def summary(results: Path) -> str:
    """What the terminal shows at the end."""
    return (own_folder(results) / "tables" / "summary.md").read_text(encoding="utf-8").strip()


def _section(verdict: Verdict) -> Record:
    """What the page says of the method in focus, in one task."""
    half, method = verdict.half, verdict.method
    extremes: dict[str, list[tuple[str, ...]]] = {"loses": [], "wins": []}
    for sign, drawn in zip([-1, 1], extremes.values(), strict=True):
        for key, rival, lead in verdict.extremes(sign) if verdict.rivals else []:
            svg = draw_series(verdict.comparison, key, [half], [method, rival])
            drawn.append((verdict_tables.signed(lead), rival, svg))
    standing, outcome = verdict_wording.sentences(verdict)
    section = {"half": half, "method": method, "standing": standing, "outcome": outcome}
    return section | {"tables": verdict_tables.tables_of(verdict), "extremes": extremes}


def _summary(comparison: Comparison, verdicts: list[Verdict]) -> str:
    """The verdict comes last, where a terminal leaves it in sight."""
    panels = [tables.overview(comparison, standings) for standings in comparison.standings]
    panels += tables.false_alarms(comparison).panels
    if comparison.has_alarms:
        panels += [in_time.overview(comparison, half) for half in comparison.standings]
    notes = comparison.mark_notes(comparison.standings, list(comparison.methods))
    verdict = verdict_wording.in_words(comparison, verdicts)
    notes = [
        one for one in dict.fromkeys(wording.findings(comparison) + notes) if one not in verdict
    ]
    blocks = [markdown.grids(panels), markdown.bullets(notes)]
    blocks += ["### Verdict", markdown.bullets(verdict)] if verdict else []
    return markdown.joined(*blocks)
