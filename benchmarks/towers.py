"""The node-by-node description that every program starts from, in kN, m, t and s.

It is plain data with the keys of a model file. Only the standard library is used here, because
the peers may run in an interpreter that has no crossframe.
"""

import math
import random
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal

Keys = dict[str, Any]

BAY_X, BAY_Y, HEIGHT = 6.0, 5.0, 3.5
NODE_MASS = 25.0
DT = 0.005
RAYLEIGH = {"mass": 0.16, "stiffness": 0.008}  # 5 % near the mid tower's first and third sways
COMBINATIONS_PER_CASE = 6


@dataclass(frozen=True)
class Job:
    """A tower of bays by bays by storeys, and what to find out about it."""

    task: Literal["modes", "combinations", "newmark", "superposition"]
    bays: int
    storeys: int
    rigid_floors: bool = False
    modes: int = 12
    cases: int = 4
    steps: int = 4000

    @property
    def dofs(self) -> int:
        """Before any rigid floor ties them."""
        return 6 * (self.bays + 1) ** 2 * self.storeys


def describe(job: Job) -> Keys:
    keys = _frame(job)
    if job.task == "modes":
        return keys | {"analyses": {"modal": {"type": "modal", "modes": job.modes}}}
    if job.task == "combinations":
        loads = {f"case-{k}": _load_case(keys, k) for k in range(job.cases)}
        return keys | {"loads": loads, "analyses": _combinations(list(loads))}
    history = {
        "type": "history",
        "ground": [{"record": "shaking", "direction": "x"}],
        "rayleigh": RAYLEIGH,
        "dt": DT,
    }
    history |= {"method": "newmark"} if job.task == "newmark" else {"modes": job.modes}
    record = {"values": _shaking(job.steps), "dt": DT, "units": "m/s2"}
    return keys | {"records": {"shaking": record}, "analyses": {"history": history}}


def is_column(keys: Keys, member: Keys) -> bool:
    i, j = member["nodes"]
    return keys["nodes"][i][2] != keys["nodes"][j][2]


def _frame(job: Job) -> Keys:
    nodes: Keys = {}
    members, masses, supports, diaphragms = {}, {}, {}, {}
    plan = list(product(range(job.bays + 1), repeat=2))
    for k in range(job.storeys + 1):
        floor = {f"{i}-{j}-{k}": [i * BAY_X, j * BAY_Y, k * HEIGHT] for i, j in plan}
        if k == 0:
            supports = dict.fromkeys(floor, "fixed")
        elif job.rigid_floors:
            centre = f"centre-{k}"
            floor, masses[centre] = _with_centre(floor, centre)
            diaphragms[f"floor-{k}"] = list(floor)
        else:
            masses |= {node: dict.fromkeys(("ux", "uy", "uz"), NODE_MASS) for node in floor}
        nodes |= floor
    for k, (i, j) in product(range(1, job.storeys + 1), plan):
        node = f"{i}-{j}-{k}"
        members[f"column-{node}"] = {"nodes": [f"{i}-{j}-{k - 1}", node], "section": "column"}
        if i:
            members[f"beam-x-{node}"] = {"nodes": [f"{i - 1}-{j}-{k}", node], "section": "beam"}
        if j:
            members[f"beam-y-{node}"] = {"nodes": [f"{i}-{j - 1}-{k}", node], "section": "beam"}
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"concrete": {"E": 28e6, "G": 28e6 / 2.4}},
        "sections": {"column": _rectangle(0.8, 0.8), "beam": _rectangle(0.4, 0.7)},
        "nodes": nodes,
        "members": members,
        "supports": supports,
        "masses": masses,
        "diaphragms": diaphragms,
    }


def _with_centre(floor: Keys, name: str) -> tuple[Keys, Keys]:
    """The floor with a node at its centre, and the floor's horizontal mass gathered there.

    The centre is listed halfway, which gives a band solver the narrowest band there is.
    """
    items = list(floor.items())
    x, y, z = items[-1][1]
    mass = NODE_MASS * len(items)
    inertia = NODE_MASS * sum((p[0] - x / 2) ** 2 + (p[1] - y / 2) ** 2 for p in floor.values())
    items.insert(len(items) // 2, (name, [x / 2, y / 2, z]))
    return dict(items), {"ux": mass, "uy": mass, "rz": inertia}


def _rectangle(b: float, h: float) -> Keys:
    torsion = h * b**3 * (1 / 3 - 0.21 * b / h * (1 - (b / h) ** 4 / 12))  # Roark, for b <= h
    bending = {"I33": b * h**3 / 12, "I22": h * b**3 / 12}
    return {"material": "concrete", "A": b * h, "J": torsion} | bending


def _load_case(keys: Keys, number: int) -> Keys:
    """In turn: load on all the beams, on every other beam, and sideways in x and in y."""
    kind, size = number % 4, 1 + number / 10
    if kind < 2:
        beams = [name for name, member in keys["members"].items() if not is_column(keys, member)]
        load = {"direction": "Z", "w": -20 * size}
        return {"distributed": [{"member": name} | load for name in beams[:: kind + 1]]}
    force = "fx" if kind == 2 else "fy"
    heights = {node: keys["nodes"][node][2] for node in keys["masses"]}
    return {"nodal": [{"node": node, force: 0.2 * size * z} for node, z in heights.items()]}


def _combinations(cases: list[str]) -> Keys:
    """Each takes four load cases in a row, with factors of its own."""
    rng = random.Random(1)
    return {
        f"combination-{k}": {
            "type": "combination",
            "of": {cases[(k + n) % len(cases)]: rng.uniform(0.3, 1.6) for n in range(4)},
        }
        for k in range(COMBINATIONS_PER_CASE * len(cases))
    }


def _shaking(steps: int) -> list[float]:
    """Waves of 0.2 to 8 Hz that grow from rest. A short record is the start of a long one."""
    rng = random.Random(1)
    waves = [(2 * math.pi * 0.2 * 40 ** (n / 29), rng.uniform(0, 2 * math.pi)) for n in range(30)]
    times = (DT * step for step in range(steps + 1))
    return [0.25 * min(t, 1) * sum(math.sin(w * t + phase) for w, phase in waves) for t in times]
