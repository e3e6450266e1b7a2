"""DataFrames that say their units, and the checks that every result carries."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fem.model.fields import DOFS, MEMBER_FORCES, NODE_FORCES
from fem.model.structure import Floats, Structure
from fem.model.units import Units

TableMakers = dict[str, Callable[[], pd.DataFrame]]


def table(columns: Mapping[str, Any], units: Mapping[str, str] | None = None) -> pd.DataFrame:
    """A table whose `attrs["units"]` gives the unit of each column that has one."""
    frame = pd.DataFrame(columns)
    frame.attrs["units"] = {key: unit for key, unit in (units or {}).items() if key in columns}
    return frame


def column_units(units: Units) -> dict[str, str]:
    """The units of the columns that many tables share."""
    force_units = [units.force] * 3 + [units.moment] * 3
    return {
        **dict(zip(DOFS, [units.length] * 3 + ["rad"] * 3, strict=True)),
        **dict(zip(NODE_FORCES, force_units, strict=True)),
        **dict(zip(MEMBER_FORCES, force_units, strict=True)),
        "station": units.length,
        "period": "s",
        "frequency": "Hz",
        "omega": "rad/s",
    }


def named_columns(names: Sequence[str], values: Floats) -> dict[str, Floats]:
    return dict(zip(names, values.T + 0.0, strict=True))  # adding zero turns −0 into 0


def shape_table(structure: Structure, shapes: Floats) -> pd.DataFrame:
    """Mode or buckling shapes, given as columns, at the structure's own nodes."""
    count = len(structure.nodes)
    columns = {
        "mode": np.repeat(np.arange(1, shapes.shape[1] + 1), count),
        "node": list(structure.nodes) * shapes.shape[1],
    }
    return table(columns | named_columns(DOFS, shapes[: 6 * count].T.reshape(-1, 6)))


@dataclass(frozen=True)
class Check:
    """A relative error that a result measures in itself."""

    name: str
    error: float
    limit: float

    @property
    def passed(self) -> bool:
        return bool(self.error <= self.limit)


def check_table(checks: Sequence[Check]) -> pd.DataFrame:
    keys = {"check": "name", "error": "error", "limit": "limit", "passed": "passed"}
    return table({column: [getattr(c, key) for c in checks] for column, key in keys.items()})


def check_warnings(checks: Sequence[Check]) -> tuple[str, ...]:
    return tuple(
        f"The {check.name} check is poor: an error of {check.error:.1e}, where "
        f"{check.limit:.0e} is allowed. Look for members far stiffer or shorter than the rest."
        for check in checks
        if not check.passed
    )
