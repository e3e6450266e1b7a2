"""Loads and saves a model, in the format that the file's ending names."""

from os import PathLike
from pathlib import Path

from fem.errors import InputError
from fem.formats.documents import read_document, write_document
from fem.model.fields import relative_to
from fem.model.model import Model

ENDINGS = (".toml", ".json")


def load(path: str | PathLike[str]) -> Model:
    """Read a model file."""
    keys = read_document(_known(Path(path)))
    if "vary" in keys and "model" in keys:
        raise InputError(f"{path}: it is a study, not a model; use crossframe study")
    try:
        with relative_to(Path(path).parent):
            return Model(**keys)
    except InputError as error:
        raise InputError("\n".join(f"{path}: {line}" for line in str(error).split("\n"))) from None


def save(model: Model, path: str | PathLike[str]) -> None:
    """Write a model file. Quantities are saved as bare numbers, in the model's units."""
    with relative_to(Path(path).parent):
        write_document(_known(Path(path)), model.to_dict())


def _known(path: Path) -> Path:
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"{path}: a model file ends in {' or '.join(ENDINGS)}")
    return path
