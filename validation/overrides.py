"""Changes a model's keys by dotted paths, such as "building.storeys.1.count"."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from fem.errors import InputError, suggestion


def overridden(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A changed copy. Lists count from 1, and * stands for every item of a list or table."""
    changed = deepcopy(dict(keys))
    for path, value in changes.items():
        _set(changed, path.split("."), value, path)
    return changed


def _set(parent: Any, steps: list[str], value: Any, path: str) -> None:
    step, *rest = steps
    if isinstance(parent, list):
        slots: dict[str, Any] = {str(index + 1): index for index in range(len(parent))}
    elif isinstance(parent, dict):
        slots = {key: key for key in parent} | ({} if rest or step == "*" else {step: step})
    else:
        raise InputError(f"{path}: what comes before '{step}' is a single value, with no parts")
    if step != "*" and step not in slots:
        raise InputError(f"{path}: the model has no '{step}' there; {suggestion(step, slots)}")
    for slot in slots.values() if step == "*" else [slots[step]]:
        if rest:
            _set(parent[slot], rest, value, path)
        else:
            parent[slot] = deepcopy(value)
