"""Parquet files."""

from pathlib import Path

import pandas as pd

from kcsr._readers import limits
from kcsr._readers.limits import named_damage
from kcsr._readers.table import Options, Table, named


def read_parquet(path: Path, options: Options) -> Table:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise ValueError("Parquet files need pyarrow: pip install 'kcsr[parquet]'") from None
    with named_damage("Parquet"):
        about = parquet.read_metadata(path)
        limits.check_width(about.num_columns, "; each sample needs a row of its own")
        # Each column's own metadata is left alone: if that is damaged, pyarrow aborts the process.
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        n_bytes = max(stored, 8 * about.num_rows * about.num_columns)
        limits.check_size("unpacked, it", n_bytes, limits.ARRAY_BYTES)
        # As a dictionary, a text that repeats is unpacked once.
        texts = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]
        file = parquet.ParquetFile(path, read_dictionary=texts)
        batches, n_bytes = [], 0
        for batch in file.iter_batches():  # lists state no size
            batches.append(batch)
            limits.check_size("unpacked, it", n_bytes := n_bytes + batch.nbytes, limits.ARRAY_BYTES)
        content = pyarrow.Table.from_batches(batches, file.schema_arrow).flatten()
        frame = content.to_pandas(ignore_metadata=True, date_as_object=False)
        frame = named(frame.apply(_plain) if len(frame) else frame, frame.columns)
    if frame.empty:
        raise ValueError("it has no samples: the table is empty")
    return Table(frame)


def _plain(column: pd.Series) -> pd.Series:
    """Categories, decimals and lists as text."""
    return (
        column.astype(object).map(str, "ignore").astype(object)
        if column.dtype.kind == "O"
        else column
    )
