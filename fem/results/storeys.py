"""Each storey's displacement, drift, shear and overturning moment, in X and in Y."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from fem.elements.beam import to_global
from fem.elements.spans import expand_ranges, sum_by
from fem.model.storeys import Level, levels_of
from fem.model.structure import ROUNDING, Floats, Indices, Structure, once_per_structure
from fem.results.field import SIGNS, Field, Stations
from fem.results.tables import table

# A storey's values: the last index of an array (storeys, 2 directions, 6).
DISPLACEMENT, DRIFT, LOW_EDGE, HIGH_EDGE, SHEAR, OVERTURNING = range(6)


@dataclass(frozen=True)
class StoreyGauges:
    """Where the storeys are measured. All that is measured is linear in the response."""

    movement: sparse.csr_array  # (storeys · 2 · 4, nodes · 6): DISPLACEMENT to HIGH_EDGE
    cuts: Stations  # where members leave the bottom of a storey
    storey: Indices  # of each cut
    resultant: Floats  # (cuts, 4, 6): shears and overturning moments, from member forces

    def read(self, field: Field) -> Floats:
        count = self.movement.shape[0] // 8
        moves = self.movement @ field.displacement[: self.movement.shape[1]]
        forces = np.einsum("nij,nj->ni", self.resultant, field.forces(self.cuts))
        totals = sum_by(self.storey, forces, count)
        return np.concatenate([moves.reshape(count, 2, 4), totals.reshape(count, 2, 2)], axis=2)


@once_per_structure
def storey_gauges(structure: Structure) -> StoreyGauges:
    levels = levels_of(structure)
    rows = [
        gauge
        for below, level in pairwise(levels)
        for direction in (0, 1)
        for gauge in _movement_rows(structure, below, level, direction)
    ]
    row = np.repeat(np.arange(len(rows)), [len(dofs) for dofs, _ in rows])
    dofs = np.concatenate([np.empty(0, np.intp), *(dofs for dofs, _ in rows)])
    weights = np.concatenate([[], *(weights for _, weights in rows)])
    movement = sparse.csr_array((weights, (row, dofs)), shape=(len(rows), 6 * len(structure.nodes)))
    return StoreyGauges(movement, *_cuts(structure, levels))


Gauge = tuple[Indices, Floats]  # DOFs, and the weight of each


def _movement_rows(structure: Structure, below: Level, level: Level, direction: int) -> list[Gauge]:
    """Drift is between points one above the other: at the upper floor's centre and edges."""
    across = [level.centre[1 - direction], *level.bounds[:, 1 - direction]]
    tops, feet = (_sway(structure, floor, direction, across) for floor in (level, below))
    drifts = [
        (np.concatenate([top[0], foot[0]]), np.concatenate([top[1], -foot[1]]))
        for top, foot in zip(tops, feet, strict=True)
    ]
    return [tops[0], *drifts]


def _sway(structure: Structure, level: Level, direction: int, across: list[float]) -> list[Gauge]:
    """A level's displacement at points of its plan, from the rigid motion that fits it best."""
    plan = structure.points[level.nodes, :2]
    arms = plan - plan.mean(axis=0)
    spread = (arms**2).sum()
    twist = np.zeros((len(plan), 6))
    if structure.frame == "space" and spread > (ROUNDING * structure.size) ** 2:
        twist[:, :2] = arms[:, ::-1] * [-1, 1] / spread
    elif structure.frame == "space":
        twist[:, 5] = 1 / len(plan)
    mean = np.outer(level.shares[:, direction], np.eye(6)[direction])
    dofs = (6 * level.nodes[:, None] + np.arange(6)).ravel()
    levers = (np.array(across) - level.centre[1 - direction]) * (-1, 1)[direction]
    weights = [(mean + lever * twist).ravel() for lever in levers]
    return [(dofs[w != 0], w[w != 0]) for w in weights]


def _cuts(structure: Structure, levels: list[Level]) -> tuple[Stations, Indices, Floats]:
    bottoms = np.array([level.z for level in levels[:-1]])
    z = structure.points[structure.ends, 2]
    low, high = np.searchsorted(bottoms, np.sort(z, axis=1).T - ROUNDING * structure.size)
    member, storey = expand_ranges(low, high - low)
    rise, axes = (z[:, 1] - z[:, 0])[member], structure.axes[member]
    distance = ((bottoms[storey] - z[member, 0]) / rise).clip(0, 1) * structure.lengths[member]
    points = structure.points[structure.ends[member, 0]] + distance[:, None] * axes[:, 0]
    # Weights overturn about the line through the middle of the floors' centres of mass.
    arms = points[:, :2] - (np.mean([f.centre for f in levels[1:]], axis=0) if levels else 0)

    upward = np.sign(rise)[:, None] * SIGNS
    unit = np.stack([to_global(axes, upward * np.eye(6)[k]) for k in range(6)], axis=2)
    fx, fy, fz, mx, my, _ = np.moveaxis(unit, 1, 0)
    resultant = np.stack([fx, my - arms[:, :1] * fz, fy, -mx - arms[:, 1:] * fz], axis=1)
    return Stations(member, distance, rise > 0), storey, resultant


def storey_values(structure: Structure, values: Floats) -> dict[str, Floats]:
    """The table's columns, each (storeys, 2). `edge_drift` is that of the worse edge."""
    heights = np.diff([level.z for level in levels_of(structure)])[:, None]
    low, high = values[..., LOW_EDGE], values[..., HIGH_EDGE]
    return {
        "displacement": values[..., DISPLACEMENT],
        "drift": values[..., DRIFT],
        "drift_ratio": values[..., DRIFT] / heights,
        "edge_drift": np.where(abs(low) > abs(high), low, high),
        "shear": values[..., SHEAR],
        "overturning": values[..., OVERTURNING],
    }


def sway_directions(structure: Structure) -> list[int]:
    return [d for d in (0, 1) if ("ux", "uy")[d] in structure.active_dofs]


def storey_table(structure: Structure, columns: dict[str, Floats]) -> pd.DataFrame:
    """One row for each storey and direction, from columns that are (storeys, 2)."""
    levels = levels_of(structure)
    directions, count = sway_directions(structure), len(levels) - 1
    keys = {
        "storey": np.tile(np.arange(1, count + 1), len(directions)),
        "direction": np.repeat(["xy"[d] for d in directions], count),
        "elevation": np.tile([level.z for level in levels[1:]], len(directions)),
    }
    flat = {name: values[:, directions].T.ravel() for name, values in columns.items()}
    length, units = structure.units.length, structure.units
    return table(
        keys | flat,
        dict.fromkeys(("elevation", "displacement", "drift", "edge_drift"), length)
        | {"force": units.force, "shear": units.force, "overturning": units.moment},
    )
