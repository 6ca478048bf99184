"""Tables of polars, pyarrow and xarray give what pandas' give."""

import pickle

import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
import xarray

from kcsr import AutoSegmenter, ExactSegmenter

FRAME = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 2)), columns=["a", "b"])
FRAME["b"] += 8 * (FRAME.index >= 120)
FRAME.insert(0, "time", pd.date_range("2024-01-01", periods=200, freq="h"))
TABLES = {
    "polars": lambda: polars.from_pandas(FRAME),
    "pyarrow": lambda: pyarrow.Table.from_pandas(FRAME),
    "xarray": lambda: xarray.DataArray(FRAME.set_index("time")),
    "xarray, with time last": lambda: xarray.DataArray(FRAME.set_index("time")).T,
    "a data set of xarray": lambda: xarray.Dataset(FRAME.set_index("time")),
}


@pytest.mark.parametrize("kind", TABLES)
def test_dates_are_times_and_columns_have_names(kind):
    model, twin = AutoSegmenter().fit(TABLES[kind]()), AutoSegmenter().fit(FRAME)
    changes = pickle.loads(pickle.dumps(model)).changes()
    assert changes[["position", "channel"]].to_numpy().tolist() == [[120, "b"]]
    assert changes["time"].tolist() == [FRAME["time"][120]]
    pd.testing.assert_frame_equal(changes, twin.changes())


def test_the_solvers_refuse_a_column_of_dates_as_they_do_pandas():
    for table in FRAME, TABLES["polars"](), TABLES["pyarrow"]():
        with pytest.raises(ValueError, match="array of numbers"):
            ExactSegmenter(2).fit(table)
    assert (
        ExactSegmenter(2).fit(TABLES["xarray"]()).segments()["first_time"][1] == FRAME["time"][120]
    )
