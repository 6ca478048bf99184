"""The paper's relaxed objective J(γ) and its gradient, without its n × n matrices.

Away from the midpoints τ is a whole number, so a run of such samples acts as one weighted
*piece*, and each sample near a midpoint is a piece of its own. J needs only the pieces' sizes
and the sums of the kernel between them. Here τ counts segments from 0, the paper from 1.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from kcsr._core.compile import compiled

STEEPNESS = 10.0  # the paper's α
FLOAT64_REACH = 37.0  # beyond α·distance = 37, a sigmoid is 0 or 1 in float64
FLOAT32_REACH = 16.0
SMALLEST_PIVOT = 1e-9  # stands in for the zero that an empty segment leaves in GGᵀ


class KernelSums(Protocol):
    """Samples in order, and the kernel between them."""

    @property
    def positions(self) -> np.ndarray: ...

    @property
    def trace(self) -> float: ...

    def between(self, edges: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pieces' sizes, and kernel sums for at least all pairs of pieces in one group."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """J as a function of γ, which has one row of k values per sequence."""

    spans: np.ndarray  # the positions of each sequence's first and last sample
    balance: float
    steepness: float = STEEPNESS
    reach: float = FLOAT64_REACH

    @property
    def radius(self) -> float:
        """The distance from a midpoint within which samples carry gradient."""
        return self.reach / self.steepness

    def midpoints(self, gamma: np.ndarray) -> np.ndarray:
        return _midpoints(gamma, self.spans)

    def value(self, gamma: np.ndarray, kernel: KernelSums) -> float:
        return self._evaluate(gamma, kernel, with_slopes=False)[0]

    def value_and_gradient(self, gamma: np.ndarray, kernel: KernelSums) -> tuple[float, np.ndarray]:
        value, slopes, edges = self._evaluate(gamma, kernel, with_slopes=True)
        positions = kernel.positions[edges[:-1]]
        return value, _chain(gamma, self.spans, positions, slopes, self.steepness, self.radius)

    def _evaluate(
        self, gamma: np.ndarray, kernel: KernelSums, with_slopes: bool
    ) -> tuple[float, np.ndarray, np.ndarray]:
        edges, tau, groups = _cut(gamma, self.spans, kernel.positions, self.steepness, self.radius)
        sizes, sums = kernel.between(edges, groups)
        value, slopes = _objective(tau, sizes, sums, gamma.shape[1], self.balance, with_slopes)
        return kernel.trace + value, slopes, edges


def spans_of(lengths: np.ndarray) -> np.ndarray:
    """Positions count from 1 through the joined sequences, as in the paper."""
    ends = np.cumsum(lengths, dtype=np.float64)
    return np.column_stack([ends - lengths + 1, ends])


@compiled()
def segment_shares(gamma: np.ndarray) -> np.ndarray:
    """The softmax of one sequence's γ: the share of it that each segment takes."""
    shares = np.empty(len(gamma))
    largest = gamma.max()
    total = 0.0
    for i in range(len(gamma)):
        shares[i] = np.exp(gamma[i] - largest)
        total += shares[i]
    for i in range(len(gamma)):
        shares[i] /= total
    return shares


@compiled()
def _midpoints(gamma: np.ndarray, spans: np.ndarray) -> np.ndarray:
    midpoints = np.empty((len(gamma), gamma.shape[1] - 1))
    for sequence in range(len(gamma)):
        first, last = spans[sequence, 0], spans[sequence, 1]
        shares = segment_shares(gamma[sequence])
        passed = 0.0
        for i in range(len(shares) - 1):
            passed += shares[i]
            midpoints[sequence, i] = first + (last - first) * passed
    return midpoints


@compiled()
def _first_from(positions: np.ndarray, place: float) -> int:
    """np.searchsorted, which takes seconds to compile."""
    low, high = 0, len(positions)
    while low < high:
        middle = (low + high) // 2
        if positions[middle] < place:
            low = middle + 1
        else:
            high = middle
    return low


