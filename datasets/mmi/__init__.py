"""MMI smiles (action unit 12) in five phases, from the user's licensed copy."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from kcsr.harness import (
    MissingData,
    Recording,
    check_flag,
    check_integer,
    check_list,
    labels_from,
    principal_components,
)

from .sessions import PHASES, Session, all_sessions

JOINED = 1_000_000  # all of them

PAPER_SUBJECTS = [2, 3, 6, 14, 17]
RANK_TOLERANCE = 1e-6


def load(
    files: dict[str, Path],
    folder: str | None = None,
    sessions: Sequence[int] | None = None,
    subjects: Sequence[int] | None = None,
    dimension: int = 400,
    whiten: bool = True,
) -> Iterator[Recording]:
    check_integer("dimension", dimension)
    check_flag("whiten", whiten)
    if folder is None:
        raise MissingData(
            "MMI is given only to those who sign its agreement: apply at https://mmifacedb.eu, "
            "then name your copy in the configuration: data: {mmi: {folder: PATH}}",
            reason="needs licence",
        )
    if sessions is not None and subjects is not None:
        raise ValueError("give MMI either `sessions` or `subjects`, not both")
    wanted = [] if sessions is not None else _subject_numbers(subjects)
    candidates = _candidates(Path(str(folder)).expanduser(), sessions, wanted)
    read_faces = _face_reader()

    clips = []
    lacking = set(wanted)
    for session in candidates:
        try:
            if sessions is not None or session.smiles():
                clips.append(_read_clip(session, read_faces))
                lacking -= {session.subject}
        except ValueError as error:
            problem = f"MMI session {session.folder.name} cannot be used: {error}"
            if sessions is not None:
                raise ValueError(problem) from error
            warnings.warn(problem, stacklevel=2)
    if not clips:
        raise MissingData(f"{folder} holds no usable AU12 session of the chosen subjects.")
    if lacking:
        warnings.warn(f"MMI subjects {sorted(lacking)} have no usable AU12 session", stacklevel=2)

    features = _reduce(np.concatenate([clip.features for clip in clips]), dimension, whiten)
    parts = np.split(features, np.cumsum([len(clip.labels) for clip in clips])[:-1])
    for clip, part in zip(clips, parts, strict=True):
        yield Recording(clip.name, part, clip.labels, clip.extras)


def _subject_numbers(subjects: Sequence[int] | None) -> list[int]:
    names = check_list("subjects", PAPER_SUBJECTS if subjects is None else subjects)
    if not all(name.isdecimal() for name in names):
        raise ValueError(f"subjects must be numbers such as 2 for S002, got subjects={subjects!r}")
    return [int(name) for name in names]


def _candidates(folder: Path, sessions: Sequence[int] | None, subjects: list[int]) -> list[Session]:
    present = all_sessions(folder)
    if not present:
        raise MissingData(
            f"{folder} holds no Sessions/<id>/ folders; set `folder` to your MMI copy."
        )
    if sessions is None:
        return [s for subject in subjects for s in present.values() if s.subject == subject]
    ids = check_list("sessions", sessions)
    if absent := [name for name in ids if name not in present]:
        raise MissingData(f"{folder} lacks the MMI sessions {', '.join(absent)}.")
    return [present[name] for name in ids]


def _face_reader() -> Callable[[Path], np.ndarray]:
    try:
        from .faces import FaceCropper

        return FaceCropper().read
    except ImportError as error:
        raise MissingData(
            f"MMI needs the video and face libraries ({error}): install kcsr's `mmi` extra, "
            "with `pip install '.[mmi]'` in its checkout.",
            reason="needs the mmi extra",
        ) from error


def _read_clip(session: Session, read_faces: Callable[[Path], np.ndarray]) -> Recording:
    """One session, with its pixels as features."""
    change_points = session.change_points()
    faces = read_faces(session.video()) / 255
    if change_points[-1] >= len(faces):
        raise ValueError(f"its markers reach frame {change_points[-1] + 1} of {len(faces)}")
    bounds = np.array([0, *change_points, len(faces)])
    extras = {"frames": faces[(bounds[:-1] + bounds[1:]) // 2], "segment_names": np.array(PHASES)}
    labels = labels_from(change_points, len(faces))
    return Recording(session.name, faces.reshape(len(faces), -1), labels, extras)


def _reduce(pixels: np.ndarray, dimension: int, whiten: bool) -> np.ndarray:
    components = principal_components(pixels, min(dimension, *pixels.shape))
    deviations = components.std(axis=0, ddof=1)
    # Whitening would blow a direction without variance up to the size of the others.
    rank = np.count_nonzero(deviations > RANK_TOLERANCE * deviations[0])
    if rank < dimension:
        warnings.warn(
            f"the {len(pixels)} MMI frames span {rank} dimensions, fewer than {dimension=}",
            stacklevel=2,
        )
    return components[:, :rank] / (deviations[:rank] if whiten else 1)
