"""Control of BLAS threads and of the cache. Affects speed, never results.

Everything runs on one thread. NumPy and SciPy each ship an OpenBLAS, whose idle threads spin
against each other, and on a busy machine threads make even large fronts several times slower.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from numpy.typing import NDArray
from scipy.linalg import blas
from threadpoolctl import ThreadpoolController


@cache
def _libraries() -> list[Any]:
    return ThreadpoolController().select(user_api="blas").lib_controllers


@contextmanager
def one_thread() -> Iterator[None]:
    """Run BLAS on one thread. Undoes only its own changes, so uses may nest or overlap."""
    changed = [(lib, count) for lib in _libraries() if (count := lib.num_threads or 1) > 1]
    for library, _ in changed:
        library.set_num_threads(1)
    try:
        yield
    finally:
        for library, count in changed:
            library.set_num_threads(count)


def prefetch(*blocks: NDArray) -> None:
    """Read Fortran-ordered blocks into the cache.

    BLAS 3 reads in strides that the processor does not foresee. With few right-hand sides it
    mostly waits for memory, and one sequential pass beforehand halves the time.
    """
    for block in blocks:
        if block.size:
            flat = block.ravel("F")
            blas.ddot(flat, flat)
