"""The flags for learning from labelled recordings, and for label files."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("labels").add_argument
    add(
        "--learn-from",
        nargs="+",
        action="extend",
        type=Path,
        metavar="FILE",
        help="labelled recordings; the other files are cut and named in the same way",
    )
    add("--label-column", metavar="A", help="their column of labels (default: label, if any)")
    add(
        "--labels",
        nargs="+",
        action="extend",
        type=Path,
        metavar="FILE",
        help="their label files, each named after its recording, or one for all (default: "
        "NAME.labels.*, NAME.txt, NAME.json or Raven's table, beside the recording)",
    )
    add("--cuts-only", action="store_true", help="learn where to cut, and ignore the names")
    add("--gaps", metavar="NAME", help="the state of rows without a label (default: unknown)")
    add("--tier", metavar="NAME", help="which labels to read, if a file has several kinds")
    add(
        "--unit",
        choices=["rows", "seconds", "times"],
        help="of the numbers in a label file (default: detected)",
    )
    add("--rate", type=float, metavar="HZ", help="rows a second, for label files in seconds")
    add(
        "--save-labels",
        metavar="PATTERN",
        help="write any method's answer as .csv (intervals), .txt (Audacity) or .json (Label "
        "Studio), with {} for the recording's name",
    )
