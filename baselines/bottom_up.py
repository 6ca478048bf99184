"""ruptures' bottom-up search, which merges the most alike neighbouring segments."""

from ruptures import BottomUp

from kcsr.harness import wrap_ruptures

NAME = "BottomUp"
CONTIGUOUS = True
BENCHMARKS = ["paper"]
REQUIRES = ["ruptures"]

method = wrap_ruptures(BottomUp)
segment, memory, seconds = method.segment, method.memory, method.seconds
