"""The hand methods beside the finite elements."""

from collections.abc import Callable, Mapping

import numpy as np

from simplified.layout import Layout, layout_of
from simplified.shear_building import shear_building
from simplified.working import Estimate, NotApplicable
from simplified.zalka import zalka
from validation.comparison.findings import Findings, Row, Working
from validation.comparison.reference import Modes, Reference

METHODS: dict[str, Callable[[Layout], Estimate]] = {
    "zalka": zalka,
    "shear-building": shear_building,
}


def with_hand_methods(reference: Reference) -> Findings:
    findings = Findings()
    for direction in [d for d in ("x", "y") if d in reference.by_direction] or ["x"]:
        try:
            layout = layout_of(reference.structure, direction)
        except NotApplicable as reason:
            findings += Findings(tuple(_declined(method, direction, reason) for method in METHODS))
            continue
        for method, estimate_of in METHODS.items():
            try:
                findings += _found(reference, method, direction, layout, estimate_of(layout))
            except NotApplicable as reason:
                findings += Findings((_declined(method, direction, reason),))
    return findings


def _declined(method: str, direction: str, reason: NotApplicable) -> Row:
    return Row(method, "frequency", direction, 1, unit="Hz", note=f"does not apply: {reason}")


def _found(
    reference: Reference, method: str, direction: str, layout: Layout, estimate: Estimate
) -> Findings:
    among, shown = reference.by_direction.get(direction, []), reference.shown(direction)
    pairs: Mapping[int, tuple[int, float | None]]
    if estimate.shapes is None:
        pairs = {index: (number, None) for number, index in enumerate(shown[:1])}
    else:
        pairs = reference.pairs(_at_nodes(reference, direction, layout, estimate), among)
    rows = [
        reference.row(method, index, estimate.frequencies[number], mac, estimate.note)
        for index, (number, mac) in pairs.items()
        if index in shown
    ]
    return Findings(tuple(rows), (Working(method, direction, estimate.steps),))


def _at_nodes(reference: Reference, direction: str, layout: Layout, estimate: Estimate) -> Modes:
    assert estimate.shapes is not None
    floors = estimate.shapes[: len(reference.modes.frequencies)]
    z = reference.structure.points[:, 2]
    shapes = np.zeros((len(floors), len(z), 6))
    shapes[:, :, "xy".index(direction)] = [np.interp(z, layout.levels, [0, *f]) for f in floors]
    return Modes(np.array(estimate.frequencies[: len(floors)]), shapes)
