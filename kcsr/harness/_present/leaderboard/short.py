"""A leaderboard that fits one column of a two-column page."""

import pandas as pd

from kcsr.harness._present.leaderboard.standings import Comparison
from kcsr.harness._present.tables.table import Table

N_LEADERS = 10
LONGEST_NAME = 20


def short_leaderboard(comparison: Comparison, focus: list[str]) -> Table:
    """Each task's leaders, the methods in `focus` and the references, on the leading half."""
    halves = [half for half in comparison.leading if half.split == comparison.leading[0].split]
    chosen = {name for half in halves for name in half.ranked[:N_LEADERS]}
    chosen |= {*focus, *comparison.in_groups("reference")}
    ranked = dict.fromkeys(name for half in halves for name in half.ranked)
    methods = [name for name in ranked if name in chosen]

    columns = [half.scores(half.task.capitalize() if halves[1:] else "Covering") for half in halves]
    columns = [one._replace(header=one.header.removeprefix("Count ").title()) for one in columns]
    measures = {half.suffix: half.overall["covering"] for half in halves}
    if len(halves) == 1 and halves[0].has("named_accuracy"):
        columns.append(halves[0].scores("Named states", "named_accuracy"))
        measures["named_accuracy"] = halves[0].overall["named_accuracy"]
    panel = comparison.panel("", methods, columns, shorten=_shortened)
    data = pd.DataFrame(measures).reindex(methods).rename_axis("method").reset_index()
    where = "; ".join(f"{half.title}, {half.votes}" for half in halves)
    caption = f"Mean covering ({where}) of {len(methods)} of {len(ranked)} methods; 1 is best."
    notes = comparison.mark_notes(halves, methods)
    return Table("leaderboard_short", "Leaderboard", caption, [panel] * bool(methods), notes, data)


def _shortened(name: str) -> str:
    """In the middle, since variants often differ only at the end."""
    kept = LONGEST_NAME // 2 - 1
    return name if len(name) <= LONGEST_NAME else f"{name[:kept]}…{name[-kept:]}"
