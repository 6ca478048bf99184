"""Label Studio's JSON for time series. A region holds the samples at both of its ends."""

import json
from collections.abc import Iterator
from typing import Any

from kcsr._labels.choices import one_tier, own_entries
from kcsr._labels.spans import Interval, Listing

KIND = "timeserieslabels"
# The names in Label Studio's template "Time Series Labeling".
CONTROL, OBJECT, ADDRESS = "label", "ts", "csv_url"
OWN_KEYS = ("created_at", "updated_at", "annotator")  # beside a task's data in JSON-MIN

Region = tuple[str, dict[str, Any]]  # the name of its control, and its value


def read_export(text: str, tier: str | None, name: str | None, is_shared: bool) -> Listing:
    try:
        content = json.loads(text)
    except ValueError as error:
        raise ValueError(f"it is no valid JSON: {error}") from error
    try:
        tasks = content if isinstance(content, list) else [content]
        own = own_entries(list(map(_addresses, tasks)), name, is_shared)
        regions = list(_regions(tasks[own[-1]])) if own else []
        tier = one_tier((control for control, _ in regions), tier) if regions else None
        intervals = [
            _interval(f"region {number}", value)
            for number, (control, value) in enumerate(regions, 1)
            if control == tier
        ]
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"it is not Label Studio's JSON for time series ({error!r})") from error
    return Listing(intervals, ("times", "rows"), holds_end=True, prefers_first=True)


def as_export(regions: list[tuple[object, object, str]], address: str) -> str:
    """One task, whose regions (first time, last time, name) are a prediction to be corrected."""
    result = [
        {
            "id": f"segment{number}",
            "from_name": CONTROL,
            "to_name": OBJECT,
            "type": KIND,
            "value": {"start": start, "end": end, "instant": start == end, KIND: [name]},
        }
        for number, (start, end, name) in enumerate(regions)
    ]
    task = {
        "data": {ADDRESS: address},
        "predictions": [{"model_version": "kcsr", "result": result}],
    }
    return json.dumps([task], indent=1, ensure_ascii=False) + "\n"


def _addresses(task: dict[str, Any]) -> list[str]:
    data = task.get("data", task)
    return [value for key, value in data.items() if isinstance(value, str) and key not in OWN_KEYS]


def _regions(task: dict[str, Any]) -> Iterator[Region]:
    """Of the last annotation that was not skipped, or else of the last prediction."""
    made = task.get("annotations") or task.get("completions") or []
    # An export may list its predictions by number alone.
    predicted = [one for one in task.get("predictions") or [] if isinstance(one, dict)]
    for answer in ([one for one in made if not one.get("was_cancelled")] or predicted)[-1:]:
        for region in answer["result"]:
            if region.get("type") == KIND:
                yield region.get("from_name", CONTROL), region["value"]
    for control, values in task.items():  # JSON-MIN
        for value in values if isinstance(values, list) else []:
            if isinstance(value, dict) and KIND in value:
                yield control, value


def _interval(place: str, value: dict[str, Any]) -> Interval:
    names = [str(name).strip() for name in value.get(KIND) or [""]]
    if len(names) > 1:
        raise ValueError(f"{place} has the labels {' and '.join(names)}, but a sample has one")
    return Interval(place, str(value["start"]), str(value["end"]), names[0])
