"""Reading an input that is still being written."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcsr._cli import following
from kcsr._cli.following import Line, follow
from kcsr._cli.live_samples import read_live
from kcsr._readers.table import Options

NOISE = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3]


def read(lines, **options):
    reports = []
    batches = ([Line(number, text)] for number, text in enumerate(lines, 1))
    columns, samples = read_live(batches, Options(**options), reports.append)
    return columns, [one for batch in samples for one in batch], reports


def rows(pattern):
    return [pattern.replace("I", str(i)).replace("X", str(x)) for i, x in enumerate(NOISE)]


@pytest.mark.parametrize(
    ("header", "pattern", "channels", "last_time"),
    [
        ([], "X", ["0"], None),
        ([], "X,7", ["0", "1"], None),
        ([], "170000000I X", ["1"], 1700000009),
        (["# a logger", "time,ch1,note", "s,V,"], "I.5,X,fine", ["ch1"], 9.5),
        (["id;when;T"], "I;2025-01-31 10:00:0I;X,0", ["T"], "2025-01-31 10:00:09"),
        (["day\tclock\tv"], "31.01.2025\t10:0I\tX", ["v"], "31.01.2025 10:09"),
        (["a,a"], "X,1", ["a", "1"], None),
        ([], '{"ts": I, "acc": {"x": X, "y": null}, "unit": "g"}', ["acc.x", "acc.y"], 9),
        ([], '{"at": "2025-01-31T10:00:0IZ", "v": "X"}', ["v"], "2025-01-31T10:00:09Z"),
        ([], "[X, NaN]", ["0", "1"], None),
    ],
)
def test_layouts(header, pattern, channels, last_time):
    columns, samples, reports = read(header + rows(pattern))
    assert (columns.channels, reports) == (channels, [])
    assert [one.values[0] for one in samples] == NOISE
    assert samples[-1].written_time == last_time
    assert last_time is None or (np.diff([one.time for one in samples]) > 0).all()


def test_a_rising_measurement_stays_a_channel():
    assert read(["level,b", *rows("I,X")])[0].channels == ["level", "b"]
    assert read(rows("I"))[0].channels == ["0"]


@pytest.mark.parametrize("place", [1, 4, 11])
@pytest.mark.parametrize(
    ("bad", "why"), [("5", "1 cells, not 2"), ("5,oops", "holds 'oops'"), ("?,5", "is no time")]
)
def test_a_malformed_line_is_reported_and_skipped(place, bad, why):
    lines = ["time,v", *rows("I,X")]
    _, samples, reports = read([*lines[:place], bad, *lines[place:]])
    assert [one.values for one in samples] == [[x] for x in NOISE]
    assert len(reports) == 1 and f"line {place + 1} " in reports[0] and why in reports[0]


def test_malformed_json():
    _, samples, reports = read([": 1}", *rows('{"v": X}'), '{"v": ', "[" * 9999, '{"w": 1}'])
    assert len(samples) == len(NOISE)
    assert [report.split()[1] for report in reports] == ["1", "12", "13", "14"]


def test_holes_options_and_a_header_that_returns():
    lines = ["a,b,c", *rows("X,I,1"), "c,b,a", "1,10,-999.0", "1,11,", "1,12,inf", "1,13,7"]
    _, samples, reports = read(lines, columns=["a"], time_column="b", missing_codes=["-999"])
    assert [math.isnan(one.values[0]) for one in samples[-4:]] == [True, True, True, False]
    assert (samples[-1], reports) == (([7], 13, 13), [])


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        ([], {}, "empty"),
        (["hello"] * 2000, {}, "first 1,000 lines hold no number"),
        (["time,note", *rows("I,fine")], {}, "no column holds numbers"),
        (["a,b", *rows("X,fine")], {"columns": ["b"]}, "'b' holds 'fine'"),
        (["a,b", *rows("X,1")], {"columns": ["c"]}, "no column 'c'"),
    ],
)
def test_an_unusable_input_is_named(lines, options, message):
    with pytest.raises(ValueError, match=message):
        read(lines, **options)


@given(st.sets(st.integers(1, 17)))
def test_lines_do_not_depend_on_how_the_bytes_come(cuts):
    text, edges = "\ufeff1°\r\n\n22\r3\n4444".encode(), [0, *sorted(cuts), None]
    pieces = filter(None, map(text.__getitem__, map(slice, edges, edges[1:])))
    lines = [line for batch in following._lines(pieces, pytest.fail, True) for line in batch]
    assert lines == [(1, "1°"), (3, "22"), (4, "3"), (5, "4444")]


def test_an_endless_line_is_not_kept():
    reports, pieces = [], [*[b"x" * 600_000] * 4, b"\n1\n"]
    assert list(following._lines(iter(pieces), reports.append, True))[-1] == [(2, "1")]
    assert "line 1 is skipped: it is longer" in reports[0]


def test_a_file_is_followed_through_truncation_and_rotation(tmp_path):
    path, reports = Path(tmp_path, "log.csv"), []
    path.write_text("1\n2")
    batches = follow(path, reports.append)

    def texts():
        return [line.text for line in next(batches)]

    assert texts() == ["1"]
    with path.open("a") as file:
        file.write("3\n4")
    assert texts() == ["23"]
    path.write_text("50\n60\n70\n")  # longer than before
    assert texts() == ["50", "60", "70"]
    with path.open("a") as file:
        path.rename(tmp_path / "log.csv.1")
        path.write_text("9\n")
        file.write("8\n")
    assert (texts(), texts()) == (["8"], ["9"])
    assert [
        next(word for word in ("truncated", "never finished", "replaced") if word in report)
        for report in reports
    ] == ["truncated", "never finished", "replaced"]
