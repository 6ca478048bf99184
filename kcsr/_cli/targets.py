"""Checks of the files to write, before any work, so that a long fit is not lost to a typo."""

import argparse
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from kcsr._cli import label_files
from kcsr._cli.folders import Found
from kcsr._labels.writing import SUFFIXES


class Targets:
    def __init__(self, arguments: argparse.Namespace, found: Found) -> None:
        self._arguments, self._found = arguments, found
        self._inputs: set[tuple[int, int]] = set()
        self._claimed: set[Path] = set()
        self.protect([*found.paths, *found.label_files])

    def protect(self, inputs: Iterable[Path]) -> None:
        """Check all targets, now that these are known to be read too."""
        self._inputs |= set(filter(None, map(_identity, inputs)))
        arguments = self._arguments
        if arguments.output:
            self._check("--output", arguments.output, [".csv", ".json"])
        if arguments.plot:
            self._check("--plot", arguments.plot, [".png", ".pdf", ".svg"])
        if arguments.save_labels:
            if arguments.split is not None and "{}" not in arguments.save_labels:
                raise self._shared_file()
            for path in self._found.paths:
                self.claim_label_file(path, None)
            self._claimed.clear()

    def claim_label_file(self, path: Path, group: str | None) -> Path:
        """Only reading tells the groups of --split, so each is checked as its answer comes."""
        subfolder = self._found.subfolders.get(path, Path())
        target = label_files.target(self._arguments.save_labels, subfolder / path.name, group)
        if target in self._claimed:
            raise self._shared_file()
        self._check("--save-labels", target, SUFFIXES)
        self._claimed.add(target)
        return target

    def _shared_file(self) -> ValueError:
        return ValueError(
            f"--save-labels {self._arguments.save_labels} gives several recordings one file; "
            "let {} stand for each one's name, and give them different names"
        )

    def _check(self, flag: str, target: Path, suffixes: Collection[str]) -> None:
        if _identity(target) in self._inputs:
            raise ValueError(f"{flag} {target} would overwrite an input")
        if target.suffix.lower() not in suffixes:
            raise ValueError(f"{flag} {target} must end in one of {', '.join(suffixes)}")
        folder = next(parent for parent in target.absolute().parents if parent.exists())
        if target.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
            raise ValueError(f"{flag} {target} cannot be written")


def _identity(path: Path) -> tuple[int, int] | None:
    """The same under any of a file's names."""
    with suppress(OSError):
        status = path.stat()
        return status.st_dev, status.st_ino
    return None
