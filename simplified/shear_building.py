"""The shear building: rigid beams, columns that do not shorten, and mass at the floors."""

import numpy as np
from scipy.linalg import eigh_tridiagonal

from fem.model.structure import Floats
from fem.working import Step
from simplified.layout import Layout
from simplified.working import Estimate


def shear_building(layout: Layout) -> Estimate:
    units = layout.units
    stiffness, steps = [], []
    for storey, h in enumerate(layout.heights.tolist()):
        factor = 3 if layout.pinned and storey == 0 else 12
        EI = sum(c.E * c.I for frame in layout.frames for c in frame.columns[storey])
        stiffness.append(factor * EI / h**3)
        unit = f"{units.force}/{units.length}"
        steps.append(Step(f"k{storey + 1}", f"Σ {factor}·E·Ic/h³", stiffness[-1], unit))
    steps += [Step(f"m{n}", "floor mass", m, units.mass) for n, m in enumerate(layout.masses, 1)]
    omega, shapes = chain_modes(layout.masses, np.array(stiffness))
    steps.append(Step("ω1", "lowest root of det(K − ω²·M) = 0", omega[0], "rad/s"))
    steps.append(Step("f", "ω1/(2π)", omega[0] / (2 * np.pi), "Hz"))
    return Estimate(tuple(omega / (2 * np.pi)), tuple(steps), shapes)


def chain_modes(masses: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
    """Circular frequencies, and mass-normalised shapes as rows, of masses on a chain of springs."""
    root = np.sqrt(masses)
    diagonal = (stiffness + np.append(stiffness[1:], 0.0)) / masses
    values, vectors = eigh_tridiagonal(diagonal, -stiffness[1:] / (root[:-1] * root[1:]))
    shapes = vectors.T / root
    return np.sqrt(values), shapes * np.where(shapes[:, :1] < 0, -1, 1)
