"""A structure as the hand methods see it: plane frames of columns and beams, and floor masses."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fem.model.structure import ROUNDING, Floats, Structure
from fem.model.units import Units
from fem.model.weights import node_masses
from simplified.working import NotApplicable


@dataclass(frozen=True)
class Column:
    position: float  # along its frame
    E: float
    A: float
    I: float


@dataclass(frozen=True)
class Beam:
    start: float
    end: float
    E: float
    I: float


@dataclass(frozen=True)
class Frame:
    """Storey by storey from the bottom: the columns, and the beams on top of them."""

    offset: float  # across the direction of sway
    columns: tuple[tuple[Column, ...], ...]
    beams: tuple[tuple[Beam, ...], ...]


@dataclass(frozen=True)
class Layout:
    """The structure as it resists sway in one direction."""

    units: Units
    levels: Floats  # the base, then each floor
    masses: Floats  # of each floor
    frames: tuple[Frame, ...]
    pinned: bool

    @property
    def heights(self) -> Floats:
        return np.diff(self.levels)


def layout_of(structure: Structure, direction: str) -> Layout:
    """Raises NotApplicable unless the structure is a grid of columns and beams."""
    along = "xy".index(direction)
    step = ROUNDING * structure.size
    points = np.round(structure.points / step) * step
    _, first, level = np.unique(points[:, 2], return_index=True, return_inverse=True)
    if len(first) < 2 or structure.springs:
        raise NotApplicable("it needs a building of storeys on fixed or pinned bases")
    columns, beams = defaultdict(list), defaultdict(list)
    for index, (name, member) in enumerate(structure.members.items()):
        i, j = structure.ends[index]
        axes, p = structure.axes[index], structure.properties[member.section]
        spans = points[i] != points[j]
        if spans.sum() != 1 or abs(level[i] - level[j]) > 1 or not member.continuous:
            raise NotApplicable(f"member {name} is not a rigidly joined column or beam on a grid")
        # The moment of inertia about the axis that stands across the frame.
        I = p.I22 * axes[1, 1 - along] ** 2 + p.I33 * axes[2, 1 - along] ** 2
        key = points[i, 1 - along], max(level[i], level[j])
        start, end = sorted(structure.points[[i, j], along].tolist())
        if spans[2]:
            columns[key].append(Column(start, p.E, p.A, I))
        elif spans[along]:
            beams[key].append(Beam(start, end, p.E, I))
    storeys = range(1, len(first))
    frames = tuple(
        Frame(
            offset,
            tuple(tuple(columns[offset, storey]) for storey in storeys),
            tuple(tuple(beams[offset, storey]) for storey in storeys),
        )
        for offset in sorted({offset for offset, _ in columns})
    )
    masses = np.bincount(level, node_masses(structure)[:, along])[1:].astype(float)
    if not masses.all():
        raise NotApplicable(f"floor {masses.argmin() + 1} has no mass")
    pinned = _pinned(structure, level, along)
    return Layout(structure.units, structure.points[first, 2], masses, frames, pinned)


def _pinned(structure: Structure, level: np.ndarray, along: int) -> bool:
    base = [name for name, at in zip(structure.nodes, level, strict=True) if at == 0]
    held = [set(structure.supports.get(name, ())) for name in base]
    turns = {("ry", "rx")[along] not in dofs for dofs in held}
    stands = all({("ux", "uy")[along], "uz"} <= dofs for dofs in held)
    if len(structure.supports) > len(base) or len(turns) > 1 or not stands:
        raise NotApplicable("it needs all the supports at the base, and all fixed or all pinned")
    return turns.pop()
