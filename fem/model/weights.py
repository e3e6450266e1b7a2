"""The masses of a structure at its own nodes, for methods that have no mesh."""

import numpy as np

from fem.model.loads import DistributedLoad, LoadCase, PointLoad
from fem.model.members import by_dof
from fem.model.structure import Floats, Structure


def node_masses(structure: Structure) -> Floats:
    """(nodes, 6): the given masses, half of each member's own, and the mass source."""
    masses = np.zeros((len(structure.nodes), 6))
    for name, mass in structure.masses.items():
        masses[structure.node_index[name]] = by_dof(mass)
    carried = _at_ends(structure, "mass")
    for name, factor in structure.mass_source.items():
        carried += factor * _applied_weights(structure, structure.loads[name]) / structure.gravity
    masses[:, :3] += carried[:, None]
    return masses


def node_weights(structure: Structure, case: LoadCase) -> Floats:
    """The downward load that a case brings to each node, by the lever rule."""
    return _applied_weights(structure, case) + case.self_weight * _at_ends(structure, "weight")


def _at_ends(structure: Structure, per_length: str) -> Floats:
    values = [
        getattr(structure.properties[m.section], per_length) for m in structure.members.values()
    ]
    halves = np.repeat(np.array(values) * structure.lengths / 2, 2)
    return np.bincount(structure.ends.ravel(), halves, len(structure.nodes)).astype(float)


def _applied_weights(structure: Structure, case: LoadCase) -> Floats:
    weights = np.zeros(len(structure.nodes))
    for nodal in case.nodal:
        weights[structure.node_index[nodal.node]] -= nodal.fz
    loads: list[DistributedLoad | PointLoad] = [*case.distributed, *case.point]
    for load in loads:
        member = structure.member_index[load.member]
        length, axes = structure.lengths[member], structure.axes[member]
        upward = [0.0, 0.0, 1.0, *axes[:, 2]]["XYZ123".index(load.direction)]
        if isinstance(load, PointLoad):
            force, moment = load.p or 0.0, (load.p or 0.0) * load.at
        else:
            (first, last), a, b = load.w or (0.0, 0.0), load.start, load.end or length
            force = (b - a) * (first + last) / 2
            moment = (b - a) * (a * (2 * first + last) + b * (first + 2 * last)) / 6
            upward *= np.hypot(*axes[0, :2]) if load.projected else 1.0
        i, j = structure.ends[member]
        weights[i] -= upward * (force - moment / length)
        weights[j] -= upward * moment / length
    return weights
