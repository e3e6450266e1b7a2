"""Load combinations for the peers, which are quickest when they solve only the load cases."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks.towers import Keys

# From the forces of nodes i and j on a member, in its axes, to P V2 V3 T M2 M3 at each end
# (docs/theory.md).
SIGNS = np.array([-1, -1, -1, -1, 1, -1, 1, 1, 1, 1, -1, 1])


def combined(keys: Keys, by_case: ArrayLike) -> NDArray:
    """(combinations, members, 12), from local end forces of shape (cases, members, 12)."""
    factors = [[a["of"].get(case, 0) for case in keys["loads"]] for a in keys["analyses"].values()]
    return np.tensordot(factors, SIGNS * np.asarray(by_case), axes=1)
