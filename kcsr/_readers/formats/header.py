"""The names of the columns, from the lines above the data."""

import re
from collections import Counter
from itertools import takewhile

from kcsr._readers.cells import STRAYS, UNIT, is_missing, is_number, is_time, is_value
from kcsr._readers.formats.delimiters import JUDGED_COLUMNS, SPACES, Row, usual_width
from kcsr._readers.names import is_clock

MOST_NAME_LINES = 5
UNIT_CELL = re.compile(
    rf"-|\[.*\]|\(.*\)|{UNIT.pattern}|\S{{1,4}}/\S{{1,4}}"
    r"|TS|RN|\d+[sdn]"  # Campbell's time and record, and the USGS's types
    r"|(?i:deg(rees?)? ?[cf]?|volts?|met(er|re)s|feet|seconds|percent|counts|[dmy]{2,4}\W[dmy].*)"
)
PROSE = re.compile(
    r"(?i)(^| )(an?|and|are|by|for|from|in|is|not|of|the|to|was|were|with) \w\w|[.:]$| = "
)
MARKER = re.compile(r"[#%/!;*]+|~A\w*")  # before the names in other programs' comments
DECLARED_NAME = re.compile(r'@\s*(?:xaxis\s+label|s\d+\s+legend)\s+"(.*)"')  # Grace's .xvg


def directives(lines: list[str]) -> list[str]:
    """The first lines, down to the last one that instructs another program."""
    above = list(takewhile(lambda line: line.startswith(("@", "#", "\n")), lines))
    found = [index for index, line in enumerate(above) if line.startswith(("@", "#! "))]
    is_name = len(found) == 1 and re.match(r"@\w", above[found[0]])  # like @timestamp
    return [] if not found or is_name or above == lines else above[: found[-1] + 1]


def declared_names(lines: list[str]) -> list[str]:
    fields = [line.split()[2:] for line in lines if line.startswith("#! FIELDS ")]  # PLUMED
    return fields[0] if fields else [x[1] for x in map(DECLARED_NAME.match, lines) if x]


def choose_names(above: list[Row], data: list[Row], delimiter: str) -> Row | None:
    """Climb from the data past units and remarks, but not on to titles and groups."""
    widths = {len(row.cells) for row in data}
    width = max(widths, default=0)
    remarks = [row for row in above if row.is_comment or delimiter == SPACES]
    prose = [row for row in remarks if PROSE.search(" ".join(row.cells)) and not _has_clock(row)]
    rows = [row for row in above if row not in prose]
    if delimiter == SPACES:  # any sentence splits into cells
        rows = [row for row in rows if len(_unmarked(row).cells) in widths] or rows[-1:]
    elif not rows and width > 1:
        rows = above
    while len(rows) > 1 and _unmarked(rows[-2]).width <= width + 1:
        upper, lower = (set(_unmarked(row).cells) - {""} for row in rows[-2:])
        n_units = sum(bool(UNIT_CELL.fullmatch(cell)) for cell in lower)
        is_remark = rows[-1].is_comment
        is_adjacent = rows[-1].line == rows[-2].line + 1
        is_fuller = min(len(upper), width) + (2 * n_units >= len(lower)) > len(lower)
        is_likelier = len(upper) >= len(lower) and _has_clock(rows[-2]) and not _has_clock(rows[-1])
        if not ((is_adjacent and is_fuller) or (is_likelier and (is_remark or n_units))):
            break
        rows.pop()
    return _told_apart(rows[-1], above) if rows else None


def _told_apart(header: Row, above: list[Row]) -> Row:
    """Names that repeat take words from the lines next to theirs: x becomes "nose x"."""
    near = sorted(above, key=lambda row: abs(row.line - header.line))[:MOST_NAME_LINES]
    counts = Counter(_spread(header.cells))

    def joined(rows: list[Row]) -> list[str]:
        *groups, lowest = (row.cells for row in sorted(rows))
        parts = zip(header.cells, *map(_spread, groups), lowest, strict=True)
        return [
            own if counts[own] == 1 or not words[-1] else " ".join(filter(None, words))
            for own, *words in parts
        ]

    used = [header]
    for row in (row for row in near if len(row.cells) == len(header.cells)):
        if len(set(joined([*used, row]))) > len(set(joined(used))):
            used.append(row)
    return Row(header.line, joined(used))


def _spread(cells: list[str]) -> list[str]:
    """A merged cell is written once, above the first of its columns."""
    spread = [""]
    for cell in cells:
        spread.append(cell or spread[-1])
    return spread[1:]


def _has_clock(row: Row) -> bool:
    """Whether a cell names a clock, as in a row of names but not in "Date, 2024-01-31"."""
    cells = row.cells[:JUDGED_COLUMNS]
    return any(map(is_clock, cells)) and not any(map(is_value, cells))


def _unmarked(row: Row) -> Row:
    is_marked = len(row.cells) > 1 and MARKER.fullmatch(row.cells[0])
    return Row(row.line, row.cells[1:]) if is_marked else row


def column_names(
    header: Row | None, data: list[Row], delimiter: str, lines: list[str]
) -> list[str]:
    width = usual_width(data)
    names = [*header.cells[:-1], header.cells[-1].rstrip(STRAYS)] if header else []
    if header and delimiter == SPACES and len(names) > width:
        aligned = re.split(r"\s{2,}|\t", lines[header.line - 1].removeprefix("# ").strip())
        names = aligned if len(aligned) == width else _unmarked(Row(0, names)).cells
    if names and len(names) == width - 1 and _are_row_names(data, names[0]):
        return ["", *names]  # R writes no name above them
    if names and all(has_only_a_remark(row.cells, len(names)) for row in data[:1] + data[-1:]):
        width = min(width, len(names))
    if len(names) == width or (len(names) > width and delimiter != SPACES):
        return names
    if header and len(names) > 1 and delimiter != SPACES:
        raise ValueError(
            f"line {header.line} names {len(names)} columns, but line {data[0].line} has "
            f"{len(data[0].cells)}; correct the names, and quote numbers that hold commas"
        )
    return [""] * max(width, len(data[0].cells))


def has_only_a_remark(cells: list[str], width: int) -> bool:
    """Whether what follows a row's last column is text, and so no value that has slipped."""
    if not any(cells[width:]):
        return True
    return not is_value(cells[width]) and (
        is_value(cells[width - 1]) or is_missing(cells[width - 1])
    )


def _are_row_names(data: list[Row], first_name: str) -> bool:
    """Words, or rising whole numbers that are not the clock which the first name announces."""
    first = [row.cells[0] for row in data]
    if not all(map(str.isdecimal, first)):
        return not any(map(is_number, first))
    is_clock_itself = first[0] != "1" and is_clock(first_name) and not is_time(data[0].cells[1])
    return not is_clock_itself and list(map(int, first)) == sorted(set(map(int, first)))
