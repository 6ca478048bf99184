"""The benchmark harness. These names are all that a method's or data set's file needs."""

import ast
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kcsr._core.checks import check_choice, check_flag, check_integer, check_number
    from kcsr._core.compile import compiled
    from kcsr._core.kernels import fit_kernel
    from kcsr._core.progress import progress_bar
    from kcsr._core.segments import labels_from
    from kcsr._readers.mfcc import log_filter_bank, mfcc
    from kcsr.harness._data.dataset_types import MissingData, Recording, Source
    from kcsr.harness._data.images import ordered_by_class
    from kcsr.harness._data.options import check_list
    from kcsr.harness._data.pca import principal_components
    from kcsr.harness._helpers.ruptures_adapter import wrap_ruptures
    from kcsr.harness._helpers.spectral import NormalisedCut, unit_rows
    from kcsr.harness._helpers.wrapping import wrap_estimator
    from kcsr.harness._run.by_name import load_dataset

__all__ = [
    "MissingData",
    "NormalisedCut",
    "Recording",
    "Source",
    "check_choice",
    "check_flag",
    "check_integer",
    "check_list",
    "check_number",
    "compiled",
    "fit_kernel",
    "labels_from",
    "load_dataset",
    "log_filter_bank",
    "mfcc",
    "ordered_by_class",
    "principal_components",
    "progress_bar",
    "unit_rows",
    "wrap_estimator",
    "wrap_ruptures",
]

# The module of each name, read from the imports above. A name is imported on first use, so that a
# plug-in loads, and is rerun for, only the code that it uses.
_HOMES = {
    alias.name: node.module
    for node in ast.walk(ast.parse(Path(__file__).read_bytes()))
    if isinstance(node, ast.ImportFrom) and node.module
    for alias in node.names
    if alias.name in __all__
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kcsr.harness' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])
