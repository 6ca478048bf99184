"""What a column's name suggests. Its values have the last word."""

import re

from kcsr._readers.table import plain

# These can hardly name anything but a clock.
CLOCKS = {"date", "datetime", "timestamp", "time", "year", "month", "day", "hour", "minute"}
CLOCKS |= {"datum", "zeit", "fecha", "doy", "yr", "mnth", "quarter", "season", "week", "weekday"}
CLOCKS |= {"uptime", "millis", "micros"}
# These may: T is as often a temperature.
TIMES = CLOCKS | {"t", "ts", "times", "timestamps", "dates", "epoch", "elapsed"}
TIMES |= {"second", "seconds", "sec", "secs", "ms", "temps", "tiempo"}
TIME_UNITS = {"s", "ms", "us", "μs", "ns", "sec", "seconds", "min", "h", "utc", "unix", "stamp"}
COUNTERS = {"index", "idx", "id", "row", "no", "nr", "#", "frame", "sample", "step", "unnamed"}
COUNTERS |= {"record", "counter", "seq", "packet"}
ROWS = {"id", "row", "unnamed: 0", "rownames", "row.names"}
METERS = {"kwh", "wh", "mwh", "energy", "total", "cumulative", "odometer", "meter", "register"}
LABELS = {"label", "labels"}
CATEGORIES = LABELS | {"class", "classes", "category", "cluster", "annotation", "id"}
# Labels only if their few values come in long runs.
STAGES = {"activity", "target", "segment", "regime", "group", "subject", "trial", "truth"}
CALENDAR = {
    "year": {"year", "yr", "yy", "yyyy", "jahr", "año", "année"},
    "quarter": {"quarter", "qtr"},
    "month": {"month", "mnth", "mon", "mo", "mm", "monat", "mes", "mois"},
    "day": {"day", "dy", "dd", "da", "tag", "día", "dia", "jour"},
    "day of year": {"doy", "day", "dayofyear", "day_of_year", "day of year", "jday", "yday"},
    "day number": {"day", "doy", "jday", "yday", "tag", "jour"},
    "week": {"week", "wk"},
    "hour": {"hour", "hr", "hh", "stunde", "hora", "heure"},
    "hhmm": {"time", "hhmm", "hrmn", "hour", "hr", "zeit"},
    "minute": {"minute", "min", "mn", "mm", "mi"},
    "second": {"second", "sec", "ss"},
}


def words(name: str) -> list[str]:
    """Time (s), time_ms and elapsedTime all hold the word time."""
    return re.findall(r"[^\W\d_]+|^#$", plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))


def is_clock(name: str) -> bool:
    found = set(words(name)) - TIME_UNITS
    return "timestamp" in found or (bool(found) and found <= CLOCKS)
