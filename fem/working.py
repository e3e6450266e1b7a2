"""A calculation shown step by step, so that a user can check it by hand."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    symbol: str
    formula: str
    value: float
    unit: str = ""
