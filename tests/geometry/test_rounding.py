import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from cycloidlib import DesignError, Drive
from cycloidlib.geometry.rounding import height_above_flank, interference, join_phase, tip_curve

DISC = Drive(22, 20, 90, 7, 4)
RING = Drive(20, 22, 90, 7, 5)
STYLES = ["smooth", "cusp", "interpolated"]
both = pytest.mark.parametrize("sharp", [DISC, RING], ids=["disc", "ring"])


def flank_span(drive):
    return np.linalg.norm(drive.flank.point(0) - drive.flank.point(drive.flank.end))


def random_rounded(seed):
    rng = np.random.default_rng(seed)
    difference = [2, -2, 3, -3, 4, -4, 5, -5][seed % 8]
    while True:
        pins, radius = int(rng.integers(7, 45)), 10 ** rng.uniform(1, 2.5)
        pin_radius = rng.uniform(0.1, 0.9) * radius * np.sin(np.pi / pins)
        eccentricity = rng.uniform(0.2, 0.95) * radius * abs(difference) / pins
        try:
            sharp = Drive(pins, pins - difference, radius, pin_radius, eccentricity)
        except DesignError:
            continue
        return replace(sharp, tip_rounding=rng.uniform(0.02, 0.35) * flank_span(sharp))


def pins_seen_from_disc(drive, steps):
    """Every pin's centre, as x + iy, through one pitch of the crank, from the motion alone."""
    crank = np.linspace(0, 2 * np.pi / drive.pins, steps)[:, None]
    pins = 1j * drive.pin_circle_radius * np.exp(2j * np.pi * np.arange(drive.pins) / drive.pins)
    turn_back = np.exp(1j * crank * (drive.pins - drive.lobes) / drive.lobes)
    return ((pins - 1j * drive.eccentricity * np.exp(1j * crank)) * turn_back).ravel()


def pin_gaps(drive, tolerance, steps):
    centres = pins_seen_from_disc(drive, steps)
    outline = drive.outline(tolerance)
    edges = shapely.STRtree(shapely.linestrings(np.stack([outline, np.roll(outline, 1, 0)], 1)))
    points = shapely.points(centres.real, centres.imag)
    _, distance = edges.query_nearest(points, return_distance=True, all_matches=False)
    inside = shapely.contains_xy(shapely.Polygon(outline), centres.real, centres.imag)
    assert (inside == (drive.pins < drive.lobes)).all()
    return distance - drive.pin_radius


def circle_through(points):
    """The direction and the leftward curvature of three close points."""
    a, b, c = points @ [1, 1j]
    return (c - a) / abs(c - a), 2 * np.sin(np.angle((c - b) / (b - a))) / abs(c - a)


@pytest.mark.parametrize("seed", range(64))
def test_a_random_rounded_outline_is_simple_smooth_and_clear_of_the_pins(seed):
    drive = random_rounded(seed)
    tolerance = 1e-6 * drive.pin_circle_radius
    outline = drive.outline(tolerance)
    assert shapely.LinearRing(outline).is_simple and shapely.LinearRing(outline).is_ccw
    assert pin_gaps(drive, tolerance, 25).min() == pytest.approx(0, abs=tolerance)
    radii = np.hypot(*outline.T)
    assert (radii.min(), radii.max()) == pytest.approx((drive.root_radius, drive.tip_radius))

    flank, tip, near = drive.flank, drive.tip, np.array([-1, 0, 1]) * 3e-4
    assert tip.point(0) == pytest.approx(flank.point(tip.join))
    before, after = circle_through(flank.point(tip.join + near)), circle_through(tip.point(near))
    assert after[0] == pytest.approx(before[0], abs=1e-5)
    assert after[1] == pytest.approx(before[1], abs=1e-4 / drive.tip_rounding)
    radii = np.hypot(*tip.point(np.linspace(0, 1, 1000)).T)
    assert (np.sign(np.diff(radii)) == np.sign(drive.tooth_difference)).all()


@both
@pytest.mark.parametrize("style", STYLES)
def test_normal_and_curvature_describe_the_points(sharp, style):
    tip = replace(sharp, tip_rounding=2, tip_style=style).tip
    side = np.sign(sharp.tooth_difference)
    for along in (0, 0.2, 0.7, 1):
        direction, bend = circle_through(tip.point(along + np.array([-1e-4, 0, 1e-4])))
        assert tip.normal(along) @ [1, 1j] == pytest.approx(-1j * side * direction, abs=1e-6)
        assert tip.curvature(along) == pytest.approx(side * bend, abs=1e-5)
    axis = 1j * np.exp(1j * np.pi / sharp.lobes)
    assert tip.normal(1) @ [1, 1j] == pytest.approx(side * axis)
    assert np.angle(tip.point(1) @ [1, 1j] / axis) == pytest.approx(0, abs=1e-12)


@both
@pytest.mark.parametrize("style", STYLES)
def test_the_number_is_the_distance_from_the_cusp_and_only_the_crest_moves(sharp, style):
    drive = replace(sharp, tip_rounding=2.5, tip_style=style)
    cusp = sharp.flank.point(sharp.flank_end)
    assert np.linalg.norm(drive.tip.point(0) - cusp) == pytest.approx(2.5)
    if sharp is DISC:
        assert drive.tip_radius < sharp.tip_radius and drive.root_radius == sharp.root_radius
    else:
        assert drive.root_radius > sharp.root_radius and drive.tip_radius == sharp.tip_radius


@both
def test_contact_ratio_counts_the_pins_that_still_touch(sharp):
    drive = replace(sharp, tip_rounding=3)
    touching = (pin_gaps(drive, 1e-6, 301) < 2e-6).mean() * drive.pins / 2
    # A tip that shares the flank's curvature leaves the pin slowly, so the count runs high.
    assert drive.contact_ratio <= touching < drive.contact_ratio + 0.1 < sharp.contact_ratio - 0.5


