"""How near the factorisation and the solves come to what one core can do."""

from collections.abc import Callable
from timeit import repeat

import numpy as np
from scipy.linalg import blas
from threadpoolctl import threadpool_limits

from benchmarks.timing import Settings
from benchmarks.towers import Job, Keys, describe


def machine(settings: Settings) -> list[Keys]:
    """The best of several runs on each side. The factorisation's time includes its ordering."""
    job = Job("modes", 9, 10) if settings.quick else Job("modes", 15, 60)
    size, length = (500, 10**6) if settings.quick else (2500, 10**8)
    factorise, solve, flops, entries = _engine(job)
    square, stream = np.ones((size, size), order="F"), np.ones(length)

    def rate(work: float, action: Callable[[], object]) -> float:
        return work / min(repeat(action, number=1, repeat=settings.repeats)) / 1e9

    with threadpool_limits(1):
        dgemm = rate(2 * size**3, lambda: blas.dgemm(1, square, square))
        bandwidth = rate(stream.nbytes, lambda: blas.ddot(stream, stream))
        factoring = rate(flops, factorise)
        solving = rate(2 * 8 * entries, solve)  # the factor is read forwards, then backwards
    rows = [
        (f"Factorisation of {flops / 1e9:.3g} GFLOP against dgemm, GFLOP/s", factoring, dgemm),
        (f"Solve with {8 * entries / 1e6:.0f} MB against reading memory, GB/s", solving, bandwidth),
    ]
    heading = f"One thread, {job.dofs:,} DOFs"
    return [
        {heading: title, "crossframe": ours, "Machine": limit, "Fraction": ours / limit}
        for title, ours, limit in rows
    ]


def _engine(job: Job) -> tuple[Callable[[], object], Callable[[], object], float, float]:
    """A factorisation and a solve to time, and the factor's operations and entries.

    This is the one place where the benchmarks reach inside the engine.
    """
    from crossframe import Model
    from fem.linalg import cholesky
    from fem.linalg.multifrontal import Multifrontal
    from fem.model.model import structure_of
    from fem.system.system import build_system

    factor = build_system(structure_of(Model(**describe(job)))).factor
    load = np.ones(factor.matrix.shape[0])
    assert isinstance(factor.lower, Multifrontal)
    s, b = np.array([(f.size, len(f.border)) for f in factor.lower.fronts], dtype=float).T
    return (
        lambda: cholesky(factor.matrix, factor.groups, factor.points),
        lambda: factor.solve(load),
        (s**3 / 3 + s**2 * b + s * b**2).sum(),
        (s * (s + 1) / 2 + s * b).sum(),
    )