@compiled()
def _cut(
    gamma: np.ndarray, spans: np.ndarray, positions: np.ndarray, steepness: float, radius: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut the samples into pieces; return their edges, their τ and their groups.

    Segments that share a sample form a group. GGᵀ is zero between groups.
    """
    n_sequences, k = gamma.shape
    midpoints = _midpoints(gamma, spans)
    # Every k-th sigmoid is the cut-off at a junction, which takes τ back to the first segment.
    n_sigmoids = n_sequences * k - 1
    centers = np.empty(n_sigmoids)
    edges = np.empty(len(positions) + 1, np.int64)
    edges[0] = n_pieces = 0
    for index in range(n_sigmoids):
        sequence, i = divmod(index, k)
        junction = (spans[sequence, 1] + spans[min(sequence + 1, n_sequences - 1), 0]) / 2
        centers[index] = midpoints[sequence, i] if i < k - 1 else junction
        start = max(_first_from(positions, centers[index] - radius), edges[n_pieces] + 1)
        for edge in range(start, _first_from(positions, centers[index] + radius) + 1):
            n_pieces += 1
            edges[n_pieces] = edge
    if edges[n_pieces] < len(positions):
        n_pieces += 1
        edges[n_pieces] = len(positions)

    tau = np.empty(n_pieces)
    group_of = np.ones(k, np.int64)  # at first, whether a segment starts a new group
    passed = 0
    for piece in range(n_pieces):
        position = positions[edges[piece]]
        while passed < n_sigmoids and centers[passed] + radius <= position:
            passed += 1
        label = float(passed % k)
        for index in range(passed, n_sigmoids):
            if centers[index] - radius > position:
                break
            height = 1 if index % k < k - 1 else 1 - k
            label += height / (1 + np.exp(steepness * (centers[index] - position)))
        tau[piece] = min(max(label, 0.0), k - 1.0)
        if tau[piece] > int(tau[piece]):
            group_of[int(tau[piece]) + 1] = 0
    for segment in range(1, k):
        group_of[segment] += group_of[segment - 1]
    groups = np.empty(n_pieces, np.int64)
    for piece in range(n_pieces):
        groups[piece] = group_of[int(tau[piece])]
    return edges[: n_pieces + 1], tau, groups


@compiled(fastmath={"contract"})
def _objective(
    tau: np.ndarray, sizes: np.ndarray, sums: np.ndarray, k: int, balance: float, with_slopes: bool
) -> tuple[float, np.ndarray]:
    """J − Tr K, and ∂J/∂τ of each piece.

    A piece's column of G holds 1 − share at its segment and share at the next one.
    """
    n_pieces = len(tau)
    lengths, diagonal, beside = np.zeros(k), np.zeros(k), np.zeros(k)  # G1, and GGᵀ's two bands
    affinity = np.zeros((k, n_pieces))  # GK, and then (GGᵀ)⁻¹GK
    for piece in range(n_pieces):
        segment = min(int(tau[piece]), k - 2)
        share = tau[piece] - segment
        beside[segment] += sizes[piece] * share * (1 - share)
        for row, weight in ((segment, 1 - share), (segment + 1, share)):
            lengths[row] += sizes[piece] * weight
            diagonal[row] += sizes[piece] * weight**2
            for other in range(n_pieces):
                affinity[row, other] += weight * sums[piece, other]
    _solve_tridiagonal(diagonal, beside, affinity)

    products = np.zeros((k, k))  # GKGᵀ(GGᵀ)⁻¹, and then the products of the segments' means
    for piece in range(n_pieces):
        segment = min(int(tau[piece]), k - 2)
        share = tau[piece] - segment
        for other in range(k):
            products[segment, other] += (1 - share) * affinity[other, piece]
            products[segment + 1, other] += share * affinity[other, piece]
    value = 0.0
    for segment in range(k):
        value += balance * lengths[segment] ** 2 - products[segment, segment]

    slopes = np.zeros(n_pieces)
    if with_slopes:
        _solve_tridiagonal(diagonal, beside, products)
        for piece in range(n_pieces):
            segment = min(int(tau[piece]), k - 2)
            share = tau[piece] - segment
            for row, sign in ((segment, -2.0), (segment + 1, 2.0)):
                fitted = (1 - share) * products[row, segment] + share * products[row, segment + 1]
                pull = sizes[piece] * (fitted + balance * lengths[row]) - affinity[row, piece]
                slopes[piece] += sign * pull
    return value, slopes


@compiled(fastmath={"contract"})
def _solve_tridiagonal(diagonal: np.ndarray, beside: np.ndarray, right: np.ndarray) -> None:
    """Solve in place. A floor on the pivots makes an empty segment explain nothing."""
    ratios = np.empty(len(diagonal))
    for row in range(len(diagonal)):
        pivot = diagonal[row]
        if row > 0:
            pivot -= ratios[row - 1] * beside[row - 1]
            for column in range(right.shape[1]):
                right[row, column] -= beside[row - 1] * right[row - 1, column]
        inverse = 1 / max(pivot, SMALLEST_PIVOT)
        ratios[row] = beside[row] * inverse
        for column in range(right.shape[1]):
            right[row, column] *= inverse
    for row in range(len(diagonal) - 2, -1, -1):
        for column in range(right.shape[1]):
            right[row, column] -= ratios[row] * right[row + 1, column]


@compiled()
def _chain(
    gamma: np.ndarray,
    spans: np.ndarray,
    positions: np.ndarray,
    slopes: np.ndarray,
    steepness: float,
    radius: float,
) -> np.ndarray:
    """∂J/∂γ from ∂J/∂τ of the pieces at these positions."""
    midpoints = _midpoints(gamma, spans)
    gradient = np.zeros(gamma.shape)
    for sequence in range(len(gamma)):
        first, last = spans[sequence, 0], spans[sequence, 1]
        later = weighted = 0.0
        for i in range(gamma.shape[1] - 2, -1, -1):
            midpoint = midpoints[sequence, i]
            slope = 0.0  # ∂J/∂β
            start = _first_from(positions, midpoint - radius)
            for piece in range(start, _first_from(positions, midpoint + radius)):
                tail = np.exp(-steepness * abs(positions[piece] - midpoint))
                slope -= slopes[piece] * steepness * tail / (1 + tail) ** 2
            later += slope * (last - first)
            weighted += slope * (midpoint - first)
            gradient[sequence, i] = later
        shares = segment_shares(gamma[sequence])
        for i in range(len(shares)):
            gradient[sequence, i] = shares[i] * (gradient[sequence, i] - weighted)
    return gradient


@compiled()
def speed(gamma: np.ndarray, direction: np.ndarray) -> float:
    """How fast the fastest midpoint moves along a direction of γ, in mean segment lengths."""
    fastest = 0.0
    for sequence in range(len(gamma)):
        shares = segment_shares(gamma[sequence])
        mean = moved = 0.0
        for i in range(len(shares)):
            mean += shares[i] * direction[sequence, i]
        for i in range(len(shares) - 1):
            moved += shares[i] * (direction[sequence, i] - mean)
            fastest = max(fastest, abs(moved) * len(shares))
    return fastest
