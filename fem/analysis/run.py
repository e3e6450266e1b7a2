"""Runs a model's analyses, sharing one factorisation among them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from fem.analysis.buckling import solve_buckling
from fem.analysis.combining import linear_statics, range_of
from fem.analysis.modal import solve_modal
from fem.analysis.second_order import solve_second_order
from fem.analysis.static import solve_static
from fem.errors import CrossframeError, UnstableError
from fem.linalg import NotConverged
from fem.model.analyses import Analysis, Buckling, Modal, Static
from fem.model.analysis_checks import in_order
from fem.model.model import Model, structure_of
from fem.model.weights import node_masses
from fem.results.buckling import BucklingResult
from fem.results.envelope import RangeResult
from fem.results.modal import ModalResult
from fem.results.static import StaticResult
from fem.system.system import System, build_system

Solution = StaticResult | ModalResult | BucklingResult | RangeResult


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


def run_model(model: Model) -> dict[str, Solution]:
    return run_analyses(build_system(structure_of(model)), analyses_of(model))


def run_analyses(system: System, analyses: Mapping[str, Analysis]) -> dict[str, Solution]:
    results: dict[str, Solution] = dict(solve_static(system, linear_statics(analyses)))
    for name in in_order(analyses):
        if name not in results:
            with _naming(name):
                results[name] = _solve(system, analyses[name], results)
    return {name: results[name] for name in analyses}


def _solve(system: System, analysis: Analysis, done: Mapping[str, Solution]) -> Solution:
    match analysis:
        case Static():
            return solve_second_order(system, analysis)
        case Modal():
            return _modes(system, analysis)
        case Buckling():
            return solve_buckling(system, analysis.loads, analysis.modes)
        case _:
            return range_of(system, analysis, done)


def _modes(system: System, analysis: Modal) -> ModalResult:
    if analysis.loads:
        loaded = solve_second_order(system, Static(type="static", loads=dict(analysis.loads)))
        system = replace(loaded.field.system, warnings=loaded.warnings)
    return solve_modal(system, analysis.modes, analysis.mass)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except NotConverged:
        raise UnstableError(
            f"analyses.{name}: the eigen-solution did not converge; look for members far stiffer "
            "or more slender than the rest, or ask for fewer modes"
        ) from None
    except CrossframeError as error:
        raise type(error)(f"analyses.{name}: {error}") from None


def modal_of(model: Model) -> Modal:
    """The model's own modal analysis, or else the default one."""
    return next((a for a in model.analyses.values() if isinstance(a, Modal)), Modal(type="modal"))


def run_modal(model: Model, count: int | None) -> ModalResult:
    analysis = modal_of(model)
    analysis = analysis.model_copy(update={"modes": count or analysis.modes})
    return _modes(build_system(structure_of(model)), analysis)
