"""What a data set's file declares, yields and raises."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Source:
    """One raw file of a data set. It is downloaded once, and used only if its checksum is right.

    Parameters
    ----------
    name : str
        The file's name in the data set's folder, and its key in the `files` that `load` gets.
    sha256 : str
        The checksum of the file itself, also if it comes from an archive.
    urls : sequence of str
        The addresses to try in turn. `https://host/a.zip#folder/b.csv` names a file in a zip.
    """

    name: str
    sha256: str
    urls: Sequence[str] = ()

    @classmethod
    def listed(cls, checksums: Path, address: str) -> list["Source"]:
        """Return a `Source` for each file in a list of checksums.

        Parameters
        ----------
        checksums : pathlib.Path
            A file that `sha256sum` wrote.
        address : str
            What comes before a file's name in its address.
        """
        rows = [line.split(maxsplit=1) for line in checksums.read_text("utf-8").splitlines()]
        return [cls(name, sha256, [address + quote(name)]) for sha256, name in filter(None, rows)]


@dataclass(frozen=True)
class Recording:
    """One sequence of a data set, with its truth as either `labels` or `change_points`.

    Parameters
    ----------
    name : str
        Its name in tables, which no other recording of the data set may have.
    features : array-like of shape (n, d) or (n,)
        The signal that methods get, with a row for each sample.
    labels : array-like of shape (n,), optional
        Each sample's class. Labels also serve as the states.
    extras : dict of arrays
        What only figures read, such as sample frames.
    change_points : list of int, or a list of such lists, optional
        The first index of each new segment, in a list for each annotator. Empty means no change.
    states : sequence, optional
        With `change_points`: a value for each of the first annotator's segments, equal where the
        same thing recurs.
    count_from : int, optional
        The index of the annotator whose number of segments a method is told; else the median's.
    """

    # A data set may give anything like an array. Once checked, they are arrays and lists.
    name: str
    features: Any
    labels: Any = None
    extras: dict[str, Any] = field(default_factory=dict)
    change_points: Any = None
    states: Any = None
    count_from: int | None = field(default=None, kw_only=True)

    @classmethod
    def from_states(cls, name: str, features: "ArrayLike", labels: "ArrayLike") -> "Recording":
        """Return a `Recording` that has a change point wherever the state changes.

        Parameters
        ----------
        name : str
            Its name in tables.
        features : array-like of shape (n, d) or (n,)
            The signal.
        labels : array-like of shape (n,)
            Each sample's state. The states A, B, A count as three segments, not as two classes.
        """
        import numpy as np  # late, so that planning a workflow does not wait for it

        from kcsr._core.segments import change_points_from

        labels, n = np.asarray(labels), np.shape(features)[0]
        if labels.shape != (n,):
            raise ValueError(
                f"sequence {name!r} has {n} samples but states of shape {labels.shape}"
            )
        points = change_points_from(labels)
        return cls(name, features, change_points=points, states=labels[np.r_[0, points]])


class MissingData(Exception):
    """Raise this when a data set cannot be had. Its cells stay empty, and the others go on.

    Parameters
    ----------
    message : str
        How to supply the data.
    reason : str
        A few words for the empty cells of a table.
    urls : sequence of str
        Addresses that failed. A later run tries again once one of them answers.
    """

    def __init__(self, message: str, reason: str = "no data", urls: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.reason = reason
        self.urls = list(urls)
