import numpy as np
import pytest

import crossframe
from fem.model.model import structure_of
from simplified.recognition import layout_of
from simplified.shear_building import shear_building
from simplified.zalka import eta, zalka
from tests.frames import ZALKA, modal
from validation.overrides import overridden

# Rizaldi and others (2024), recomputed independently in consistent units.
E = 28e6
STEPS = {
    "Kb": 322560, "Kc": 583333.3, "r": 0.64393, "K": 207706.6, "rf": 0.96734, "fs0²": 0.71414,
    "EIg": 12.5 * E, "fg²": 0.74401, "sf": 0.71431, "Ke": 105980.9, "fs²": 0.36438,
    "EI": 0.010061 * E, "fb²": 5.9887e-4, "k": 55.201, "η": 14.060, "f": 0.61159,
}  # fmt: skip
ETA = {0: 0.5596, 0.5: 0.5851, 1: 0.6542, 3: 1.1014, 10: 2.8028, 30: 7.7686, 100: 25.256}


def frame(storeys=30):
    keys = crossframe.load(ZALKA).to_dict()
    return crossframe.Model(**overridden(keys, {"building.storeys.1.count": storeys}))


def with_extensible_beams(storeys=30):
    """The model behind the reference values: a mass at each joint, and no rigid floors."""
    keys = overridden(
        frame(storeys).to_dict(), {"building.rigid_floors": False, "building.storeys.1.mass": 0}
    )
    masses = {f"{line}1-{n + 1}": {"ux": 2.1} for line in "ABC" for n in range(storeys)}
    return crossframe.Model(**keys, masses=masses)


def layout(model):
    return layout_of(structure_of(model), "x")


def test_every_step_of_the_30_storey_frame():
    steps = {step.symbol: step.value for step in zalka(layout(frame())).steps}
    assert {symbol: steps[symbol] for symbol in STEPS} == pytest.approx(STEPS, rel=5e-5)


def test_finite_elements_of_the_30_storey_frame():
    assert modal(frame()).modes.frequency[0] == pytest.approx(0.61373, abs=5e-6)
    sheared = with_extensible_beams().replace(shear_deformation=True)
    assert modal(sheared).modes.frequency[0] == pytest.approx(0.60529, abs=5e-6)


@pytest.mark.parametrize(
    ("storeys", "percent"), [(4, -6.13), (8, -3.27), (16, -1.16), (60, 0.0), (80, 0.07)]
)
def test_the_error_falls_with_height(storeys, percent):
    model = with_extensible_beams(storeys)
    ratio = zalka(layout(model)).frequencies[0] / modal(model).modes.frequency[0]
    assert 100 * (ratio - 1) == pytest.approx(percent, abs=0.005)


def test_eta_matches_the_published_table_and_its_limit():
    assert {k: eta(k) for k in ETA} == pytest.approx(ETA, rel=1e-4)
    assert eta(1e5) == pytest.approx(1e5 / 4, rel=1e-4)


def test_a_uniform_shear_building_has_its_closed_form_frequencies():
    k, m, n = 3 * 12 * E * 0.5**4 / 12 / 3**3, 6.3, 30
    exact = np.sqrt(k / m) * np.sin((2 * np.arange(1, n + 1) - 1) * np.pi / (4 * n + 2)) / np.pi
    assert shear_building(layout(frame())).frequencies == pytest.approx(exact, rel=1e-10)
