"""The six plain data sets against their known sizes and values."""

import gzip

import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from sklearn.datasets import load_digits
from support import dataset, real_recordings
from threadpoolctl import threadpool_limits

from kcsr._core.segments import change_points_from
from kcsr.harness import MissingData
from kcsr.harness._data.download import fetch
from kcsr.harness._data.pca import principal_components


@pytest.fixture(autouse=True)
def no_network_and_no_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KCSR_OFFLINE", "1")
    monkeypatch.setenv("KCSR_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("KCSR_MIRROR", raising=False)


def first(name, files=None, **options):
    return next(dataset(name).load(files or {}, **options))


def lengths(labels):
    return np.diff([0, *change_points_from(labels), len(labels)]).tolist()


def test_circles():
    circles = first("circles")
    assert lengths(circles.labels) == [832, 1018, 1174, 843]
    errors = np.linalg.norm(circles.features, axis=1) - (1 + 2 * circles.labels)
    assert (errors.mean(), errors.std()) == pytest.approx((0, 0.05), abs=0.003)
    np.testing.assert_array_equal(circles.features, first("circles").features)
    assert lengths(first("circles", sizes=[3, 4, 5, 6]).labels) == [3, 4, 5, 6]


@given(st.integers(0, 1000))
def test_drawn_sizes_are_distinct_and_in_range(seed):
    sizes = lengths(first("circles", sizes="drawn", seed=seed).labels)
    assert len(set(sizes) & set(range(500, 1501))) == 4


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("circles", {"sizes": [1, 2]}, "four integers"),
        ("circles", {"sizes": "many"}, "'drawn'"),
        ("circles", {"sizes": [1, 2, 3, 0]}, "sizes=0"),
        ("weizmann", {"subjects": ["bob"]}, "'bob'; valid ones: daria"),
        ("weizmann", {"subjects": ["eli", "eli"]}, "none twice"),
        ("acceleration", {"subjects": []}, "at least one"),
        ("acceleration", {"subjects": 16}, "unknown subject '16'"),
        ("acceleration", {"activities": 7}, "true or false"),
    ],
)
def test_bad_options_are_named(name, options, message):
    with pytest.raises(ValueError, match=message):
        first(name, **options)


def test_digits_keep_their_order_within_a_class():
    images, labels = load_digits(return_X_y=True)
    expected = np.concatenate([images[labels == digit] for digit in range(10)]) / 16
    digits = first("digits")
    np.testing.assert_array_equal(digits.features, expected, strict=True)
    assert lengths(digits.labels) == np.bincount(labels).tolist()


@pytest.mark.parametrize("shape", [(600, 200), (200, 600)])
def test_pca_is_exact_and_the_same_on_one_thread_and_two(shape):
    X = np.random.default_rng(0).normal(size=shape)
    results = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            results.append(principal_components(X, 10))
    np.testing.assert_array_equal(*results)
    left, values, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    np.testing.assert_allclose(np.abs(results[0]), np.abs(left * values)[:, :10], atol=1e-9)


@pytest.mark.parametrize("name", ["weizmann", "gsc", "mnist", "acceleration"])
def test_the_declared_checksums_are_those_of_the_real_files(name, mirror, monkeypatch):
    monkeypatch.setenv("KCSR_MIRROR", str(mirror))
    assert {path.parent for path in fetch(name, dataset(name).SOURCES).values()} == {mirror / name}


def test_weizmann(mirror):
    recordings = real_recordings("weizmann", mirror)
    sizes = [701, 581, 609, 488, 826, 655, 487, 591, 594]
    assert [r.features.shape for r in recordings] == [(size, 123) for size in sizes]
    assert all(len(lengths(r.labels)) == 10 for r in recordings)
    assert recordings[0].extras["frames"].shape == (10, 70, 35)

    module = dataset("weizmann")
    masks = mirror / "weizmann" / module.MASKS
    frames = np.concatenate([c for clips in module._read_clips(masks).values() for c in clips])
    kept = np.concatenate([r.features for r in recordings]).var(axis=0).sum()
    assert kept / frames.var(axis=0).sum() == pytest.approx(0.85, abs=0.005)

    alone = first("weizmann", {module.MASKS: masks}, subjects=["eli"])
    np.testing.assert_array_equal(alone.features, recordings[2].features)


