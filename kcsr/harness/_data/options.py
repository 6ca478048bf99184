"""Checks of the options that the configuration gives a data set."""

from typing import Any


def check_list(name: str, value: Any) -> list[str]:
    """Return one name or number, or a list of them, as distinct names."""
    items = value if isinstance(value, list | tuple) else [value]
    names = [str(item) for item in items]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"{name} must list at least one item and none twice, got {value!r}")
    return names
