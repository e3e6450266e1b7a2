"""The jobs in Pynite. Its Y is up, so our (x, y, z) is its (X, -Z, Y)."""

import numpy as np
from Pynite import FEModel3D  # type: ignore[import-not-found, unused-ignore]

from benchmarks.superposing import combined
from benchmarks.towers import Job, Keys, is_column


def solve(job: Job, keys: Keys) -> Keys:
    model = _build(keys)
    if job.task == "modes":
        for node, mass in keys["masses"].items():  # a weight is mass in all three translations
            model.add_node_load(node, "FY", -mass["ux"], "mass")
        model.add_load_combo("mass", {"mass": 1})
        model.analyze_modal(job.modes, "mass", "Y", gravity=1, check_stability=False)
        return {"eigenvalues": np.sort(2 * np.pi * model.frequencies) ** 2}
    for name, case in keys["loads"].items():
        for load in case.get("nodal", ()):
            direction, force = ("FX", load["fx"]) if "fx" in load else ("FZ", -load["fy"])
            model.add_node_load(load["node"], direction, force, name)
        for load in case.get("distributed", ()):
            model.add_member_dist_load(load["member"], "Fy", load["w"], load["w"], case=name)
        model.add_load_combo(name, {name: 1})
    model.analyze_linear(check_stability=False)
    forces = [[member.f(case)[:, 0] for member in model.members.values()] for case in keys["loads"]]
    return {"end_forces": combined(keys, forces)}


def _build(keys: Keys) -> FEModel3D:
    model = FEModel3D()
    for name, (x, y, z) in keys["nodes"].items():
        model.add_node(name, x, z, -y)
    for name in keys["supports"]:
        model.def_support(name, *[True] * 6)
    for name, material in keys["materials"].items():
        E, G = material["E"], material["G"]
        model.add_material(name, E, G, nu=E / (2 * G) - 1, rho=0)
    for name, section in keys["sections"].items():
        model.add_section(name, section["A"], section["I22"], section["I33"], section["J"])
    for name, member in keys["members"].items():
        section = member["section"]
        roll = 180 if is_column(keys, member) else 0  # its columns' y points along -X
        model.add_member(
            name, *member["nodes"], keys["sections"][section]["material"], section, roll
        )
    return model
