"""crossframe: a frame solver that checks its own answer."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fem.errors import CrossframeError, CrossframeWarning, InputError, UnstableError

if TYPE_CHECKING:
    from crossframe.api import compare, run
    from crossframe.ground_motion import record
    from crossframe.result import Result
    from crossframe.studies import study
    from fem.formats.models import load, save
    from fem.model.model import Model

__all__ = [
    "CrossframeError",
    "CrossframeWarning",
    "InputError",
    "Model",
    "Result",
    "UnstableError",
    "compare",
    "load",
    "record",
    "run",
    "save",
    "study",
]

# Imported on first use, so that `crossframe --help` does not wait for NumPy.
_HOMES = {
    "Model": "fem.model.model",
    "Result": "crossframe.result",
    "compare": "crossframe.api",
    "load": "fem.formats.models",
    "record": "crossframe.ground_motion",
    "run": "crossframe.api",
    "save": "fem.formats.models",
    "study": "crossframe.studies",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'crossframe' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
