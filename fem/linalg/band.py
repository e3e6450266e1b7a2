"""Cholesky factor in LAPACK's band storage, for small and slender structures."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem.linalg.errors import NotPositiveDefinite
from fem.linalg.threads import one_thread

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
            if k:
                part -= blas.dtrmm(1, self._block(k, k - 1), parts[k - 1].T, side=1, trans_a=1).T
            blas.dtrsm(1, self._block(k, k), part.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        return parts.reshape(-1, x.shape[1])[: len(x)]

    def backward(self, x: NDArray) -> NDArray:
        """L⁻ᵀ x; may overwrite x."""
        if x.shape[1] == 1 or self.width < BLOCKED_WIDTH:
            return lapack.dtbtrs(self.band, x, uplo="L", trans="T", overwrite_b=1)[0]
        parts = self._split(x)
        for k in reversed(range(len(parts))):
            blas.dtrsm(1, self._block(k, k), parts[k].T, side=1, lower=1, overwrite_b=1)
            if k:
                parts[k - 1] -= blas.dtrmm(1, self._block(k, k - 1), parts[k].T, side=1).T
        return parts.reshape(-1, x.shape[1])[: len(x)]

    def _split(self, x: NDArray) -> NDArray:
        parts = np.zeros((self.padded.shape[1], x.shape[1]))
        parts[: len(x)] = x
        return parts.reshape(-1, self.width, x.shape[1])

    def _block(self, i: int, j: int) -> NDArray:
        """A square block of L, valid in its lower (i = j) or upper (i = j + 1) triangle.

        Band storage keeps L[r, c] at r + c * width, so the block is a view that BLAS 3 can use.
        """
        w = self.width
        start = (i + j * w) * w
        return self.padded.ravel("F")[start : start + w * w].reshape(w, w).T
