"""The Python interface to parametric studies."""

import sys
from os import PathLike
from pathlib import Path

from crossframe.result import Result, announce
from fem.errors import InputError
from validation.study.run import finished_study, plan_study


def study(
    path: str | PathLike[str], *, jobs: int | None = None, scheduler: str | None = None
) -> Result:
    """Run a study file, on every core, in `jobs` processes, or on the Dask cluster at `scheduler`.

    The tables are `study`, with a row for each value of each case, and `checks`.
    An interrupted study resumes where it stopped.
    """
    if not isinstance(path, str | PathLike):
        raise InputError("the path of a study file is needed here")
    with finished_study(plan_study(Path(path)), jobs, scheduler, _say) as results:
        result = Result(results)
    announce(result.warnings)
    return result


def _say(text: str) -> None:
    print(text, file=sys.stderr)  # noqa: T201
