"""Checks of the options that the configuration gives a data set."""


def check_list(name: str, value: object) -> list[str]:
    """Return one name or number, or a list of them, as a list of distinct strings.

    Parameters
    ----------
    name : str
        The option's name, for the `ValueError` if the list is empty or has an item twice.
    value : object
        What the configuration gave.
    """
    items = value if isinstance(value, list | tuple) else [value]
    names = [str(item) for item in items]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"{name} must list at least one item and none twice, got {value!r}")
    return names
