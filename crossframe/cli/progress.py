"""Shows the progress of long work on stderr."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from fem.progress import Advance

PATIENCE = 2.0  # seconds before anything is shown


@contextmanager
def show_progress(title: str, total: int) -> Iterator[Advance]:
    """One line that is rewritten in a terminal, or a line for each tenth in a log."""
    started, live = time.monotonic(), sys.stderr.isatty()
    done, shown = 0, -1

    def advance(amount: int) -> None:
        nonlocal done, shown
        done += amount
        elapsed, mark = time.monotonic() - started, (100 if live else 10) * done // total
        if elapsed >= PATIENCE and mark > shown:
            shown, left = mark, elapsed * (total - done) / max(done, 1)
            line = f"{title}: {100 * done // total} %, {left:.0f} s left"
            typer.echo(f"\r{line:<60}" if live else line, nl=not live, err=True)

    try:
        yield advance
    finally:
        if live and shown >= 0:
            typer.echo(f"\r{'':<60}\r", nl=False, err=True)
