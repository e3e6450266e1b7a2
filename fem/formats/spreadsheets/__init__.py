"""A model as a workbook, a folder of CSV tables, or one storey table."""

import csv
import io
import json
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import count
from pathlib import Path
from string import digits
from typing import Any

from fem.errors import InputError
from fem.formats.files import read_bytes, replacing
from fem.formats.spreadsheets.headers import column, known_columns
from fem.formats.spreadsheets.layout import plain, table_name, tables
from fem.formats.spreadsheets.reading import Reader
from fem.formats.spreadsheets.storeys import find_header, read_storeys
from fem.formats.tabular import Sheet, is_workbook, read_sheets
from fem.model.model import Model
from fem.model.units import Units

# Text that Excel would run, or turn into a number or a date, on opening a CSV file.
_FRAGILE = re.compile(r"[=+@-].*|(?![1-9]\d{0,10}$|0$)[\d.][\d.,:/eE+%-]*")


def read_keys(path: Path) -> dict[str, Any]:
    sheets, others = _sheets(path)
    reader = Reader()
    if "model" in sheets:
        reader.settings(sheets["model"], sheets["model"].rows, {})
        with suppress(ValueError):  # the model's own check words it
            reader.units = Units.model_validate(reader.keys.get("units"))
    elif "storeys" not in sheets:
        raise InputError(
            f"{path}: it has neither a storey table, with a height column, nor a table named "
            "model, with a row such as: units, kN, m"
        )
    for table in tables().values():
        if table.name == "building.storeys" and "storeys" in sheets:
            if sheets.keys() & {"building.storeys", "shear_building.storeys"}:
                raise InputError(f"{path}: it has two tables of storeys; keep one")
            try:
                read_storeys(reader, sheets["storeys"])
            except ValueError:
                raise InputError(f"{path}: its units are not known; write such as kN, m") from None
        if table.name in sheets:
            reader.table(table, sheets[table.name])
    for name, sheet in others.items():
        if not _is_used(f"{name}.csv", reader.keys):
            _refuse_misnamed(name, sheet)
    _check(reader, path)
    return reader.keys


def _check(reader: Reader, path: Path) -> None:
    """Raise the model's own faults, each with the cell that it comes from."""
    try:
        Model(**reader.keys)
    except InputError as error:
        lines = str(error).split("\n")
        located = (f"{reader.place(x.partition(': ')[0]) or path}: {x}" for x in lines)
        raise InputError("\n".join(located)) from None


def _sheets(path: Path) -> tuple[dict[str, Sheet], dict[str, Sheet]]:
    """The model's tables by their proper names, and the other sheets."""
    found: list[tuple[str, Sheet]] = []
    if path.is_dir():
        for file in _csv_files(path):
            try:
                found += read_sheets(file).items()
            except InputError:
                if table_name(file.stem):
                    raise
    else:
        found += read_sheets(path).items()
        if not is_workbook(path):
            return {"storeys": found[0][1]}, {}
        try:
            _refuse_uncomputed(path)
        except InputError:
            raise
        except Exception:  # openpyxl parses shared formulas, and raises many things on a bad one
            raise InputError(f"{path}: its formulas cannot be read; save it again") from None
    sheets: dict[str, Sheet] = {}
    others = {}
    for typed, sheet in (pair for pair in found if pair[1].rows):
        name = table_name(typed)
        if name is None:
            others[typed] = sheet
        elif sheets.setdefault(name, sheet) is not sheet:
            raise InputError(f"{sheet.source}: it is a second table of {name}; keep one")
    if not any(name.endswith(("storeys", "nodes")) for name in sheets):
        candidates = [name for name, sheet in others.items() if find_header(sheet)]
        if len(candidates) > 1:
            raise InputError(f"{path}: {', '.join(candidates)} all hold storeys; name one storeys")
        if candidates:
            sheets["storeys"] = others.pop(candidates[0])
    return {name: _flush_left(sheet) for name, sheet in sheets.items()}, others


