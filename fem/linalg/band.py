"""Cholesky factor in LAPACK's band storage, for small and slender structures."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem.linalg.errors import NotPositiveDefinite
from fem.linalg.hardware import one_thread, prefetch

BLOCKED_WIDTH = 48  # from this bandwidth, several vectors are solved faster block by block


def narrowest_order(graph: csr_array, sizes: NDArray, points: NDArray) -> tuple[NDArray, int]:
    """The best of a few orders of the vertices, and its bandwidth in rows."""

    def width(order: NDArray) -> int:
        end = np.empty_like(sizes)
        end[order] = np.cumsum(sizes[order])
        reach = np.maximum.reduceat(end[graph.indices], graph.indptr[:-1])
        return int((reach - end + sizes).max()) - 1

    orders = [np.arange(len(sizes)), reverse_cuthill_mckee(graph, symmetric_mode=True)]
    orders += [np.lexsort(np.roll(points.T, axis, axis=0)) for axis in range(3)]
    return min(((order, width(order)) for order in orders), key=lambda pair: pair[1])


class Band:
    """L of a matrix given by the entries of its lower triangle."""

    def __init__(self, size: int, rows: NDArray, columns: NDArray, values: NDArray) -> None:
        self.width = int((rows - columns).max(initial=1))
        # An identity pads the matrix to whole blocks.
        band = np.zeros((self.width + 1, size + -size % self.width), order="F")
        band[0, size:] = 1
        band[rows - columns, columns] = values
        with one_thread():
            self.padded, info = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        if info:
            raise NotPositiveDefinite
        self.band = self.padded[:, :size]

    def forward(self, x: NDArray) -> NDArray:
        """L⁻¹ x; may overwrite x."""
        if x.shape[1] == 1 or self.width < BLOCKED_WIDTH:
            return lapack.dtbtrs(self.band, x, uplo="L", overwrite_b=1)[0]
        parts = self._split(x)
        for k, part in enumerate(parts):
            diagonal, below = self._blocks(k)
            blas.dtrsm(1, diagonal, part.T, lower=1, overwrite_b=1)
            if k + 1 < len(parts):
                parts[k + 1] -= blas.dtrmm(1, below, part.T).T
        return np.hstack(list(parts)).T[: len(x)]

    def backward(self, x: NDArray) -> NDArray:
        """L⁻ᵀ x; may overwrite x."""
        if x.shape[1] == 1 or self.width < BLOCKED_WIDTH:
            return lapack.dtbtrs(self.band, x, uplo="L", trans="T", overwrite_b=1)[0]
        parts = self._split(x)
        for k in reversed(range(len(parts))):
            diagonal, below = self._blocks(k)
            if k + 1 < len(parts):
                parts[k] -= blas.dtrmm(1, below, parts[k + 1].T, trans_a=1).T
            blas.dtrsm(1, diagonal, parts[k].T, lower=1, trans_a=1, overwrite_b=1)
        return np.hstack(list(parts)).T[: len(x)]

    def _split(self, x: NDArray) -> NDArray:
        """The blocks of x, each transposed, so that its transpose is in Fortran order."""
        rows = np.zeros((self.padded.shape[1], x.shape[1]))
        rows[: len(x)] = x
        return rows.reshape(-1, self.width, x.shape[1]).transpose(0, 2, 1).copy()

    def _blocks(self, k: int) -> tuple[NDArray, NDArray]:
        """The k-th diagonal block of L (lower triangle) and the one below it (upper triangle).

        Band storage keeps L[r, c] at r + c * width, so both are views that BLAS 3 can use.
        """
        w = self.width
        slab = self.padded[:, k * w : (k + 1) * w].ravel("F")
        prefetch(slab)
        return slab[:-w].reshape(w, w).T, slab[w:].reshape(w, w).T
