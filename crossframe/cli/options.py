"""The arguments that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from fem.errors import CrossframeError

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="The model file.")]
TablesOut = Annotated[
    Path | None,
    typer.Option("--out", help="Write the whole tables to this folder (CSV) or .xlsx file."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document instead.")]


@contextmanager
def naming(file: Path) -> Iterator[None]:
    """Put the file's name before the errors that its analysis raises."""
    try:
        yield
    except CrossframeError as error:
        raise type(error)(f"{file}: {error}") from None
