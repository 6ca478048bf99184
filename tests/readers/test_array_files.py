"""NPY, NPZ, MAT and WAV files."""

import pickle
import zipfile

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from kcsr._readers import features, limits
from kcsr._readers.mfcc import mfcc
from kcsr._readers.signal import read_signal
from kcsr._readers.table import Options

X = np.random.default_rng(0).normal(size=(30, 4))
TIMES = 0.5 * np.arange(30)


@pytest.fixture(params=["npz", "mat"])
def stored(request, tmp_path):
    def save(**variables):
        path = tmp_path / f"a.{request.param}"
        if request.param == "npz":
            np.savez_compressed(path, **variables)
        else:
            savemat(path, variables, do_compression=True)
        return path

    return save


@pytest.fixture
def npy(tmp_path):
    def save(array):
        np.save(tmp_path / "a.npy", array)
        return tmp_path / "a.npy"

    return save


def read(path, **options):
    return read_signal(path, Options(**options))


def is_mapped(array):
    return isinstance(array, np.memmap) or (array.base is not None and is_mapped(array.base))


@pytest.mark.parametrize("columns", [[0, 1, 2, 3], [1, 3], [2], [3, 0, 1]])
def test_npy_stays_on_disk(npy, columns, monkeypatch):
    monkeypatch.setattr(features, "IN_MEMORY_BYTES", 0)
    signal = read(npy(X), columns=list(map(str, columns)))
    assert_array_equal(signal.features, X[:, columns])
    assert is_mapped(signal.features)
    assert is_mapped(features.standardize([signal.features])[0])


def test_npy_shapes(npy):
    assert_array_equal(read(npy(X.reshape(30, 2, 2))).features, X)
    assert_array_equal(read(npy(X.T), transpose=True).features, X)
    assert "`transpose`" in read(npy(X.T)).account()[-1]
    timed = read(npy(np.c_[TIMES, X]))
    assert_array_equal(timed.features, X)
    assert timed.time(3) == 1.5
    days = np.datetime64("2024-01-01") + np.arange(30)
    named = read(npy(np.rec.fromarrays([days, X[:, 0], ["7", "12"] * 15], names="when,x,code")))
    assert (named.columns, named.time(1)) == (["x"], "2024-01-02")


def test_holes_are_kept_without_a_copy(npy):
    signal = read(npy(np.where(X > 1, np.nan, X)), missing="keep")
    assert is_mapped(signal.features)
    assert_array_equal(np.isnan(signal.features), X > 1)


def test_filling_gaps_leaves_the_file_alone(npy):
    path = npy(np.array([1, np.nan, 3, 0]))
    assert read(path, missing="interpolate").features.ravel().tolist() == [1, 2, 3, 0]
    assert np.isnan(np.load(path)[1])


@pytest.mark.parametrize(
    ("array", "message"),
    [(X[:0], "no samples"), (X * 1j, "real numbers"), (np.array(["a", "b"]), "real numbers")],
)
def test_wrong_arrays(npy, array, message):
    with pytest.raises(ValueError, match=message):
        read(npy(array))


def test_variables(stored):
    signal = read(stored(signal=X, t=TIMES, rate=2.0, labels=np.arange(30) // 10))
    assert_array_equal(signal.features, X)
    assert signal.time(3) == 1.5
    assert_array_equal(read(stored(x=X[:, 0])).features, X[:, :1])
    assert read(stored(features=np.c_[TIMES, X], other=X)).features.shape == (30, 5)
    path = stored(a=X, b=-X)
    assert_array_equal(read(path, variable="b").features, -X)
    with pytest.raises(ValueError, match=r"one of: a \(30, 4\), b \(30, 4\)"):
        read(path)
    with pytest.raises(ValueError, match="'c'; valid ones: a, b"):
        read(path, variable="c")


def test_expansion_is_refused(stored, monkeypatch):
    monkeypatch.setattr(limits, "ARRAY_BYTES", 100_000)
    path = stored(x=np.zeros((10_000, 2)))
    assert path.stat().st_size < 2000
    with pytest.raises(ValueError, match="unpacked, it takes"):
        read(path)


def test_the_header_alone_is_enough_to_refuse(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive, archive.open("x.npy", "w") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**9, 4)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(ValueError, match=r"32\.0 GB, and the limit is 2 GB"):
        read(tmp_path / "a.npz")


@pytest.mark.parametrize("length", [0, 7, 100, 140, 500])
def test_files_cut_short(stored, npy, length):
    for path in stored(x=X), npy(X):
        path.write_bytes(path.read_bytes()[:length])
        with pytest.raises(ValueError, match=f"{path.name}: it is damaged"):
            read(path)


class MakesFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.mkdir, ()


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.pkl", "b.npy", "b.npz", "b.csv"])
def test_nothing_is_unpickled(tmp_path, name):
    objects = np.array([MakesFolder(tmp_path / "unpickled")] * 2)
    (tmp_path / name).write_bytes(pickle.dumps(objects))
    np.save(tmp_path / "a.npy", objects)
    np.savez(tmp_path / "a.npz", features=objects)
    with pytest.raises(ValueError, match=r"never unpickled|damaged|not text"):
        read(tmp_path / name)
    assert not (tmp_path / "unpickled").exists()


def test_sound(tmp_path, monkeypatch):
    path = tmp_path / "a.WAV"
    sound = np.random.default_rng(0).uniform(-0.5, 0.5, (8000, 2))
    soundfile.write(path, sound, 8000, "FLOAT")
    signal = read(path)
    assert_allclose(signal.features, mfcc(sound.mean(axis=1), 8000), atol=1e-3)
    assert (signal.time_name, signal.time(57)) == ("seconds", 0.57)
    monkeypatch.setattr(limits, "ARRAY_BYTES", 1000)
    with pytest.raises(ValueError, match="limit"):
        read(path)
    path.write_text("1,2,3")
    with pytest.raises(ValueError, match="no WAV file"):
        read(path)
