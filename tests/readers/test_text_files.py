"""Tables as people save them give the numbers of the clean file, or name the cause."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from kcsr._readers import limits
from kcsr._readers.signal import read_signal
from kcsr._readers.table import Options

TEMP = [1.5, -2.25, 0.125, 9.5, 8.75, -9.05, 3.5, 1.5, 7.25, 2.5]
LOAD = [1204.5, 980.0, 1208.0, 15.5, 2400.25, 777.0, 1001.0, 3.0, 12345.5, 8.0]
VALUES = np.c_[TEMP, LOAD]
DATES = [f"2024-01-{day:02}" for day in range(1, 11)]


def table(delimiter=",", number=str, site="Zürich", dates=DATES, **dialect):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", **dialect)
    writer.writerow(["date", "temp", "load", "site"])
    writer.writerows(
        [date, *map(number, row), site] for date, row in zip(dates, VALUES.tolist(), strict=True)
    )
    return text.getvalue()


def inserted(line, text):
    lines = CLEAN.split("\n")
    return "\n".join([*lines[: line - 1], text, *lines[line - 1 :]])


def swapped(text):
    return text.translate(str.maketrans(",.", ".,"))


CLEAN = table()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "data.CSV"

    def run(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_signal(path, Options(**options))

    return run


SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-32", "cp1252"]},
    **{name: CLEAN.encode(name) for name in ["utf-16-le", "utf-16-be", "mac-roman"]},
    "cp1251": table(site="Москва").encode("cp1251"),
    "cp932": table(site="ポート表示").encode("cp932"),
    "stray byte": CLEAN.encode().replace("ü".encode(), b"\xfc", 1),
    "unicode text": table("\t").replace("\n", "\r\n").encode("utf-16"),
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ["\r", "\r\n", "\r\r\n"]},
    "no last line end": CLEAN.rstrip(),
    **{f"delimiter {mark!r}": table(mark) for mark in "\t;| "},
    "aligned": "  " + CLEAN.replace(",", "   ").replace("\n", " \n  "),
    "space after comma": CLEAN.replace(",", ", "),
    "spaces around cells": CLEAN.replace(",", " , "),
    "all quoted": table(quoting=csv.QUOTE_ALL),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "trailing delimiter in data": CLEAN.replace("ich\n", "ich,\n"),
    "sep line": "sep=;\n" + table(";"),
    "decimal comma": table(";", lambda x: swapped(str(x))),
    "quoted decimal comma": table(",", lambda x: swapped(str(x))),
    "thousands commas": table(",", "{:,}".format),
    "thousands points": table(";", lambda x: swapped(f"{x:,}")),
    "thousands spaces": table(";", lambda x: swapped(f"{x:,}").replace(".", "\xa0")),
    "exponent": table(number="{:e}".format),
    "fortran": table(number=lambda x: f"{x:E}".replace("E", "D")),
    "minus sign": table(number=lambda x: str(x).replace("-", "−")),
    "trailing minus": table(number=lambda x: f"{abs(x)}{'-' * (x < 0)}"),
    "bracketed minus": table(number=lambda x: f"({-x})" if x < 0 else x),
    "currency": table(number="${}".format),
    "units in cells": table(number="{} kg".format),
    "full-width digits": CLEAN.replace("9.5", "９.５"),
    **{f"text {site!r}": table(site=site) for site in ["a\nb", "a;b\tc", "a\0", "room 101 b"]},
    "text like a total": table(site="average"),
    "title": "Weather report,,,\n,,,\n" + CLEAN,
    "title with numbers": "Station 12, 2024\n" + CLEAN,
    "details": "Exported,2024-02-01\nRate,100\n\n" + CLEAN,
    "details above tabs": "# Exported: 2020-10-03\n" + table("\t"),
    "padded details": "Exported,2024-02-01,,\nRate,100,,\n" + CLEAN,
    "comments": "# made by 1, 2, 3\n" + inserted(5, "# paused"),
    "commented names": "# " + CLEAN,
    "groups above names": "When,Values,,\n" + CLEAN,
    "units row": inserted(2, ",°C,kW,"),
    "units row of dashes": inserted(2, ",-,-,"),
    **{f"empty row {row!r}": inserted(4, row) for row in ["", "  ", ",,,", '"","","",""']},
    "empty row under names": inserted(2, ""),
    "empty rows below": CLEAN + ",,,\n" * 9 + "\n\n",
    "total": CLEAN + ",,,\n" * 5 + "Total,23.3,19942.25,\n",
    "remark": CLEAN + "\nSource: the roof\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "logger's lines": inserted(2, "TS,Deg C,kg,\n,Avg,Smp,").replace("date", "a,b,c,d,e,f\ndate"),
    "JSON above": '{"rate": 100, "gain": 2, "site": "roof", "by": "us", "n": 10}\n' + CLEAN,
    "types below names": inserted(2, "20d,14n,12n,5s"),
    "units in words": inserted(2, "yyyy-mm-dd,degC,widgets,text"),
    "remark below names": inserted(2, "# checked by hand, twice, in May, by us"),
    "remark below commented names": "# "
    + inserted(2, "# Roof sensor north side").replace(",", " "),
    **{f"names after {mark}": f"{mark} {table(' ')}" for mark in ["%", "//", "~A", "##"]},
    "row numbers": pd.read_csv(io.StringIO(CLEAN)).to_csv(),
    "R row names": "\n".join(f'"{i}",' * (i > 0) + x for i, x in enumerate(CLEAN.splitlines())),
}


@pytest.mark.parametrize("kind", SAME)
def test_same_as_the_clean_file(read, kind):
    signal = read(SAME[kind])
    assert_allclose(signal.features, VALUES)
    assert signal.columns == ["temp", "load"]
    assert [signal.time(row) for row in range(10)] == DATES


@pytest.mark.parametrize(
    "spelling",
    ["%d/%m/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%Y-%m-%dT%H:%M:%S+01:00", "%d:00:01.5"],
)
@pytest.mark.parametrize("first_line", [0, 1])
def test_times_stay_as_written(read, spelling, first_line):
    dates = list(pd.to_datetime(DATES).strftime(spelling))
    signal = read("\n".join(table(dates=dates).split("\n")[first_line:]))
    assert_allclose(signal.features, VALUES)
    assert signal.time(3) == dates[3]


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}])
def test_frames_without_names(read, width, index, header, style):
    text = pd.DataFrame(VALUES[:, :width]).to_csv(index=index, header=header, **style)
    assert_allclose(read(text).features, VALUES[:, :width])


@pytest.mark.parametrize("above", ["", "Report,\n,\n", "Report\n", "sep=,\n", "# by me\n"])
def test_a_title_is_no_header(read, above):
    signal = read(above + "1.5,7\n0.5,9\n2.5,3\n")
    assert signal.features.tolist() == [[1.5, 7], [0.5, 9], [2.5, 3]]
    assert signal.columns == ["0", "1"]


@pytest.mark.parametrize(
    ("text", "options", "columns", "rows"),
    [
        ("value\n1,5\n0,25\n", {}, ["value"], [[1.5], [0.25]]),
        ("7,5\n3,2\n4,9\n", {}, ["0", "1"], [[7, 5], [3, 2], [4, 9]]),
        ("7,5\n3,2\n4,9\n", {"decimal": ","}, ["0"], [[7.5], [3.2], [4.9]]),
        ("time,400,410\n0,5,6\n1,4,3\n", {}, ["400", "410"], [[5, 6], [4, 3]]),
        ("400,410\n5,6\n9,9\n4,3\n", {"header": 1}, ["400", "410"], [[5, 6], [9, 9], [4, 3]]),
        ('x\n "1.5"\n "0.5"\n', {}, ["x"], [[1.5], [0.5]]),
        ('{"s": "\\ud800", "x": 5}\n{"s": "a", "x": 4}\n' * 4, {}, ["x"], [[5], [4]] * 4),
        ("value,\n5,\n4,\n", {}, ["value"], [[5], [4]]),
        ("My first run\n5 6\n4 3\n", {}, ["0", "1"], [[5, 6], [4, 3]]),
        ("Run,A\nx,y\n5,6\n4,3\n", {}, ["x", "y"], [[5, 6], [4, 3]]),
        ("x,y\ns,kg\n5,6\n4,3\n", {}, ["x", "y"], [[5, 6], [4, 3]]),
        ("a,on\n5,TRUE\n4,false\n", {}, ["a", "on"], [[5, 1], [4, 0]]),
        ('a\n"1,518"\n884\n', {"delimiter": ","}, ["a"], [[1518], [884]]),
        ("a;b\n1.518;2\n884;1\n", {"decimal": ","}, ["a", "b"], [[1518, 2], [884, 1]]),
        ("a;b\n1.518;2\n884;1\n", {"decimal": "."}, ["a", "b"], [[1.518, 2], [884, 1]]),
        ("é,b\n5,6\n".encode("cp850"), {"encoding": "cp850"}, ["é", "b"], [[5, 6]]),
        ("Größe,b\n5,6\n".encode("cp1252"), {}, ["Größe", "b"], [[5, 6]]),
        ("Температура,b\n5,6\n".encode("cp1251"), {}, ["Температура", "b"], [[5, 6]]),
    ],
)
def test_small_tables(read, text, options, columns, rows):
    signal = read(text, **options)
    assert signal.features.tolist() == rows
    assert signal.columns == columns


@pytest.mark.parametrize("cell", ["", "NaN", "inf", "n/a", "#DIV/0!", "about 1.5", "1.5 kg", "x"])
def test_a_faulty_cell_is_named(read, cell):
    text = "Title\n\n" + table(site="a\nb").replace("0.125", cell)
    with pytest.raises(ValueError, match=r"row 2 \(line 8\), column 1 \('temp'\)") as error:
        read(text)
    assert repr(cell) in str(error.value)
    dropped = read(text, missing="drop")
    assert_array_equal(dropped.features, np.delete(VALUES, 2, axis=0))
    assert dropped.file_rows(np.arange(3)).tolist() == [0, 1, 3]
    assert read(text, missing="interpolate").features[2, 0] == (TEMP[1] + TEMP[3]) / 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no samples"),
        ("a,b\n", "no samples"),
        ("value\nabout 1.5\n2.5\n3.0\n", r"row 0 \(line 2\), column 0"),
        ("about 1.5,2\n2.5,1\n3.0,4\n", r"row 0 \(line 1\), column 0"),
        ("nan\nnan\n2.5\n3.0\n", r"row 0 \(line 1\), column 0"),
        ('a\n1\n""\n2\n', r"row 1 \(line 3\), column 0"),
        ("a,b\n1,2\n" + ",\n" * 100 + "3,1\n", r"row 1 \(line 3\), column 0 .* 100 of 102"),
        ("a,b\n1,2\n" + "nan,nan\n" * 100, r"row 1 \(line 3\), column 0"),
        ("1,\n2,\nx,\n0,\n" + "5,1\n6,0\n" * 3, r"row 0 \(line 1\), column 1"),
        ("a,b\n1,2\n3,1\n5,0\n0", r"row 3 \(line 5\), column 1"),
        ("a;b\n884;2\n1.518;1\n", r"row 1 \(line 3\), column 0 .*'1.518'.*`decimal`"),
        ("a,b\n1,2\n3,4,5\n0,7\n8,1\n", "line 3 has 3 cells"),
        ("a,b\n1,2,5,6\n3,4\n0,7\n8,1\n", "line 2 has 4 cells"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "line 1 names 2 columns"),
        ('a,b\n1,2\n3,1\n0,0\n4,"5\n6,7\n', "quotation mark near line 5"),
        (f"a\n1\n{'9' * 400}\n0\n", r"row 1 \(line 3\)"),
        ("date,site\n2024-01-01,a\n", r"no column .* date \(time\), site \(text\)"),
        (b"PK\x03\x04\x14\x00", "not text"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(ValueError, match=f"data.CSV: .*{message}"):
        read(text)


@pytest.mark.parametrize("stray", [";", " ;", "|", "\\", "]", "*", "m", "°"])
@pytest.mark.parametrize("names", ["", "a,b\n", "a,b;\n"])
def test_a_stray_character_at_the_end_of_lines(read, stray, names):
    signal = read(names + "".join(f"{a},{b}{stray}\n" for a, b in VALUES))
    assert_allclose(signal.features, VALUES)
    assert signal.columns == (["a", "b"] if names else ["0", "1"])


@pytest.mark.parametrize("n_above", [0, 3, 1500])
@pytest.mark.parametrize("names", ["t;V", "# t;V", "400;410"])
def test_the_header_can_be_any_line(read, n_above, names):
    text = "Rate,1,2,3\n" * n_above + f"{names}\ns;volt\n# paused\n\n5;6\n4;7\n9;1\n"
    signal = read(text, header=n_above + 1)
    assert signal.columns == names.removeprefix("# ").split(";")
    assert signal.features.tolist() == [[5, 6], [4, 7], [9, 1]]


def test_aligned_names_may_hold_spaces(read):
    assert read("Air temp   Wind speed\n5  6\n4  7\n").columns == ["Air temp", "Wind speed"]


@pytest.mark.parametrize("start", ["", "temp,", ",".join("abcdefghij") + "\n"])
@pytest.mark.parametrize("delimiter", ",; ")
def test_a_single_row_is_one_signal(read, start, delimiter):
    text = (start + ",".join(map(str, TEMP))).replace(",", delimiter)
    assert read(text).features.tolist() == [[value] for value in TEMP]


def test_samples_in_columns(read):
    text = pd.read_csv(io.StringIO(CLEAN)).iloc[:, :3].T.to_csv(header=False)
    signal = read(text, transpose=True)
    assert_allclose(signal.features, VALUES)
    assert (signal.columns, signal.time(2)) == (["temp", "load"], DATES[2])


def test_rows_after_the_first_lines_are_read_alike(read):
    rows = "3;1\n1;2\n" * 1500
    assert read(f"a;b\n{rows}1,5;2\n").features[-2:].tolist() == [[1, 2], [1.5, 2]]
    with pytest.raises(ValueError, match=r"row 3000 \(line 3002\), column 1"):
        read(f"a;b\n{rows}1;oops\n")
    for n_rows in range(1000, 1003):
        with pytest.raises(ValueError, match=f"line {n_rows + 2} has 4 cells"):
            read("a;b\n" + rows[: 4 * n_rows] + "1;2;3;4\n" + rows)


ODD_ROWS = [
    "",
    "2024-01-01 00:00:00,1,a,",
    "2024-01-01 00:00:00,1",
    "2024-01-01 00:00:00.25,1.5,a",
    "2024-01-01,1,a",
    "2024-01-01 00:00é,1,a",
    "2024-01-01 00:00:é,1,a",
    ",1,a",
    '2024-01-01 00:00:00,1,"two\nlines"',
    '2024-01-01 00:00:00,1,5" pipe',
    "2024-01-01 00:00:00,1,a,surplus",
    "2024-01-01 00:00:00,1,a,,",
    '2024-01-01 00:00:00,1,"never closed',
]


@pytest.mark.parametrize("odd", ODD_ROWS)
@pytest.mark.parametrize("before", [1, 3, 1500])
def test_odd_rows_are_split_as_the_csv_module_does(read, odd, before):
    usual = "2024-01-01 00:00:00,2,b\n"
    text = f"at,x,site\n{usual * before}{odd}\n{usual * 5}"
    if odd.endswith(("surplus", "closed")):
        with pytest.raises(ValueError, match=f"line {before + 2}"):
            read(text)
        return
    _, *rows = filter(None, csv.reader(io.StringIO(text)))
    signal = read(text)
    assert signal.features.ravel().tolist() == [float(row[1]) for row in rows]
    assert signal.time(before) == (rows[before][0] or None)


@pytest.mark.parametrize(
    ("kind", "note"),
    [
        ("details", "skipped lines 1-2"),
        ("empty row under names", "the data starts on line 3"),
        ("empty row ',,,'", "skipped 1 empty"),
        ("total", "below the data: 'Total"),
        ("cp1252", "read as cp1252"),
    ],
)
def test_what_is_skipped_or_guessed_is_said(read, kind, note):
    assert note in read(SAME[kind]).account()[-1]


def test_size_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "COLUMNS", 3)
    with pytest.raises(ValueError, match="4 columns, and the limit is 3"):
        read(CLEAN)
    monkeypatch.setattr(limits, "TEXT_BYTES", 10)
    with pytest.raises(ValueError, match=r"the text takes .* limit"):
        read(CLEAN)


@given(
    seed=st.integers(0, 999),
    shape=st.tuples(st.integers(2, 40), st.integers(1, 70)),
    style=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    scale=st.sampled_from([1e-8, 1, 1e3, 1e20]),
)
def test_round_trip(read, seed, shape, style, encoding, scale):
    values = scale * np.random.default_rng(seed).normal(size=shape)
    frame = pd.DataFrame(values).add_prefix("ü")
    signal = read(frame.to_csv(sep=style[0], decimal=style[1], index=False).encode(encoding))
    assert_allclose(signal.features, values, rtol=1e-11)
    assert signal.columns == list(frame)
