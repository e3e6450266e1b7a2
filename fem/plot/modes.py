"""A mode shape over the undeformed structure, through PyVista."""

from pathlib import Path

import numpy as np
import pyvista as pv

from fem.formats.files import replacing
from fem.model.structure import Floats
from fem.results.field import Field
from fem.results.modal import ModalResult
from fem.results.stations import even_stations

_POINTS = 9  # along each member


def save_mode_picture(result: ModalResult, mode: int, path: Path) -> None:
    structure = result.structure
    stations = even_stations(structure, _POINTS)
    points = structure.points[structure.ends[stations.member, 0]]
    points = points + stations.distance[:, None] * structure.axes[stations.member, 0]
    moves = Field(result.system, result.shapes[:, mode - 1]).displacements(stations)[:, :3]
    moves /= np.linalg.norm(moves, axis=1).max()

    plotter = pv.Plotter(off_screen=True, window_size=[1000, 1200])
    plotter.add_mesh(_lines(points), color="lightgrey")
    plotter.add_mesh(
        _lines(points + 0.08 * structure.size * moves),
        scalars=np.linalg.norm(moves, axis=1),
        line_width=3,
        show_scalar_bar=False,
    )
    title = f"Mode {mode}: T = {result.periods[mode - 1]:.4g} s, {result.directions[mode - 1]}"
    plotter.add_text(title, font_size=12)
    plotter.enable_parallel_projection()
    plotter.view_xz() if np.ptp(points[:, 1]) == 0 else plotter.view_vector((1, -2, 1), (0, 0, 1))
    with replacing(path) as scratch:
        plotter.screenshot(scratch)
    plotter.close()


def _lines(points: Floats) -> pv.PolyData:
    cells = np.insert(np.arange(len(points)).reshape(-1, _POINTS), 0, _POINTS, axis=1)
    return pv.PolyData(points, lines=cells.ravel())
