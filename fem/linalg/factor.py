"""Sparse Cholesky factorisation: chooses the order of the rows and the storage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem.linalg.band import Band, narrowest_order
from fem.linalg.dissection import dissect
from fem.linalg.errors import NotPositiveDefinite
from fem.linalg.hardware import one_thread
from fem.linalg.multifrontal import Multifrontal

TRIVIAL_FLOPS = 3e6  # a band this cheap is factored before a better order could be found
WIDEST_BAND = 400  # beyond this width or this many entries, dissection repays its overhead
LARGEST_BAND = 3e7


@dataclass(frozen=True, eq=False, repr=False)
class Factor:
    """K = L Lᵀ, where L hides a permutation. Keeps its input, so that K can be shifted."""

    matrix: csr_array
    groups: NDArray
    points: NDArray
    order: NDArray
    position: NDArray  # of each row in that order
    lower: Band | Multifrontal

    def solve(self, b: NDArray) -> NDArray:
        """K⁻¹ b, for b of shape (n,) or (n, k)."""
        b = np.asarray(b)
        if b.ndim == 1:
            return self.backward(self.forward(b[:, None]))[:, 0]
        with one_thread():
            return self.backward(self.forward(b))

    def forward(self, b: NDArray) -> NDArray:
        """L⁻¹ b, for b of shape (n, k)."""
        if len(b) != len(self.order):
            raise ValueError(f"expected {len(self.order)} rows, got {len(b)}")
        x = b.take(self.order, axis=0).astype(float, casting="same_kind", copy=False)
        return self.lower.forward(x) if x.size else x

    def backward(self, y: NDArray) -> NDArray:
        """L⁻ᵀ y, for y of shape (n, k)."""
        x = np.array(y, dtype=float, order="C")
        return self.lower.backward(x).take(self.position, axis=0) if x.size else x


def cholesky(matrix: csr_array, groups: NDArray, points: NDArray) -> Factor:
    """Factor a symmetric matrix that has both triangles stored, or raise NotPositiveDefinite.

    Row i belongs to the vertex groups[i], which lies at points[groups[i]]. These guide the order
    of elimination, and so affect only the speed.
    """
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    if not np.isfinite(matrix.data).all():  # OpenBLAS accepts a NaN pivot
        raise NotPositiveDefinite
    n = matrix.shape[0]
    rows, columns = np.repeat(np.arange(n), np.diff(matrix.indptr)), matrix.indices
    order, starts = _plan(rows, columns, groups, points)
    position = np.empty(n, dtype=int)
    position[order] = np.arange(n)
    rows, columns = position[rows], position[columns]
    kept = rows >= columns
    rows, columns, values = rows[kept], columns[kept], matrix.data[kept]
    if starts is None:
        return Factor(matrix, groups, points, order, position, Band(n, rows, columns, values))
    lower = csc_array((values, (rows, columns)), shape=(n, n))
    return Factor(matrix, groups, points, order, position, Multifrontal(lower, starts))


def _plan(
    rows: NDArray, columns: NDArray, groups: NDArray, points: NDArray
) -> tuple[NDArray, NDArray | None]:
    """The rows in elimination order, and where each front starts (None for a band)."""
    n = len(groups)
    if n * int((rows - columns).max(initial=0)) ** 2 <= TRIVIAL_FLOPS:
        return np.arange(n), None
    names, vertex, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    # Rounding keeps the vertices of one floor together when their heights differ by round-off.
    points = np.asarray(points, dtype=float)[names]
    points = ((points - points[0]) / (np.ptp(points) or 1)).round(9)
    graph = _vertex_graph(vertex[rows], vertex[columns], len(names))
    order, width = narrowest_order(graph, sizes, points)
    starts = None
    if width > WIDEST_BAND or n * width > LARGEST_BAND:
        order, front = dissect(graph, sizes, points)
        starts = (np.cumsum(sizes[order]) - sizes[order])[np.diff(front, prepend=-1) > 0]
    return np.argsort(np.argsort(order)[vertex], kind="stable"), starts


def _vertex_graph(i: NDArray, j: NDArray, count: int) -> csr_array:
    """The symmetric pattern with a full diagonal, even if round-off left an entry unpaired."""
    own = np.arange(count)
    pairs = np.concatenate([i, own], dtype=np.int32), np.concatenate([j, own], dtype=np.int32)
    graph = csr_array((np.ones(len(pairs[0]), dtype=bool), pairs), shape=(count, count))
    return graph + graph.T
