"""Write the leaderboard's tables, figures and page."""

import shutil
from html import escape
from pathlib import Path

from kcsr.harness._present.leaderboard.findings import summary
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.leaderboard.tables import tables_of
from kcsr.harness._present.tables.save import save_tables
from kcsr.harness._store.files import write_text


def write_leaderboard(results: Path, figures: Path) -> None:
    comparison = Comparison(results)
    folder = results / "compare" / "tables"
    shutil.rmtree(folder, ignore_errors=True)  # an earlier run may have had another task
    tables = [
        table for task in comparison.tasks for table in tables_of(comparison, task) if table.panels
    ]
    save_tables(tables, folder)
    write_text(folder / "summary.md", summary(comparison))
    write_text(results / "compare" / "report.html", f"<pre>{escape(summary(comparison))}</pre>")
