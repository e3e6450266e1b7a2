"""Reads tables as people save them: text, CSV in any locale's dialect, or a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fem.errors import InputError
from fem.formats.files import read_bytes, read_text
from fem.formats.numerals import decimal_marks, is_number, parse, pieces
from fem.model import limits
from fem.model.structure import Floats

_MOST_ROWS = limits.STEPS + 1000
_MOST_CELLS = 10_000_000
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//|!)")  # but not Excel's #DIV/0!
_NO_VALUE = re.compile(r"[-+]?(nan|inf(inity)?)|n/?a|null|none|#[A-Z/0]+[!?]?", re.IGNORECASE)
_UNIT = re.compile(r"[(\[].*[)\]]|m?s|secs?|seconds?|g|gal|\w+/s\S*|-", re.IGNORECASE)
_INTEGER_PAIR = re.compile(r"[-+]?\d*(,\d+)?([eE][-+]?\d+)?")


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]  # trimmed, and without the empty ones at the end


@dataclass(frozen=True)
class Sheet:
    """The rows of a table that are not empty."""

    source: str  # how messages name it
    rows: tuple[Row, ...]
    separator: str  # empty in a workbook

    @cached_property
    def _marks(self) -> str:
        cells = (cell for row in self.rows for cell in row.cells)
        return decimal_marks(cells) or ("" if self.separator in (";", "\t") else ".")

    def number(self, cell: str, line: int) -> float:
        """A cell's value. The other cells settle whether 1,234 has a decimal comma."""
        try:
            return parse(cell, self._marks or ("," if self.separator == ";" else "."))
        except ValueError as error:
            raise self.fault(line, str(error)) from None

    def fault(self, line: int, text: str) -> InputError:
        return InputError(f"{self.source}, line {line}: {text}")


@dataclass(frozen=True)
class NumberTable:
    headers: tuple[str, ...]  # one for each column, or none
    values: Floats  # (rows, columns)
    lines: tuple[int, ...]  # of each row
    titles: tuple[str, ...]  # the text above the headers


def is_workbook(path: Path) -> bool:
    start = read_bytes(path)[:4]
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: it is an old or locked Excel file; save it as .xlsx or CSV")
    return start == b"PK\x03\x04"


def read_sheets(path: Path) -> dict[str, Sheet]:
    """A workbook's sheets that hold anything, by name, or a text file's one table."""
    if is_workbook(path):
        return _workbook(path)
    return {path.stem: _text_sheet(str(path), read_text(path))}


def read_numbers(path: Path, short_last_row: bool = False) -> NumberTable:
    """The one block of numbers in a file. A short last row, if allowed, is filled with NaN."""
    sheets = {k: s for k, s in read_sheets(path).items() if any(map(_is_numeric, s.rows))}
    if not sheets:
        raise InputError(f"{path}: it has no row of numbers alone; give columns of plain numbers")
    if len(sheets) > 1:
        raise InputError(f"{path}: the sheets {', '.join(sheets)} all hold numbers; keep only one")
    (sheet,) = sheets.values()
    above, body = _block(sheet)
    used = sorted({i for row in body for i, cell in enumerate(row.cells) if cell})
    values = np.full((len(body), len(used)), np.nan)
    for index, row in enumerate(body):
        cells = [cell for cell in row.cells if cell]
        wrapped = short_last_row and row is body[-1] and all(row.cells[used[0] :])
        if len(cells) < len(used) and not wrapped:
            raise _ragged(sheet, body)
        values[index, : len(cells)] = [sheet.number(cell, row.line) for cell in cells]
    headers, titles = _headers(sheet, above, used)
    return NumberTable(headers, values, tuple(row.line for row in body), titles)


def _is_numeric(row: Row) -> bool:
    return all(is_number(cell) or _NO_VALUE.fullmatch(cell) for cell in row.cells if cell)


