"""Sparse symmetric factorisation and eigen-solution. Knows nothing about frames."""

from fem.linalg.eigen import lowest_modes, lowest_positive, null_space
from fem.linalg.errors import NotConverged, NotPositiveDefinite
from fem.linalg.factor import Factor, cholesky

__all__ = [
    "Factor",
    "NotConverged",
    "NotPositiveDefinite",
    "cholesky",
    "lowest_modes",
    "lowest_positive",
    "null_space",
]
