"""Thousands of solves with one vector each, as in time stepping.

Such a solve waits for memory, so a smaller factor is a faster one. Cut into blocks of its
bandwidth, K is block tridiagonal. Block elimination then needs only the symmetric
pivot blocks, which are half of the band, and the sparse blocks of K beside them.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from fem.linalg.band import Band
from fem.linalg.factor import Factor
from fem.linalg.hardware import one_thread

LEAST_WIDTH = 200  # narrower blocks cost more in Python calls than they save
BACKWARD_ERROR = 1e-14


def repeated_solver(factor: Factor) -> Callable[[NDArray], NDArray]:
    """`factor.solve` for b of shape (n,), faster where possible. Costs some 20 solves to make."""
    if not isinstance(factor.lower, Band) or factor.lower.width < LEAST_WIDTH:
        return factor.solve
    solve = _BlockElimination(factor, factor.lower).solve
    return solve if _is_accurate(solve, factor) else factor.solve


def _is_accurate(solve: Callable[[NDArray], NDArray], factor: Factor) -> bool:
    """An ill-conditioned block's inverse leaves a residual, largest for a rough solution."""
    scale = np.sqrt(factor.matrix.diagonal())
    rough = np.random.default_rng(0).standard_normal(len(scale))
    b = factor.matrix @ (rough / scale)
    residual = (b - factor.matrix @ solve(b)) / scale
    return bool(abs(residual).max() <= BACKWARD_ERROR * abs(rough).max())


class _BlockElimination:
    def __init__(self, factor: Factor, lower: Band) -> None:
        self.order, self.position = factor.order, factor.position
        size = len(self.order)
        self.rows = [slice(a, b) for a, b in pairwise([*range(0, size, lower.width), size])]
        matrix = factor.matrix[self.order][:, self.order]
        self.below = [matrix[after, rows] for rows, after in pairwise(self.rows)]
        self.above = [block.T for block in self.below]
        with one_thread():
            self.inverses = [_pivot_inverse(lower.band[:, rows]) for rows in self.rows]

    def solve(self, b: NDArray) -> NDArray:
        x = b[self.order].astype(float, casting="same_kind", copy=False)
        parts = [x[rows] for rows in self.rows]
        for k, below in enumerate(self.below):
            parts[k + 1] -= below @ self._divide(k, parts[k])
        parts[-1][:] = self._divide(-1, parts[-1])
        for k in reversed(range(len(self.above))):
            parts[k][:] = self._divide(k, parts[k] - self.above[k] @ parts[k + 1])
        return x[self.position]

    def _divide(self, k: int, part: NDArray) -> NDArray:
        return blas.dspmv(len(part), 1, self.inverses[k], part, lower=1)


def _pivot_inverse(band: NDArray) -> NDArray:
    """(T Tᵀ)⁻¹ in packed storage, where T is the diagonal block of these columns of L."""
    n = band.shape[1]
    packed = band[:n].T[np.tri(n, dtype=bool)[::-1]]  # column j has n - j entries in the block
    inverse = lapack.dpotri(lapack.dtpttr(n, packed, uplo="L")[0], lower=1, overwrite_c=1)[0]
    return lapack.dtrttp(inverse, uplo="L")[0]
