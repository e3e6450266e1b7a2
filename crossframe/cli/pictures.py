"""The commands that draw."""

from pathlib import Path
from typing import Annotated

import typer

import crossframe
from crossframe.cli.options import ModelFile, naming
from fem.errors import InputError


def view(
    file: ModelFile,
    out: Annotated[Path, typer.Option("--out", help="The PNG file to write.")],
    mode: Annotated[int, typer.Option("--mode", min=1, help="The mode to draw.")] = 1,
) -> None:
    """Draw a mode shape."""
    from crossframe.cli import output
    from fem.analysis.run import run_modal
    from fem.plot.modes import save_mode_picture

    if out.suffix.lower() != ".png":
        raise InputError(f"{out}: a picture's name ends in .png")
    model = crossframe.load(file)
    with naming(file):
        result = run_modal(model, mode)
        if len(result.omega) < mode:
            raise InputError(f"There is no mode {mode}; the model has {len(result.omega)}")
    output.warn(result.warnings)
    save_mode_picture(result, mode, out)
    output.wrote(out)
