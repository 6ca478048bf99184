"""The blockwise MFCCs against the recipe written out frame by frame."""

import tracemalloc
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcsr._readers import mfcc as _mfcc
from kcsr._readers.mfcc import HOP_SECONDS, mfcc


def plain_mfcc(samples, rate):
    scaled = samples * 2.0**15
    emphasised = np.r_[scaled[0], scaled[1:] - 0.97 * scaled[:-1]]
    size = round(0.025 * rate)
    n_fft = 2 ** int(np.ceil(np.log2(size)))
    mels = np.linspace(np.log1p(300 / 700), np.log1p(min(3700, rate / 2) / 700), 22)
    corners, hertz = 700 * np.expm1(mels), np.fft.rfftfreq(n_fft, 1 / rate)
    filters = np.array([np.interp(hertz, corners[i : i + 3], [0, 1, 0]) for i in range(20)])
    orders = np.arange(13)
    cosines = np.sqrt(2 / 20) * np.cos(np.pi * np.outer(orders, np.arange(20) + 0.5) / 20)
    rows = []
    while (start := round(len(rows) * (0.01 * rate))) + size <= len(samples):
        spectrum = np.fft.rfft(emphasised[start : start + size] * np.hamming(size), n_fft)
        logs = np.log(np.maximum(filters @ np.abs(spectrum), 1))
        rows.append(cosines @ logs * (1 + 11 * np.sin(np.pi * orders / 22)))
    return np.array(rows)


@given(
    st.sampled_from([2000, 8000, 11025, 16000, 22050, 44100, 96000]),
    st.floats(0.026, 0.3),
    st.sampled_from([np.float32, np.float64]),
)
def test_equals_the_plain_recipe(rate, seconds, dtype):
    samples = np.random.default_rng(rate).uniform(-1, 1, int(rate * seconds)).astype(dtype)
    with mock.patch.object(_mfcc, "_BLOCK_VALUES", 2048):
        features = mfcc(samples, rate)
    np.testing.assert_allclose(features, plain_mfcc(samples.astype(float), rate), atol=1e-9)


def test_long_sounds_keep_their_timing_and_need_little_memory():
    rate, onset_seconds = 22050, 200  # a hop is 220.5 samples
    samples = np.zeros(rate * (onset_seconds + 1), np.float32)
    samples[rate * onset_seconds :: 2] = 0.5
    tracemalloc.start()
    features = mfcc(samples, rate)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < samples.nbytes
    assert np.isfinite(features).all()
    # Frames of 25 ms reach the sound two hops before it starts.
    assert np.flatnonzero(features[:, 0])[0] == round(onset_seconds / HOP_SECONDS) - 2


@pytest.mark.parametrize(
    ("shape", "rate", "message"),
    [(399, 16000, "399 samples"), ((800, 2), 16000, "one channel"), (800, 52, "got 52 Hz")],
)
def test_unusable_sounds_are_named(shape, rate, message):
    with pytest.raises(ValueError, match=message):
        mfcc(np.zeros(shape), rate)
