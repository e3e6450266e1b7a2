"""Saves a model, or exports it."""

from os import PathLike
from pathlib import Path

from fem.formats.models import save_model
from fem.model.model import Model


def save(model: Model, path: str | PathLike[str]) -> None:
    """Write the model in the format that the ending names. With .py it is an OpenSeesPy script.

    Quantities are saved as bare numbers, in the model's units.
    """
    target = Path(path)
    if target.suffix.lower() == ".py":
        from validation.opensees.export import write_script

        write_script(model, target)
    else:
        save_model(model, target)
