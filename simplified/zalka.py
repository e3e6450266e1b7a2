"""Zalka's continuum method for the lateral frequency of regular frames."""

from math import cos, exp, hypot, pi, sin, sqrt, tanh

import numpy as np
from scipy.optimize import brentq

from fem.working import Step
from simplified.layout import Frame, Layout
from simplified.working import Estimate, NotApplicable


def eta(k: float) -> float:
    """The frequency parameter of a cantilever in bending and shear: f = η·√(EI/(m·H⁴))."""

    def determinant(root: float) -> float:
        a = sqrt(hypot(root, k**2 / 2) + k**2 / 2)
        b, sech = root / a, 2 * exp(-a) / (1 + exp(-2 * a))
        return 2 * sech + (2 + k**4 / root**2) * cos(b) + k**2 / root * tanh(a) * sin(b)

    southwell = hypot(3.516, pi * k / 2)  # a lower bound, from bending and shear alone
    return float(brentq(determinant, 0.99 * southwell, 1.3 * southwell, xtol=1e-14)) / (2 * pi)


def mass_factor(storeys: int) -> float:
    """rf, which allows for the mass sitting at the floors. The formula holds from 3 storeys."""
    return {1: 0.493, 2: 0.653}.get(storeys, sqrt(storeys / (storeys + 2.06)))


def zalka(layout: Layout) -> Estimate:
    _require_regular(layout)
    steps: list[Step] = []

    def step(symbol: str, formula: str, value: float, unit: str = "") -> float:
        steps.append(Step(symbol, formula, value, unit))
        return value

    force, length = layout.units.force, layout.units.length
    rigidity, h = f"{force}*{length}^2", float(layout.heights[0])
    H = step("H", "n·h", len(layout.heights) * h, length)
    m = step("m", "floor mass/h", layout.masses.mean() / h, f"{layout.units.mass}/{length}")
    rf = step("rf", "√(n/(n + 2.06))", mass_factor(len(layout.heights)))
    K = Ke = EI = 0.0
    for number, frame in enumerate(layout.frames, 1):
        tag = f" (frame {number})" if len(layout.frames) > 1 else ""
        columns, beams = frame.columns[0], frame.beams[0]
        beam_sum = sum(b.E * b.I / (b.end - b.start) for b in beams)
        EIc = sum(c.E * c.I for c in columns)
        Kb = step(f"Kb{tag}", "Σ 12·E·Ib/(l·h)", 12 * beam_sum / h, force)
        Kc = step(f"Kc{tag}", "Σ 12·E·Ic/h²", 12 * EIc / h**2, force)
        r = step(f"r{tag}", "Kc/(Kb + Kc)", Kc / (Kb + Kc))
        Ki = step(f"K{tag}", "r·Kb", r * Kb, force)
        fs2 = step(f"fs0²{tag}", "rf²·K/(16·H²·m)", rf**2 * Ki / (16 * H**2 * m), "Hz^2")
        EIg = step(f"EIg{tag}", "E·Σ Ac·t²", _global_rigidity(frame), rigidity)
        fg2 = step(f"fg²{tag}", "0.313·rf²·EIg/(H⁴·m)", 0.313 * rf**2 * EIg / (H**4 * m), "Hz^2")
        K, EI = K + Ki, EI + r * EIc
        Ke += Ki * fg2 / (fg2 + fs2) if beams else 0.0
    step("Ke", "Σ K·fg²/(fg² + fs0²)", Ke, force)
    sf = step("sf", "√(Ke/ΣK)", sqrt(Ke / K) if K else 1.0)
    fs2 = step("fs²", "rf²·Ke/(16·H²·m)", rf**2 * Ke / (16 * H**2 * m), "Hz^2")
    step("EI", "Σ r·E·Ic", EI, rigidity)
    fb2 = step("fb²", "0.313·rf²·EI/(H⁴·m)", 0.313 * rf**2 * EI / (H**4 * m), "Hz^2")
    k = step("k", "H·√(Ke/EI)", H * sqrt(Ke / EI))
    root = step("η", "root of the frequency equation, for k", eta(k))
    f2 = fb2 + fs2 + (root**2 / 0.313 - k**2 / 5 - 1) * sf * fb2
    f = step("f", "√(fb² + fs² + (η²/0.313 − k²/5 − 1)·sf·fb²)", sqrt(f2), "Hz")
    return Estimate((f,), tuple(steps))


def _global_rigidity(frame: Frame) -> float:
    EA = np.array([c.E * c.A for c in frame.columns[0]])
    position = np.array([c.position for c in frame.columns[0]])
    return float(EA @ (position - EA @ position / EA.sum()) ** 2)


def _require_regular(layout: Layout) -> None:
    if layout.pinned:
        raise NotApplicable("it assumes fixed bases")
    if np.ptp(layout.heights) > 1e-6 * layout.heights[0]:
        raise NotApplicable("it assumes storeys of equal height")
    for frame in layout.frames:
        if len(set(map(frozenset, frame.columns))) > 1 or len(set(map(frozenset, frame.beams))) > 1:
            raise NotApplicable("it assumes the same columns and beams in every storey")
    if np.ptp(layout.masses) > 0.2 * layout.masses.mean():
        raise NotApplicable("it assumes the same mass on every floor")
