"""A study's table as small charts on shared axes: a panel for each method, or any other column."""

from collections.abc import Mapping
from itertools import cycle
from math import ceil
from textwrap import fill
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import (
    LogLocator,
    MaxNLocator,
    NullFormatter,
    ScalarFormatter,
    StrMethodFormatter,
)
from pandas.api.types import is_integer_dtype

from fem.plot.charts.style import COLOURS, MARKERS, Chart, plain, tidy

_COLUMNS = 3
_LETTERS = 36  # that fit along one panel


def study_chart(
    table: pd.DataFrame,
    x: str,
    y: str,
    *,
    panels: str,
    series: str,
    labels: Mapping[str, str | Mapping[str, str]],
    log_x: bool = False,
    band: tuple[float, float] | None = None,
) -> Figure:
    """A point for each row. Panels share x, and each has its own scale of y.

    `labels` words the axes, by column: once for all panels, or by panel.
    `band` shades a range of y, such as a tolerance.
    """
    groups = list(table.dropna(subset=[x, y]).groupby(panels, sort=False))
    columns = max(min(_COLUMNS, len(groups)), 1)
    rows = max(ceil(len(groups) / columns), 1)
    figure = Chart(figsize=(max(0.6 + 2.8 * columns, 5), 0.8 + 2.3 * rows), layout="constrained")
    dense = len(table) > 200
    styles = list(zip(table[series].unique(), cycle(COLOURS), cycle(MARKERS)))
    for index, (title, group) in enumerate(groups):
        axes = figure.add_subplot(rows, columns, index + 1, sharex=next(iter(figure.axes), None))
        for name, colour, marker in styles:
            points = group[group[series] == name]
            style: dict[str, Any] = {"color": colour, "marker": marker, "label": plain(name)}
            axes.scatter(
                points[x],
                points[y],
                s=9 if dense else 28,
                alpha=0.65 if dense else 0.9,
                linewidths=0,
                **style,
            )
        for name, axis in ((x, axes.xaxis), (y, axes.yaxis)):
            if not isinstance(words := labels[name], str):
                axis.set_label_text(plain(fill(words[str(title)], _LETTERS)))
            if is_integer_dtype(table[name]):
                axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        if len(groups) > 1:
            axes.set_title(f"({chr(ord('a') + index % 26)}) {plain(title)}", loc="left", size=10)
        elif isinstance(labels[y], str):  # nothing else says which output this is
            axes.set_title(plain(title), loc="left", size=10)
        _finish(axes, log_x, band)
    for name, put in ((x, figure.supxlabel), (y, figure.supylabel)):
        if isinstance(words := labels[name], str):
            put(plain(fill(words, _LETTERS * (rows if name == y else columns + 1))), size=10)
    if groups:
        handles, names = figure.axes[0].get_legend_handles_labels()
        look = {
            "ncols": min(len(names), 2 * columns + 1),
            "frameon": False,
            "markerscale": 1 + 1.2 * dense,
        }
        figure.legend(handles, names, loc="outside upper center", **look)
    return figure


def _finish(axes: Axes, log_x: bool, band: tuple[float, float] | None) -> None:
    if log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    if band is not None:
        axes.axhspan(*band, color="0.88", linewidth=0, zorder=0)
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(numbers := axis.get_major_formatter(), ScalarFormatter):
            numbers.set_useOffset(False)  # "+1.2e3" in a corner is easily missed
            numbers.set_useMathText(True)
    tidy(axes)
