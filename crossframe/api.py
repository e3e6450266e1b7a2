"""The functions of the Python interface."""

import warnings
from collections.abc import Iterable

from crossframe.result import Result
from fem.analysis.run import run_model
from fem.errors import CrossframeWarning, InputError
from fem.model.model import Model


def run(model: Model, *, method: str | None = None) -> dict[str, Result]:
    """Run the model's analyses, and give their results by name.

    A model that lists no analyses gets a static one for each load case, and its modes.
    With a `method`, "shear-building", "muto" or "wilbur", they run on the model's shear building
    in place of the finite elements.
    """
    if method is None:
        results = {name: Result(found) for name, found in run_model(_checked(model)).items()}
    else:
        from validation.by_hand import run_by_hand

        results = {
            name: Result(found) for name, found in run_by_hand(_checked(model), method).items()
        }
    _announce(results.values())
    return results


def compare(
    model: Model, *, modes: int = 3, methods: Iterable[str] | None = None, explain: bool = False
) -> Result:
    """Run every method that applies, or those named, for the lowest `modes` in each direction.

    The tables are `comparison`, the hand methods' `steps` and `iterations`, `checks`, and with
    `explain` the `explanation` of each hand method's gap. `shapes` has each method's modes floor
    by floor, and `mac` how like each is to each finite-element mode.
    """
    from validation.comparison.compare import compare_methods

    names = None if methods is None else [methods] if isinstance(methods, str) else list(methods)
    result = Result(compare_methods(_checked(model), modes, names, explain))
    _announce([result])
    return result


def all_warnings(results: Iterable[Result]) -> list[str]:
    return list(dict.fromkeys(text for result in results for text in result.warnings))


def _announce(results: Iterable[Result]) -> None:
    for text in all_warnings(results):
        warnings.warn(text, CrossframeWarning, stacklevel=3)


def _checked(model: Model) -> Model:
    if not isinstance(model, Model):
        raise InputError("a Model is needed here; get one from crossframe.load(path)")
    return model
