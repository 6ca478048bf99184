"""The flags that say how to read a file. Each fills the readers' option of its name."""

import argparse
import csv
import re
from collections.abc import Collection
from typing import Any

FORMATS = (
    "CSV or other text, Excel, Parquet, JSON, ARFF, NPY, NPZ, MAT, HDF5, WAV, FLAC or OGG, "
    "also gzipped; - is standard input"
)


def add_arguments(parser: argparse.ArgumentParser, only: Collection[str] | None = None) -> None:
    # Before Python 3.14, a value like -999,-99 or -1e30 is taken for an unknown flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    group = parser.add_argument_group("input")

    def add(flag: str, **details: Any) -> None:
        if only is None or flag[2:].replace("-", "_") in only:
            group.add_argument(flag, **details)

    add(
        "--columns",
        type=_items,
        action="extend",
        metavar="A,B",
        help="the features, as names, indices or ranges like 2:5 (default: all but times, "
        "row numbers, labels and text)",
    )
    add("--time-column", metavar="A", help="the column of timestamps (default: detected)")
    add("--standardize", action="store_true", help="give each column mean 0 and variance 1")
    add(
        "--missing",
        choices=["keep", "error", "drop", "interpolate"],
        help="what to do with cells that hold no finite number (default: keep them as holes "
        "for the default method, error for the others)",
    )
    add(
        "--missing-codes",
        type=_items,
        action="extend",
        metavar="X,Y",
        help="values that stand for a missing one, like -999",
    )
    add("--sort", action="store_true", help="put the rows in the order of their times")
    add("--split", metavar="A,B", help="cut the rows of each value of these columns alone")
    add("--pivot", metavar="A,B", help="give each value of these columns its own columns")
    add("--sheet", metavar="NAME", help="of a spreadsheet (default: the first shown with numbers)")
    add("--variable", metavar="NAME", help="the array or group of an NPZ, MAT, HDF5 or JSON file")
    add("--transpose", action="store_true", help="samples are the file's columns")
    add("--encoding", metavar="NAME", help="of a text file, like cp1251 (default: detected)")
    add("--delimiter", metavar="C", help="a character, tab or space (default: detected)")
    add("--decimal", metavar="C", help="the decimal mark, . or , (default: detected)")
    add("--header", type=int, metavar="LINE", help="line of names, 0 for none (default: detected)")


def _items(text: str) -> list[str]:
    """Split at commas, but not at those within double quotes."""
    return [item.strip() for item in next(csv.reader([text], skipinitialspace=True))]
