"""The arguments of `kcsr segment`."""

import argparse
from pathlib import Path

from kcsr._cli import label_arguments, reading_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False  # an abbreviation would break when a flag is added
    parser.usage = "%(prog)s FILE... [-k N] [options]"
    parser.epilog = "Rows and columns count from 0. A change point is a segment's first row."
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help=f"a folder, or {reading_arguments.FORMATS}")
    add(
        "-k",
        "--n-segments",
        default="auto",
        type=_count,
        metavar="N|auto",
        help="the number of segments (default: auto)",
    )
    add(
        "-j",
        "--jobs",
        type=_jobs,
        metavar="N",
        help="the most recordings to cut at once (default: one for each core)",
    )

    add = parser.add_argument_group("method").add_argument
    add(
        "--threshold",
        type=float,
        metavar="P",
        help="the least probability of a change; a lower one only adds cuts (default: 0.5)",
    )
    add("--n-states", type=_count, metavar="N|auto", help="how many states return (default: auto)")
    add("--typical-size", type=float, metavar="N", help="a rough length of a segment, in samples")
    add(
        "--change",
        choices=["auto", "level", "trend", "pattern"],
        help="what to look for (default: auto, which is any change)",
    )
    add(
        "--method",
        metavar="NAME",
        help="Auto, Exact, Fast, KCSR, SKCSR, MKCSR or any method of the benchmark (default: "
        "Auto; with one of the next four flags, Exact where that is cheap, else Fast)",
    )
    add("--joint", action="store_true", help="cut all files into the same k classes")
    add("--kernel", metavar="NAME", help="rbf (default), linear or cosine")
    add("--sigma", type=_width, metavar="X", help="the RBF kernel's width (default: median)")
    add("--balance", type=float, metavar="X", help="weight for equal lengths (default: 0)")
    add("--min-size", type=int, metavar="N", help="the shortest segment (default: 1)")
    add("--max-segments", type=int, metavar="N", help="the most that -k auto may find")
    add("--seed", type=int, default=0, metavar="N", help="for methods that draw (default: 0)")

    reading_arguments.add_arguments(parser)
    label_arguments.add_arguments(parser)

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON in place of the table")
    add("-o", "--output", type=Path, metavar="FILE", help="save the segments as .csv or .json")
    add("--plot", type=Path, metavar="FILE", help="save a picture as .png, .pdf or .svg")
    add("-q", "--quiet", action="store_true", help="show no progress and no notes")


def _count(text: str) -> int | str:
    if text == "auto":
        return text
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be auto or an integer of at least 1, got {text}")
    return int(text)


def _jobs(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be an integer of at least 1, got {text}")
    return int(text)


def _width(text: str) -> float | str:
    try:
        return text if text == "median" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be median or a number, got {text}") from None
