"""Cholesky factorisation."""

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.sparse import csr_array

from fem.linalg.errors import NotPositiveDefinite


class Factor:
    """K = L Lᵀ."""

    def __init__(self, lower: NDArray) -> None:
        self.lower = lower

    def solve(self, b: NDArray) -> NDArray:
        """K⁻¹ b, for b of shape (n,) or (n, k)."""
        return linalg.cho_solve((self.lower, True), b)


def cholesky(matrix: csr_array, groups: NDArray, points: NDArray) -> Factor:
    """Factor a symmetric positive definite matrix."""
    try:
        return Factor(np.linalg.cholesky(matrix.toarray()))
    except np.linalg.LinAlgError as error:
        raise NotPositiveDefinite from error
