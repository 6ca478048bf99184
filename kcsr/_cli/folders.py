"""The recordings in a folder that is given in place of files."""

import fnmatch
import os
import re
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from kcsr._cli.messages import say
from kcsr._cli.results import is_saved
from kcsr._labels.beside import ENDINGS, name_of
from kcsr._readers.formats import FORMATS, STANDARD_INPUT, TEXT_FORMATS
from kcsr._readers.table import listing

# A file that is named may end in anything; in a folder, only the ending tells data from the rest.
SUFFIXES = {suffix for one in (FORMATS | TEXT_FORMATS).values() for suffix in one.suffixes.split()}
SUFFIXES |= {".csv", ".tsv", ".tab", ".txt", ".dat", ".data", ".asc", ".xls"}
PACKED = (".gz", ".bz2", ".xz")
HIDDEN = (".", "~$")  # the second is Excel's lock on an open file
# A recording's name, maybe a group of --split, and an ending.
LABEL_FILES = [re.compile(rf"(.+?)(\[.*=.*\])?{fnmatch.translate(one)}") for one in ENDINGS]


class Found(NamedTuple):
    paths: list[Path]
    subfolders: dict[Path, Path]  # of those that were found in a folder, from that folder
    label_files: list[Path]  # that lie beside them


def find(
    given: Iterable[Path],
    note: Callable[[str], None],
    labels: Collection[Path],
    output: Path | None,
) -> Found:
    """Each folder gives way to the recordings in it and below it.

    The `labels` are none, nor is an earlier answer in the file `output`.
    """
    found, known = Found([], {}, []), set(map(Path.resolve, labels))
    earlier = output.resolve() if output and output.is_file() and is_saved(output) else None
    for path in given:
        if not is_folder(path):
            found.paths.append(path)
            continue
        files, unreadable = _walk(path)
        files = [one for one in files if not earlier or one.resolve() != earlier]
        data = list(filter(_is_data, files))
        label_files = _label_files(data) | {one for one in data if known and one.resolve() in known}
        own = [one for one in data if one not in label_files]
        others = sorted(set(files) - set(data))
        if not own and not unreadable:
            raise ValueError(
                f"{path} holds no recording that ends in {', '.join(sorted(SUFFIXES))}; "
                f"name other files themselves, as in {path / '*'}"
            )
        if label_files:
            note(f"{path}: left out as label files: {_names(sorted(label_files), path)}")
        if others:
            tell, start = (say, "warning: ") if len(others) > len(own) else (note, "")
            tell(f"{path}: {start}left out as no data files: {_names(others, path)}")
        found.paths.extend(own + unreadable)  # reading those tells what is wrong
        found.subfolders.update({one: one.parent.relative_to(path) for one in own})
        found.label_files.extend(label_files)
    return found


def files_in(given: Iterable[Path]) -> list[Path]:
    """Like `find`, where label files are what is wanted."""
    paths: list[Path] = []
    for path in given:
        path.stat()  # a mistyped name must not pass for a file that no recording needs
        paths += filter(_is_data, _walk(path)[0]) if is_folder(path) else [path]
    return paths


def is_folder(path: Path) -> bool:
    return path != STANDARD_INPUT and os.path.isdir(path)  # noqa: PTH112, as that can raise


def _walk(folder: Path) -> tuple[list[Path], list[Path]]:
    """What it holds, and the folders that cannot be listed. Links to folders are not followed."""
    files: list[Path] = []
    errors: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=errors.append):
        folders[:] = [name for name in folders if not name.startswith(HIDDEN)]
        names += [name for name in folders if Path(parent, name).is_symlink()]
        files += [Path(parent, name) for name in names if not name.startswith(HIDDEN)]
    return sorted(files), [Path(error.filename) for error in errors]


def _is_data(path: Path) -> bool:
    unpacked = Path(path.stem) if path.suffix.lower() in PACKED else path
    return unpacked.suffix.lower() in SUFFIXES


def _label_files(paths: list[Path]) -> set[Path]:
    """Those that are named after another. Of NAME.txt and NAME.json, the first is the recording."""
    recordings, labels = set(), set()
    by_likelihood = sorted(paths, key=lambda one: (one.suffix == ".json", one.suffix == ".txt"))
    for path in sorted(by_likelihood, key=lambda one: len(name_of(one, None))):
        matches = filter(None, (pattern.match(path.name) for pattern in LABEL_FILES))
        if any((path.parent, match[1]) in recordings for match in matches):
            labels.add(path)
        else:
            recordings.add((path.parent, name_of(path, None)))
    return labels


def _names(paths: list[Path], folder: Path) -> str:
    return listing([path.relative_to(folder) for path in paths])
