"""The scenes of the clearance part."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from numpy import degrees, pi, radians
from scipy.optimize import brentq
from scipy.stats import irwinhall

from cycloidlib import (
    DesignError,
    Drive,
    meshing,
)
from cycloidlib.geometry.plane import polar, rotate
from cycloidlib.meshing import (
    Errors,
    HertzContact,
    as_made_spaces,
    clearance,
)
from cycloidlib.meshing.article import BANDS, CASE
from cycloidlib.reducer import share_load
from scene_oracles.common import ARCMIN, ARTICLE, OPENING, between, expect_gear


def lean(theta):
    """The angle between the article's pin circle's radius and the flank's normal."""
    return np.arccos(
        np.sum(ARTICLE.flank.normal(theta) * polar(1, theta / 25), axis=-1).clip(-1, 1)
    )


def the_triangle(drawn, theta):
    drawn.expect_number("inclined by", degrees(lean(radians(theta))))


def depth_cut(equidistant, shift, phase):
    flank = ARTICLE.flank
    cut = replace(flank.path, radius=195 + shift).equidistant(phase, 13.5 + equidistant)
    return np.sum((flank.point(phase) - cut) * flank.normal(phase), axis=-1)


def cutting_small(drawn, equidistant, shift):
    phase = between(0, pi)
    depth = depth_cut(equidistant, shift, phase)
    drawn.expect_line("depth", np.column_stack([degrees(phase), depth]))
    assert bool(drawn.limit) == (shift > equidistant)


def flattest_pair(drawn, shift):
    theta = np.arange(1, 13) * pi / 13
    slides = depth_cut(0.15 + shift, shift, theta) / np.sin(lean(theta))
    assert drawn.centres("pins")[:, 1] == pytest.approx(slides, abs=0.004)


def form_wheel(drawn, dressing, feed, indexing, clamping):
    errors = Errors(
        dressing_x=dressing,
        dressing_y=feed,
        indexing=radians(indexing),
        indexing_phase=pi / 2,
        clamping_eccentricity=clamping,
        clamping_phase=pi / 4,
    )
    try:
        drawn.expect_line("edge", as_made_spaces(OPENING, errors, 400)[0])
    except DesignError:  # errors as large as a pin
        return False
    return True


def generating_wheel(drawn, crank, feed):
    edge = replace(OPENING.trochoid, radius=90 + feed).equidistant(between(0, radians(crank)), 9)
    drawn.expect_line("edge", OPENING.pose(radians(crank)).apply(edge))


LOOSE = replace(OPENING, equidistant=2.5)


def closing_the_gap(drawn, turn):
    centre = shapely.Point(rotate(LOOSE.flank.pin_centre(-pi / 3), -radians(turn)))
    gap = shapely.LinearRing(LOOSE.outline(1e-4)).distance(centre) - 9
    if abs(gap) > 0.021:
        drawn.expect_number("(?:gap|pin) is", abs(gap))
    assert bool(drawn.limit) == (gap < -0.02)


def both_gaps(drawn, theta):
    found = clearance(LOOSE, -radians(theta))
    drawn.expect_number("DF =", found.centred_gaps[0])
    outline = shapely.LinearRing(LOOSE.pose(-radians(theta)).apply(LOOSE.outline(1e-4)))
    slide = brentq(lambda s: outline.distance(shapely.Point(polar(90, -s / 90))) - 9, 0, 9)
    drawn.expect_number("DN =", slide)


def lever_arm(drawn, theta):
    (x, y), (dx, dy) = ARTICLE.flank.point(radians(theta)), ARTICLE.flank.normal(radians(theta))
    drawn.expect_number("arm is", abs(x * dy - y * dx))


def hertz_strip(drawn, force, bend):
    drawn.expect_number("p =", HertzContact(20).stress(force, 1 / (1 / 13.5 + bend / 1000)))


