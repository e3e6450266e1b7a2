"""Warnings about a model that is valid but probably not what was meant."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from fem.errors import listing
from fem.model import units
from fem.model.member_checks import active_actions
from fem.model.storeys import levels_of
from fem.model.structure import ROUNDING, Structure, once_per_structure
from fem.model.weights import node_masses

# What real structures span, in SI, with a margin. A slip of 1000, 9.81 or 102 falls outside.
_E = (1.5e9, 500e9)  # weak masonry to well above steel
_DENSITY = (300.0, 12_000.0)  # light timber to lead
_FLOOR_MASS = (10.0, 4_000.0)  # kg/m²: a bare steel roof to a loaded archive
_FRAME_MASS = (20.0, 50_000.0)  # kg per metre of a single frame


@once_per_structure
def model_doubts(structure: Structure) -> tuple[str, ...]:
    return (
        *structure.cautions,
        *_materials(structure),
        *_floor_masses(structure),
        *_odd_storeys(structure),
        *_shear_areas(structure),
        *_squat_walls(structure),
        *_connections(structure),
    )


def _materials(structure: Structure) -> Iterator[str]:
    sections = {member.section for member in structure.members.values()}
    used = {structure.sections[name].material for name in sections}
    pascals, kg_m3 = (structure.units.in_si(d) for d in (units.STRESS, units.DENSITY))
    moduli = {name: m.E * pascals for name, m in structure.materials.items() if name in used}
    for name, E in moduli.items():
        material = structure.materials[name]
        # Beside an ordinary material, a far stiffer one stands for "rigid".
        if _E[0] > E or min(moduli.values()) > _E[1]:
            yield (
                f"materials.{name}: E is {E / 1e9:.3g} GPa, far from any building's (timber 10, "
                'concrete 25, steel 200). Check its units, or write them out, as in "28 GPa".'
            )
        elif material.G and not 1.99 <= material.E / material.G <= 40:
            yield (
                f"materials.{name}: G is {material.G / material.E:.3g} times E, where 0.4 is "
                "usual. Check its units."
            )
        density = material.mass_density(structure.gravity) * kg_m3
        if density and not _DENSITY[0] <= density <= _DENSITY[1]:
            yield (
                f"materials.{name}: its density is {density:.3g} kg/m^3, far from any building's "
                "(concrete 2400, steel 7850). Check its units: a bare density is in "
                f"{structure.units.mass} per {structure.units.length}^3, and is not a unit_weight."
            )


def _floor_masses(structure: Structure) -> Iterator[str]:
    masses = node_masses(structure)[:, :2] * structure.units.in_si(units.MASS)
    for number, level in enumerate(levels_of(structure)[1:], 1):
        mass = masses[level.nodes].sum(axis=0).max()
        width, length = np.sort(level.plan) * structure.units.in_si(units.LENGTH)
        extent, (low, high), unit = (
            (width * length, _FLOOR_MASS, "kg/m^2") if width > 2 else (length, _FRAME_MASS, "kg/m")
        )
        if mass and length > 2 and not low <= mass / extent <= high:
            yield (
                f"Floor {number} has a mass of {mass / extent:.3g} {unit}, far from any "
                f"building's. Check its units: a bare mass is in {structure.units.mass}, and is "
                "not a weight."
            )
            return


def period_doubts(structure: Structure, period: float) -> tuple[str, ...]:
    """Compares the longest sway period with the formulas of ASCE 7 and SNI 1726."""
    levels = levels_of(structure)
    if len(levels) < 3:
        return ()
    height = (levels[-1].z - levels[0].z) * structure.units.in_si(units.LENGTH)
    stiffest, softest = 0.0488 * height**0.75, 0.0724 * height**0.8
    if stiffest / 8 <= period <= 3 * softest:
        return ()
    return (
        f"The first period is {period:.3g} s, where the codes estimate {stiffest:.2g} to "
        f"{softest:.2g} s for a building {height:.3g} m high. Check the units of E, the sections "
        "and the masses.",
    )


def _odd_storeys(structure: Structure) -> Iterator[str]:
    heights = np.array([level.z for level in levels_of(structure)])
    if len(heights) < 2:
        return
    tolerance = ROUNDING * structure.size
    feet = [
        node
        for node, held in structure.supports.items()
        if "uz" in held
        and heights[0] + tolerance < structure.nodes[node][2] < heights[1] - tolerance
    ]
    if feet:
        yield (
            f"The supports at {listing(feet, 4)} stand above the lowest one, so their columns "
            "have a larger drift ratio than the storeys table shows."
        )
    rigid = np.sort([structure.nodes[tied[0]][2] for tied in structure.diaphragms.values()])
    for z in rigid[1:][np.diff(rigid) <= tolerance][:1]:
        yield f"Several diaphragms are at Z = {z:g}, and the storeys table shows their mean."


def _squat_walls(structure: Structure) -> Iterator[str]:
    """A wall's shear adds about (length / height)² of its bending deflection."""
    if structure.shear_deformation or not levels_of(structure):
        return
    height = float(np.ptp(structure.points[:, 2]))
    walls = [s for name, s in structure.sections.items() if name.startswith("wall-") and s.h]
    if any(height < 4 * (wall.h or 0) for wall in walls):
        yield "The walls are squat, and far too stiff without shear_deformation = true."


