"""Runs a model's analyses, sharing one factorisation among them."""

from collections.abc import Mapping

from fem.analysis.modal import solve_modal
from fem.analysis.static import solve_static
from fem.model.analyses import Analysis, Modal, Static
from fem.model.model import Model, structure_of
from fem.model.structure import Structure
from fem.model.weights import node_masses
from fem.results.modal import ModalResult
from fem.results.static import StaticResult
from fem.system.system import build_system

Solution = StaticResult | ModalResult


def analyses_of(model: Model) -> Mapping[str, Analysis]:
    """The model's analyses or, if it lists none, one for each load case and one for the modes."""
    if model.analyses:
        return model.analyses
    found: dict[str, Analysis] = {
        name: Static(type="static", loads={name: 1.0}) for name in model.loads
    }
    if not found or node_masses(structure_of(model)).any():
        found.setdefault("modal", Modal(type="modal"))
    return found


def run_analyses(structure: Structure, analyses: Mapping[str, Analysis]) -> dict[str, Solution]:
    system = build_system(structure)
    statics = {name: a for name, a in analyses.items() if isinstance(a, Static)}
    results: dict[str, Solution] = dict(solve_static(system, statics))
    for name, analysis in analyses.items():
        if isinstance(analysis, Modal):
            results[name] = solve_modal(system, analysis.modes, analysis.mass)
    return {name: results[name] for name in analyses}


def modal_of(model: Model) -> Modal:
    """The model's own modal analysis, or else the default one."""
    return next((a for a in model.analyses.values() if isinstance(a, Modal)), Modal(type="modal"))


def run_modal(model: Model, count: int | None) -> ModalResult:
    analysis = modal_of(model)
    return solve_modal(build_system(structure_of(model)), count or analysis.modes, analysis.mass)
