"""The commands that copy and convert files."""

from pathlib import Path
from typing import Annotated

import typer

import crossframe
from crossframe.cli.options import FrameKind, GridLine, open_model
from fem.errors import InputError


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="The model to read.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="The file to write.")],
    frame: FrameKind = None,
    line: GridLine = None,
) -> None:
    """Convert a model to the format that OUT's ending names."""
    from fem.formats.files import refuse_overwrite

    refuse_overwrite(target, source)
    crossframe.save(open_model(source, frame, line), target)
    typer.echo(f"Wrote {target}", err=True)


def example(
    name: Annotated[str | None, typer.Argument(help="The example to copy here.")] = None,
) -> None:
    """List the examples, or copy one into this folder."""
    from fem.formats.documents import read_document
    from fem.formats.files import read_text, write_text
    from validation.examples import example_file, example_files

    if name is None:
        for stem, path in example_files().items():
            typer.echo(f"{stem:<24}{read_document(path).get('title', '')}")
        return
    source = example_file(name)
    target, text = Path(source.name), read_text(source)
    if target.exists() and read_text(target) != text:
        raise InputError(f"{target}: it exists and differs from the example; move it away first")
    write_text(target, text)
    typer.echo(f"Wrote {target}. Next: crossframe compare {target}")
