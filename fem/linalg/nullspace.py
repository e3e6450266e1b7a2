"""The directions that a positive semi-definite matrix does not resist."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array, eye_array

from fem.linalg.errors import NotPositiveDefinite
from fem.linalg.factor import Factor, cholesky
from fem.linalg.hardware import one_thread
from fem.linalg.lanczos import orthonormal

SINGULAR = 1e-14
SPARE_VECTORS = 4  # take up the directions that are soft but not free
ITERATIONS = 6


def null_space(
    matrix: csr_array, scale: NDArray, groups: NDArray, points: NDArray, most: int
) -> NDArray:
    """Up to `most` independent columns x with xᵀ A x <= 1e-14 xᵀ diag(scale) x."""
    n = matrix.shape[0]
    if n == 0 or most < 1:
        return np.empty((n, 0))
    weights = diags_array(1 / np.sqrt(scale))
    unit = csr_array(weights @ matrix @ weights)
    factor = _barely_shifted(unit, groups, points)
    block = np.random.default_rng(0).standard_normal((n, min(most + SPARE_VECTORS, n)))
    with one_thread():
        for _ in range(ITERATIONS):
            block = orthonormal(factor.solve(block))[0]
        block = block @ np.linalg.eigh(block.T @ (unit @ block))[1]
    # Recomputed, because the small values of eigh carry the round-off of its large ones.
    energies = (block * (unit @ block)).sum(axis=0)
    return weights @ block[:, energies <= SINGULAR][:, :most]


def _barely_shifted(unit: csr_array, groups: NDArray, points: NDArray) -> Factor:
    """The factor of unit + shift I, with the least shift that outweighs round-off."""
    for shift in SINGULAR * 10.0 ** np.arange(6):
        try:
            return cholesky(unit + shift * eye_array(len(groups), format="csr"), groups, points)
        except NotPositiveDefinite:
            continue
    raise NotPositiveDefinite
