"""The scenes of the chapters on two stages."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy import pi, radians

from cycloidlib import Drive
from cycloidlib.geometry.plane import polar, rotate
from cycloidlib.meshing import LinearSprings
from cycloidlib.reducer import (
    Bearing,
    Cranks,
    Friction,
    Machine,
    Reducer,
    balance,
    loaded_cycle,
    output_play,
)
from scene_oracles.common import ARCMIN, expect_gear

COARSE = Reducer(Drive(16, 15, 80, 6, 3.5), cranks=Cranks(3, 12, 24, 2.25, 32))
RV = Reducer(Drive(40, 39, 77.5, 4, 1.5), disc_count=2, cranks=Cranks(3, 10, 38, 1.75, 36))
SMOOTH = Friction(0, 0, 0, viscosity=0)


def said(drawn, before):
    return float(re.search(rf"{before} (-?\d+\.?\d*)", drawn.said)[1])


def _expect_disc_on_cranks(drawn, crank, carrier):
    centre, axes = polar(3.5, crank), COARSE.cranks.centres(carrier)
    drawn.expect_line("gear", rotate(COARSE.drive.outline(2e-3), carrier) + centre, closed=True)
    drawn.expect_marks("axes", axes)
    drawn.expect_marks("cams", axes + centre)


def parallel_cranks(drawn, crank, carrier):
    _expect_disc_on_cranks(drawn, radians(crank + carrier), radians(carrier))


def sun_and_planets(drawn, sun):
    _expect_disc_on_cranks(drawn, -radians(sun) * 12 / 24, 0)
    drawn.expect_number("turned by", -sun / 2)


def rv_counting(drawn, held, turns):
    """Seen from the ring, it is the package's drive at some crank angle."""
    crank = -2 * pi * turns * 15 / 16
    carrier = crank / COARSE.drive.reduction_ratio()
    view = 0 if held else -carrier
    expect_gear(drawn, COARSE.drive, np.degrees(crank), turn=view)
    _expect_disc_on_cranks(drawn, crank + view, carrier + view)
    assert said(drawn, "sun:") == pytest.approx(
        (COARSE.ratio * carrier + view) / (2 * pi), abs=1e-3
    )


def crank_forces(drawn, crank, circle):
    """Against the full balance with stiff bearings, whose pins' force is that of plain statics."""
    cranks = replace(RV.cranks, module=circle / 24, bore_diameter=12, needle_diameter=1)
    found = balance(
        Machine(Reducer(RV.drive), springs=LinearSprings(1e6)), 784 * 152 / 153 / 2 * 39 / 40, 0, 0
    )
    pins = rotate(found.push.sum(axis=-2)[0], radians(crank))
    moment = 784e3 * 152 / 153 / 2 * 39 / 40 / (3 * cranks.circle_radius)
    assert said(drawn, "carries") == pytest.approx(np.hypot(*(-pins / 3 + [-moment, 0])), abs=40)


def backlash_budget(drawn, teeth, gears, play):
    reducer = replace(
        RV,
        drive=replace(RV.drive, equidistant=teeth / 1000),
        cranks=replace(RV.cranks, gear_clearance=gears / 1000),
    )
    found = output_play(Machine(reducer, bearing=Bearing(play=play / 1000)), np.linspace(0, 6, 5))
    assert said(drawn, "Together") == pytest.approx(
        found.backlash.mean() / ARCMIN, rel=0.05, abs=0.01
    )
    assert said(drawn, "Gears") == pytest.approx(found.from_holes.mean() / ARCMIN, abs=0.006)


def two_sets(drawn, crank):
    first = Drive(12, 11, 40, 3, 2.4)
    expect_gear(drawn, first, crank)
    second = first.pose(radians(crank)).apply(Drive(11, 10, 31, 3, 2.4).outline(2e-3))
    drawn.expect_line("second", second, closed=True)


def two_rings(drawn, crank, first, second):
    stages = Drive(first + 1, first, 40, 3, 1.7), Drive(second + 1, second, 37, 3, 1.7)
    pose = stages[0].pose(radians(crank))
    turn = (
        0 if first == second else radians(crank) / Reducer(stages[0], second_stage=stages[1]).ratio
    )
    for drive, name, ring in zip(stages, ("held ring", "output ring"), (0, turn), strict=True):
        drawn.expect_line(f"in the {name}", pose.apply(drive.outline(2e-3)), closed=True)
        drawn.expect_marks(name, rotate(drive.pin_centres, ring))
    assert bool(drawn.limit) == (first == second)


@cache
def _compound(second, first=11):
    """With teeth of one shape."""
    stages = (Drive(n + 1, n, (n + 1) * 10 / 3, 0.25 * (n + 1), 2.4) for n in (first, second))
    return Reducer(next(stages), second_stage=next(stages))


def disc_as_lever(drawn, second):
    cycle = loaded_cycle(Machine(_compound(5 + second), friction=SMOOTH), 20, 16)
    assert said(drawn, "pushes with") == pytest.approx(1000 * cycle.input_torque / 2.4, abs=0.6)
    assert said(drawn, "ratio is") == pytest.approx(cycle.machine.ratio, abs=0.06)


def tilting_disc(drawn, spread):
    """The two reactions, from the balance of forces and of moments."""
    reactions = np.linalg.solve(
        [[1, 1], [-spread / 2, spread / 2]], [689 - 758, -(689 + 758) * 5.25]
    )
    assert said(drawn, "carries") == pytest.approx(np.abs(reactions).max(), abs=1)


def price_of_the_ratio(drawn, friction, lobes):
    """Equation 5 leaves out that friction changes the forces."""
    rough = replace(SMOOTH, ring_pins=friction)
    cycle = loaded_cycle(Machine(_compound(lobes - 1, lobes), friction=rough), 20, 16)
    assert said(drawn, "efficiency is") == pytest.approx(100 * cycle.efficiency, rel=0.06)
