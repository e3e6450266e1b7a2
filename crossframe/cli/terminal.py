"""Tables for an 80-column terminal. Users' text is never read as markup."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from crossframe.result import Result
from fem.model.model import Model, structure_of

_MOST_ROWS = 40
_KEYS = {"station", "mode", "storey"}


def say(text: str = "", style: str = "") -> None:
    Console(highlight=False).print(Text(text, style))


def show_table(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[str]], left: Iterable[int] = (0,)
) -> None:
    """`left` gives the columns that hold text; the others are numbers, set to the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    texts = set(left)
    for index, header in enumerate(headers):
        if index in texts:
            table.add_column(Text(header), overflow="fold")
        else:
            table.add_column(Text(header), justify="right", no_wrap=True, overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    say()
    say(title, "bold")
    Console(highlight=False).print(table)


def number(value: Any, digits: int = 4) -> str:
    """A value to so many significant digits, with an exponent only where that is shorter."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if value == 0:
        return "0"
    if 10 ** (digits - 1) <= abs(value) < 1e7:
        return f"{value:.0f}"
    text = f"{value:#.{digits}g}" if abs(value) >= 1e-3 else f"{value:.{digits - 1}e}"
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").rstrip(".")


def show_title(model: Model) -> None:
    structure = structure_of(model)
    if model.title:
        say(model.title, "bold")
    say(
        f"{model.frame.capitalize()} frame, {len(structure.nodes):,} nodes, "
        f"{len(structure.members):,} members; units {model.units.force}, {model.units.length}, s"
    )


def show_frame(title: str, frame: pd.DataFrame, most: int = _MOST_ROWS) -> None:
    """A table without its round-off and empty columns. A long one shows only its extremes."""
    units = frame.attrs.get("units", {})
    frame, values = without_round_off(frame), _value_columns(frame)
    empty = [c for c in values if not frame[c].any()] if frame[values].any(axis=None) else []
    frame, values = frame.drop(columns=empty), [c for c in values if c not in empty]
    if len(frame) > most and values:
        title += f": the extremes among {len(frame):,} rows (--out writes them all)"
        frame = frame.loc[sorted({*frame[values].idxmax(), *frame[values].idxmin()})]
    headers = [f"{c}\n{units.get(c, '')}" if units else str(c) for c in frame.columns]
    numeric = frame.select_dtypes("number").columns
    left = [index for index, column in enumerate(frame.columns) if column not in numeric]
    show_table(title, headers, ([*map(number, r)] for r in frame.itertuples(index=False)), left)


def _value_columns(frame: pd.DataFrame) -> list[str]:
    return [column for column in frame.select_dtypes("float").columns if column not in _KEYS]


def without_round_off(frame: pd.DataFrame) -> pd.DataFrame:
    values = _value_columns(frame)
    units, size = frame.attrs.get("units", {}), frame[values].abs()
    largest = size.max().groupby(lambda column: units.get(column, column)).transform("max")
    noise = np.maximum(1e-10 * largest, 1e-14 * largest.max())
    return frame.assign(**{c: frame[c].mask(size[c] < noise[c], 0.0) for c in values})


def show_steps(title: str, steps: pd.DataFrame) -> None:
    rows = zip(steps.symbol, steps.formula, steps.value, steps.unit, strict=True)
    lines = [[s, f, f"{v:.0f}" if v == round(v) < 1e7 else number(v, 6), u] for s, f, v, u in rows]
    show_table(title, ["symbol", "formula", "value", "unit"], lines, (0, 1, 3))


def show_modes(result: Result) -> None:
    modes, mass = result.modes, result.mass.set_index("direction")
    moving = [direction for direction in mass.index if mass.free[direction] > 0]
    ratios = modes[[f"mass_{direction}" for direction in moving]]
    rows = [
        [*map(number, row), *(f"{100 * share:.1f}" for share in shares)]
        for row, shares in zip(
            modes[["mode", "direction", "period", "frequency", "omega"]].itertuples(index=False),
            ratios.to_numpy(),
            strict=True,
        )
    ]
    rows.append(["sum", "", "", "", "", *(f"{100 * share:.1f}" for share in ratios.sum())])
    headers = ["mode\n", "direction\n", "period\ns", "frequency\nHz", "omega\nrad/s"]
    show_table("Modes", headers + [f"mass_{direction}\n%" for direction in moving], rows, (1,))
    say()
    for direction in moving:
        total, free, unit = (mass[key][direction] for key in ("total", "free", "unit"))
        say(f"Mass in {direction}: {number(total)} {unit}, of which {number(free)} is free to move")
