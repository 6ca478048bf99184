"""Aligned grey faces from a video. Needs the `mmi` extra."""

import warnings
from importlib.util import find_spec
from pathlib import Path

import cv2
import dlib
import numpy as np

FACE_SIZE = 96
PADDING = 0.25  # around the landmarks, as a share of the face's width
FRAMES_TO_ORIENT = 5


class UnusableVideo(ValueError):
    """A video cannot be decoded or shows no face."""


class FaceCropper:
    def __init__(self) -> None:
        # The package's own code needs pkg_resources, which setuptools has dropped.
        models = find_spec("face_recognition_models")
        if models is None or models.origin is None:
            raise ModuleNotFoundError("No module named 'face_recognition_models'")
        # Eye corners and the base of the nose: unlike the mouth, they stay put in a smile.
        model = Path(models.origin).parent / "models" / "shape_predictor_5_face_landmarks.dat"
        self._find_landmarks = dlib.shape_predictor(str(model))
        self._detector = dlib.get_frontal_face_detector()

    def read(self, video: Path) -> np.ndarray:
        """Return frames × 96 × 96 bytes. A frame without a face repeats the nearest with one."""
        frames = _decode(video)
        turns = self._quarter_turns(frames)
        crops = [self._crop(_turn(frame, turns)) for frame in frames]
        found = np.flatnonzero([crop is not None for crop in crops])
        n_lacking = len(frames) - len(found)
        summary = f"{video.name} shows no face in {n_lacking} of {len(frames)} frames"
        if n_lacking > len(found):
            raise UnusableVideo(summary)
        if n_lacking:
            warnings.warn(f"{summary}; the nearest face is repeated there", stacklevel=2)
        return np.array([crops[found[np.abs(found - i).argmin()]] for i in range(len(frames))])

    def _detect(self, frame: np.ndarray) -> tuple[float, dlib.rectangle | None]:
        """The confidence and box of the clearest face, or (0, None)."""
        boxes, scores, _ = self._detector.run(frame)
        return max(zip(scores, boxes, strict=True), key=lambda pair: pair[0], default=(0.0, None))

    def _quarter_turns(self, frames: list[np.ndarray]) -> int:
        """The rotation under which faces are clearest; some videos are filmed on their side."""
        picks = np.unique(np.linspace(0, len(frames) - 1, FRAMES_TO_ORIENT, dtype=int))
        return max(
            range(4), key=lambda turns: sum(self._detect(_turn(frames[i], turns))[0] for i in picks)
        )

    def _crop(self, frame: np.ndarray) -> np.ndarray | None:
        _, box = self._detect(frame)
        if box is None:
            return None
        colour = cv2.cvtColor(frame, cv2.COLOR_GRAY2RGB)  # dlib crops colour images only
        landmarks = self._find_landmarks(frame, box)
        return dlib.get_face_chip(colour, landmarks, FACE_SIZE, PADDING)[:, :, 0]


def _turn(frame: np.ndarray, turns: int) -> np.ndarray:
    return np.ascontiguousarray(np.rot90(frame, turns))


def _decode(video: Path) -> list[np.ndarray]:
    capture = cv2.VideoCapture(str(video))
    frames: list[np.ndarray] = []
    try:
        while capture.grab():
            decoded, frame = capture.retrieve()
            if not decoded:
                raise UnusableVideo(f"frame {len(frames) + 1} of {video.name} cannot be decoded")
            frames.append(cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY))
    finally:
        capture.release()
    if not frames:
        raise UnusableVideo(f"{video.name} cannot be decoded")
    return frames
