"""The benchmark harness. These names are all that a data set's file needs."""

from kcsr.harness._data.dataset_types import MissingData, Recording, Source

__all__ = ["MissingData", "Recording", "Source"]
