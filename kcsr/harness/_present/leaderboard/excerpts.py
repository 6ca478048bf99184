"""The leaderboard's text that `publish` writes into the documentation, between its markers."""

from collections import ChainMap
from collections.abc import Callable
from functools import partial

from kcsr.harness._present.leaderboard import figures, tables, wording
from kcsr.harness._present.leaderboard.standings import TITLES
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables import markdown, writer
from kcsr.harness._present.tables.table import Column

N_LEADERS = 3
FIGURES = "../figures/published/compare"  # as seen from docs/


def _short(comparison: Comparison) -> str:
    """Both tasks side by side on the leading half, for the best methods and the references."""
    if not comparison.tasks:
        return "No method was ranked."
    lead, peers, chosen = comparison.leading, comparison.in_groups("peer"), {"Auto"}
    for standings in lead:
        chosen.update(standings.ranked[:N_LEADERS])
        chosen.update([name for name in standings.ranked if name in peers][:N_LEADERS])
    ranked = dict.fromkeys(name for standings in lead for name in standings.ranked)
    methods = [name for name in ranked if name in chosen and name not in wording.REFERENCES]
    methods += [name for name in wording.REFERENCES if name in ranked]
    columns = [Column(TITLES[one.count].capitalize(), one.texts("covering"), max) for one in lead]
    columns += [Column("False alarms", one.texts) for one in tables.alarm_shares(comparison)[1][:1]]
    columns.append(Column("Time (s)", ChainMap(*(dict(one.times().texts) for one in lead))))
    notes = [
        f"Mean covering on the {lead[0].split} half ({lead[0].votes}), with the number of "
        f"segments unknown or given. {wording.COVERING} Shown are Auto, the {N_LEADERS} best "
        f"methods of each column, the {N_LEADERS} best from other libraries, and references that "
        "ignore the data. False alarms: the share of generated series without a change that a "
        "method cuts. Time is per series.",
        *wording.mark_notes(comparison, lead, methods),
    ]
    if wording.power_notes(lead[:1]):
        notes.append(f"With only {lead[0].votes}, no lead is statistically significant.")
    if "reused" in columns[-1].cells(methods):
        notes.append("A reused run's time is left out, as it may be another machine's.")
    panel = comparison.panel("", methods, columns)
    return f"{markdown.grid(panel)}\n\n{markdown.paragraph(' '.join(notes))}"


def _full(count: str, comparison: Comparison) -> str:
    """A task's leaderboard and figures. The reasons for lost runs stay in the table's own file."""
    if not (halves := comparison.tasks.get(count)):
        return "No method entered this task."
    blocks = [markdown.grids(tables.leaderboard(comparison, count).panels)]
    blocks.append(markdown.bullets(wording.mark_notes(comparison, halves, halves[0].methods)))
    for name, title, _ in figures.task_jobs(comparison, halves[0]):
        blocks.append(f"![{title}]({FIGURES}/{name}.png)")
    return "\n\n".join(filter(None, blocks))


def _false_alarms(comparison: Comparison) -> str:
    table = tables.false_alarms(comparison)
    grid = markdown.grid(table.panels[0]) if table.panels else "Not measured."
    return f"{grid}\n\n{markdown.bullets(table.notes)}".strip()


EXCERPTS: dict[str, Callable[[Comparison], writer.Excerpt]] = {
    "leaderboard": _short,
    "leaderboard_findings": wording.findings,
    "false_alarms": _false_alarms,
    **{f"leaderboard_{count}": partial(_full, count) for count in TITLES},
}
