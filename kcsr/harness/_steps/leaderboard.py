"""Write the leaderboard's tables, figures and page."""

import shutil
from itertools import chain
from pathlib import Path

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.figures.save import save_figures
from kcsr.harness._present.leaderboard import tables, wording
from kcsr.harness._present.leaderboard.figures import OPENING, figure_jobs
from kcsr.harness._present.leaderboard.series_plots import series_plots
from kcsr.harness._present.leaderboard.standings import TITLES, Comparison
from kcsr.harness._present.tables import markdown
from kcsr.harness._present.writer import read_figures, save_tables, write_page
from kcsr.harness._store.files import file_name, write_text

LONGEST_FILE_NAME = 200
MOST_PLOTS = 100  # on the page, shared equally among the data sets


def main(job: Folders) -> None:
    results, figures = Path(job["results"]), Path(job["figures"])
    comparison = Comparison(results)
    table_folder, figure_folder = results / "compare" / "tables", figures / "compare"
    for folder in (table_folder, figure_folder):  # an earlier run may have had other tasks or data
        shutil.rmtree(folder, ignore_errors=True)

    kinds = tables.leaderboard, tables.pairs, tables.series
    by_task = {count: [build(comparison, count) for build in kinds] for count in comparison.tasks}
    alarms = tables.false_alarms(comparison)
    save_tables([one for one in chain(*by_task.values(), [alarms]) if one.panels], table_folder)
    write_text(table_folder / "summary.md", _summary(comparison))

    save_figures(figure_jobs(comparison), figure_folder, results)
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
        findings=wording.findings(comparison),
        opening_figure=drawn.get(OPENING),
        titles=TITLES,
        tables=by_task,
        figures=drawn,
        false_alarms=alarms,
        plots=plots,
        n_shown=MOST_PLOTS // max(1, len(plots)) or 1,
    )


def summary(results: Path) -> str:
    """What the terminal shows at the end."""
    return (results / "compare" / "tables" / "summary.md").read_text(encoding="utf-8").strip()


def _summary(comparison: Comparison) -> str:
    panels = [tables.overview(comparison, standings) for standings in comparison.standings]
    panels += tables.false_alarms(comparison).panels
    notes = comparison.mark_notes(comparison.standings, list(comparison.methods))
    return f"{markdown.grids(panels)}\n\n{markdown.bullets(wording.findings(comparison) + notes)}\n"
