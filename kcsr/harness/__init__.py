"""The benchmark harness. These names are all that a plug-in needs; see docs/helpers.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kcsr._core.checks import check_choice, check_flag, check_integer, check_number
    from kcsr._core.compile import compiled
    from kcsr._core.kernels import fit_kernel
    from kcsr._core.progress import progress_bar
    from kcsr._core.segments import labels_from
    from kcsr._readers.mfcc import log_filter_bank, mfcc
    from kcsr.harness._data.by_name import load_dataset
    from kcsr.harness._data.dataset_types import MissingData, Recording, Source
    from kcsr.harness._data.images import ordered_by_class
    from kcsr.harness._data.options import check_list
    from kcsr.harness._data.pca import principal_components
    from kcsr.harness._helpers.ruptures_adapter import wrap_ruptures
    from kcsr.harness._helpers.spectral import NormalisedCut, unit_rows
    from kcsr.harness._helpers.wrapping import wrap_estimator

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

# Imported on first use, so that a plug-in loads, and is rerun for, only the code that it uses.
_HOMES = {
    "MissingData": "kcsr.harness._data.dataset_types",
    "NormalisedCut": "kcsr.harness._helpers.spectral",
    "Recording": "kcsr.harness._data.dataset_types",
    "Source": "kcsr.harness._data.dataset_types",
    "check_choice": "kcsr._core.checks",
    "check_flag": "kcsr._core.checks",
    "check_integer": "kcsr._core.checks",
    "check_list": "kcsr.harness._data.options",
    "check_number": "kcsr._core.checks",
    "compiled": "kcsr._core.compile",
    "fit_kernel": "kcsr._core.kernels",
    "labels_from": "kcsr._core.segments",
    "load_dataset": "kcsr.harness._data.by_name",
    "log_filter_bank": "kcsr._readers.mfcc",
    "mfcc": "kcsr._readers.mfcc",
    "ordered_by_class": "kcsr.harness._data.images",
    "principal_components": "kcsr.harness._data.pca",
    "progress_bar": "kcsr._core.progress",
    "unit_rows": "kcsr.harness._helpers.spectral",
    "wrap_estimator": "kcsr.harness._helpers.wrapping",
    "wrap_ruptures": "kcsr.harness._helpers.ruptures_adapter",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kcsr.harness' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])
