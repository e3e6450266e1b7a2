"""The Python interface to parametric studies."""

import warnings
from os import PathLike
from pathlib import Path

from crossframe.result import Result
from fem.errors import CrossframeWarning, InputError
from validation.study.run import plan_study, run_study


def study(path: str | PathLike[str], *, jobs: int | None = None) -> Result:
    """Run a study file, in `jobs` processes or else on every core.

    The tables are `study`, with a row for each value of each case, and `checks`.
    """
    if not isinstance(path, str | PathLike):
        raise InputError("the path of a study file is needed here")
    result = Result(run_study(plan_study(Path(path)), jobs))
    for text in result.warnings:
        warnings.warn(text, CrossframeWarning, stacklevel=2)
    return result
