import numpy as np
import pytest
import shapely

from cycloidlib import DesignError, Trochoid
from cycloidlib.geometry.envelope import second_envelope, turning_phase


@pytest.mark.parametrize(("pins", "distance"), [(3, 0), (3, -5), (3, 5), (6, 4), (2, 0)])
def test_both_borders_against_copies_of_the_moving_curve(pins, distance):
    path = Trochoid(100, 50 / pins, pins / (pins - 1))
    curve = path.equidistant(np.linspace(0, 2 * np.pi * (pins - 1), 1500), distance) @ [1, 1j]
    shaft = np.linspace(0, 2 * np.pi * pins / (pins - 1), 240)[:, None]
    moved = (curve + 50j / pins * np.exp(1j * shaft)) * np.exp(-1j * shaft / pins)
    copies = shapely.polygons(np.stack([moved.real, moved.imag], axis=-1))
    turn, along = turning_phase(path), np.linspace(-0.7, 0.7, 15)
    inner = shapely.points(second_envelope(path, turn * along, distance))
    outer = shapely.points(second_envelope(path, np.pi + (np.pi - turn) * along, distance))
    assert shapely.distance(shapely.intersection_all(copies).exterior, inner).max() < 0.01
    assert shapely.distance(shapely.union_all(copies).exterior, outer).max() < 0.01


@pytest.mark.parametrize("path", [Trochoid(100, 40, 1.5), Trochoid(100, 5, 0.8)])
def test_loops_and_hypotrochoids_are_refused(path):
    with pytest.raises(DesignError, match="ratio above 1 and K1 below 1"):
        second_envelope(path, 0)
