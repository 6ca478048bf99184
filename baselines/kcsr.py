"""The paper's gradient descent on the whole kernel matrix."""

from kcsr import KCSR
from kcsr.harness import wrap_estimator

NAME = "KCSR"
CONTIGUOUS = True

method = wrap_estimator(KCSR, kernel="rbf", anneal=False)
segment, memory = method.segment, method.memory
