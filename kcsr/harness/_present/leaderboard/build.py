"""Write the leaderboard's tables, figures and page."""

import shutil
from pathlib import Path

from kcsr.harness._present.figures.save import save_figures
from kcsr.harness._present.leaderboard.figures import OPENING, figure_jobs
from kcsr.harness._present.leaderboard.findings import findings, summary
from kcsr.harness._present.leaderboard.series_plots import series_plots
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.leaderboard.tables import tables_of
from kcsr.harness._present.page import read_figures, render
from kcsr.harness._present.provenance import provenance
from kcsr.harness._present.tables.save import save_tables
from kcsr.harness._store.files import file_name, write_text

LONGEST_FILE_NAME = 200


def write_leaderboard(results: Path, figures: Path) -> None:
    comparison = Comparison(results)
    table_folder, figure_folder = results / "compare" / "tables", figures / "compare"
    for folder in (table_folder, figure_folder):  # an earlier run may have had other tasks or data
        shutil.rmtree(folder, ignore_errors=True)

    tables = {task: tables_of(comparison, task) for task in comparison.tasks}
    save_tables([table for own in tables.values() for table in own], table_folder)
    write_text(table_folder / "summary.md", summary(comparison))

    save_figures(figure_jobs(comparison), figure_folder, results)
    drawn, _ = read_figures(figure_folder)
    plots = series_plots(comparison)
    for dataset, drawings in plots.items():
        for name, svg in drawings.items():
            stem = file_name(name)[:LONGEST_FILE_NAME]
            write_text(figure_folder / "series" / file_name(dataset) / f"{stem}.svg", svg)

    sections = [
        {
            "count": task.count,
            "title": task.title,
            "tables": tables[task],
            "figures": [one for name, one in drawn.items() if name.endswith(task.count)],
        }
        for task in comparison.tasks
    ]
    page = render(
        "leaderboard.html",
        findings=findings(comparison),
        opening_figure=drawn.get(OPENING),
        tasks=sections,
        plots=plots,
        **provenance(comparison, comparison.runs, ["count"]),
    )
    write_text(results / "compare" / "report.html", page)
