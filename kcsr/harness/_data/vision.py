"""Any torchvision classification set, named in the configuration, as one ordered sequence."""

import inspect
import socket
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import import_module
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from PIL import Image

from kcsr._core.checks import check_choice, check_integer
from kcsr.harness._data.dataset_types import MissingData, Recording
from kcsr.harness._data.download import offline
from kcsr.harness._data.images import ordered_by_class
from kcsr.harness._data.network import STALL_SECONDS
from kcsr.harness._store.records import Values

BYTES_PER_VALUE = 7  # three copies as bytes, one as float32
GREY_MODES = ("1", "L", "LA")


def load(
    files: dict[str, Path],
    torchvision: str,
    root: str,
    arguments: Values | None = None,
    size: int | Sequence[int] | None = None,
    per_class: int | None = None,
) -> Iterator[Recording]:
    shape = None if size is None else _check_size(size)
    if per_class is not None:
        check_integer("per_class", per_class)
    dataset = _open(torchvision, Path(str(root)).expanduser(), dict(arguments or {}))

    images, labels = [], []
    needed, available = 0, psutil.virtual_memory().available
    for image, label in _examples(dataset, per_class):
        images.append(_pixels(image, shape))
        labels.append(label)
        if images[-1].shape[:2] != images[0].shape[:2]:
            raise ValueError(f"the images of {torchvision} differ in size; set `size`")
        needed += BYTES_PER_VALUE * images[-1].size
        if needed > available:
            raise MemoryError(f"{torchvision} does not fit in memory; set `size` or `per_class`")
    if not images:
        raise MissingData(f"{torchvision} has no images in {root}.")
    if any(image.ndim == 3 for image in images):  # colour sets hold the odd grey image
        images = [image if image.ndim == 3 else np.dstack([image] * 3) for image in images]

    names = [str(name) for name in getattr(dataset, "classes", ())]
    named = min(labels) >= 0 and max(labels) < len(names)
    yield ordered_by_class(
        torchvision, np.array(images), np.array(labels), 255, class_names=names if named else None
    )


def _check_size(size: int | Sequence[int]) -> tuple[int, int]:
    sides = size if isinstance(size, list | tuple) else [size, size]
    if len(sides) != 2:
        raise ValueError(f"size must be one integer or [height, width], got size={size!r}")
    return check_integer("size", sides[0]), check_integer("size", sides[1])


def _open(name: str, root: Path, arguments: Values) -> Any:
    """Use the files under root; download them only if they are absent and that is allowed."""
    try:
        datasets = import_module("torchvision.datasets")
    except ImportError as error:
        raise MissingData(
            f"{name} needs torchvision ({error}): install kcsr's `vision` extra, "
            "with `pip install '.[vision]'` in its checkout.",
            reason="needs the vision extra",
        ) from error
    classes: dict[str, Any] = dict(inspect.getmembers(datasets, inspect.isclass))
    make = classes[check_choice("torchvision data set", name, classes)]
    parameters = inspect.signature(make).parameters
    can_download = "download" in parameters or "kwargs" in parameters
    may_download = arguments.pop("download", True) and can_download and not offline()

    timeout = socket.getdefaulttimeout()
    socket.setdefaulttimeout(STALL_SECONDS)  # torchvision sets no time-out of its own
    try:
        for extra in [{}, {"download": True}] if may_download else [{}]:
            try:
                return make(str(root), **arguments, **extra)
            except (RuntimeError, OSError) as error:
                failure = " ".join(str(error).split())
            except TypeError as error:
                if not extra:  # otherwise it is `download` that the set refuses, as ImageNet does
                    raise ValueError(f"{name} does not accept {arguments=}: {error}") from error
    finally:
        socket.setdefaulttimeout(timeout)
    note = " KCSR_OFFLINE forbids downloading." if can_download and offline() else ""
    raise MissingData(
        f"torchvision cannot open {name} in {root} ({failure}).{note} "
        "Put its files there in torchvision's layout, or set `root` to a folder that has them."
    )


def _examples(dataset: Any, per_class: int | None) -> Iterator[tuple[object, int]]:
    """The first `per_class` images of each class, with their labels."""
    counts: Counter[int] = Counter()
    targets = getattr(dataset, "targets", None)  # where present, it saves decoding the others
    for index in range(len(dataset)):
        if per_class and targets is not None and counts[_class_of(targets[index])] == per_class:
            continue
        image, *target = dataset[index]
        label = _class_of(target[0] if len(target) == 1 else target)
        if counts[label] != per_class:
            counts[label] += 1
            yield image, label


def _class_of(target: Any) -> int:
    label = target.item() if getattr(target, "ndim", None) == 0 else target
    if not isinstance(label, Integral):
        raise ValueError(
            f"not a classification set: a target is of type {type(label).__name__}, not an integer"
        )
    return int(label)


def _pixels(image: object, shape: tuple[int, int] | None) -> np.ndarray:
    if not isinstance(image, Image.Image):
        raise ValueError(f"not a set of images: a sample is of type {type(image).__name__}")
    image = image.convert("L" if image.mode in GREY_MODES else "RGB")
    if shape:
        image = image.resize(shape[::-1], Image.Resampling.BILINEAR)
    return np.asarray(image)
