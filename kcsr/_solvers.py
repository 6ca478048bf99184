"""Where pickles of the first release look for the two solvers."""

import sys

from kcsr._exact import segmenter as exact
from kcsr._fast import segmenter as fast

sys.modules[f"{__name__}.exact"] = exact
sys.modules[f"{__name__}.fast"] = fast
