"""The hand methods beside the finite elements."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from simplified.layout import Layout, layout_of
from simplified.shear_building import shear_building
from simplified.working import Estimate, NotApplicable
from simplified.zalka import zalka
from validation.comparison.findings import Findings, Row, Working
from validation.comparison.quakes import Quake
from validation.comparison.reference import Reference
from validation.comparison.with_frames import Statics

HAND_METHODS: dict[str, Callable[[Layout], Estimate]] = {
    "zalka": zalka,
    "shear-building": shear_building,
}


def with_hand_methods(
    reference: Reference, statics: Statics, quakes: Sequence[Quake], wanted: Collection[str]
) -> Findings:
    findings = Findings()
    for direction in [d for d in ("x", "y") if d in reference.by_direction] or ["x"]:
        try:
            layout = layout_of(reference.structure, direction)
        except NotApplicable as reason:
            findings += Findings(
                tuple(_declined(method, direction, reason) for method in HAND_METHODS)
            )
            continue
        for method, estimate_of in HAND_METHODS.items():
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
    frequencies = np.array(estimate.frequencies)
    if estimate.shapes is None:
        first = reference.shown(direction)[:1]
        rows = [reference.row(method, n, frequencies[0], note=estimate.note) for n in first]
    else:
        modes = reference.swaying(direction, layout.levels, frequencies, estimate.shapes)
        rows = reference.likest(method, direction, modes, estimate.note)
    return Findings(tuple(rows), (Working(method, direction, estimate.steps),))
