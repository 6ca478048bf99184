"""What a data set's file declares, yields and raises."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote


@dataclass(frozen=True)
class Source:
    """One raw file: its name, its checksum and the addresses to try in turn.

    An address `https://host/archive.zip#folder/file.csv` names a member of a zip archive.
    The checksum is always that of the file itself.
    """

    name: str
    sha256: str
    urls: Sequence[str] = ()

    @classmethod
    def listed(cls, checksums: Path, address: str) -> list["Source"]:
        """The files in a list that `sha256sum` wrote, each at `address` followed by its name."""
        rows = [line.split(maxsplit=1) for line in checksums.read_text("utf-8").splitlines()]
        return [cls(name, sha256, [address + quote(name)]) for sha256, name in filter(None, rows)]


@dataclass(frozen=True)
class Recording:
    """One sequence: (n, d) features and their truth, as `labels` or as `change_points`.

    `labels` has one value per sample. `change_points` lists the first index of each new segment,
    or holds one such list for each annotator; an empty list says that nothing changes.
    `states` goes with `change_points`: a value for each of the first annotator's segments, equal
    where the same thing recurs. `labels` are their own states.
    `count_from` is the index of the annotator whose number of segments a method is given; by
    default it is the median one.
    `extras` holds arrays that only figures read, such as sample frames.
    """

    name: str
    features: Any
    labels: Any = None
    extras: dict[str, Any] = field(default_factory=dict)
    change_points: Any = None
    states: Any = None
    count_from: int | None = field(default=None, kw_only=True)

    @classmethod
    def from_states(cls, name: str, features: Any, labels: Any) -> "Recording":
        """From each sample's state. Unlike with `labels`, a state that recurs counts anew."""
        import numpy as np  # late, so that planning a workflow does not wait for it

        from kcsr._core.segments import change_points_from

        labels = np.asarray(labels)
        if labels.shape != (len(features),):
            raise ValueError(
                f"sequence {name!r} has {len(features)} samples but states of shape {labels.shape}"
            )
        points = change_points_from(labels)
        return cls(name, features, change_points=points, states=labels[np.r_[0, points]])


class MissingData(Exception):
    """A data set cannot be had. The message says how to supply it; `reason` fits a table cell."""

    def __init__(self, message: str, reason: str = "no data", urls: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.reason = reason
        self.urls = list(urls)  # addresses worth trying again on a later run
