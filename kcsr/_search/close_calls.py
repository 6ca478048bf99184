"""Deciding among segmentations that the landmarks cannot tell apart.

Nyström features miss more of some segments than of others. What they miss is estimated here from
the true kernel: the signal is dealt into interleaved groups, and each group meets one other.
"""

import numpy as np

from kcsr._core.progress import progress_bar
from kcsr._core.threads import ordered_map, thread_count
from kcsr._search.candidates import Cuts
from kcsr._search.features import NystromFeatures

GROUP_SIZE = 768
NEGLIGIBLE = 5e-5  # of the objective


def is_close_call(objectives: np.ndarray, count: int) -> bool:
    """Whether cuts beyond `count` segments gain enough to rival the weakest chosen one."""
    if count == 1:
        return False
    chosen = objectives[count - 1]
    spare_gain = chosen - objectives[count - 1 :].min()
    return spare_gain > max((objectives[count - 2] - chosen) / 2, NEGLIGIBLE * chosen)


def with_missed_features(
    signal: np.ndarray, features: NystromFeatures, cuts: Cuts, rng: np.random.Generator
) -> Cuts:
    """Add features whose sums over the pieces make up for what the landmarks miss."""
    n_groups = 2 * (len(signal) // (2 * GROUP_SIZE) + 1)

    def meet(pair: np.ndarray) -> np.ndarray:
        left, right = ((signal[g::n_groups], -((g - cuts.edges) // n_groups)) for g in pair)
        return features.missed(*left, *right)

    pairs = list(rng.permutation(n_groups).reshape(-1, 2))
    missed = np.zeros((len(cuts.edges) - 1,) * 2)
    with progress_bar("FastSegmenter, close call", len(pairs)) as progress:
        for part in ordered_map(meet, pairs, thread_count()):
            missed += n_groups * (part + part.T)
            progress.update()
    # Scaled so that the noise of each entry is alike, and that of long pieces spares short ones.
    roots = np.sqrt(np.diff(cuts.edges))
    values, vectors = np.linalg.eigh(missed / roots / roots[:, None])
    sums = roots[:, None] * vectors * np.sqrt(np.maximum(values, 0))
    extra = np.concatenate([np.zeros_like(sums[:1]), np.cumsum(sums, axis=0)])
    return Cuts(cuts.edges, np.column_stack([cuts.prefixes, extra]))
