"""SSC's ADMM for ½‖X − XZ‖² + λ1‖Z‖₁ + Σ_j w_j‖z_{j+1} − z_j‖, samples in columns.

S and U are copies of Z and of SR, where R takes differences in time; G and F are their
multipliers and μ is the penalty. The update of S solves XᵀXS + μST = XᵀX + μb, with the
tridiagonal T = I + RRᵀ and b = Z + G/μ + (U + F/μ)Rᵀ. From the thin SVD X = P diag(s) Vᵀ, one
tridiagonal system for each singular value gives the misfit Xᵀ(X − XS)/μ; then ST = b + misfit.

The rows of S meet in that misfit only. So they are stored in strips, [strip, time, row], and
the rows of a strip are updated side by side, with vector instructions and in the cache.
"""

from typing import NamedTuple

import numpy as np

from kcsr.harness import compiled, progress_bar

STRIP = 128
MAX_ROUNDS = 200
GROWTH = 1.1
MAX_PENALTY = 1e6
TOLERANCE = 1e-5


def self_expression(
    points: np.ndarray,
    sparsity: float,
    weights: np.ndarray,
    *,
    grouped: bool = False,
    zero_diagonal: bool = False,
    dtype: type = np.float32,
) -> np.ndarray:
    """Return Z. The differences are penalised in the 2-norm if `grouped`, else in the 1-norm."""
    admm = _Admm(points, sparsity, weights, grouped, zero_diagonal, dtype)
    with progress_bar("SSC", None) as bar:
        for _ in range(MAX_ROUNDS):
            if not admm.update():
                break
            bar.update()
    return admm.codes()


class _Shrinkage(NamedTuple):
    threshold: float  # λ1/μ
    ratios: np.ndarray  # U = v − clip(ratio·v, ±bound)
    bounds: np.ndarray
    decay: float  # the last μ over the present one


class _Admm:
    """Z, U and F follow entry by entry from S, g = G/μ and v = SR − F/μ, which U is shrunk from."""

    def __init__(
        self,
        points: np.ndarray,
        sparsity: float,
        weights: np.ndarray,
        grouped: bool,
        zero_diagonal: bool,
        dtype: type,
    ) -> None:
        n = len(points)
        V, singular_values, _ = np.linalg.svd(points, full_matrices=False)
        kept = singular_values >= 1e-8 * singular_values[0]
        self.V, self.squares = np.ascontiguousarray(V[:, kept]), singular_values[kept] ** 2
        self.sparsity, self.weights, self.grouped, self.dtype = sparsity, weights, grouped, dtype
        padded: np.ndarray = np.pad(self.V, [(0, -n % STRIP), (0, 0)]).astype(dtype)
        # Each strip: S, g and v; its rows of V; the time at which its first row is held at zero.
        self.strips: list[tuple[np.ndarray, np.ndarray, int]] = [
            (np.zeros((3, n, STRIP), dtype), padded[row : row + STRIP], row if zero_diagonal else n)
            for row in range(0, n, STRIP)
        ]
        self.work: np.ndarray = np.empty((n, STRIP), dtype)
        self.pivots = _inverse_pivots(n, np.zeros(1)).astype(dtype).ravel()
        self.projection: np.ndarray = np.zeros(self.V.shape, dtype)  # (Vᵀb)ᵀ
        self.penalty = 1.0
        zeros: np.ndarray = np.zeros(n, dtype)
        self.shrinkage = _Shrinkage(dtype(sparsity), zeros, zeros, dtype(1))

    def update(self) -> bool:
        """One round. Tells whether Z ≠ S, U ≠ SR or S still moves."""
        misfit = misfit_coefficients(self.V, self.squares / self.penalty, self.projection)
        misfit = misfit.astype(self.dtype)
        bounds: np.ndarray = np.append(self.weights / self.penalty, 0).astype(self.dtype)
        penalty = min(GROWTH * self.penalty, MAX_PENALTY)
        threshold, decay = self.dtype(self.sparsity / penalty), self.dtype(self.penalty / penalty)
        last, self.penalty = self.shrinkage, penalty
        self.shrinkage = _Shrinkage(threshold, np.ones_like(bounds), bounds, decay)
        self.projection[:] = 0
        unsettled = False
        for strip in self.strips:
            state, rows, diagonal = strip
            np.dot(misfit, rows.T, out=self.work)
            _eliminate(self.work, *state, diagonal, *last, self.pivots)
            unsettled |= _advance(self.work, *state, diagonal, *last, self.pivots, decay)
            if not self.grouped:  # at once, while the strip is in the cache
                unsettled |= self._project(*strip)
        if self.grouped:
            norms = np.sqrt(sum(squared_norms(state[2]) for state, _, _ in self.strips))
            np.divide(bounds, norms, out=self.shrinkage.ratios, where=norms > bounds)
            for strip in self.strips:
                unsettled |= self._project(*strip)
        return unsettled

    def codes(self) -> np.ndarray:
        """Z, from the last S and G."""
        n, threshold = len(self.V), self.sparsity / self.penalty
        Z: np.ndarray = np.empty((n, n), self.dtype)
        for row, ((S, g, _), _, diagonal) in zip(range(0, n, STRIP), self.strips, strict=True):
            values = (S - g).T[: n - row]
            Z[row : row + STRIP] = values - values.clip(-threshold, threshold)
            np.fill_diagonal(Z[row : row + STRIP, diagonal:], 0)
        return Z

    def _project(self, state: np.ndarray, rows: np.ndarray, diagonal: int) -> bool:
        """Add a strip's part of the next round's projection, and tell whether U ≠ SR."""
        gaps = _fill_right_side(self.work, *state, diagonal, *self.shrinkage)
        self.projection += self.work @ rows
        return gaps


