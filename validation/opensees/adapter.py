"""From a structure and its analyses to OpenSees's answers."""

from collections.abc import Callable, Iterable, Mapping
from math import inf
from typing import Any

from fem.model.analyses import Modal, Static
from fem.model.earthquake_analyses import History, Spectrum
from fem.model.structure import ROUNDING, Structure
from validation.opensees.answers import Answer, Decline, Declined
from validation.opensees.commands import Job
from validation.opensees.history import history_job
from validation.opensees.modal import modal_job
from validation.opensees.process import execute
from validation.opensees.spectrum import spectrum_job
from validation.opensees.static import static_job

Analysis = Static | Modal | Spectrum | History


def run(structure: Structure, analyses: Mapping[str, Analysis]) -> dict[str, Answer]:
    """Each analysis's answer, or why there is none. Raises Unavailable without OpenSeesPy."""
    state = {name: _attempt(job_for, structure, analysis) for name, analysis in analyses.items()}
    while jobs := {name: job for name, job in state.items() if isinstance(job, Job)}:
        for (name, job), values in zip(jobs.items(), execute(list(jobs.values())), strict=True):
            state[name] = _next(job, values)
    return {name: answer for name, answer in state.items() if not isinstance(answer, Job)}


def job_for(structure: Structure, analysis: Analysis) -> Job:
    if isinstance(analysis, Spectrum):
        return spectrum_job(structure, analysis)
    if isinstance(analysis, History):
        _decline_loads_on_releases(structure, [force.load for force in analysis.forces])
        return history_job(structure, analysis)
    if analysis.second_order if isinstance(analysis, Static) else analysis.loads:
        raise Decline("it is not run in second order, as its elastic element leaves out P-δ")
    if isinstance(analysis, Static):
        _decline_loads_on_releases(structure, analysis.loads)
        return static_job(structure, analysis)
    return modal_job(structure, analysis)


def _decline_loads_on_releases(structure: Structure, cases: Iterable[str]) -> None:
    """A point load at the very end of a member is on the member's side of a release."""
    for load in (point for case in cases for point in structure.loads[case].point):
        member = structure.members[load.member]
        length = structure.lengths[structure.member_index[load.member]]
        for first, face in ((0, member.rigid_i), (6, length - member.rigid_j)):
            joint = member.fixity()[first + 3 * (load.p is None) :][:3]
            if abs(load.at - face) <= ROUNDING * length and min(joint) < inf:
                raise Decline(f"a point load sits exactly on a release of member {load.member}")


def _next(job: Job, values: list[Any] | Declined) -> Answer | Job:
    if not isinstance(values, Declined):
        return _attempt(job.read, values)
    return _attempt(job.fallback) if job.fallback else values


def _attempt(step: Callable[..., Answer | Job], *args: Any) -> Answer | Job:
    try:
        return step(*args)
    except Decline as refusal:
        return Declined(str(refusal))
