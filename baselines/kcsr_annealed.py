"""KCSR, started from the solution for wide sigmoids."""

from kcsr import KCSR
from kcsr.harness import wrap_estimator

NAME = "KCSR-annealed"
CONTIGUOUS = True
BENCHMARKS = ["paper"]

method = wrap_estimator(KCSR, kernel="rbf", anneal=True, random_state=0)  # it draws nothing
segment, memory = method.segment, method.memory
