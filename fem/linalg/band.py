"""Cholesky factor in LAPACK's band storage, for small and slender structures."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem.linalg.errors import NotPositiveDefinite
from fem.linalg.hardware import one_thread, prefetch

BLOCKED_WIDTH = 48  # from this bandwidth, several vectors are solved faster strip by strip
BLOCKED_VECTORS = 3
STRIP = 48  # columns; few enough that most of the work is dgemm on a panel in the cache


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
        band = np.zeros((self.width + 1, size), order="F")
        band[rows - columns, columns] = values
        with one_thread():
            self.band, info = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        if info:
            raise NotPositiveDefinite

    def forward(self, x: NDArray) -> NDArray:
        """L⁻¹ x; may overwrite x."""
        if x.shape[1] < BLOCKED_VECTORS or self.width < BLOCKED_WIDTH:
            return lapack.dtbtrs(self.band, x, uplo="L", overwrite_b=1)[0]
        xt = np.asfortranarray(x.T)  # so that BLAS works on its slices in place
        for own, below, triangle, panel in self._strips:
            prefetch(panel)
            blas.dtrsm(1, triangle, xt[:, own], side=1, lower=1, trans_a=1, overwrite_b=1)
            if len(panel):
                blas.dgemm(-1, xt[:, own], panel, 1, xt[:, below], trans_b=1, overwrite_c=1)
        return xt.T

    def backward(self, x: NDArray) -> NDArray:
        """L⁻ᵀ x; may overwrite x."""
        if x.shape[1] < BLOCKED_VECTORS or self.width < BLOCKED_WIDTH:
            return lapack.dtbtrs(self.band, x, uplo="L", trans="T", overwrite_b=1)[0]
        xt = np.asfortranarray(x.T)
        for own, below, triangle, panel in reversed(self._strips):
            if len(panel):
                blas.dgemm(-1, xt[:, below], panel, 1, xt[:, own], overwrite_c=1)
            blas.dtrsm(1, triangle, xt[:, own], side=1, lower=1, overwrite_b=1)
        return xt.T

    @cached_property
    def _strips(self) -> list[tuple[slice, slice, NDArray, NDArray]]:
        """A copy of L for BLAS 3: the rows of each strip's triangle and panel, then the two."""
        size, height = self.band.shape[1], STRIP + self.width
        starts = range(0, size, STRIP)
        # Band columns laid one place further apart than the dense ones each drop by one row.
        skewed = np.zeros((STRIP, height + 1))
        dense = skewed.ravel()[: STRIP * height].reshape(STRIP, height).T
        strips = []
        for start, memory in zip(starts, np.empty((len(starts), dense.size)), strict=True):
            n, m = min(STRIP, size - start), min(height, size - start)
            skewed[:n, : self.width + 1] = self.band[:, start : start + n].T
            triangle = memory[: n * n].reshape(n, n).T
            panel = memory[n * n : n * m].reshape(n, m - n).T
            triangle[:], panel[:] = dense[:n, :n], dense[n:m, :n]
            strips.append((slice(start, start + n), slice(start + n, start + m), triangle, panel))
        return strips
