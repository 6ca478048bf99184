"""From the lines of a live input to samples. A malformed line is reported and skipped."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from kcsr._cli.following import Line, Report
from kcsr._cli.live_columns import Columns, Sample
from kcsr._cli.live_records import Record, format_of, holds_values
from kcsr._readers.table import Options

JUDGED_ROWS = 8  # no change can show in fewer, so waiting for them delays no alarm
MOST_FIRST_LINES = 1000


def read_live(
    batches: Iterator[list[Line]], options: Options, report: Report
) -> tuple[Columns, Iterator[list[Sample]]]:
    """Waits for the first rows. The samples then come in batches, as their lines do."""
    first, rest = _first_lines(batches)
    texts = [line.text for line in first]
    trial, records = format_of(texts, options), list[Record | None]()
    for text in texts:
        with suppress(ValueError):  # it is reported below, in its turn
            records.append(trial.record(text))
    columns, form = Columns(list(filter(None, records)), options), format_of(texts, options)

    def samples(lines: list[Line]) -> Iterator[Sample]:
        for line in lines:
            try:
                if (record := form.record(line.text)) is not None:
                    yield columns.sample(record)
            except ValueError as error:
                report(f"line {line.number} is skipped: {error}")

    return columns, filter(None, map(list, map(samples, chain([first, rest], batches))))


def _first_lines(batches: Iterator[list[Line]]) -> tuple[list[Line], list[Line]]:
    """Always the same ones, however they arrive; and those that came with them."""
    lines: list[Line] = []
    filled: list[int] = []
    for batch in batches:
        filled += [at for at, line in enumerate(batch, len(lines)) if holds_values(line.text)]
        lines += batch
        if len(filled) >= JUDGED_ROWS or len(lines) >= MOST_FIRST_LINES:
            break
    if not filled:
        raise ValueError(
            f"its first {len(lines):,} lines hold no number" if lines else "it is empty"
        )
    end = filled[:JUDGED_ROWS][-1] + 1
    return lines[:end], lines[end:]
