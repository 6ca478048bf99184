"""`kcsr watch`: print each change of a live input as soon as it is announced."""

import argparse
import json
import math
from collections import deque
from typing import Any

import numpy as np

from kcsr._cli.following import follow
from kcsr._cli.live_columns import Columns, Sample
from kcsr._cli.live_samples import read_live
from kcsr._cli.messages import printable, say, with_flags
from kcsr._cli.sentences import Change, sentence
from kcsr._cli.watch_arguments import READING
from kcsr._readers.table import Options, listing
from kcsr._stream.history import KEPT
from kcsr._stream.segmenter import StreamSegmenter

MOST_AT_ONCE = 1024  # samples; what a file holds already is not read to its end before a word


def run(arguments: argparse.Namespace) -> int:
    def report(line: str) -> None:
        say(f"{arguments.file}: warning: {with_flags(line)}")

    stream = StreamSegmenter(random_state=arguments.seed)
    if arguments.threshold is not None:
        stream.threshold = arguments.threshold
    stream.update([])  # checks the arguments before any wait for input
    options = Options(**{name: getattr(arguments, name) for name in READING})
    columns, batches = read_live(follow(arguments.file, report), options, report)
    for line in [] if arguments.quiet else _account(columns):
        say(f"{arguments.file}: {line}")
    recent: deque[Sample] = deque(maxlen=KEPT + MOST_AT_ONCE)
    for batch in batches:
        for first in range(0, len(batch), MOST_AT_ONCE):
            recent += (samples := batch[first : first + MOST_AT_ONCE])
            times = np.array([one.time for one in samples]) if columns.times else None
            found = stream.update([one.values for one in samples], times=times).to_dict("records")
            for row, alarm in zip(found, stream.alarms_[-len(found) :].tolist(), strict=False):
                change = _change(row, recent[row["position"] - stream.n_samples_seen_], columns)
                line = sentence(change, stream.time_unit_, " ".join(columns.times))
                facts = {**change, "time_unit": stream.time_unit_, "alarm": alarm}
                print(json.dumps(facts) if arguments.json else printable(line), flush=True)
    return 0


def _account(columns: Columns) -> list[str]:
    parts = {
        "watching the columns": columns.channels,
        "times from column": columns.times,
        "columns left out:": [f"{name} ({why})" for name, why in columns.left_out.items()],
    }
    return [f"{words} {listing(names)}" for words, names in parts.items() if names]


def _change(row: dict[Any, Any], sample: Sample, columns: Columns) -> Change:
    return Change(
        position=row["position"],
        time=sample.written_time,
        kind=row["kind"],
        channel=columns.channels[row["channel"]],
        before=row["before"] if math.isfinite(row["before"]) else None,
        after=row["after"] if math.isfinite(row["after"]) else None,
        probability=row["probability"],
    )
