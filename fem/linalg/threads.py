"""Control of BLAS threads.

NumPy and SciPy each ship an OpenBLAS, and their idle threads spin against each other. Threads
also slow small products. So everything runs on one thread except large fronts, which call SciPy's.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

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
