"""Size limits, checked before the data is read."""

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


def check_width(n_columns: int, remedy: str) -> None:
    if n_columns > COLUMNS:
        raise TooLarge(f"it has {n_columns:,} columns, and the limit is {COLUMNS:,}; {remedy}")
