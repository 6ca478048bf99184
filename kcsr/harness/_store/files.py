"""Atomic writes, checksums and versioned JSON."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

FORMAT_VERSION = 1


class StoredFileError(Exception):
    """A file that the workflow stored cannot be read."""


class NewerFormatError(Exception):
    """A later release stored this file, so it must not be replaced as if it were corrupt."""


def file_name(name: str) -> str:
    """A method's or data set's name without what paths, Snakemake or a shell would interpret."""
    return "".join(char if char.isalnum() else quote(char, safe="") for char in name)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` only once it is written whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(value: object) -> str:
    """A short, stable name for any JSON value."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:24]


def write_json(path: Path, content: Mapping[str, object]) -> None:
    stored = {"format_version": FORMAT_VERSION, "checksum": digest(content), **content}
    write_text(path, json.dumps(stored, ensure_ascii=False) + "\n")


def read_json(path: Path) -> Any:
    """What `write_json` stored. The caller knows which record that is."""
    remedy = "Delete it and run the same command again to recompute it."
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        version, checksum = content.pop("format_version"), content.pop("checksum")
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise StoredFileError(f"{path} is corrupt ({error}). {remedy}") from error
    if version != FORMAT_VERSION:
        raise NewerFormatError(
            f"{path} has format version {version}, and this kcsr reads {FORMAT_VERSION}. "
            "Upgrade kcsr."
        )
    if checksum != digest(content):
        raise StoredFileError(f"{path} is corrupt (its checksum does not match). {remedy}")
    return content
