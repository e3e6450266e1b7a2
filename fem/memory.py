"""Refuses work that cannot fit in memory, before it starts."""

from functools import cache

from fem.errors import InputError

_SURELY_FITS = 2e8  # bytes


@cache
def installed() -> int:
    import psutil

    return psutil.virtual_memory().total


def require_memory(size: float, what: str, cure: str) -> None:
    if size > _SURELY_FITS and size > installed():
        raise InputError(
            f"{what} would need about {size / 1e9:,.0f} GB of memory, and this computer has "
            f"{installed() / 1e9:.0f} GB; {cure}"
        )