def _block(sheet: Sheet) -> tuple[list[Row], list[Row]]:
    """The rows above the numbers, and the numbers. Comments and a closing note are left out."""
    start = next(i for i, row in enumerate(sheet.rows) if _is_numeric(row))
    body = [row for row in sheet.rows[start:] if not _COMMENT.match(row.cells[0])]
    while not any(re.match(r"[-+−.,]*\d", c) or _NO_VALUE.fullmatch(c) for c in body[-1].cells[:2]):
        if _is_numeric(body[-1]):
            break
        body.pop()
    if start and _is_damaged(sheet.rows[start - 1], body[0]):
        body.insert(0, sheet.rows[start - 1])  # to be refused, rather than taken for a header
    for row in body:
        if not _is_numeric(row):
            cell = next(cell for cell in row.cells if cell and not is_number(cell))
            raise sheet.fault(row.line, f"'{cell[:40]}' is not a number; mend or remove it")
    return list(sheet.rows[:start]), body


def _is_damaged(row: Row, below: Row) -> bool:
    starts_as_number = re.fullmatch(r"[-+]?\d*[.,]\d\S*|[-+]?\d+", row.cells[0])
    return len(row.cells) == len(below.cells) and bool(starts_as_number)


def _ragged(sheet: Sheet, body: list[Row]) -> InputError:
    filled = [tuple(map(bool, row.cells)) for row in body]
    usual = Counter(filled).most_common(1)[0][0]
    row, own = next(pair for pair in zip(body, filled, strict=True) if pair[1] != usual)
    return sheet.fault(
        row.line,
        f"it has {sum(own)} number(s) where other rows have {sum(usual)}, or one is out of its "
        "column; mend or remove it",
    )


