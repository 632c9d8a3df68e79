"""The scenes of the design chapters."""

import re
from functools import cache

import numpy as np
import pytest
import shapely
from numpy import pi

from cycloidlib import Drive
from cycloidlib.design import Wish, size
from cycloidlib.geometry.plane import polar
from cycloidlib.reducer import loaded_cycle
from scene_oracles.common import expect_gear, sound


def pull_apart(drawn, apart):
    """Each part is moved and not changed, and none runs into another."""
    sizes = {"base": 76, "housing": 76, "cover": 76, "flange": 47.5, "rear plate": 47.5}
    names = *sizes, "disc 1", "disc 2", "rear crank", "front crank"
    faces = {name: shapely.MultiPolygon(map(shapely.Polygon, drawn.lines(name))) for name in names}
    for name, across in sizes.items():
        assert faces[name].bounds[3] - faces[name].bounds[1] == pytest.approx(across, abs=0.1)
    assert faces["disc 1"].bounds[0] == pytest.approx(1 + 0.66 * apart, abs=0.1)
    for name in ("base", "housing", "cover", "disc 1", "disc 2", "front crank"):
        assert (faces[name].buffer(-0.1) & faces["flange"]).is_empty


def output_pins(drawn, discs, crank):
    drive = Drive(21, 20, 28, 2, 1.03, equidistant=0.124)
    for index in range(discs + 1):
        expect_gear(drawn, drive, crank + 360 * index / (discs + 1), f"disc {index + 1}")
    drawn.expect_number("turned by", crank / drive.reduction_ratio())


def copy_as_second(drawn, steps, lobes, holes):
    drive = Drive(lobes + 1, lobes, 40, 44 / (lobes + 1), 24.2 / (lobes + 1))
    expect_gear(drawn, drive, 180)
    wanted = polar(21, 2 * pi * np.arange(holes) / holes) + drive.pose(pi).centre
    hole = shapely.Polygon(drawn.lines("gear")[1]).centroid.coords[0]
    assert bool(drawn.limit) == (np.linalg.norm(wanted - hole, axis=1).min() > 0.05)


def resize_design(drawn, eccentricity, pin_radius, crank):
    if drive := sound(drawn, Drive, 21, 20, 28, pin_radius, eccentricity):
        expect_gear(drawn, drive, crank)
        return True
    return False


@cache
def _joint():
    found = size(Wish(20, 80, peak_torque=3, motor="nema17", backlash=100))
    cycle = loaded_cycle(found.design.machine, found.peak_rating.torque)
    return cycle.torque / cycle.input_torque, found.peak_rating.torque


def motor_and_ratings(drawn, motor):
    gain, peak = _joint()
    said = float(re.search(r"gives ([\d.]+)", drawn.said)[1])
    assert said == pytest.approx(gain * motor, rel=2e-3, abs=0.006)
    assert bool(drawn.limit) == (gain * motor > peak)
