"""The comparison as a whole."""

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from fem.analysis.combining import linear_statics
from fem.analysis.modal import coarse_mesh
from fem.analysis.run import analyses_of, modal_of, run_analyses
from fem.errors import InputError
from fem.model.analyses import Static
from fem.model.model import Model, structure_of
from fem.model.structure import Structure
from fem.results.static import StaticResult
from fem.system.mass import build_mass
from fem.system.system import build_system
from validation.comparison.findings import Findings
from validation.comparison.peaks import at_ends, peak_rows, peaks
from validation.comparison.reference import Reference, fem_name, find_reference
from validation.comparison.with_frames import with_other_frames
from validation.comparison.with_hand import with_hand_methods
from validation.comparison.with_opensees import with_opensees


def compare_methods(model: Model, modes: int) -> Findings:
    """`modes` is the number of modes to show in each direction."""
    if modes < 1:
        raise InputError(f"modes: must be at least 1 (it is {modes})")
    structure, analyses = structure_of(model), analyses_of(model)
    system = build_system(structure)
    kind = modal_of(model).mass
    sums = linear_statics(analyses)
    requests = {n: s for n, a in analyses.items() if isinstance(s := sums.get(n, a), Static)}
    results = cast(dict[str, StaticResult], run_analyses(system, requests))
    statics = {name: (requests[name], result) for name, result in results.items()}
    has_modes = not statics or build_mass(system, kind).reduced.count_nonzero()
    reference = find_reference(system, kind, modes) if has_modes else None

    findings = Findings() if reference is None else _own_modes(reference)
    findings += _own_statics(structure, results)
    findings += with_other_frames(model, reference, statics)
    findings += with_opensees(structure, reference, statics)
    if reference is not None:
        findings += with_hand_methods(reference)
    return replace(findings, warnings=tuple(dict.fromkeys(findings.warnings)))


def _own_modes(reference: Reference) -> Findings:
    result, method = reference.result, fem_name(reference.structure)
    shown = [index for direction in reference.by_direction for index in reference.shown(direction)]
    rows = [reference.row(method, index, result.frequencies[index]) for index in shown]
    coarse = coarse_mesh(result.system.mesh, result.omega[: max(shown) + 1])
    return Findings(tuple(rows), checks=result.checks, warnings=result.warnings + coarse)


def _own_statics(structure: Structure, results: Mapping[str, StaticResult]) -> Findings:
    findings = Findings()
    for name, result in results.items():
        own = peaks(structure, at_ends(result))
        rows = peak_rows(fem_name(structure), name, structure, own, own)
        checks = tuple(replace(check, name=f"{name}: {check.name}") for check in result.checks)
        findings += Findings(rows, checks=checks, warnings=result.warnings)
    return findings
