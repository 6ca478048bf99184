"""Each file here defines a `BENCHMARK` of its own name."""

from importlib import import_module

from kcsr.harness._plan.benchmark import Benchmark
from kcsr.harness._plan.registry import BENCHMARKS


def all_benchmarks() -> dict[str, Benchmark]:
    """By name. The one at the top of results/ comes first."""
    found = [import_module(f".{name}", __name__).BENCHMARK for name in BENCHMARKS]
    return {one.name: one for one in sorted(found, key=lambda one: one.folder)}
