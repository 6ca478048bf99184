"""The paper's joint descent on several sequences."""

from kcsr import MKCSR
from kcsr.harness import wrap_estimator

NAME = "MKCSR"
CONTIGUOUS = True
BENCHMARKS = ["paper"]
GRID = {"batch_size": [64, 128, 256, 512, 1024, 2048]}

method = wrap_estimator(MKCSR, kernel="rbf", anneal=False)
segment_jointly = method.segment


def memory(n: int, d: int, batch_size: int) -> int:
    return 8 * n * d + method.memory(n, d, batch_size=batch_size)  # with a joined copy
