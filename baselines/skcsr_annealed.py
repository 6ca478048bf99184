"""SKCSR, started from the solution for wide sigmoids."""

from kcsr import SKCSR
from kcsr.harness import wrap_estimator

NAME = "SKCSR-annealed"
CONTIGUOUS = True
BENCHMARKS = ["paper"]

method = wrap_estimator(SKCSR, kernel="rbf", anneal=True)
segment, memory = method.segment, method.memory
