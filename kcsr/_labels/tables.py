"""Tables of intervals: plain ones, and the text that Audacity, ELAN and Raven export."""

import csv
import io
import re
from typing import NamedTuple

from kcsr._labels.choices import one_tier, own_entries
from kcsr._labels.spans import UNITS, Interval, Listing
from kcsr._labels.spellings import CLOCK, NUMBER, is_time, number
from kcsr._readers.names import words

Line = tuple[int, list[str]]  # its number and its cells

STARTS = {"start", "begin", "onset", "from", "first"}
ENDS = {"end", "stop", "offset", "to", "until", "last"}
LENGTHS = {"duration", "length"}
NAMES = ["state", "name", "label", "annotation", "trial_type", "class", "activity", "stage"]
FILES = {"file", "filename", "recording"}
ROWS = {"row", "sample", "index", "idx", "frame"}
SECONDS, MILLISECONDS = {"s", "sec", "secs", "seconds", "ss"}, {"ms", "msec", "milliseconds"}
OTHER_WORDS = {"time", "timestamp", "date", "datetime", "at", "utc", "hh", "mm"}
TIME_WORDS = ROWS | SECONDS | MILLISECONDS | OTHER_WORDS
# Raven's own columns, and the measurements, whose names end in a unit.
NO_NAMES = re.compile(r"selection|view|channel|tier|participant|.*(path|file)|.*\)|.* - .*|")
FRAMES = re.compile(r"\d+(:\d\d){3}")  # ELAN's time code
MOST_TITLE_LINES = 20
# A spreadsheet runs a cell that starts like a formula; an apostrophe in front prevents that.
GUARDED_STARTS = tuple("=+-@'")
NOT_SHARED = (
    "it is given for several recordings, but has no column named file; add one, or give each "
    "recording a file that is named after it"
)


class Header(NamedTuple):
    titles: list[str]
    start: int
    end: int


def guarded(name: str) -> str:
    return f"'{name}" if name.startswith(GUARDED_STARTS) and not NUMBER.fullmatch(name) else name


def _unguarded(cell: str) -> str:
    return cell.removeprefix("'") if cell[1:].startswith(GUARDED_STARTS) else cell


def split_lines(text: str) -> list[Line]:
    """Without empty lines, comments, and the frequencies that Audacity puts below a label."""
    lines = [line for line in text.split("\n")[: 10 * MOST_TITLE_LINES] if line.strip()]
    marks = [mark for mark in "\t;," if 2 * sum(mark in line for line in lines) > len(lines)]
    if _is_audacity(lines[0].split("\t")):  # its quotes are text
        rows = [line.split("\t") for line in text.split("\n")]
    elif marks:
        rows = list(csv.reader(io.StringIO(text), delimiter=marks[0], skipinitialspace=True))
    elif is_time(lines[-1].split()[0]):
        rows = [line.split(maxsplit=2) for line in text.split("\n")]
    else:
        rows = [[line] for line in text.split("\n")]
    stripped = [(place, [cell.strip() for cell in row]) for place, row in enumerate(rows, 1)]
    return [
        (place, cells)
        for place, cells in stripped
        if any(cells) and cells[0] != "\\" and not cells[0].startswith(("# ", "#file:"))
    ]


def read_table(lines: list[Line], tier: str | None, name: str | None, is_shared: bool) -> Listing:
    width = max((len(cells) for _, cells in lines), default=0)
    lines = [(place, cells + [""] * (width + 1 - len(cells))) for place, cells in lines]
    for index, (_, cells) in enumerate(lines[:MOST_TITLE_LINES]):
        if header := _header(cells):
            return _with_header(header, lines[index + 1 :], tier, name, is_shared)
    if is_shared:
        raise ValueError(NOT_SHARED)
    if lines and is_time(lines[0][1][0]) and is_time(lines[0][1][1]):
        return _without_header(lines)
    if lines and (listing := _from_elan(lines, tier)):
        return listing
    raise ValueError(
        "it is no table of intervals: name its columns start, end and name, or export the labels "
        "as text from Audacity, ELAN or Raven, or as JSON from Label Studio"
    )


def _is_audacity(cells: list[str]) -> bool:
    return len(cells) > 1 and all(re.fullmatch(r"-?\d+[.,]\d{6,}", cell) for cell in cells[:2])


def _header(titles: list[str]) -> Header | None:
    starts, ends = _columns(titles, STARTS), _columns(titles, ENDS) or _columns(titles, LENGTHS)
    return Header(titles, starts[0], ends[0]) if starts and ends else None


