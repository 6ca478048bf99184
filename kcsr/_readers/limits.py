"""Guards against files that are too large or damaged."""

from collections.abc import Iterator
from contextlib import contextmanager

TEXT_BYTES = 10**9
ARRAY_BYTES = 2 * 10**9  # what a binary file may expand to
COLUMNS = 100_000


class TooLarge(ValueError):
    """A file is past a limit."""


def check_size(what: str, n_bytes: int, limit: int) -> None:
    if n_bytes > limit:
        raise TooLarge(
            f"{what} takes at least {n_bytes / 1e9:,.1f} GB, and the limit is {limit / 1e9:g} GB; "
            "NPY files are memory-mapped and may be of any length"
        )


def check_width(n_columns: int, advice: str = "") -> None:
    if n_columns > COLUMNS:
        raise TooLarge(f"it has {n_columns:,} columns, and the limit is {COLUMNS:,}{advice}")


@contextmanager
def named_damage(kind: str) -> Iterator[None]:
    """Around a library's parser, which may fail in any way; one in Rust panics."""
    try:
        yield
    except (TooLarge, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        if isinstance(error, OSError) and error.filename:
            raise
        raise ValueError(f"it is damaged, cut short or no {kind} file ({error})") from error