def _headers(
    sheet: Sheet, above: list[Row], used: list[int]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The columns' names, joined to their units if those have a row to themselves, and titles."""
    above = [row for row in above if any(cell.strip("-=_*#") for cell in row.cells)]
    texts = [" ".join(filter(None, row.cells)) for row in above]
    last = _names(sheet, above[-1], used) if above else ()
    if not last:
        return (), tuple(texts)
    if len(above) > 1 and all(_UNIT.fullmatch(cell) for cell in last if cell):
        names = _names(sheet, above[-2], used)
        if names:
            units = [f" ({cell.strip('()[]')})" if cell else "" for cell in last]
            return tuple(map(str.__add__, names, units)), tuple(texts[:-2])
    return last, tuple(texts[:-1])


def _names(sheet: Sheet, row: Row, used: list[int]) -> tuple[str, ...]:
    cells = [row.cells[0].lstrip("#%!/ "), *row.cells[1:]]
    if sheet.separator == " ":
        text = " ".join(cells).strip()
        words = re.findall(r"[^\s,;]+(?:\s[(\[][^)\]]*[)\]])?", text)
        if len(used) == 1:
            return (text,)
        cells = words if len(words) == len(used) else re.findall(r"\S.*?[)\]]", text)
    named = [cells[i] if i < len(cells) else "" for i in used]
    return tuple(named) if all(named[1:]) and len(cells) == used[-1] + 1 else ()


def _text_sheet(source: str, text: str) -> Sheet:
    if text.count("\n") > 2 * _MOST_ROWS or len(text) > 10 * _MOST_CELLS:
        raise _too_large(source)
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=([,;\t|])"?[ ,;]*', lines[0], re.IGNORECASE)  # Excel's hint
    if declared:
        lines[0] = ""
    separator = declared[1] if declared else _separator(source, lines)
    if text.count(separator) > _MOST_CELLS and separator != " ":
        raise _too_large(source)
    if separator == " ":
        rows = [_row(number, pieces(line)) for number, line in enumerate(lines, 1)]
    else:
        rows = _csv_rows(source, lines, separator)
    return Sheet(source, tuple(row for row in rows if row.cells), separator)


def _csv_rows(source: str, lines: list[str], separator: str) -> list[Row]:
    reader = csv.reader((f"{x}\n" for x in lines), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append(_row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{source}, line {line}: a cell never ends; close its quote") from None
    return rows


def _row(line: int, cells: list[str]) -> Row:
    trimmed = [cell.strip().strip("\u200b\ufeff") for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(line, tuple(trimmed))


def _separator(source: str, lines: list[str]) -> str:
    """What parts the cells, judged by the rows of numbers if there are any. A space is any gap."""
    filled = {n: x.strip() for n, x in enumerate(lines[:5000], 1) if x.strip(" \t,;")}
    numeric = {n: x for n, x in filled.items() if re.fullmatch(r"[-+−\d\s.,;|\"eEdD]+", x)}
    judged = numeric if 2 * len(numeric) >= len(filled) or len(numeric) > 1 else filled
    bare = [re.sub(r'"[^"]*"', "0", line) for line in judged.values()]

    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) > len(bare)

    for separator in ";|":
        if usual(re.escape(separator)):
            return separator
    if usual(r"\t") and not usual(r",\s"):
        return " " if judged is numeric and any(re.search(r"\d +[-.\d]", x) for x in bare) else "\t"
    if not any("," in line for line in bare):
        return "," if judged is filled and not numeric else " "
    words = [word for line in bare for word in line.split()]
    if judged is filled or not all(_INTEGER_PAIR.fullmatch(w.replace("−", "-")) for w in words):
        _refuse_split_decimals(source, judged)
        return ","
    return " " if _commas_are_decimal(source, numeric, filled) else ","


def _refuse_split_decimals(source: str, lines: dict[int, str]) -> None:
    if any(re.search(r'[."]|[^\W\deE]', line) for line in lines.values()):
        return
    for number, line in lines.items():
        if re.search(r"\d,0\d", line):
            raise InputError(
                f"{source}, line {number}: commas seem to mark both decimals and columns; "
                "part the columns with semicolons"
            )


def _commas_are_decimal(source: str, numeric: dict[int, str], filled: dict[int, str]) -> bool:
    """Whether rows such as 1,5 hold one number each, rather than two whole ones."""
    if any(re.search(r"\s|,0\d|[-−]0,|^[-+]?,|[eE]|^[^,]*$", x) for x in numeric.values()):
        return True
    first, line = next(iter(numeric.items()))
    above = [text for number, text in filled.items() if number < first]
    wholes = [text.partition(",")[0] for text in numeric.values()]
    if len(set(wholes)) < len(wholes) / 2 and not (above and "," in above[-1]):
        return True  # a first column would not repeat itself
    if above and above[-1].count(",") == 1:
        return False
    raise InputError(
        f"{source}, line {first}: '{line[:40]}' may be one number with a decimal comma or two "
        "numbers; use decimal points, or name the two columns in a header"
    )


def _workbook(path: Path) -> dict[str, Sheet]:
    from openpyxl import load_workbook

    data, sheets = io.BytesIO(read_bytes(path)), {}
    try:
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > limits.FILE_BYTES:
            raise _too_large(str(path))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            for page in load_workbook(data, read_only=True, data_only=True).worksheets:
                page.reset_dimensions()  # some programs state them wrongly
                source, rows, count = f"{path}, sheet {page.title}", [], 0
                for line, values in enumerate(page.iter_rows(values_only=True), 1):
                    count += len(values) + 1
                    if count > _MOST_CELLS:
                        raise _too_large(source)
                    rows.append(_row(line, [_cell_text(value) for value in values]))
                sheets[page.title] = Sheet(source, tuple(row for row in rows if row.cells), "")
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged archive can raise nearly anything in zipfile, XML or openpyxl
        raise InputError(f"{path}: it is not a sound .xlsx workbook; save it again") from None
    return {name: sheet for name, sheet in sheets.items() if sheet.rows}


def _cell_text(value: object) -> str:
    """A stored number gets a fourth decimal, so that 1.234 cannot pass for thousands."""
    text = "" if value is None else str(value)
    return (
        f"{text}0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
    )


def _too_large(source: str) -> InputError:
    return InputError(
        f"{source}: it is over the limit for a table, of {limits.STEPS:,} rows, "
        f"{_MOST_CELLS:,} cells or {_MOST_CELLS // 100_000} MB of text"
    )
