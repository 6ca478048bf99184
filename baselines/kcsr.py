"""The paper's gradient descent on the whole kernel matrix."""

from kcsr import KCSR
from kcsr.harness import wrap_estimator

NAME = "KCSR"
BY_NAME = ["compare"]
CONTIGUOUS = True

method = wrap_estimator(KCSR, kernel="rbf", anneal=False)
segment, memory = method.segment, method.memory
