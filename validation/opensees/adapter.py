"""From a structure and its analyses to OpenSees's answers."""

from collections.abc import Callable, Mapping
from typing import Any

from fem.model.analyses import Modal, Static
from fem.model.structure import Structure
from validation.opensees.answers import Answer, Decline, Declined
from validation.opensees.commands import Job
from validation.opensees.modal import modal_job
from validation.opensees.process import execute
from validation.opensees.static import static_job


def run(structure: Structure, analyses: Mapping[str, Static | Modal]) -> dict[str, Answer]:
    """Each analysis's answer, or why there is none. Raises Unavailable without OpenSeesPy."""
    state = {name: _attempt(job_for, structure, analysis) for name, analysis in analyses.items()}
    while jobs := {name: job for name, job in state.items() if isinstance(job, Job)}:
        for (name, job), values in zip(jobs.items(), execute(list(jobs.values())), strict=True):
            state[name] = _next(job, values)
    return {name: answer for name, answer in state.items() if not isinstance(answer, Job)}


def job_for(structure: Structure, analysis: Static | Modal) -> Job:
    if isinstance(analysis, Static):
        return static_job(structure, analysis)
    return modal_job(structure, analysis)


def _next(job: Job, values: list[Any] | Declined) -> Answer | Job:
    if not isinstance(values, Declined):
        return _attempt(job.read, values)
    return _attempt(job.fallback) if job.fallback else values


def _attempt(step: Callable[..., Answer | Job], *args: Any) -> Answer | Job:
    try:
        return step(*args)
    except Decline as refusal:
        return Declined(str(refusal))
