"""Where each hand method stops being trustworthy. Every threshold of a caution is here."""

import numpy as np

from simplified.layout import Layout

RIGID_BEAMS = 4.0  # the least beam ratio at which beams may be taken as rigid
FLEXIBLE_BEAMS = 0.1  # below this ratio columns bend as cantilevers, with no inflection
SHORTENING = 0.1  # the most sway from the columns' shortening, over that from racking
TWIST_SHORTENING = 0.05  # the same, for Zalka's torsional frequency
ZALKA_STOREYS = 4
UNEQUAL_BAYS = 2.0  # the longest bay of a frame over its shortest
SQUAT_WALL = 5.0  # the building's height over a wall's depth
SKEW = 0.1
ECCENTRICITY = 0.05  # of the width

_ON_MUTO = ("rayleigh", "dunkerley", "stodola", "holzer")


def caution(method: str, layout: Layout) -> str:
    """What takes this building outside the method's range, or nothing. Parts are split by " | "."""
    if method == "code" or (layout.held and len(layout.frames) == 1):
        return ""
    found = _zalka(layout) if method == "zalka" else _springs(method, layout)
    found["takes the floors as rigid in plan, and the model does not"] = (
        len(layout.frames) > 1 and not layout.rigid_floors
    )
    found["takes X and Y apart, though the rolled columns couple them"] = layout.skew > SKEW
    return " | ".join(f"caution: {text}" for text, applies in found.items() if applies)


def twist_caution(layouts: list[Layout]) -> str:
    """In a twist, the two directions' frames pull opposite ways on the columns that they share."""
    tall = any(shortening(layout) > TWIST_SHORTENING for layout in layouts)
    return "caution: too flexible in twist, as it shortens each column for two frames" * tall


def _springs(method: str, layout: Layout) -> dict[str, bool]:
    ratio = np.inf if layout.held else beam_ratio(layout)
    rigid = method == "shear-building"
    return {
        "too stiff, as these beams are far from rigid": rigid and ratio < RIGID_BEAMS,
        "the beams are too flexible for storeys to act as springs": (
            method in ("muto", "wilbur", *_ON_MUTO) and ratio < FLEXIBLE_BEAMS
        ),
        "too stiff, as it leaves out the columns' shortening": shortening(layout) > SHORTENING,
        "leaves out the twist of this eccentric building": eccentricity(layout) > ECCENTRICITY,
    }


def _zalka(layout: Layout) -> dict[str, bool]:
    bays = [[beam.length for beam in frame.beams[0]] for frame in layout.frames]
    depths = [np.sqrt(12 * c.EI / c.EA) for c in layout.columns[0] if c.wall]
    return {
        f"meant for {ZALKA_STOREYS} storeys or more": len(layout.masses) < ZALKA_STOREYS,
        "too flexible, as walls across it keep its columns from shortening": (
            layout.cross_walls and shortening(layout) > SHORTENING
        ),
        "meant for bays of like width": not layout.has_walls
        and any(max(spans) > UNEQUAL_BAYS * min(spans) for spans in bays if spans),
        "too stiff, as it leaves out the shear deformation of squat walls": (
            layout.shear_deformation and layout.heights.sum() < SQUAT_WALL * max(depths, default=0)
        ),
    }


def beam_ratio(layout: Layout) -> float:
    """Blume's ρ = Σ(E·Ib/l)/Σ(E·Ic/h), in the median storey."""
    return float(
        np.median(
            [
                sum(c.beams for c in columns) / 2 / (sum(c.EI for c in columns) / h or np.inf)
                for columns, h in zip(layout.columns, layout.heights, strict=True)
            ]
        )
    )


def _racking(layout: Layout, storey: int) -> np.ndarray:
    """Each frame's rough stiffness in a storey: beams and columns in series, and the braces."""
    h, found = layout.heights[storey], []
    for frame in layout.frames:
        columns = sum(c.stiffness for c in frame.columns[storey])
        beams = 6 * sum(c.beams for c in frame.columns[storey]) / h**2
        share = 1.0 if layout.held else beams / ((beams + columns) or 1.0)
        found.append(share * columns + frame.braces[storey])
    return np.array(found)


def shortening(layout: Layout) -> float:
    """The roof's sway from the columns' shortening over that from racking: K·H²/(4·EIg)."""
    racking = _racking(layout, 0)
    if layout.propped or not racking.any():
        return 0.0
    ratios = []
    for frame, k in zip(layout.frames, racking, strict=True):
        EA, x = np.array([(c.EA, c.position) for c in frame.columns[0]]).reshape(-1, 2).T
        EIg = EA @ (x - np.average(x, weights=EA)) ** 2 if len(x) > 1 else np.inf
        if frame.braces[0] and len(x) > 1:  # braces load only the two columns of their bay
            EIg = np.median(EA) * np.diff(x).mean() ** 2 / 2
        ratios.append(k * layout.heights[0] * layout.heights.sum() ** 2 / (4 * EIg))
    return float(np.average(ratios, weights=racking))


def eccentricity(layout: Layout) -> float:
    """The worst storey's distance from its stiffness to the mass above it, over the width."""
    offsets = np.array([frame.offset for frame in layout.frames])
    if not layout.twists or len(offsets) < 2:
        return 0.0
    gaps = [
        np.average(layout.centres[n:], weights=layout.masses[n:]) - np.average(offsets, weights=k)
        for n in range(len(layout.masses))
        if (k := _racking(layout, n)).any() and layout.masses[n:].any()
    ]
    return float(np.abs(gaps).max(initial=0) / np.ptp(offsets))
