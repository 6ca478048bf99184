"""A label file may hold several recordings and several tiers, of which one is wanted."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath
from urllib.parse import unquote

from kcsr._readers.table import listing

UPLOADED = re.compile(r"^[0-9a-f]{8}-")  # Label Studio puts this before the name of an upload


def one_tier(tiers: Iterable[str], wanted: str | None) -> str:
    valid = list(dict.fromkeys(tiers))
    if wanted is None and len(valid) > 1:
        raise ValueError(f"it has several tiers of labels; set `tier` to one of {listing(valid)}")
    if wanted is not None and wanted not in valid:
        raise ValueError(f"it has no tier {wanted!r}; valid ones: {listing(valid) or 'none'}")
    return next(iter(valid), "") if wanted is None else wanted


def own_entries(addresses: list[list[str]], name: str | None, is_shared: bool) -> list[int]:
    """Which entries are about the recording `name`, given the addresses that each one mentions.

    A file that is not shared among recordings, and is about a single one, need not name it.
    """
    if not is_shared and len(set(map(tuple, addresses))) <= 1:
        return list(range(len(addresses)))
    known = listing(list(dict.fromkeys(_file(one).name for own in addresses for one in own[:1])))
    if name is None:
        raise ValueError(f"it labels several recordings; set `name` to one of {known}")
    for spelling in (str, lambda one: _file(one).name, lambda one: _file(one).stem):
        found = [i for i, own in enumerate(addresses) if spelling(name) in map(spelling, own)]
        if len({tuple(addresses[index]) for index in found}) > 1:
            raise ValueError(f"it labels several recordings that are named like {name}")
        if found:
            return found
    raise ValueError(f"it has no labels for {name}, only for {known or 'unnamed recordings'}")


def _file(address: str) -> PurePosixPath:
    path = unquote(address).replace("\\", "/").split("?d=")[-1].partition("?")[0]
    return PurePosixPath(UPLOADED.sub("", path.rpartition("/")[2]))
