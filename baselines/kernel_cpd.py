"""ruptures' dynamic program: the optimum under its clipped RBF kernel."""

from ruptures import KernelCPD

from kcsr.harness import wrap_ruptures

NAME = "KernelCPD"
BY_NAME = ["compare"]
CONTIGUOUS = True
REQUIRES = ["ruptures"]

method = wrap_ruptures(KernelCPD)
segment, memory, seconds = method.segment, method.memory, method.seconds
