"""Runs a validation case against the product."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from fem.analysis.run import run_model
from fem.errors import InputError, suggestion
from fem.formats.documents import read_document
from fem.model.fields import relative_to
from fem.model.model import Model
from fem.results.tables import TableMakers
from validation.overrides import overridden
from validation.published.case import Expected, read_case


class Skipped(Exception):
    """The case cannot run here. The message says what it lacks."""


@dataclass(frozen=True)
class Outcome:
    case: str
    quantity: str
    reference: float
    value: float
    tolerance: float  # absolute

    @property
    def passed(self) -> bool:
        # The last term is the round-off of a value that lies exactly on the limit.
        return bool(abs(self.value - self.reference) <= self.tolerance * (1 + 1e-9))


def run_case(path: Path) -> list[Outcome]:
    case = read_case(path)
    keys = read_document(path.parent / case.model) if isinstance(case.model, str) else case.model
    folder = path.parent if case.files_in is None else _package_folder(case.files_in)
    changes = {repr(expected.set): expected.set for expected in case.expect}

    @cache
    def solved(change: str) -> dict[str, TableMakers]:
        with relative_to(folder):
            model = Model(**overridden(keys, changes[change]))
        results = run_model(model)
        return {name: result.tables() for name, result in results.items()}

    return [
        outcome
        for expected in case.expect
        for outcome in _outcomes(path.stem, expected, _rows(solved(repr(expected.set)), expected))
    ]


def _package_folder(name: str) -> Path:
    spec = find_spec(name) if name.isidentifier() else None
    if spec is None or spec.origin is None:
        raise Skipped(f"its records come with another package: pip install {name}")
    return Path(spec.origin).parent


def _pick(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(f"expect: there is no {kind} '{name}'; {suggestion(name, known)}")


def _rows(results: dict[str, TableMakers], expected: Expected) -> pd.DataFrame:
    _pick("analysis", expected.analysis, results)
    _pick("table", expected.table, results[expected.analysis])
    rows = results[expected.analysis][expected.table]()
    for column in (*expected.where, *expected.values):
        _pick("column", column, list(rows.columns))
    for column, wanted in expected.where.items():
        if pd.api.types.is_numeric_dtype(rows[column]) and not isinstance(wanted, str):
            rows = rows[np.isclose(rows[column].astype(float), wanted, rtol=1e-7, atol=1e-12)]
        else:
            rows = rows[rows[column].astype(str) == _text(wanted)]
    return rows


def _text(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def _outcomes(case: str, expected: Expected, rows: pd.DataFrame) -> Iterator[Outcome]:
    """The values of each column are those of the matching rows, from the first."""
    place = "".join(f", {key} {_text(value)}" for key, value in expected.where.items())
    for column, printed in expected.values.items():
        found = rows[column].to_numpy(dtype=float, na_value=np.nan)
        found = np.append(abs(found) if expected.magnitude else found, [np.nan] * len(printed))
        name = column if expected.power == 1 else f"{column}^{expected.power:g}"
        for index, text in enumerate(printed):
            count = f" {index + 1}" if len(printed) > 1 else ""
            quantity = f"{expected.label or expected.analysis}{place}: {name}{count}"
            value = float(found[index] ** expected.power * expected.factor)
            yield Outcome(case, quantity, float(text), value, expected.allowed(text))
