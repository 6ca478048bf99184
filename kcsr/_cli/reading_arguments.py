"""The flags that say how to read a file. Each fills the readers' option of its name."""

import argparse
import csv

FORMATS = "CSV, TSV, TXT, NPY, NPZ, MAT or WAV"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input").add_argument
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
        choices=["error", "drop", "interpolate"],
        default="error",
        help="what to do with cells that hold no finite number (default: error)",
    )
    add("--variable", metavar="NAME", help="the array to take from an NPZ or MAT file")
    add("--transpose", action="store_true", help="samples are the array's columns")
    add("--encoding", metavar="NAME", help="of a text file, like cp1251 (default: detected)")
    add("--delimiter", metavar="C", help="a character, tab or space (default: detected)")
    add("--decimal", metavar="C", help="the decimal mark, . or , (default: detected)")
    add("--header", type=int, metavar="LINE", help="line of names, 0 for none (default: detected)")


def _items(text: str) -> list[str]:
    """Split at commas, but not at those within double quotes."""
    return [item.strip() for item in next(csv.reader([text], skipinitialspace=True))]
