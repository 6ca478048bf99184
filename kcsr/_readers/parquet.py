"""Parquet files."""

from pathlib import Path
from typing import Any

import numpy as np

from kcsr._readers import limits
from kcsr._readers.conversion import convert_text
from kcsr._readers.table import Options, Table, as_column, named_damage


def read_parquet(path: Path, options: Options) -> Table:
    try:
        from pyarrow import parquet
    except ImportError:
        raise ValueError("Parquet files need pyarrow: pip install 'kcsr[parquet]'") from None
    with named_damage("Parquet"):
        about = parquet.read_metadata(path)
        limits.check_width(about.num_columns, "each sample needs a row of its own")
        groups = map(about.row_group, range(about.num_row_groups))
        chunks = [group.column(index) for group in groups for index in range(about.num_columns)]
        n_bytes = sum(max(8 * chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)
        limits.check_size("unpacked, it", n_bytes, limits.ARRAY_BYTES)
        # As a dictionary, a text that repeats is unpacked once.
        texts = list({c.path_in_schema for c in chunks if c.physical_type == "BYTE_ARRAY"})
        content = parquet.ParquetFile(path, read_dictionary=texts).read().flatten()
        frame = content.to_pandas(ignore_metadata=True, date_as_object=False)
        columns = [_column(series) for _, series in frame.items()]
    if frame.empty:
        raise ValueError("it has no samples: the table is empty")
    table = Table(list(map(str, frame.columns)), columns)
    convert_text(table, options)
    return table


def _column(series: Any) -> np.ndarray:
    if getattr(series.dtype, "tz", None):
        series = series.dt.tz_localize(None)
    values = series.to_numpy()
    return as_column(values) if values.dtype.hasobject else values
