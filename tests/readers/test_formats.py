"""Every format gives the numbers of the CSV file, within the limits, or is named."""

import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import soundfile
from numpy.testing import assert_allclose
from scipy.io import savemat

from kcsr._readers import limits
from kcsr._readers.formats import STANDARD_INPUT
from kcsr._readers.signal import read_signal
from kcsr._readers.table import Options

X = np.random.default_rng(0).normal(size=(30, 2)).round(3)
DAYS = pd.date_range("2024-01-01", periods=30, name="date")
DATES = list(DAYS.strftime("%Y-%m-%d"))
FRAME = pd.DataFrame({"date": DATES, "a": X[:, 0], "b": X[:, 1], "site": "north"})
RECORDS = FRAME.to_dict("records")
VECTORS = {"t": np.arange(30) / 4, "a": X[:, 0], "b": X[:, 1], "rate": 4}
CSV = FRAME.to_csv(index=False).encode()


def read(path, **options):
    return read_signal(path, Options(**options))


def as_json(content):
    return lambda path: path.write_text(json.dumps(content, indent=1))


def excel(path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"About": ["Made in", 2024]}).to_excel(book, sheet_name="Notes", index=False)
        FRAME.assign(date=DAYS).to_excel(
            book, sheet_name="Data", index=False, startrow=2, startcol=1
        )
        book.sheets["Data"]["B1"] = "Weather report"
        FRAME.assign(a=-X[:, 0]).to_excel(book, sheet_name="Other", index=False)


def hdf5(path, content, **options):
    with h5py.File(path, "w", **options) as file:
        file.update(content)


def mat73(path, content):
    hdf5(path, {name: np.atleast_2d(x).T for name, x in content.items()}, userblock_size=512)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def arff(path):
    kinds = ["date date 'yyyy-MM-dd'", "'a' NUMERIC", "b real", "site string", "kind {0,1}"]
    head = "% by us\n@RELATION r\n" + "".join(f"@attribute {kind}\n" for kind in kinds)
    rows = [f"'{x['date']}',{x['a']},{x['b']},'north, 2',{int(x['a'] > 0)}\n" for x in RECORDS]
    path.write_text(head + "@DATA\n% remark\n" + "".join(rows))


NAMED = {
    "a.xlsx": excel,
    "text.xls": lambda path: FRAME.to_csv(path, sep="\t", index=False),
    "a.parquet": lambda path: FRAME.drop(columns="date").set_index(DAYS).to_parquet(path),
    "zoned.parquet": lambda path: FRAME.assign(date=DAYS.tz_localize("CET")).to_parquet(path),
    "a.arff": arff,
    "a.csv.gz": lambda path: path.write_bytes(gzip.compress(CSV)),
    "a.csv.bz2": lambda path: path.write_bytes(bz2.compress(CSV)),
    "a.xz": lambda path: path.write_bytes(lzma.compress(CSV)),
    "a.jsonl": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "a.jsonl.gz": lambda path: FRAME.to_json(path, orient="records", lines=True),
    **{
        f"{orient}.json": lambda path, orient=orient: FRAME.to_json(path, orient=orient)
        for orient in ["records", "columns", "index", "split", "table"]
    },
    "lists.json": as_json(FRAME.to_dict("list")),
    "rows.json": as_json([list(FRAME), *FRAME.to_numpy().tolist()]),
    "service.json": as_json({"status": "ok", "box": [1, 2], "result": {"rows": RECORDS}}),
    "by date.json": as_json({x["date"]: {"a": str(x["a"]), "b": str(x["b"])} for x in RECORDS}),
    "vectors.h5": lambda path: hdf5(
        path, {f"run/{k}": v for k, v in VECTORS.items()} | {"run/date": DATES}
    ),
    "compound.h5": lambda path: hdf5(
        path, {"x": np.rec.fromarrays([np.array(DATES, "S"), *X.T], names="date,a,b")}
    ),
    "records.mat": lambda path: savemat(
        path, {"log": np.rec.fromarrays([np.array(DATES, object), *X.T], names="date,a,b")}
    ),
}
OTHERS = {
    "struct.mat": lambda path: savemat(path, {"run": {"left": VECTORS}}, do_compression=True),
    "matrix in struct.mat": lambda path: savemat(path, {"run": {"x": X, "t": VECTORS["t"]}}),
    "7.3.mat": lambda path: mat73(path, {"x": X, "t": VECTORS["t"]}),
    "7.3 struct.mat": lambda path: mat73(path, {f"run/{k}": v for k, v in VECTORS.items()}),
    "matrix.h5": lambda path: hdf5(path, {"run/x": X, "run/time": VECTORS["t"], "gain": [1, 2]}),
    "vectors.npz": lambda path: np.savez(path, **VECTORS),
    "matrix.json": as_json(X.tolist()),
    "rows.jsonl": lambda path: path.write_text("".join(f"{row}\n" for row in X.tolist())),
    "nested.json": as_json([{"at": {"ms": 5 * i}, "xy": row} for i, row in enumerate(X.tolist())]),
    "series.json": as_json({"series": [{"label": f"v{i}", "raw": list(X[:, i])} for i in (0, 1)]}),
}
ALL = NAMED | OTHERS


