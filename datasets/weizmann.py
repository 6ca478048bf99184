"""Weizmann actions: silhouettes of nine people, each doing ten actions."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.io import loadmat

from kcsr.harness import Recording, Source, check_choice, check_list, principal_components

MASKS = "classification_masks.mat"
SOURCES = [
    Source(
        MASKS,
        "18f56d86f1237f76933d6d10628399880a3be11e44079be836a750791bac8642",
        [
            "https://raw.githubusercontent.com/zhfe99/ctw/"
            "d814aa7b6751b33ced42cdc119c5c115a27ed570/data/wei/mask.mat",
            "http://www.wisdom.weizmann.ac.il/~vision/VideoAnalysis/Demos/SpaceTimeActions/DB/"
            + MASKS,
        ],
    )
]
JOINED = 3

SUBJECTS = ["daria", "denis", "eli", "ido", "ira", "lena", "lyova", "moshe", "shahar"]
ACTIONS = ["bend", "run", "pjump", "walk", "jack", "wave1", "side", "jump", "wave2", "skip"]
HEIGHT, WIDTH = 70, 35
N_COMPONENTS = 123


def load(files: dict[str, Path], subjects: Sequence[str] | None = None) -> Iterator[Recording]:
    names = check_list("subjects", SUBJECTS if subjects is None else subjects)
    chosen = [check_choice("subject", name, SUBJECTS) for name in names]
    clips = _read_clips(files[MASKS])
    # The PCA always sees everyone, so that a subject's features do not depend on the subset.
    frames = np.concatenate([clip for subject in SUBJECTS for clip in clips[subject]])
    owners = np.repeat(SUBJECTS, [sum(map(len, clips[subject])) for subject in SUBJECTS])
    pixels = frames.reshape(len(frames), -1)
    varying = pixels.any(axis=0) & ~pixels.all(axis=0)  # the others only slow the PCA down
    features = principal_components(pixels[:, varying].astype(np.float64), N_COMPONENTS)
    for subject in chosen:
        labels = np.repeat(np.arange(len(ACTIONS)), [len(clip) for clip in clips[subject]])
        extras = {
            "frames": np.array([clip[len(clip) // 2] for clip in clips[subject]], np.float32),
            "segment_names": np.array(ACTIONS),
        }
        yield Recording(subject, features[owners == subject], labels, extras)


def _read_clips(path: Path) -> dict[str, list[np.ndarray]]:
    """Each subject's ten clips of resized silhouettes."""
    masks = loadmat(path, variable_names=["aligned_masks"], simplify_cells=True)["aligned_masks"]
    for action in ("run", "skip", "walk"):  # Lena has two takes of these
        masks[f"lena_{action}"] = masks[f"lena_{action}1"]
    return {
        subject: [_resize(masks[f"{subject}_{action}"]) for action in ACTIONS]
        for subject in SUBJECTS
    }


def _resize(clip: np.ndarray) -> np.ndarray:
    """Turn height × width × frames of 0 and 1 into frames × 70 × 35 of booleans."""
    images = (Image.fromarray(255 * mask) for mask in np.moveaxis(clip, 2, 0))
    resized = [image.resize((WIDTH, HEIGHT), Image.Resampling.BILINEAR) for image in images]
    return np.array(resized) > 127
