"""The code's lateral forces on a structure's floors."""

import numpy as np

from fem.errors import InputError
from fem.model.loads import LoadCase, NodalLoad
from fem.model.storeys import Level, floor_masses, levels_of
from fem.model.structure import Floats, Structure
from fem.seismic import codes

ACCIDENTAL = 0.05  # of the plan's width, in all four codes


def code_forces(
    structure: Structure, direction: int, period: float | None, for_drift: bool = False
) -> codes.LateralForces:
    assert structure.seismic is not None
    z = np.array([level.z for level in levels_of(structure)])
    weights = floor_masses(structure)[:, direction] * structure.gravity
    if not weights.any():
        raise InputError(f"The floors have no mass in {'xy'[direction]}; add it or a mass_source")
    return codes.lateral_forces(
        structure.seismic, z[1:] - z[0], weights, structure.units, period, for_drift
    )


def accidental_torques(structure: Structure, direction: int, forces: Floats) -> Floats:
    """About +Z, for forces shifted across the whole width of each floor toward +Y or +X."""
    widths = np.array([level.plan[1 - direction] for level in levels_of(structure)[1:]])
    return (-1, 1)[direction] * forces * widths * (structure.frame == "space")


def floor_load_case(
    structure: Structure, direction: int, forces: Floats, torques: Floats
) -> LoadCase:
    """Each force is spread like its floor's mass, and each torque as a couple."""
    names, loads = list(structure.nodes), []
    for level, force, torque in zip(levels_of(structure)[1:], forces, torques, strict=True):
        pushes = _couple(structure, level, torque)
        pushes[:, direction] += force * level.shares[:, direction]
        loads += [
            NodalLoad(node=names[node], fx=fx, fy=fy)
            for node, (fx, fy) in zip(level.nodes, pushes.tolist(), strict=True)
            if fx or fy
        ]
    return LoadCase(nodal=tuple(loads))


def _couple(structure: Structure, level: Level, torque: float) -> Floats:
    plan = structure.points[level.nodes, :2]
    arms = plan - plan.mean(axis=0)
    return arms[:, ::-1] * [-1, 1] * (torque / (arms**2).sum() if torque else 0.0)
