"""The layout of an MMI copy: Sessions/<id>/ holds <stem>.avi and, for some, its phase markers."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree

MARKERS_SUFFIX = "-oao_aucs.xml"
SMILE = "12"
PHASES = ["neutral", "onset", "apex", "offset", "neutral"]
MARKER_TYPES = [0, 1, 2, 3, 0]  # the type of the marker that starts each phase


@dataclass(frozen=True)
class Session:
    folder: Path

    @property
    def name(self) -> str:
        return f"{self.folder.name}-{self.video().stem}"

    @cached_property
    def subject(self) -> int | None:
        """File names such as S002-023.avi begin with the subject's number."""
        matches = (re.match(r"S(\d+)-", path.name) for path in self.folder.iterdir())
        return min((int(match[1]) for match in matches if match), default=None)

    def video(self) -> Path:
        for markers in self._files(MARKERS_SUFFIX)[:1]:
            for video in self._files(".avi"):
                if video.stem == markers.name[: -len(MARKERS_SUFFIX)]:
                    return video
        raise ValueError(f"it has no <stem>.avi beside a <stem>{MARKERS_SUFFIX}")

    def smiles(self) -> list[ElementTree.Element]:
        """The AU12 entries. Numbers such as 12L are other, one-sided actions."""
        for path in self._files(MARKERS_SUFFIX)[:1]:
            try:
                units = ElementTree.parse(path).iterfind(".//{*}ActionUnit")
            except (ElementTree.ParseError, LookupError) as error:
                raise ValueError(f"{path.name} is not readable XML ({error})") from error
            return [unit for unit in units if unit.get("Number", "").strip() == SMILE]
        return []

    def change_points(self) -> list[int]:
        """The first frames of onset, apex, offset and the last neutral phase, counted from 0."""
        elements = [marker for unit in self.smiles() for marker in unit.iterfind(".//{*}Marker")]
        if not elements:
            raise ValueError("it has no AU12 markers")
        try:
            markers = [(int(e.attrib["Frame"]) - 1, int(e.attrib["Type"])) for e in elements]
        except (KeyError, ValueError) as error:
            raise ValueError("an AU12 marker lacks an integer Type or Frame") from error
        # A video starts neutral whether or not a marker says so.
        in_order = sorted([(0, MARKER_TYPES[0]), *markers])
        starts, types = zip(
            *(next(run) for _, run in groupby(in_order, lambda m: m[1])), strict=True
        )
        if list(types) != MARKER_TYPES or len(set(starts)) < len(starts):
            raise ValueError(f"its AU12 markers do not give the five phases {', '.join(PHASES)}")
        return list(starts[1:])

    def _files(self, suffix: str) -> list[Path]:
        paths = sorted(self.folder.glob("[!.]*"))  # macOS leaves ._ files in copies
        return [path for path in paths if path.name.lower().endswith(suffix)]


def all_sessions(folder: Path) -> dict[str, Session]:
    """The sessions by id, in numerical order. `folder` is Sessions/ or holds it."""
    if (folder / "Sessions").is_dir():
        folder = folder / "Sessions"
    paths = [path for path in folder.glob("*") if path.name.isdecimal() and path.is_dir()]
    return {path.name: Session(path) for path in sorted(paths, key=lambda path: int(path.name))}
