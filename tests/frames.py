"""Small models that many tests share, in kN and m."""

from importlib.util import find_spec
from pathlib import Path

import pytest

import crossframe

ROOT = Path(__file__).parent.parent
ZALKA = ROOT / "models" / "zalka-30-storey.toml"

E, G, A, I33, I22, J, AS2, AS3 = 2e8, 8e7, 0.01, 2e-4, 5e-5, 3e-5, 0.004, 0.006
DENSITY, ALPHA = 7.85, 1.2e-5
SECTION = {"material": "steel", "A": A, "I33": I33, "I22": I22, "J": J, "As2": AS2, "As3": AS3}

needs_opensees = pytest.mark.skipif(
    find_spec("openseespy") is None, reason="needs the opensees extra"
)


def steel(density=0, **keys):
    """A model with the section "s"."""
    material = {"E": E, "G": G, "density": density, "alpha": ALPHA}
    base = {
        "units": {"force": "kN", "length": "m"},
        "materials": {"steel": material},
        "sections": {"s": SECTION},
    }
    return crossframe.Model(**base | keys)


def member(i, j, **keys):
    return {"nodes": [i, j], "section": "s"} | keys


def beam(start="fixed", end=None, load=None, tip=(6, 0, 0), options=None, **keys):
    """One member "m" from A at the origin to B, with the load case "load"."""
    return steel(
        nodes={"A": [0, 0, 0], "B": tip},
        members={"m": member("A", "B", **options or {})},
        supports={node: held for node, held in (("A", start), ("B", end)) if held},
        loads={"load": load} if load else {},
        **keys,
    )


def building(storeys=4, bays_x=(6, 6), bays_y=(5, 5), storey=None, grid=None, **keys):
    """A concrete building of equal storeys."""
    typical = {"count": storeys, "height": 3.5, "column": "column", "beam": "beam", "mass": 90}
    layers = storey if isinstance(storey, list) else [storey or {}]
    base = {
        "units": {"force": "kN", "length": "m"},
        "materials": {"concrete": {"E": 25e6, "nu": 0.2}},
        "sections": {
            "column": {"material": "concrete", "shape": "rectangle", "b": 0.5, "h": 0.5},
            "beam": {"material": "concrete", "shape": "rectangle", "b": 0.3, "h": 0.6},
        },
        "building": {
            "bays_x": bays_x,
            "bays_y": bays_y,
            "storeys": [typical | layer for layer in layers],
        }
        | (grid or {}),
    }
    return crossframe.Model(**base | keys)


def solve(model, **analysis):
    """The result of the analysis given here, or else of the model's first."""
    if analysis:
        model = model.replace(analyses={"only": analysis})
    return next(iter(crossframe.run(model).values()))


def modal(model, modes=None, mass="lumped", **keys):
    return solve(model, type="modal", modes=modes, mass=mass, **keys)


def at(table, name):
    """The row of a node."""
    return table.set_index("node").loc[name]
