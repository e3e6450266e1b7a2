"""Where the camera stands and how large the picture is, so that the structure fills it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from textwrap import wrap

import numpy as np

from fem.model.structure import Floats
from fem.plot.scenes.parts import INK, Labels, Lines, Part, Scene
from fem.plot.viewpoint import camera_axes

# In pixels on a screen. A picture for print multiplies them all.
TITLE, TEXT, LINE, MARGIN, BAR = 21, 16, 1.35, 16, 66
LETTER = 0.6  # a letter's width over its height
_SIDE = 42  # room for a label that is centred on the structure's edge
_LARGEST, _SHEET, _NARROWEST = np.array([920, 760]), np.array([1250, 900]), 300


@dataclass(frozen=True)
class Layout:
    """Equal panels that share one camera."""

    rows: int
    columns: int
    width: int  # of a panel
    height: int
    axes: Floats  # right, up and toward the viewer, as rows
    focus: Floats
    pixels: float  # to a unit of length
    depth: float
    triad: Sequence[Part]


def wrapped(text: str, size: int, width: int) -> list[str]:
    letters = int((width - 2 * MARGIN) / (size * (LETTER if size == TITLE else 0.54)))
    return wrap(text, letters, max_lines=3, placeholder=" …")


def key_places(scene: Scene, width: int) -> list[tuple[float, int]]:
    """The left edge and the row of each entry of the key."""
    places, left, row = [], float(MARGIN), 0
    for text, _ in scene.key:
        length = LETTER * TEXT * len(text)
        if left + length > width:
            left, row = MARGIN, row + 1
        places.append((left, row))
        left += length + TEXT
    return places


def note_of(scene: Scene, frame: int, scale: float) -> str:
    return scene.movement.note(frame, scale) if scene.movement else scene.note


def lay_out(
    scenes: Sequence[Scene], scale: float, playing: bool, size: Sequence[int] | None = None
) -> Layout:
    """Fit the picture to the scenes or, given its `size`, the scenes to the picture."""
    planes = {scene.across for scene in scenes}
    across = planes.pop() if len(planes) == 1 else None
    axes = camera_axes(across)
    points = np.vstack([_corners(scene, scale, playing, axes) for scene in scenes])
    triad = _triad(points, axes, across)
    points = np.vstack([points, *(part.points.reshape(-1, 3) @ axes.T for part in triad)])
    low, high = points.min(axis=0), points.max(axis=0)
    extent = np.maximum(high - low, 1e-3 * (high - low).max())[:2]

    count = len(scenes)
    room = _LARGEST if count == 1 else _SHEET
    columns = max(range(1, min(count, 6) + 1), key=lambda n: _merit(extent, room, count, n))
    rows = ceil(count / columns)
    if size is None:
        pixels = (np.maximum(room / [columns, rows], [_NARROWEST, 260]) / extent).min()
        width = int(max(pixels * extent[0] + 2 * _SIDE, _NARROWEST + (100 if count == 1 else 30)))
    else:
        width = size[0] // columns
    top, bottom = np.max([_margins(scene, scale, width) for scene in scenes], axis=0)
    if size is None:
        height = int(pixels * extent[1] + top + bottom)
    else:
        height = size[1] // rows
        pixels = (np.maximum([width - 2 * _SIDE, height - top - bottom], 20) / extent).min()
    focus = ((low + high) / 2 + [0, (top - bottom) / 2 / pixels, 0]) @ axes
    depth = float(np.linalg.norm(high - low))
    return Layout(rows, columns, width, height, axes, focus, float(pixels), depth, triad)


def _merit(extent: Floats, room: Floats, count: int, columns: int) -> float:
    """The size of each drawing in a grid, less a penalty for empty panels."""
    rows = ceil(count / columns)
    return float((room / [columns, rows] / extent).min() * (count / (rows * columns)) ** 2)


def _margins(scene: Scene, scale: float, width: int) -> tuple[float, float]:
    title = TITLE * len(wrapped(scene.title, TITLE, width))
    note = TEXT * len(wrapped(note_of(scene, 0, scale), TEXT, width))
    key = max((row + 1 for _, row in key_places(scene, width)), default=0)
    bottom = LINE * TEXT * key + (BAR if scene.movement else 0)
    return 2.2 * MARGIN + LINE * (title + note), 2 * MARGIN + bottom


def _corners(scene: Scene, scale: float, playing: bool, axes: Floats) -> Floats:
    """The low and high corners of each part, in the camera's axes."""
    parts = list(scene.parts)
    corners = [_box(part, axes) for part in parts if part.points.size]
    if scene.movement:
        for frame in [0, *(scene.movement.playlist[::3] if playing else ())]:
            parts = scene.movement.parts(frame, scale)
            corners += [_box(part, axes) for part in parts if part.points.size]
    return np.vstack(corners)


def _box(part: Part, axes: Floats) -> Floats:
    seen = part.points.reshape(-1, 3) @ axes.T
    return np.array([seen.min(axis=0), seen.max(axis=0)])


def _triad(seen: Floats, axes: Floats, across: int | None) -> list[Part]:
    """The global axes, off the lower left corner."""
    length = 0.045 * (np.ptp(seen, axis=0)[:2].max() or 1.0)
    origin = (seen.min(axis=0) - [1.7 * length, 0, 0]) @ axes
    shown = [axis for axis in range(3) if axis != across]
    arms = length * np.eye(3)[shown]
    lines = np.stack([origin + 0 * arms, origin + arms], axis=1)
    reach = np.linalg.norm(arms @ axes[:2].T, axis=1, keepdims=True)
    places = origin + arms * (1 + 0.4 * length / reach)
    return [Lines(lines, INK, 1.1), Labels(places, ["XYZ"[axis] for axis in shown])]


def legible(labels: Labels, layout: Layout) -> list[int]:
    """The labels to draw: in their order, those that cover none before them."""
    if labels.most is None:
        return list(range(len(labels.texts)))
    places = layout.pixels * labels.points @ layout.axes[:2].T
    halves = np.array([(LETTER * len(text) / 2 + 0.5, 0.8) for text in labels.texts]) * TEXT
    kept: list[int] = []
    for index in range(len(places)):
        apart = abs(places[kept] - places[index]) > halves[kept] + halves[index]
        if len(kept) < labels.most and apart.any(axis=1).all():
            kept.append(index)
    return kept
