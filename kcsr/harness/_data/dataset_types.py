"""What a data set's file declares, yields and raises."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Source:
    """One raw file: its name, its checksum and the addresses to try in turn.

    An address `https://host/archive.zip#folder/file.csv` names a member of a zip archive.
    The checksum is always that of the file itself.
    """

    name: str
    sha256: str
    urls: Sequence[str] = ()


@dataclass(frozen=True)
class Recording:
    """One sequence: (n, d) features and their truth, as `labels` or as `change_points`.

    `labels` has one value per sample. `change_points` lists the first index of each new segment,
    or holds one such list for each annotator; an empty list says that nothing changes.
    `extras` holds arrays that only figures read, such as sample frames.
    """

    name: str
    features: Any
    labels: Any = None
    extras: dict[str, Any] = field(default_factory=dict)
    change_points: Any = None


class MissingData(Exception):
    """A data set cannot be had. The message says how to supply it; `reason` fits a table cell."""

    def __init__(self, message: str, reason: str = "no data", urls: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.reason = reason
        self.urls = list(urls)  # addresses worth trying again on a later run