def _flush_left(sheet: Sheet) -> Sheet:
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in sheet.rows)
    return replace(sheet, rows=tuple(row._replace(cells=row.cells[margin:]) for row in sheet.rows))


def _csv_files(folder: Path) -> list[Path]:
    files = sorted(folder.glob("*.[cC][sS][vV]"))
    return [file for file in files if not file.name.startswith((".", "~"))]


def _is_used(file_name: str, keys: dict[str, Any]) -> bool:
    """Whether the model names this file, as it does a record or a spectrum."""
    return f'"file": {json.dumps(file_name)}' in json.dumps(keys)


def _refuse_misnamed(name: str, sheet: Sheet) -> None:
    """Other sheets are the user's own, unless they look like one of the model's."""
    if plain(name).startswith("note"):
        return
    near = get_close_matches(name.lower(), tables(), n=1, cutoff=0.8)
    for table in tables().values():
        known = known_columns(table)
        heads = [[column(cell, known) for cell in row.cells if cell] for row in sheet.rows[:3]]
        if any(len(found) > 1 and all(found) for found in heads):
            near.append(table.name)
    if near:
        raise InputError(
            f"{sheet.source}: it looks like the table {near[0]}; name it so, or start its name "
            "with 'notes' to leave it out"
        )


def _refuse_uncomputed(path: Path) -> None:
    """A formula that no spreadsheet program has worked out would read as an empty cell."""
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        typed, computed = (
            load_workbook(io.BytesIO(read_bytes(path)), read_only=True, data_only=flag).worksheets
            for flag in (False, True)
        )
        for page, twin in zip(typed, computed, strict=True):
            page.reset_dimensions()
            twin.reset_dimensions()
            formulas = {c.coordinate for row in page.rows for c in row if c.data_type == "f"}
            for cell in (cell for row in (twin.rows if formulas else ()) for cell in row):
                empty = cell.value is None and cell.data_type == "n"
                if empty and getattr(cell, "coordinate", None) in formulas:
                    raise InputError(
                        f"{path}, sheet {page.title}, row {cell.row}, "
                        f"column {cell.coordinate.rstrip(digits)}: "
                        "its formula has no saved value; open the workbook in Excel and save it"
                    )


def write_model(model: Model, path: Path) -> None:
    from fem.formats.spreadsheets.writing import frames_of
    from fem.formats.table_files import write_tables

    frames = frames_of(model)
    if path.suffix.lower() == ".xlsx" and not path.is_dir():
        write_tables(path, frames, ())
        return
    if path.is_file():
        raise InputError(f"{path}: it is a file; name a folder, or a file that ends in .xlsx")
    earlier = [file for file in _csv_files(path) if table_name(file.stem)]
    is_model = any(table_name(file.stem) == "model" for file in earlier)
    for file in earlier:
        if not is_model or _is_used(file.name, model.to_dict()):
            raise InputError(f"{file}: it would be taken for a table; save into another folder")
    for name, frame in frames.items():
        _write_csv(path / f"{name}.csv", [list(frame.columns), *frame.values])
    written = [path / f"{name}.csv" for name in frames]
    for file in earlier:
        if not any(map(file.samefile, written)):
            _set_aside(file)


def _write_csv(path: Path, rows: list[Any]) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as stream:
        # With text in quotes, no reader can take a comma for a decimal mark.
        writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(map(_guard, row) for row in rows)


def _guard(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FRAGILE.fullmatch(value) else value


def _set_aside(file: Path) -> None:
    """Rename a table of an earlier save, so that it neither joins this model nor is lost."""
    names = (file.with_name(f"{file.name}.old{n or ''}") for n in count())
    try:
        file.rename(next(name for name in names if not name.exists()))
    except OSError:
        raise InputError(f"{file}: it is left from an earlier save; move it away") from None
