"""ACA's compiled loops, around the dynamic time alignment kernel τ.

A cut into pieces is given by its edges: 0, the first frame of each later piece, and n.
"""

import numpy as np

from kcsr.harness import compiled

STARTS = 256  # candidates aligned side by side, with vector instructions
CELLS_PER_CALL = 1 << 30  # Ctrl-C is heard between calls only
UNREACHED = -1e30


@compiled()
def alignment(kernel: np.ndarray) -> float:
    """τ of two pieces, from the kernel values between their frames."""
    a, b = kernel.shape
    u = np.full(b + 1, UNREACHED)
    for i in range(a):
        diagonal = UNREACHED if i else 0.0
        for j in range(b):
            value = np.float64(kernel[i, j])
            diagonal, u[j + 1] = u[j + 1], value + max(u[j + 1], diagonal + value, u[j])
    return u[b] / (a + b)


@compiled()
def _alignments_of_one(K: np.ndarray, start: int, end: int, pieces: np.ndarray) -> np.ndarray:
    return np.array([alignment(K[start:end, piece[0] : piece[1]]) for piece in pieces])


def alignments(K: np.ndarray, pieces: np.ndarray) -> np.ndarray:
    """τ between all pieces, each a row (start, end)."""
    T = np.empty((len(pieces), len(pieces)))
    for j, (start, end) in enumerate(pieces):
        T[j, j:] = T[j:, j] = _alignments_of_one(K, start, end, pieces[j:])
    return T


def pieces_of(edges: np.ndarray) -> np.ndarray:
    return np.column_stack([edges[:-1], edges[1:]])


def sweep(
    K: np.ndarray, edges: np.ndarray, labels: np.ndarray, longest: int
) -> tuple[np.ndarray, np.ndarray, float]:
    """The best edges and labels against the clusters of the given ones, and their cost J(n)."""
    n = len(K)
    clusters = [pieces_of(edges)[labels == label] for label in range(labels.max() + 1)]
    offsets = [1 + alignments(K, pieces).mean() for pieces in clusters]
    batch = max(1, CELLS_PER_CALL // (STARTS * longest**2))
    search = PieceSearch(n)
    for first in range(0, n, STARTS):
        shape = min(longest, n - first), min(STARTS, n - first)
        for label, pieces in enumerate(clusters):
            sums = np.zeros(shape)
            for index in range(0, len(pieces), batch):
                _add_alignments(K, pieces[index : index + batch], first, sums)
            distances = offsets[label] - 2 / len(pieces) * sums
            search.offer(distances, label)
        search.advance(first)
    return search.result()


class PieceSearch:
    """The cheapest cut into labelled pieces. Ties go to the shorter piece, then the lower label."""

    def __init__(self, n: int) -> None:
        self.totals = np.append(0, np.full(n, np.inf))
        self.choices = np.zeros((n + 1, 2), np.int64)  # start and label of the last piece
        self.costs: np.ndarray
        self.labels: np.ndarray

    def offer(self, costs: np.ndarray, label: int) -> None:
        """costs[length − 1, start − first] of one block of starts; labels come in order."""
        if label == 0:
            self.costs, self.labels = costs, np.zeros(costs.shape, np.int64)
        else:
            self.labels[costs < self.costs] = label
            self.costs = np.minimum(self.costs, costs)

    def advance(self, first: int) -> None:
        _relax(self.totals, self.choices, self.costs, self.labels, first)

    def result(self) -> tuple[np.ndarray, np.ndarray, float]:
        ends = [len(self.totals) - 1]
        while ends[-1]:
            ends.append(self.choices[ends[-1], 0])
        edges = np.array(ends[::-1])
        return edges, self.choices[edges[1:], 1], float(self.totals[-1])


@compiled()
def _relax(
    totals: np.ndarray, choices: np.ndarray, costs: np.ndarray, labels: np.ndarray, first: int
) -> None:
    for lane in range(costs.shape[1]):
        start = first + lane
        for row in range(min(len(costs), len(totals) - 1 - start)):
            end, total = start + row + 1, totals[start] + costs[row, lane]
            if total <= totals[end]:
                totals[end], choices[end, 0], choices[end, 1] = total, start, labels[row, lane]


@compiled(fastmath=True)
def _add_alignments(K: np.ndarray, pieces: np.ndarray, first: int, sums: np.ndarray) -> None:
    """Add τ(piece, candidate) over the pieces to sums[length − 1, start − first].

    The table u of each candidate advances two frames of the piece at a time, which halves the
    loads and stores. Candidates that run past the end meet zeros and are never used.
    """
    longest, width = sums.shape
    span = min(longest + width, len(K) - first)
    near, far = np.zeros(longest + width, K.dtype), np.zeros(longest + width, K.dtype)
    u = np.empty((longest + 1, width), K.dtype)
    corner, between = np.empty(width, K.dtype), np.empty(width, K.dtype)
    for piece in pieces:
        start, end = piece[0], piece[1]
        u[:] = UNREACHED
        for frame in range(start, end, 2):
            this, following = K[frame, first:], K[min(frame + 1, end - 1), first:]
            for i in range(span):
                near[i], far[i] = this[i], following[i]
            corner[:] = 0 if frame == start else UNREACHED
            if frame + 1 == end:
                for row in range(longest):
                    values, shorter, current = near[row:], u[row], u[row + 1]
                    for i in range(width):
                        old = current[i]
                        current[i] = values[i] + max(old, shorter[i], corner[i] + values[i])
                        corner[i] = old
                break
            between[:] = UNREACHED
            for row in range(longest):
                values, later, shorter, current = near[row:], far[row:], u[row], u[row + 1]
                for i in range(width):
                    old, passed = current[i], between[i]
                    middle = values[i] + max(old, passed, corner[i] + values[i])
                    current[i] = later[i] + max(middle, shorter[i], passed + later[i])
                    corner[i], between[i] = old, middle
        for row in range(longest):
            for i in range(width):
                sums[row, i] += np.float64(u[row + 1, i]) / (row + 1 + end - start)


def propagated_affinity(K: np.ndarray, longest: int) -> np.ndarray:
    """Link the four ends of any two stretches, of one length, that begin alike and end alike."""
    affinity = np.eye(len(K))
    # Floats of one sign are ordered as their bits are, and integer maxima vectorise better.
    bits = K.view(f"i{K.itemsize}")
    for i in range(len(K)):
        row = _propagated_row(bits, i, longest).view(K.dtype)
        affinity[i, i + 1 :] = affinity[i + 1 :, i] = row[i + 1 :]
    return affinity


@compiled()
def _propagated_row(K: np.ndarray, i: int, longest: int) -> np.ndarray:
    """Row i, valid to the right of the diagonal."""
    n = len(K)
    row = np.zeros(n, K.dtype)
    for w in range(1, longest + 1):
        if i + 1 + w < n:  # i begins the earlier stretch
            here, there = K[i, i + 1 : n - w], K[i + w, i + 1 + w :]
            _raise(row[i + 1 : n - w], here, there)
            _raise(row[i + 1 + w :], here, there)
        if i >= w:  # i ends it
            _raise(row[i + 1 :], K[i - w, i + 1 - w : n - w], K[i, i + 1 :])
            if i + 1 + w < n:
                _raise(row[i + 1 : n - w], K[i - w, i + 1 : n - w], K[i, i + 1 + w :])
    return row


@compiled()
def _raise(row: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    for j in range(len(row)):
        row[j] = max(row[j], min(left[j], right[j]))