def magnified_errors(drawn, error, grinding, zoom):
    single = [
        ("clamping_eccentricity", "clamping_phase"),
        ("dressing_x", "dressing_y"),
        ("feed",),
        ("indexing",),
    ]
    names = [*single, sum(single, ("mandrel_runout",))][error]
    chosen = {name: getattr(CASE, name) for name in names}
    errors = Errors(**chosen, grinding=("form", "generating")[grinding])
    ideal, made = (as_made_spaces(ARTICLE, each, 14) for each in (Errors(), errors))
    drawn.expect_line("made", ideal + zoom * (made - ideal), closed=True)


def gaps_over_a_pitch(drawn, shift, crank):
    result = clearance(replace(ARTICLE, equidistant=0.375, shift=shift), radians(crank))
    angles = result.counter_clockwise.angles[:14]
    expected, shown = 187.5 * (angles - angles.min()), drawn.centres("tangential")
    # Between stored frames the values are interpolated. The plot ends at 0.8 mm.
    for pin in np.flatnonzero(expected < 0.8):
        assert shown[np.isclose(shown[:, 0], pin + 1, atol=0.01), 1] == pytest.approx(
            [expected[pin]], abs=0.008
        )
    assert float(drawn.said.split()[-1][:-2]) == pytest.approx(result.backlash / ARCMIN, abs=0.02)


def load_sharing(drawn, design, torque, crank):
    expect_gear(drawn, ARTICLE, crank)
    drive = replace(ARTICLE, equidistant=0.375, shift=(0, 0.225, -0.225)[design])
    share = share_load(drive if design else ARTICLE, torque, HertzContact(20), radians(crank))
    heights = np.array([bar[:, 1].max() for bar in drawn.lines("forces")])
    forces = np.roll(share.force, -int(crank * 26 // 360))[:15] / 1000
    assert heights == pytest.approx(forces, abs=0.03 * forces.max())
    at_work = int(re.search(r"at work: (\d+)", drawn.said)[1])
    assert np.sum(heights > heights.max() / 20) <= at_work <= np.count_nonzero(heights > 0)


def edge_load(drawn, relief, torque, crank):
    drive = Drive(24, 22, 90, 7, 4, equidistant=0.01, tip_relief=relief / 1000)
    share = share_load(drive, torque, HertzContact(20), -radians(crank))
    heights = np.array([bar[:, 1].max() for bar in drawn.lines("forces")])
    assert heights == pytest.approx(share.force[:9] / 1000, abs=0.02)
    on_corner = share.force[np.isinf(share.stress)].sum()
    assert bool(drawn.limit) == (on_corner > 5)


def relief_shape(drawn, tip, root):
    flank = Drive(12, 11, 90, 7, 4, tip_relief=tip, root_relief=root).flank
    drawn.expect_line("relieved", rotate(flank.point(between(0, 2 * pi)), -pi / 11))


@cache
def _jams(radial_clearance):
    drive = meshing.with_radial_clearance(ARTICLE, radial_clearance)
    return meshing.tolerance_study(drive, BANDS, 1000, seed=1, progress=False)


def adding_errors(drawn, count):
    x, y = drawn.lines("spread")[0].T
    assert np.trapezoid(y, x) == pytest.approx(1, abs=0.003)
    drawn.expect_number("deviation is", irwinhall(count).std() * 2)
    assert np.sqrt(np.trapezoid(x**2 * y, x)) == pytest.approx(irwinhall(count).std() * 2, rel=0.01)


def jam_or_rattle(drawn, clearance):
    study = _jams(clearance)
    drawn.expect_number("drives,", 1000 * study.jam_rate.value)
    counts, _ = np.histogram(study.backlash / ARCMIN, np.linspace(0, 13, 66))
    assert [bar[:, 1].max() for bar in drawn.lines("drives")] == pytest.approx(counts, abs=0.1)


def wandering_lag(drawn, crank):
    found = clearance(meshing.with_radial_clearance(ARTICLE, 0.15), radians(crank), CASE)
    drawn.expect_number("lags by", found.counter_clockwise.free_turn * 60 / ARCMIN)