def _shear_areas(structure: Structure) -> Iterator[str]:
    if not structure.shear_deformation:
        return
    known = {name: section.geometry() for name, section in structure.sections.items()}
    lacking = {
        f"{member.section}.{key}": None
        for member, works in zip(structure.members.values(), active_actions(structure), strict=True)
        for key, needed in (("As2", works[1]), ("As3", works[2]))
        if needed and not member.truss and key not in known[member.section]
    }
    if lacking:
        yield (
            f"shear_deformation is on, but is left out where no shear area is given: "
            f"{listing(lacking)}. Give each one, or 0 to say so."
        )


def _connections(structure: Structure) -> Iterator[str]:
    nodes, members = list(structure.nodes), list(structure.members)
    joints = np.unique(structure.ends)
    bare = set(structure.supports) - {nodes[n] for n in joints} - set(structure.springs)
    bare -= {node for tied in structure.diaphragms.values() for node in tied}
    if bare:
        yield f"No member reaches the supports at {listing(sorted(bare))}."
    if not members:
        return
    tolerance, tree = ROUNDING * structure.size, KDTree(structure.points[joints])
    twins = joints[tree.query_pairs(tolerance, output_type="ndarray")]
    if len(twins):
        pairs = listing(f"{nodes[a]} and {nodes[b]}" for a, b in twins)
        yield f"These nodes are at one place but are not joined: {pairs}. Use one name for each."
    passed = [f"{members[m]} passes {nodes[n]}" for m, n in _passed_nodes(structure, joints, tree)]
    if passed:
        yield f"A member joins only its ends, but {listing(passed)}. Split it there to join them."
    keys = np.sort(structure.ends, axis=1) @ [len(nodes), 1]
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    if (counts > 1).any():
        doubled = listing(members[m] for m in np.flatnonzero(counts[inverse] > 1))
        yield f"These members join the same nodes as another, and each counts in full: {doubled}."


def _passed_nodes(
    structure: Structure, joints: np.ndarray, tree: KDTree
) -> Iterator[tuple[int, int]]:
    """Pairs of a member and a joint that lies on it, between its ends."""
    tolerance = ROUNDING * structure.size
    middles, reach = (
        structure.points[structure.ends].mean(axis=1),
        structure.lengths / 2 - tolerance,
    )
    near = np.flatnonzero(tree.query(middles)[0] < reach)
    found = tree.query_ball_point(middles[near], reach[near])
    member = np.repeat(near, [len(inside) for inside in found])
    node = joints[np.concatenate([[], *found]).astype(np.intp)]
    off_axis = np.cross(structure.points[node] - middles[member], structure.axes[member, 0])
    on_axis = np.linalg.norm(off_axis, axis=1) < tolerance
    return zip(member[on_axis].tolist(), node[on_axis].tolist(), strict=True)
