"""What a hand method gives: its answer, and each step on the way."""

from dataclasses import dataclass

from fem.model.structure import Floats
from fem.working import Step


class NotApplicable(Exception):
    """The method's assumptions do not fit the structure. The message says why."""


@dataclass(frozen=True)
class Estimate:
    """Natural frequencies in one direction, in Hz from the lowest."""

    frequencies: tuple[float, ...]
    steps: tuple[Step, ...]
    shapes: Floats | None = None  # (modes, floors), if the method gives them
    note: str = ""
