"""Finds the example files, in an installed package or in a checkout."""

from pathlib import Path

from fem.errors import InputError, suggestion


def example_files() -> dict[str, Path]:
    package = Path(__file__).parent
    installed = package / "example-models"
    folder = installed if installed.is_dir() else package.parent / "models"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def example_file(name: str) -> Path:
    files = example_files()
    stem = name.lower().removesuffix(".toml")
    if stem not in files:
        raise InputError(f"There is no example '{name}'; {suggestion(stem, files)}")
    return files[stem]
