"""Lets long work report its progress to whoever is listening. The engine itself never prints."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], None]
Listener = Callable[[str, int], AbstractContextManager[Advance]]


@contextmanager
def _unheard(title: str, total: int) -> Iterator[Advance]:
    yield lambda done: None


listener: ContextVar[Listener] = ContextVar("listener", default=_unheard)


def progress(title: str, total: int) -> AbstractContextManager[Advance]:
    """A context that gives a function to call with each amount of work done."""
    return listener.get()(title, total)
