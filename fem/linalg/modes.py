"""Free vibration: K x = value M x, with M positive semi-definite."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import svd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from fem.linalg.factor import Factor
from fem.linalg.hardware import one_thread
from fem.linalg.lanczos import cluster_end, largest

MASSLESS = 1e-12  # eigenvalues of M, scaled to a unit diagonal, below which a direction has no mass
DIRECT_FLOPS = 2e6  # a condensed problem this small is solved faster whole


def lowest_modes(factor: Factor, mass: csr_array, count: int) -> tuple[NDArray, NDArray]:
    """The `count` lowest values, ascending, and their vectors as columns with Xᵀ M X = I.

    There are only as many as the rank of M. A cluster of repeated values is never split, so more
    than `count` may be returned.
    """
    n = mass.shape[0]
    diagonal = mass.diagonal()
    massive = np.flatnonzero(diagonal > 0)
    if count < 1 or not len(massive):
        return np.empty(0), np.empty((n, 0))
    scale = np.sqrt(diagonal[massive])
    unit = _unit_diagonal(mass, massive, scale)
    least_rank = len(massive) ** 2 / np.square(unit.data).sum()  # trace² / Σ eigenvalue²
    with one_thread():
        if least_rank > 3 * count and n * len(massive) ** 2 > DIRECT_FLOPS:
            inverses, vectors = largest(factor, mass, count, floor=0, steps=300 + count)
        else:
            unit_root = _root(unit)
            root = np.zeros((n, unit_root.shape[1]))
            root[massive] = scale[:, None] * unit_root
            # With M = W Wᵀ, the SVD of L⁻¹ W loses half the digits that eigh of its square would.
            vectors, singular, _ = svd(factor.forward(root), full_matrices=False, overwrite_a=True)
            inverses = singular[: cluster_end(singular**2, count)] ** 2
        return 1 / inverses, factor.backward(vectors[:, : len(inverses)]) / np.sqrt(inverses)


def _unit_diagonal(mass: csr_array, massive: NDArray, scale: NDArray) -> csr_array:
    """The rows and columns with mass, scaled so that their units no longer matter."""
    unit = mass[massive][:, massive].astype(float)
    unit.sum_duplicates()
    unit.eliminate_zeros()
    unit.data /= np.repeat(scale, np.diff(unit.indptr)) * scale[unit.indices]
    return unit


def _root(unit: csr_array) -> NDArray:
    """W of full column rank with W Wᵀ = unit, found for each coupled block on its own."""
    root = np.eye(unit.shape[0])
    if unit.nnz == len(root):
        return root
    dense = unit.toarray()
    block = connected_components(unit, directed=False)[1]
    kept = np.ones(len(root), dtype=bool)
    for label in np.flatnonzero(np.bincount(block) > 1):
        rows = np.flatnonzero(block == label)
        weights, axes = np.linalg.eigh(dense[np.ix_(rows, rows)])
        root[np.ix_(rows, rows)] = axes * np.sqrt(np.abs(weights))
        kept[rows] = weights > MASSLESS * weights[-1]
    return root[:, kept]
