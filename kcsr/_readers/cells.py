"""What a cell of text holds: a number in some country's spelling, a time, or nothing."""

import re
from collections.abc import Iterable
from unicodedata import normalize

MISSING = re.compile(
    r"|-*|[–—?.]|[-+]?nan|n[/.]?a\.?|<na>|nat|null|none|nil|missing|\\n"
    r"|#+|\*+|#[\w/ ]+[!?]|#n/?[av]",
    re.IGNORECASE,
)
_MONTHS = "jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
MONTHS = [re.compile(month) for month in _MONTHS.split("|")]
_MONTH = rf"(?:{_MONTHS})[a-z]*\.?"
_DATE = (
    r"\d{1,4}(?P<mark>[-/.]) ?\d{1,2}(?P=mark) ?\d{1,4}\.?|\d{4}[-/]\d\d?|\d\d?/\d{4}"
    rf"|\d{{4}}[- ]?[qw]\d\d?|q[1-4][- ]\d{{4}}|\d{{4}}年.*|\d{{8}}(?=t)"
    rf"|(?:\d{{1,4}}\.?[-/ ]?)?{_MONTH}[-/ ]?\d{{1,4}}(?:,? \d{{4}}|[-/]\d{{2,4}})?"
)
_CLOCK = r"\d+:\d\d(?::\d\d)?(?:[.,:]\d+)?(?: ?[ap]m)?(?: ?[a-z]{1,4})?(?: ?[-+]\d\d:?\d*)?"
TIME = re.compile(
    rf"(?:[a-z]{{3,9}},? )??(?:{_DATE})(?:(?:,? +|[t_]){_CLOCK}(?: \d{{4}})?|t\d+z?)?"
    rf"|(?:\d+ days? )?{_CLOCK}",
    re.IGNORECASE,
)
WORDS = {"true": 1.0, "false": 0.0} | {
    sign + word: float(f"{sign}inf") for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")
}
# 1,234 is a little over one in some countries, and over a thousand in others.
AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
UNIT = re.compile(
    r"[nµμumckMG]?(?:s|m|g|l|L|V|A|W|Wh|Hz|Pa|N|J|T|B|bar)(?:/(?:s|s2|s²|s\^2|h|l|L|m3|m³))?"
    r"|[°º] ?[CF]?|K|h|min|sec|deg|rad|hPa|dB|bpm|rpm|ppm|mmHg|mph|ft|lbs?|EUR|USD|GBP|%"
)
_WITH_UNIT = re.compile(rf"(.*\d)(?: |(?=°))({UNIT.pattern})")
# A number with a qualifier is a faulty value, and no column's name.
QUALIFIED = re.compile(
    r"(?:(?:about|approx|ca|circa|est)\.? |[~≈] ?)[-+]?[\d.,]+|[-+]?[\d.,]+ ?[*?]+", re.I
)
LIMIT = re.compile(r"^[<>≤≥]=? ?(?=[-+.,]?\d)")  # before a reading beyond an instrument's range
STRAYS = ";|\\"  # that a logger or a copy leaves at the end of a line
_DECORATION = re.compile(r"^'|[$€£¥%] ?| [$€£¥%]")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{decimal}]?\d)(?P<whole>\d*|{grouped})"
        rf"(?:[{decimal}](?P<fraction>\d*))?(?:[eEdD](?P<exponent>[-+]?\d+))?"
    )


NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def tidy(cell: str) -> str:
    """Without spaces around it, currency, percent signs and typographers' characters."""
    if not cell.isascii():
        cell = normalize("NFKC", cell).replace("−", "-").replace("–", "-").strip("\u200b\ufeff")
    cell = _DECORATION.sub("", cell.strip().rstrip(STRAYS))
    if cell[:1] + cell[-1:] == "()":  # accountants' two ways to write a minus
        return f"-{cell[1:-1]}"
    return f"-{cell[:-1]}" if cell.endswith("-") else cell


def split_unit(cell: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(cell.strip().replace("\xa0", " "))
    return (match[1], match[2]) if match else (cell, "")


def to_number(cell: str, decimal: str) -> float | None:
    cell = tidy(cell)
    if not (match := NUMBER[decimal].fullmatch(cell)):
        return WORDS.get(cell.lower())
    whole = "".join(filter(str.isdecimal, match["whole"]))
    return float(f"{match['sign']}{whole}.{match['fraction'] or 0}e{match['exponent'] or 0}")


def is_number(cell: str) -> bool:
    if NUMBER["."].fullmatch(cell):  # the usual case, at a tenth of the cost
        return True
    number, _ = split_unit(cell)
    return any(to_number(number, decimal) is not None for decimal in NUMBER)


def is_time(cell: str) -> bool:
    return bool(TIME.fullmatch(cell.strip()))


def is_value(cell: str) -> bool:
    return is_number(LIMIT.sub("", cell)) or is_time(cell)


def is_missing(cell: str) -> bool:
    return bool(MISSING.fullmatch(cell.strip()))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark under which more of the cells are numbers; None if they do not tell."""
    votes = sum(
        (to_number(number, ".") is not None) - (to_number(number, ",") is not None)
        for number, _ in map(split_unit, cells)
        if "." in number or "," in number
    )
    return None if votes == 0 else "." if votes > 0 else ","
