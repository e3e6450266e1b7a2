"""The two ways in which the linear algebra can fail."""


class NotPositiveDefinite(Exception):
    """The factorisation met a pivot that is not positive."""


class NotConverged(Exception):
    """An eigen-solution did not reach its tolerance."""
