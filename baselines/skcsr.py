"""The paper's descent on minibatches."""

from kcsr import SKCSR
from kcsr.harness import wrap_estimator

NAME = "SKCSR"
CONTIGUOUS = True
GRID = {"batch_size": [64, 128, 256, 512, 1024, 2048]}

method = wrap_estimator(SKCSR, kernel="rbf", anneal=False)
segment, memory = method.segment, method.memory