def misfit_coefficients(V: np.ndarray, shifts: np.ndarray, projection: np.ndarray) -> np.ndarray:
    """C with Xᵀ(X − XS)/μ = VCᵀ, given the shifts s²/μ and the projection (Vᵀb)ᵀ."""
    targets = V - np.diff(np.diff(V, axis=0), axis=0, prepend=0, append=0) - projection
    _solve_along_time(targets, _inverse_pivots(len(V), shifts))
    return targets * shifts


def squared_norms(rows: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", rows, rows)


@compiled()
def _inverse_pivots(n: int, shifts: np.ndarray) -> np.ndarray:
    """For the elimination of T + shift·I, one column for each shift."""
    pivots = np.empty((n, len(shifts)))
    for t in range(n):
        for i in range(len(shifts)):
            neighbours = int(t > 0) + int(t < n - 1)
            pivots[t, i] = 1 / (1 + shifts[i] + neighbours - (pivots[t - 1, i] if t else 0))
    return pivots


@compiled()
def _backwards(n: int) -> np.ndarray:
    """As an array: within a falling range, LLVM's checks for overlap keep a loop from vectors."""
    return np.arange(n - 1, -1, -1)


@compiled(fastmath=True)
def _solve_along_time(columns: np.ndarray, pivots: np.ndarray) -> None:
    """Thomas's algorithm, in place, with each column's own pivots."""
    n, width = columns.shape
    for t in range(1, n):
        row, before, pivot = columns[t], columns[t - 1], pivots[t - 1]
        for i in range(width):
            row[i] += before[i] * pivot[i]
    for i in range(width):
        columns[n - 1, i] *= pivots[n - 1, i]
    for t in _backwards(n - 1):
        row, after, pivot = columns[t], columns[t + 1], pivots[t]
        for i in range(width):
            row[i] = (row[i] + after[i]) * pivot[i]


@compiled(inline="always")
def _clip(value: float, bound: float) -> float:
    return min(max(value, -bound), bound)


@compiled(fastmath=True)
def _fill_right_side(
    work: np.ndarray,
    S: np.ndarray,
    g: np.ndarray,
    v: np.ndarray,
    diagonal: int,
    threshold: float,
    ratios: np.ndarray,
    bounds: np.ndarray,
    decay: float,
) -> bool:
    """Put b into `work`, and tell whether U ≠ SR."""
    n, width = work.shape
    carried = np.zeros(width, work.dtype)  # U + F/μ of the time before
    gaps = False
    for t in range(n):
        ratio, bound, later = ratios[t], bounds[t], min(t + 1, n - 1)
        for i in range(width):
            removed = _clip(ratio * v[t, i], bound)
            u = v[t, i] - removed
            pull = u - decay * removed
            work[t, i] = S[t, i] - _clip(S[t, i] - g[t, i], threshold) + carried[i] - pull
            carried[i] = pull
            gaps |= abs(u - (S[later, i] - S[t, i])) >= np.float32(TOLERANCE)
        if diagonal <= t < diagonal + width:
            value = S[t, t - diagonal] - g[t, t - diagonal]
            work[t, t - diagonal] -= value - _clip(value, threshold)
    return gaps


@compiled(fastmath=True)
def _eliminate(
    work: np.ndarray,
    S: np.ndarray,
    g: np.ndarray,
    v: np.ndarray,
    diagonal: int,
    threshold: float,
    ratios: np.ndarray,
    bounds: np.ndarray,
    decay: float,
    pivots: np.ndarray,
) -> None:
    """Add b to the misfit in `work`, and make the forward pass of Thomas's algorithm for T."""
    n, width = work.shape
    carried = np.zeros(width, work.dtype)  # all that the time before adds
    for t in range(n):
        ratio, bound, pivot = ratios[t], bounds[t], pivots[t]
        if diagonal <= t < diagonal + width:
            value = S[t, t - diagonal] - g[t, t - diagonal]
            work[t, t - diagonal] -= value - _clip(value, threshold)
        for i in range(width):
            removed = _clip(ratio * v[t, i], bound)
            pull = v[t, i] - removed - decay * removed
            total = work[t, i] + S[t, i] - _clip(S[t, i] - g[t, i], threshold) + carried[i] - pull
            work[t, i], carried[i] = total, pull + pivot * total


@compiled(fastmath=True)
def _advance(
    work: np.ndarray,
    S: np.ndarray,
    g: np.ndarray,
    v: np.ndarray,
    diagonal: int,
    threshold: float,
    ratios: np.ndarray,
    bounds: np.ndarray,
    decay: float,
    pivots: np.ndarray,
    next_decay: float,
) -> bool:
    """Get the new S by the backward pass, update g and v, and tell whether Z ≠ S or S moved."""
    n, width = work.shape
    for i in range(width):
        work[n - 1, i] *= pivots[n - 1]
    for t in _backwards(n - 1):
        row, after, pivot = work[t], work[t + 1], pivots[t]
        for i in range(width):
            row[i] = (row[i] + after[i]) * pivot
    unsettled = False
    for t in range(n):
        ratio, bound, later = ratios[t], bounds[t], min(t + 1, n - 1)
        held = t - diagonal
        for i in range(width):
            new, value = work[t, i], S[t, i] - g[t, i]
            gap = value - (value if i == held else _clip(value, threshold)) - new
            unsettled |= max(abs(gap), abs(new - S[t, i])) >= np.float32(TOLERANCE)
            g[t, i] = next_decay * (g[t, i] + gap)
            v[t, i] = work[later, i] - new + decay * _clip(ratio * v[t, i], bound)
            S[t, i] = new
    return unsettled
