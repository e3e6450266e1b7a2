"""OpenSees beside the finite elements. The two solve one problem, so they must agree."""

from collections.abc import Mapping

import numpy as np

from fem.model.analyses import Modal, Static
from fem.model.structure import Floats, Structure
from fem.results.static import StaticResult
from fem.results.tables import Check
from validation import opensees
from validation.comparison.findings import Findings, Row
from validation.comparison.peaks import AtEnds, at_ends, peak_rows, peaks
from validation.comparison.reference import Modes, Reference

METHOD = "opensees"
AGREEMENT = 1e-6
_SPARE_MODES = 4  # so that a set of repeated modes at the end of our list is whole in theirs
_MODAL = ""  # the name of the modal request, which no analysis of the user's has


def with_opensees(
    structure: Structure,
    reference: Reference | None,
    statics: Mapping[str, tuple[Static, StaticResult]],
) -> Findings:
    requests: dict[str, Static | Modal] = {f" {name}": a for name, (a, _) in statics.items()}
    if reference is not None:
        count = len(reference.modes.frequencies) + _SPARE_MODES
        requests[_MODAL] = Modal(type="modal", modes=count, mass=reference.result.mass.kind)
    try:
        answers = opensees.run(structure, requests)
    except opensees.Unavailable as reason:
        answers = dict.fromkeys(requests, opensees.Declined(str(reason)))
    findings = Findings() if reference is None else _modal(reference, answers[_MODAL])
    for name, (_, result) in statics.items():
        findings += _static(name, result, answers[f" {name}"])
    return findings


def _modal(reference: Reference, answer: object) -> Findings:
    if isinstance(answer, opensees.Declined):
        rows = [
            Row(METHOD, "frequency", direction, 1, unit="Hz", note=answer.reason)
            for direction in reference.by_direction
        ]
        return Findings(tuple(rows))
    assert isinstance(answer, opensees.ModalAnswer)
    ours, theirs = reference.modes, Modes(answer.omega / (2 * np.pi), answer.shapes)
    pairs = reference.pairs(theirs)
    rows = [
        reference.row(METHOD, index, theirs.frequencies[pairs[index][0]], pairs[index][1])
        for direction in reference.by_direction
        for index in reference.shown(direction)
        if index in pairs
    ]
    # Pairs show a wrong shape, and the sorted lists show a mode that either side has missed.
    errors = [abs(theirs.frequencies[n] / ours.frequencies[i] - 1) for i, (n, _) in pairs.items()]
    errors += [abs(b / a - 1) for a, b in zip(ours.frequencies, theirs.frequencies, strict=False)]
    errors += [1.0] * (len(pairs) < len(ours.frequencies))
    return _judged("frequencies", max(errors), reference.result.system.round_off, tuple(rows))


def _static(name: str, result: StaticResult, answer: object) -> Findings:
    structure = result.structure
    if isinstance(answer, opensees.Declined):
        unit = structure.units.length
        row = Row(METHOD, "displacement", "x", unit=unit, note=answer.reason, analysis=name)
        return Findings((row,))
    assert isinstance(answer, opensees.StaticAnswer)
    ours = at_ends(result)
    theirs = AtEnds(answer.displacements, answer.reactions, answer.end_forces)
    # A rotation that nothing resists has no one right value.
    meaningful = ~result.field.system.idle.moving()[: len(structure.nodes)]
    moves = (ours.displacements * meaningful, theirs.displacements * meaningful)
    forces = [np.vstack([r.reactions, r.end_forces.reshape(-1, 6)]) for r in (ours, theirs)]
    inside = result.field.displacements(result.deflection_stations)
    error = max(
        _mismatch(*moves, structure.size, inside),
        _mismatch(forces[0], forces[1], 1 / structure.size, result.effort),
    )
    rows = peak_rows(METHOD, name, structure, peaks(structure, theirs), peaks(structure, ours))
    return _judged(f"results of {name}", error, result.field.system.round_off, rows)


def _mismatch(ours: Floats, theirs: Floats, lever: float, floor: Floats) -> float:
    """The largest difference over the largest value. `floor` keeps round-off from being that."""
    weights = np.repeat([1.0, lever], 3)
    largest = max(abs(ours * weights).max(), 1e-3 * abs(floor * weights).max(initial=0))
    return float(abs((ours - theirs) * weights).max() / (largest or 1.0))


def _judged(what: str, error: float, round_off: float, rows: tuple[Row, ...]) -> Findings:
    check = Check(f"OpenSees: {what}", float(error), min(max(AGREEMENT, 10 * round_off), 1e-3))
    warning = (
        f"OpenSees disagrees with the finite elements on the {what}, by {error:.2g} where "
        f"{check.limit:.2g} is allowed. Trust neither until the cause is found."
    )
    return Findings(rows, checks=(check,), warnings=() if check.passed else (warning,))
