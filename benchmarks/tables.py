"""A part's rows as Markdown, and their place in the docs."""

import re
from pathlib import Path

from benchmarks.measuring import Row
from kcsr.harness._store.files import write_text


def markdown(rows: list[Row]) -> str:
    """A line for each check and a column for each case; rows without a case go below."""
    with_case = [row for row in rows if row["case"]]
    groups = [with_case, [row for row in rows if not row["case"]]]
    return "\n".join(_table(group) for group in groups if group)


def fill_in(page: Path, part: str, table: str) -> None:
    """Replace what stands between the part's two markers, if the page has them."""
    opening, closing = f"<!-- benchmark: {part} -->\n", "<!-- end of benchmark -->"
    text = page.read_text(encoding="utf-8")
    if opening in text:
        filled = f"{opening}{table}{closing}"
        write_text(page, re.sub(f"{opening}.*?{closing}", lambda _: filled, text, flags=re.DOTALL))


def _table(rows: list[Row]) -> str:
    cases = list(dict.fromkeys(row["case"] for row in rows))
    cells = {(row["check"], row["case"]): _cell(row) for row in rows}
    lines = [["", *(case or "Measured" for case in cases)], ["---", *["--:"] * len(cases)]]
    for check in dict.fromkeys(row["check"] for row in rows):
        lines.append([check, *(cells.get((check, case), "") for case in cases)])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _cell(row: Row) -> str:
    if row["measured"] is None:
        return ""
    notes = []
    if row["lowest"] is not None:
        notes.append(f"{_number(row['lowest'])} to {_number(row['highest'])}")
    if row["target"]:
        notes.append(f"target {row['target']}" + ("" if row["met"] else ", **missed**"))
    cell = f"{_number(row['measured'])} {row['unit']}".strip()
    return f"{cell} ({'; '.join(notes)})" if notes else cell


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
