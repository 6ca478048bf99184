"""The arguments of `kcsr watch`."""

import argparse
from pathlib import Path

from kcsr._cli import reading_arguments

READING = ["columns", "time_column", "missing_codes", "delimiter", "decimal"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False  # an abbreviation would break when a flag is added
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        type=Path,
        default=Path("-"),
        metavar="FILE",
        help="CSV or JSON Lines, followed as it grows (default: standard input)",
    )
    add(
        "--threshold",
        type=float,
        metavar="P",
        help="the least probability of a change; a higher one errs less, and waits longer",
    )
    add("--seed", type=int, default=0, metavar="N", help="for its filters (default: 0)")
    add("--json", action="store_true", help="print a line of JSON for each change")
    add("-q", "--quiet", action="store_true", help="show no notes")
    reading_arguments.add_arguments(parser, READING)
