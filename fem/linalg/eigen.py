"""Eigenproblems, solved densely."""

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.sparse import csr_array

from fem.linalg.factor import Factor


def lowest_modes(factor: Factor, mass: csr_array, count: int) -> tuple[NDArray, NDArray]:
    """The lowest solutions of K x = value M x, with Xᵀ M X = I."""
    size = np.sqrt(mass.diagonal())
    inverse = 1 / np.where(size > 0, size, 1)
    weights, axes = linalg.eigh(mass.toarray() * inverse * inverse[:, None])
    root = size[:, None] * axes[:, weights > 1e-12] * np.sqrt(weights[weights > 1e-12])
    u, s, _ = np.linalg.svd(linalg.solve_triangular(factor.lower, root, lower=True), False)
    values = s**-2
    if 0 < count < len(values):
        count = int(np.sum(values <= values[count - 1] * (1 + 1e-8)))
    vectors = linalg.solve_triangular(factor.lower.T, u[:, :count]) / s[:count]
    return values[:count], vectors


def lowest_positive(factor: Factor, other: csr_array, count: int) -> tuple[NDArray, NDArray]:
    """The lowest positive solutions of K x = value G x, with Xᵀ K X = I."""
    inverse, vectors = linalg.eigh(other.toarray(), factor.lower @ factor.lower.T)
    keep = np.flatnonzero(inverse > 1e-12 * np.abs(inverse).max(initial=0))[::-1][:count]
    return 1 / inverse[keep], vectors[:, keep]


def null_space(
    matrix: csr_array, scale: NDArray, groups: NDArray, points: NDArray, most: int
) -> NDArray:
    """Up to `most` independent vectors that the matrix does not resist."""
    values, vectors = linalg.eigh(matrix.toarray(), np.diag(scale))
    return vectors[:, values <= 1e-14][:, :most]