@pytest.mark.parametrize("name", ALL)
def test_same_as_the_csv_file(tmp_path, monkeypatch, name):
    ALL[name](tmp_path / name)
    monkeypatch.setattr(
        sys, "stdin", SimpleNamespace(buffer=io.BytesIO((tmp_path / name).read_bytes()))
    )
    for signal in read(tmp_path / name), read(STANDARD_INPUT):
        assert_allclose(signal.features, X)
        assert signal.warnings == []
        if name in NAMED:
            assert (signal.columns, signal.time(3)) == (["a", "b"], "2024-01-04")


@pytest.mark.parametrize("name", ALL)
def test_limits_hold_unpacked(tmp_path, monkeypatch, name):
    ALL[name](tmp_path / name)
    monkeypatch.setattr(limits, "TEXT_BYTES", 400)
    monkeypatch.setattr(limits, "ARRAY_BYTES", 400)
    with pytest.raises(ValueError, match="and the limit is"):
        read(tmp_path / name)


@pytest.mark.parametrize("name", sorted(ALL.keys() - {"text.xls", "a.arff"}))
def test_files_cut_short(tmp_path, name):
    ALL[name](path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2 + 7])
    with pytest.raises(ValueError, match="damaged"):
        read(path)


def test_a_filtered_frame_keeps_its_keys(tmp_path):
    frame = pd.DataFrame({"t": np.arange(30.0), "a": X[:, 0]}, np.arange(30) ** 2 // 20 + range(30))
    frame.to_json(tmp_path / "a.json")
    signal = read(tmp_path / "a.json")
    assert_allclose(signal.features, X[:, :1])
    assert signal.clock.tolist() == frame["t"].tolist()


def test_sheets(tmp_path):
    excel(path := tmp_path / "a.xlsx")
    assert "sheet 'Data' of Notes, Data, Other" in "".join(read(path).account())
    for sheet in ("Other", "2"):
        assert_allclose(read(path, sheet=sheet).features, X * [-1, 1])
    with pytest.raises(ValueError, match="valid ones: Notes, Data, Other"):
        read(path, sheet="x")
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(ValueError, match=r"up to its last cell.*limit"):
        read(path)


def test_a_variable_may_be_a_field_or_a_group(tmp_path):
    savemat(path := tmp_path / "a.mat", {"one": {"x": X}, "two": {"x": -X}})
    with pytest.raises(ValueError, match=r"one/x \(30, 2\), two/x"):
        read(path)
    for variable in ("two", "two.x", "/two/x"):
        assert_allclose(read(path, variable=variable).features, -X)


@pytest.mark.parametrize("suffix", ["flac", "ogg"])
def test_packed_sound(tmp_path, suffix):
    soundfile.write(path := tmp_path / f"a.{suffix}", 0.5 * np.sin(np.arange(8000)), 8000)
    assert read(path).features.shape == (98, 13)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    FRAME.to_parquet(tmp_path / "a.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ValueError, match=r"pip install 'kcsr\[parquet\]'"):
        read(tmp_path / "a.parquet")


def test_other_formats_are_named(tmp_path):
    (tmp_path / "a.txt").write_text(FRAME.to_html())
    (tmp_path / "b.csv").write_bytes(b"%PDF-1.4\n1 0 obj\n2 0 obj\n")
    (tmp_path / "c.yaml").write_text("- 1\n- 2\n")
    FRAME.to_feather(tmp_path / "d")
    with zipfile.ZipFile(tmp_path / "e.dat", "w") as archive:
        archive.writestr("a.csv", CSV)
    kinds = ["HTML", "document", "YAML", "Feather", "ZIP"]
    for path, kind in zip(sorted(tmp_path.iterdir()), kinds, strict=True):
        with pytest.raises(ValueError, match=f"it is .*{kind}"):
            read(path)


def test_a_small_text_file_waits_for_no_slow_import(tmp_path):
    FRAME.assign(date=DAYS.strftime("%d.%m.%Y")).to_csv(tmp_path / "a.csv", sep=";", decimal=",")
    script = (
        "import pathlib, sys; from kcsr._readers.signal import Options, read_signal; "
        "read_signal(pathlib.Path(sys.argv[1]), Options()).suspicions; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, tmp_path / "a.csv"], text=True)
    assert set(loaded.split()) & {"pandas", "scipy", "numba", "h5py"} == {"pandas"}
