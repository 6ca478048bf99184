"""The leaderboard's text that `publish` writes into the documentation, between its markers."""

from collections.abc import Callable
from functools import partial

from kcsr.harness._present.leaderboard import tables, wording
from kcsr.harness._present.leaderboard.findings import findings
from kcsr.harness._present.leaderboard.standings import TITLES, Standings
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables import markdown
from kcsr.harness._present.tables.excerpts import MARKED
from kcsr.harness._present.tables.table import from_columns
from kcsr.harness._present.tables.wording import NONE

N_LEADERS = 3
FIGURES = "../figures/published/compare"  # as seen from docs/


def fill_in(text: str, comparison: Comparison) -> str:
    return MARKED.sub(
        lambda found: (
            f"{found[1]}\n{EXCERPTS[found[2]](comparison)}\n\n{found[3]}"
            if found[2] in EXCERPTS
            else found[0]
        ),
        text,
    )


def _short(comparison: Comparison) -> str:
    """Both tasks side by side, for the leading methods and the references."""
    if not comparison.tasks:
        return "No method was run."
    methods = list(
        dict.fromkeys(m for task in comparison.tasks for m in _leading(comparison, task))
    )
    methods += [name for name in wording.REFERENCES if name in comparison.methods]
    columns = [("Method", [wording.name_text(comparison, method) for method in methods])]
    times: dict[str, str] = {}
    for task in comparison.tasks:
        for dataset, texts in tables.covering_columns(task, intervals=False)[-len(task.datasets) :]:
            own = dict(zip(task.methods, texts, strict=True))
            columns.append((f"{dataset}, {task.count}", [own.get(m, NONE) for m in methods]))
        times = dict(zip(task.methods, tables.time_column(task)[1], strict=True)) | times
    columns.append(("Time (s)", [times.get(method, NONE) for method in methods]))
    notes = [
        "Mean covering (1 is best) with the number of segments unknown or given, and the time per "
        f"series in a method's first task. Shown: each task's {N_LEADERS} best methods, its best "
        "peer, the best on each data set, and the references, which ignore the data.",
        *wording.name_notes(comparison, methods),
    ]
    if any(method in task.incomplete for task in comparison.tasks for method in methods):
        notes.append(wording.INCOMPLETE_NOTE)
    return f"{markdown.grid(from_columns('', columns))}\n\n{markdown.paragraph(' '.join(notes))}"


def _leading(comparison: Comparison, standings: Standings) -> list[str]:
    ranked = [name for name in standings.ranked if name not in wording.REFERENCES]
    peers = [name for name in ranked if comparison.methods[name]["group"] == "peer"]
    winners = [own["covering"].fillna(0).idxmax() for own in standings.by_dataset.values()]
    return [name for name in ranked if name in {*ranked[:N_LEADERS], *peers[:1], *winners}]


def _full(count: str, comparison: Comparison) -> str:
    """A task's leaderboard and figures. The reasons for lost runs stay in the table's own file."""
    task = next((task for task in comparison.tasks if task.count == count), None)
    if task is None:
        return "No method entered this task."
    blocks = [markdown.grid(panel) for panel in tables.leaderboard(comparison, task).panels]
    blocks.append(markdown.paragraph(" ".join(tables.mark_notes(comparison, task))))
    if task.is_testable:
        blocks += [
            f"![Critical differences]({FIGURES}/critical_difference_{count}.png)",
            f"![Covering against time]({FIGURES}/covering_against_time_{count}.png)",
        ]
    return "\n\n".join(filter(None, blocks))


EXCERPTS: dict[str, Callable[[Comparison], str]] = {
    "leaderboard": _short,
    "leaderboard_findings": lambda comparison: markdown.bullets(findings(comparison)),
    **{f"leaderboard_{count}": partial(_full, count) for count in TITLES},
}