def _columns(titles: list[str], role: set[str]) -> list[int]:
    """Those named for the role, like "start", "Begin Time (s)" or "end_row"."""
    named = [set(words(title)) for title in titles]
    return [i for i, own in enumerate(named) if own & role and own <= role | TIME_WORDS | {"t"}]


def _with_header(
    header: Header, lines: list[Line], tier: str | None, name: str | None, is_shared: bool
) -> Listing:
    titles = [title.casefold() for title in header.titles]
    lines = [(place, list(map(_unguarded, cells))) for place, cells in lines]
    if file := [index for index, title in enumerate(titles) if title in FILES]:
        own = own_entries([[cells[file[0]]] for _, cells in lines], name, is_shared)
        lines = [lines[index] for index in own]
    elif is_shared:
        raise ValueError(NOT_SHARED)
    if "tier" in titles:
        lines, tier = _of_tier(lines, titles.index("tier"), tier), None
    column = _name_column(header, lines, tier)
    start_words, end_words = (set(words(header.titles[index])) for index in header[1:])
    intervals = _intervals(lines, header.start, header.end, column)
    holds_end = True if "last" in end_words else None
    if end_words & LENGTHS:
        intervals, holds_end = list(map(_with_end, intervals)), False
    if start_words & ROWS or titles[header.start : header.start + 3] == ["start", "end", "length"]:
        return Listing(intervals, ("rows",), holds_end=holds_end)
    if start_words & (SECONDS | MILLISECONDS):
        return Listing(intervals, ("seconds",), 1 if start_words & SECONDS else 1000)
    if start_words & OTHER_WORDS:
        return Listing(intervals, ("times", "seconds"), holds_end=holds_end, prefers_first=True)
    return Listing(intervals, holds_end=holds_end)


def _name_column(header: Header, lines: list[Line], tier: str | None) -> int:
    """The last column is empty, and stands for no names."""
    titles = [title.casefold() for title in header.titles]
    if tier is not None:
        return header.titles.index(one_tier(filter(None, header.titles), tier))
    timed = _columns(header.titles, STARTS | ENDS | LENGTHS)
    filled = [i for i in range(len(titles)) if i not in timed and any(row[i] for _, row in lines)]
    if known := [index for name in NAMES for index in filled if titles[index] == name]:
        return known[0]
    others = [header.titles[index] for index in filled if not NO_NAMES.fullmatch(titles[index])]
    return header.titles.index(one_tier(others, None)) if others else -1


def _with_end(interval: Interval) -> Interval:
    """Its `end` is a length."""
    for cell in (interval.start, interval.end):
        if not (NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell)):
            raise ValueError(f"{interval.place} has {cell!r}, but a start and a length are numbers")
    return interval._replace(end=str(round(number(interval.start) + number(interval.end), 9)))


def _without_header(lines: list[Line]) -> Listing:
    intervals = _intervals(lines, 0, 1, 2)
    if _is_audacity(lines[0][1]):
        return Listing(intervals, ("seconds",))
    return Listing(intervals, UNITS, holds_end=None)


def _from_elan(lines: list[Line], tier: str | None) -> Listing | None:
    """The tier and participant; begin, end and maybe duration, each in the chosen styles; text."""
    styles = list(map(_style, lines[0][1]))
    start = next((index for index, style in enumerate(styles[1:3], 1) if style), None)
    if start is None or styles[start] not in styles[start + 1 :]:
        return None
    if styles[start] == "frames":
        raise ValueError("its times are in frames; export them as hh:mm:ss.ms, ss.msec or msec")
    count = styles[start + 1 :].index(styles[start]) + 1
    end, text = start + count, start + 2 * count
    if text + count < len(styles) - 1 and styles[text] == styles[start]:
        text += count  # beyond the duration
    intervals = _intervals(_of_tier(lines, 0, tier), start, end, min(text, len(styles) - 1))
    return Listing(intervals, ("seconds",), 1000 if styles[start] == "whole" else 1)


def _style(cell: str) -> str | None:
    if NUMBER.fullmatch(cell):
        return "whole" if cell.isdecimal() else "decimal"
    return "clock" if CLOCK.fullmatch(cell) else "frames" if FRAMES.fullmatch(cell) else None


def _of_tier(lines: list[Line], column: int, tier: str | None) -> list[Line]:
    tier = one_tier((cells[column] for _, cells in lines), tier)
    return [(place, cells) for place, cells in lines if cells[column] == tier]


def _intervals(lines: list[Line], start: int, end: int, name: int) -> list[Interval]:
    return [Interval(f"line {place}", row[start], row[end], row[name]) for place, row in lines]
