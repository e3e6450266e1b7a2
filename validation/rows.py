"""Picks rows from the tables of results, for validation cases and studies."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from fem.errors import InputError, suggestion

Wanted = str | float


class UnknownName(InputError):
    """An analysis, table or column that the results do not have."""


def require(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise UnknownName(f"there is no {kind} '{name}'; {suggestion(name, known)}")


def matching(rows: pd.DataFrame, where: Mapping[str, Wanted | Sequence[Wanted]]) -> pd.DataFrame:
    """The rows that hold, in each of these columns, the value or one of the values given."""
    for column, wanted in where.items():
        require("column", column, list(rows.columns))
        choices = [wanted] if isinstance(wanted, str | int | float) else wanted
        rows = rows[np.any([_equal(rows[column], value) for value in choices], axis=0)]
    return rows


def _equal(column: pd.Series, value: Wanted) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(column) and not isinstance(value, str):
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
        return np.isclose(numbers, value, rtol=1e-7, atol=1e-12)
    return (column.astype(str) == as_text(value)).to_numpy(dtype=bool)


def as_text(value: Wanted) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"