def test_gsc(mirror):
    (gsc,) = real_recordings("gsc", mirror)
    assert gsc.features.shape == (898, 13)
    expected = [[67.867, -12.410, -2.808, -4.746], [72.210, -4.501, -2.858, -2.942]]
    np.testing.assert_allclose(gsc.features[[0, 449], :4], expected, atol=5e-4)
    changes = [
        32,
        69,
        131,
        168,
        209,
        264,
        322,
        352,
        423,
        476,
        536,
        568,
        631,
        686,
        725,
        759,
        814,
        854,
    ]
    assert change_points_from(gsc.labels).tolist() == changes
    assert len(set(gsc.labels)) == 19
    loudness = gsc.extras["clean_log_filter_bank"].mean(axis=1)
    assert loudness[gsc.labels % 2 == 1].mean() > loudness[gsc.labels % 2 == 0].mean() + 1


@pytest.mark.parametrize("unpacked", [False, True])
def test_mnist_from_a_torchvision_folder(unpacked, mirror, tmp_path):
    raw = tmp_path / "MNIST" / "raw"
    raw.mkdir(parents=True)
    for path in (mirror / "mnist").glob("*.gz"):
        if unpacked:
            (raw / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        else:
            (raw / path.name).write_bytes(path.read_bytes())
    sources = dataset("mnist").sources
    assert sources(str(tmp_path)) == sources(str(raw.parent)) == sources(str(raw))

    mnist = first("mnist", fetch("mnist", sources(str(tmp_path))), folder=str(tmp_path))
    assert lengths(mnist.labels) == [6903, 7877, 6990, 7141, 6824, 6313, 6876, 7293, 6825, 6958]
    assert (mnist.features.shape, mnist.features.dtype) == ((70_000, 784), np.float32)
    # The first zero is the second training image.
    with gzip.open(mirror / "mnist" / "train-images-idx3-ubyte.gz") as file:
        second = np.frombuffer(file.read(16 + 2 * 784)[-784:], np.uint8)
    np.testing.assert_allclose(mnist.features[0], second / 255, atol=1e-7)


def test_other_images_do_not_pass_for_mnist(tmp_path):
    (tmp_path / "train-images-idx3-ubyte").write_bytes(b"shoes")
    with pytest.raises(MissingData, match="train-images-idx3-ubyte has a wrong checksum"):
        fetch("mnist", dataset("mnist").sources(str(tmp_path)))


def test_acceleration_drops_unlabelled_rows_and_equals_one_plain_transform(tmp_path):
    labels = np.repeat([1, 0, 3, 4, 3, 0], [100, 20, 80, 60, 40, 1])
    axes = np.random.default_rng(0).integers(1500, 2500, (len(labels), 3))
    files = {"2.csv": tmp_path / "2.csv"}
    rows = np.column_stack([np.full(len(labels), 1e5), axes, labels])
    np.savetxt(files["2.csv"], rows, "%.4g", ",")

    runs = first("acceleration", files, subjects=[2])
    assert runs.labels.tolist() == np.repeat(range(4), [100, 80, 60, 40]).tolist()
    signal = (axes[labels > 0] ** 2).sum(axis=1)
    coefficients, _ = pywt.cwt(signal - signal.mean(), np.arange(1, 65), "cmor1.5-1.0")
    np.testing.assert_allclose(runs.features, np.abs(coefficients).T, rtol=1e-6)
    assert runs.features.dtype == np.float32

    activities = first("acceleration", files, subjects=[2], activities=True)
    np.testing.assert_array_equal(activities.labels, labels[labels > 0])
    assert [source.name for source in dataset("acceleration").sources([2])] == ["2.csv"]


def test_every_acceleration_subject_has_the_same_nine_runs(mirror, monkeypatch):
    module = dataset("acceleration")
    monkeypatch.setattr(module, "N_SCALES", 1)  # the labels are under test, not the transform
    files = {source.name: mirror / "acceleration" / source.name for source in module.SOURCES}
    recordings = list(module.load(files, activities=True))
    assert [r.name for r in recordings] == [str(subject) for subject in range(1, 16)]
    for recording in recordings:
        starts = [0, *change_points_from(recording.labels)]
        assert recording.labels[starts].tolist() == [1, 2, 3, 4, 3, 5, 3, 6, 7]
