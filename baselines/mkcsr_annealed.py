"""MKCSR, started from the solution for wide sigmoids."""

from kcsr import MKCSR
from kcsr.harness import wrap_estimator

NAME = "MKCSR-annealed"
CONTIGUOUS = True
BENCHMARKS = ["paper"]

method = wrap_estimator(MKCSR, kernel="rbf", anneal=True)
segment_jointly = method.segment


def memory(n: int, d: int, batch_size: int) -> int:
    return 8 * n * d + method.memory(n, d, batch_size=batch_size)  # with a joined copy