@pytest.mark.parametrize(
    ("style", "handle", "tolerance"),
    [("cusp", (13.1627, 83.1061), 1e-4), ("interpolated", (12.4980, 83.1593), 4e-3)],
)
def test_the_papers_styles_give_its_best_cases(style, handle, tolerance):
    # Its tooth is the mirror image of ours, and its chord q0 q1 is not quite the tangent.
    setback = np.hypot(13.1627 - 8.5183, 83.1061 - 81.4492)
    control = replace(DISC, tip_rounding=setback, tip_style=style).tip.curve.control * [-1, 1]
    assert control[1] == pytest.approx(handle, abs=tolerance)
    assert control[3] == pytest.approx((17.0678, 80.0951), abs=1e-4)


def test_the_smooth_tip_bends_most_gently_and_cuts_deepest():
    smooth, *others = (replace(DISC, tip_rounding=4, tip_style=style) for style in STYLES)
    along = np.linspace(0, 1, 101)
    for other in others:
        assert 1.4 * smooth.tip.curvature(along).max() < other.tip.curvature(along).max()
        assert smooth.tip_radius < other.tip_radius


def test_the_smooth_tip_spaces_its_control_points_by_a_fifth_of_the_fillet():
    tip = replace(DISC, tip_rounding=4).tip
    axis = np.array([-np.sin(np.pi / 20), np.cos(np.pi / 20)])
    _, radius = np.linalg.solve(np.column_stack([axis, tip.normal(0)]), tip.point(0))
    arc = 2 * radius * np.arccos(axis @ tip.normal(0))
    assert np.linalg.norm(tip.curve.control[1] - tip.point(0)) == pytest.approx(arc / 5)


@both
@pytest.mark.parametrize("height", [-0.5, 0, 0.3])
def test_height_is_measured_along_the_normal(sharp, height):
    phase = np.linspace(0, sharp.flank_end, 12).reshape(3, 4)
    points = sharp.flank.point(phase) + height * sharp.flank.normal(phase)
    assert height_above_flank(sharp.flank, points) == pytest.approx(height, abs=1e-11)


@both
def test_a_proud_tip_is_refused_with_its_depth_and_a_size_that_works(sharp):
    setback = 0.9 * flank_span(sharp)
    with pytest.raises(DesignError, match="stands proud") as refusal:
        replace(sharp, tip_rounding=setback, tip_style="cusp")
    depth, limit = map(float, re.findall(r"([\d.]+) mm", str(refusal.value))[1:])

    curve = tip_curve(sharp.flank, join_phase(sharp.flank, setback), "cusp")
    points = curve.point(np.linspace(0, 1, 200)) @ [1, 1j] * np.exp(1j * sharp.flank.seat_angle)
    pitches = np.exp(2j * np.pi * np.arange(sharp.lobes) / sharp.lobes)
    centres = np.outer(pins_seen_from_disc(sharp, 40), pitches).ravel()
    overlap = sharp.pin_radius - np.abs(points[:, None] - centres).min()
    assert depth == pytest.approx(overlap, rel=5e-3)

    replace(sharp, tip_rounding=limit, tip_style="cusp")
    with pytest.raises(DesignError, match="stands proud"):
        replace(sharp, tip_rounding=limit + 0.02, tip_style="cusp")


@pytest.mark.parametrize("join", [0.05, 0.2, 0.4])
def test_the_deepest_point_is_found_between_the_probes(join):
    curve = tip_curve(DISC.flank, join, "cusp")
    dense = height_above_flank(DISC.flank, curve.point(np.linspace(0, 0.3, 2000))).max()
    assert interference(DISC.flank, curve) == pytest.approx(dense, abs=1e-6)


def test_the_cusp_style_cannot_round_a_hollow_flank():
    stubby = Drive(40, 35, 90, 6, 5)
    assert stubby.flank.curvature(stubby.flank_end) < 0
    with pytest.raises(DesignError, match=r"stands proud.*far smaller, or tip_style be 'smooth'"):
        replace(stubby, tip_rounding=1, tip_style="cusp")
    assert replace(stubby, tip_rounding=1).tip_radius < stubby.tip_radius


def test_a_tip_with_a_sunken_crest_is_refused():
    with pytest.raises(DesignError, match="does not rise steadily"):
        replace(RING, tip_rounding=0.99 * flank_span(RING), tip_style="interpolated")


def test_a_modified_flank_is_the_one_that_is_rounded():
    drive = replace(DISC, equidistant=0.2, shift=-0.1, tip_rounding=2)
    assert drive.tip.point(0) == pytest.approx(drive.flank.point(drive.flank_end))
    assert pin_gaps(drive, 1e-4, 20).min() > 0.2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tip_rounding": 0}, "tip_rounding must be above 0"),
        ({"tip_rounding": np.nan}, "tip_rounding must be a finite"),
        ({"tip_rounding": "2"}, "tip_rounding must be a finite"),
        ({"tip_rounding": 1e-9}, "at least 0.001 mm"),
        ({"tip_rounding": 20}, "below 13.78 mm, the distance from cusp to seat"),
        ({"tip_rounding": 1, "addendum_radius": 82}, "leave one of them out"),
        ({"tip_rounding": 1, "lobes": 21, "eccentricity": 3}, "no cusp"),
        ({"tip_rounding": 1, "lobes": 23, "eccentricity": 3}, "no cusp"),
        ({"tip_style": "round"}, "'smooth', 'cusp', 'interpolated', not 'round'"),
        ({"tip_rounding": 1, "tip_style": None}, "tip_style must be one of"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(DesignError, match=message):
        replace(DISC, **changes)
