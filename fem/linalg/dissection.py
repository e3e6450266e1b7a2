"""Nested dissection of the vertex graph.

Every connected part of one depth is cut at once, by array operations. A cut is a threshold on a
key, which is a graph distance or a coordinate; each part takes the best cut that any key offers.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

LEAF_ROWS = 96  # smaller parts cost less as dense blocks than as more Python calls
SWEEPS = 4  # corners of a part from which distances are measured


def dissect(graph: csr_array, sizes: NDArray, points: NDArray) -> tuple[NDArray, NDArray]:
    """The vertices in elimination order, and the front of each; fronts are in postorder.

    The graph is symmetric with a full diagonal, and sizes holds the rows of each vertex.
    """
    degree = np.diff(graph.indptr) - 1
    hubs = degree > 4 * max(np.median(degree), 4)
    lengths = _edge_lengths(graph, degree, hubs)
    front = np.zeros(len(sizes), dtype=int)  # until a vertex is placed: the separator above it
    parents = [-1]  # front 0 is an empty root that joins disconnected structures
    left = np.arange(len(sizes))
    while len(left):
        count, part = connected_components(lengths, connection="strong")
        above = np.empty(count, dtype=int)
        above[part] = front[left]
        rows = np.bincount(part, sizes[left])
        placed = (rows <= LEAF_ROWS)[part]
        if not placed.all():
            placed |= _separators(lengths, part, sizes[left], points[left], hubs[left])
        first, label = _pack(above, rows)
        front[left] = len(parents) + label[part]
        parents += above[first].tolist()
        left, lengths = left[~placed], lengths[~placed][:, ~placed]
    front = _postorder(parents)[front]
    order = _order_within_fronts(graph, front)
    return order, front[order]


def _edge_lengths(graph: csr_array, degree: NDArray, hubs: NDArray) -> csr_array:
    """Lengths that make a subdivided member one step, and a hub no short cut across its floor."""
    inner = degree == 2
    chain = connected_components(graph[inner][:, inner], connection="strong")[1]
    step = np.ones(len(degree))
    step[inner] = 1 / (np.bincount(chain)[chain] + 1)
    i, j = graph.tocoo().coords
    lengths = np.where(hubs[i] | hubs[j], len(degree), np.minimum(step[i], step[j]))
    indices = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    return csr_array((lengths, *indices), shape=graph.shape)


def _separators(
    graph: csr_array, part: NDArray, sizes: NDArray, points: NDArray, hubs: NDArray
) -> NDArray:
    """A mask of the vertices that cut each part; the whole part if nothing cuts it."""
    best = np.full(part.max() + 1, np.inf)
    chosen = np.ones(len(part), dtype=bool)
    for key in _keys(graph, part, points, hubs):
        if hubs.any():
            # Ahead of all its neighbours, a hub joins the separator instead of dragging them in.
            lowest = np.minimum.reduceat(key[graph.indices], graph.indptr[:-1])
            key = np.where(hubs, lowest - 1, key)
        cost, cut = _best_cut(graph, part, sizes, key)
        chosen = np.where((cost < best)[part], cut, chosen)
        best = np.minimum(best, cost)
    return chosen


def _keys(graph: csr_array, part: NDArray, points: NDArray, hubs: NDArray) -> Iterator[NDArray]:
    """Distances from far-apart vertices, whose level sets cut a grid diagonally; then x, y, z."""

    def from_farthest(distance: NDArray) -> NDArray:
        sources = _least_of_each(np.where(hubs, 1, -distance), part)
        return dijkstra(graph, indices=sources, min_only=True).round(6)

    nearest = from_farthest(np.zeros(len(part)))
    for sweep in range(SWEEPS):
        distance = from_farthest(nearest)
        nearest = np.minimum(nearest, distance) if sweep else distance
        yield distance
    yield from points.T


def _best_cut(
    graph: csr_array, part: NDArray, sizes: NDArray, key: NDArray
) -> tuple[NDArray, NDArray]:
    """The cost of each part's best threshold on the key, and a mask of the separators."""
    n = len(part)
    order = np.lexsort((key, part))
    rank = np.empty(n, dtype=int)
    rank[order] = np.arange(n)
    # The threshold t puts a vertex in the separator if rank <= t < reach.
    reach = np.maximum.reduceat(rank[graph.indices], graph.indptr[:-1])
    passed = np.cumsum(sizes[order])
    separator = passed - np.cumsum(np.bincount(reach, sizes, n))
    owner = part[order]
    rows = np.bincount(part, sizes)
    after = np.cumsum(rows)[owner] - passed
    balance = after * (rows[owner] - after - separator)
    cost = np.divide(separator, balance, out=np.full(n, np.inf), where=balance > 0)
    threshold = _least_of_each(cost, owner)
    cut = (rank <= threshold[part]) & (threshold[part] < reach)
    return cost[threshold], cut


def _least_of_each(values: NDArray, part: NDArray) -> NDArray:
    """The index of a least value in each part."""
    least = np.full(part.max() + 1, np.inf)
    np.minimum.at(least, part, values)
    hits = np.flatnonzero(values == least[part])
    return hits[np.unique(part[hits], return_index=True)[1]]


def _pack(above: NDArray, rows: NDArray) -> tuple[NDArray, NDArray]:
    """One part of each new front, and the front of each part. Tiny siblings share a front."""
    order = np.argsort(above, kind="stable")
    tiny = rows <= LEAF_ROWS // 4
    batch = np.empty(len(rows), dtype=int)
    batch[order] = np.cumsum((rows * tiny)[order]) // LEAF_ROWS
    names = np.where(tiny, above * (batch.max() + 1) + batch, -1 - np.arange(len(rows)))
    return np.unique(names, return_index=True, return_inverse=True)[1:]


def _postorder(parents: list[int]) -> NDArray:
    """The place of each front when every subtree is contiguous and ends with its root."""
    children: list[list[int]] = [[] for _ in parents]
    for child, parent in enumerate(parents[1:], start=1):
        children[parent].append(child)
    visited, stack = [], [0]
    while stack:
        visited.append(stack.pop())
        stack += children[visited[-1]]
    return np.argsort(visited[::-1])


def _order_within_fronts(graph: csr_array, front: NDArray) -> NDArray:
    """Sort separators by the first front that each vertex touches, so borders form long runs."""
    return np.lexsort((np.minimum.reduceat(front[graph.indices], graph.indptr[:-1]), front))
