"""A mode beside the likest mode of the same model as another kind of frame."""

from dataclasses import replace

import numpy as np

from fem.plot.scenes.model import model_scene
from fem.plot.scenes.parts import Scene
from fem.plot.scenes.shapes import mode_scene
from fem.results.modal import ModalResult

_ALIKE = 0.3  # the MAC below which two shapes are not the same mode


def likest_mode(result: ModalResult, mode: int, other: ModalResult) -> tuple[int, float]:
    """The other frame's mode, and the mass-weighted cosine between the two: ±√MAC."""
    same_mesh = len(result.shapes) == len(other.shapes)
    shared = slice(None if same_mesh else 6 * len(result.structure.nodes))
    mass = result.mass.full[shared, shared]
    shape, others = result.shapes[shared, mode - 1], other.shapes[shared]
    norms = (others * (mass @ others)).sum(axis=0) * (shape @ (mass @ shape))
    cosines = shape @ (mass @ others) / np.sqrt(np.maximum(norms, np.finfo(float).tiny))
    best = int(abs(cosines).argmax())
    return best + 1, float(cosines[best])


def paired_scenes(result: ModalResult, mode: int, other: ModalResult, extrude: bool) -> list[Scene]:
    match, cosine = likest_mode(result, mode, other)
    if cosine**2 < _ALIKE:
        twin = model_scene(other.structure, "No like mode", None, extrude)
        twin = replace(twin, note=f"The best MAC is {cosine**2:.2f}", key=())
    else:
        in_phase = replace(other, shapes=np.sign(cosine) * other.shapes)
        twin = mode_scene(in_phase, match, extrude, f"; MAC {cosine**2:.2f}")
    return [
        replace(scene, title=f"{found.structure.frame.capitalize()} frame. {scene.title}")
        for found, scene in ((result, mode_scene(result, mode, extrude)), (other, twin))
    ]
