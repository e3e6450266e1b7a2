"""Plans a study, and runs it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fem.errors import InputError
from fem.model.units import Units
from fem.progress import progress
from validation.study.cases import Case, cases_of
from validation.study.file import Study, read_study
from validation.study.measure import Job
from validation.study.models import base_keys, model_file
from validation.study.table import Results
from validation.study.trial import check_names, check_paths, try_outputs
from validation.study.workers import run_locally


@dataclass(frozen=True)
class Plan:
    """A study that has been read and checked, with nothing solved yet."""

    path: Path
    study: Study
    job: Job
    cases: list[Case]
    files: list[Path]  # all that it reads, itself first

    @property
    def units(self) -> Units:
        return Units.model_validate(self.job.base["units"])


def plan_study(path: Path) -> Plan:
    study, folder = read_study(path), path.parent.absolute()
    with _naming(path):
        check_names(study)
        cases = cases_of(study)
        job = Job(base_keys(study, path.parent), folder, study.outputs, study.compare)
        data = check_paths(job, cases)
    models = [model_file(study.model, folder)] if isinstance(study.model, str) else []
    return Plan(path, study, job, cases, [path, *models, *data])


def run_study(plan: Plan, jobs: int | None = None) -> Results:
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs: must be a whole number, at least 1 (it is {jobs})")
    with progress(f"{len(plan.cases):,} cases", len(plan.cases)) as advance:
        with _naming(plan.path):
            done = {outcome.number: outcome for outcome in try_outputs(plan.job, plan.cases)}
        advance(len(done))
        waiting = [case for case in plan.cases if case.number not in done]
        for outcome in run_locally(plan.job, waiting, jobs):
            done[outcome.number] = outcome
            advance(1)
    return Results(plan.study, plan.cases, [done[case.number] for case in plan.cases])


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
