"""A change as a short sentence, like "2025-01-30 04:00  busy: level 7.0 → 15.1"."""

import math
from typing import TypedDict


class Change(TypedDict):
    position: int
    time: str | float | None
    kind: str
    channel: str
    before: float | None
    after: float | None
    probability: float


def sentence(change: Change, time_unit: str | None, time_column: str | None) -> str:
    when = f"row {change['position']}" if change["time"] is None else change["time"]
    kind, before, after = change["kind"], change["before"], change["after"]
    if before is None or after is None:
        return f"{when}  {change['channel']}: {kind} changes"
    # Two digits of the difference, and of a size that must not read as none.
    sizes = [after - before, *([before, after] if kind in ("spread", "rhythm") else [])]
    finest = max(min(map(abs, sizes)), abs(after - before) / 1000) or 1.0
    numbers = " → ".join(_rounded(value, finest) for value in (before, after))
    one = time_unit or f"unit of {time_column}"
    several = f"{time_unit}s" if time_unit else f"units of {time_column}"
    unit = {"slope": f" per {one}", "rhythm": f" {several} a cycle"}.get(kind, "")
    return f"{when}  {change['channel']}: {kind} {numbers}{unit}"


def _rounded(value: float, finest: float) -> str:
    last = math.floor(math.log10(min(finest, 1e308))) - 1
    if -7 < last < 9:
        return f"{value:z.{max(0, -last)}f}"
    return f"{value:.{max(1, math.floor(math.log10(abs(value) or finest)) - last + 1)}g}"
