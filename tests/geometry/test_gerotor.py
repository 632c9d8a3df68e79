"""The pump's closed forms, against areas that shapely measures between the two outlines."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
import trimesh
from numpy import pi

from cycloidlib import DesignError, Gerotor
from cycloidlib.cad import ExportError, export
from cycloidlib.geometry.plane import polar


def random_pump(seed):
    random = np.random.default_rng(seed)
    pins, k1 = 3 + seed, random.uniform(0.35, 0.92)
    thin = Gerotor(pins, 30, 0.1, 30 * k1 / pins)
    most = min(thin.trochoid.tightest_bend("inner")[1], 30 - 3 * thin.eccentricity)
    return replace(thin, pin_radius=random.uniform(0.3, 0.95) * most)


SIX = Gerotor(6, 33.642, 14.062, 3.56)
OVERLAPPING_PINS = Gerotor(5, 30, 18, 2)
PUMPS = [SIX, *map(random_pump, range(7))]
each_pump = pytest.mark.parametrize("pump", PUMPS, ids=lambda pump: str(pump.pins))


def rotors(pump, angle, tolerance=1e-4):
    parts = zip(pump.poses(angle), (pump.inner, pump.outer), strict=True)
    return [shapely.Polygon(pose.apply(part.outline(tolerance))) for pose, part in parts]


def chambers(pump, angle):
    """The room between the rotors, cut along each pin's shortest line to the inner one."""
    inner, outer = rotors(pump, angle)
    centres = polar(
        pump.pin_circle_radius,
        pump.poses(angle)[1].rotation + 2 * pi / pump.pins * np.arange(pump.pins),
    )
    seals = [shapely.shortest_line(inner, shapely.Point(x)).coords[0] for x in centres]
    bounds = np.unwrap([np.arctan2(-x, y) for x, y in [*seals, seals[0]]])
    room = outer - inner
    sectors = [[(0, 0), *polar(1e3, np.linspace(*bounds[n : n + 2], 9))] for n in range(pump.pins)]
    return [room & shapely.Polygon(sector) for sector in sectors], np.array(seals)


@each_pump
def test_the_chambers_have_the_measured_areas(pump):
    for angle in (0, 0.4, 2.9):
        pieces, seals = chambers(pump, angle)
        assert pump.chamber_areas(angle) == pytest.approx(shapely.area(pieces), abs=0.02)
        assert pump.contact_points(angle) == pytest.approx(seals, abs=0.06)


@each_pump
def test_displacement_and_flow_are_what_the_measured_chambers_gain(pump):
    lobes, step = pump.pins - 1, 0.01
    smallest, largest = (chambers(pump, x / lobes)[0][0].area for x in (-pi, lobes * pi))
    assert pump.displacement(7) == pytest.approx(7 * lobes * (largest - smallest), rel=2e-4)
    for angle in np.array([0.3, 0.8, 1.5]) * pi / lobes:
        before, after = (shapely.area(chambers(pump, angle + x)[0]) for x in (-step, step))
        middles = (angle * lobes + 2 * pi * np.arange(pump.pins) + pi) / pump.pins
        gained = (after - before)[np.sin(middles) > 0].sum() / (2 * step)
        assert pump.flow(angle, 7) == pytest.approx(7 * gained, rel=2e-3)
    flow = pump.flow(np.linspace(0, 2 * pi, 40000, endpoint=False), 7)
    assert 2 * pi * flow.mean() == pytest.approx(pump.displacement(7), rel=1e-6)
    assert pump.ripple == pytest.approx(np.ptp(flow) / flow.mean(), abs=1e-4)


@pytest.mark.parametrize("pump", [*PUMPS, OVERLAPPING_PINS])
def test_the_rotors_turn_with_just_their_clearance(pump):
    loose = replace(pump, clearance=0.05)
    for angle in np.linspace(0, 2 * pi / (pump.pins - 1), 7):
        inner, outer = rotors(loose, angle, 1e-3)
        assert inner.is_valid and outer.is_valid and outer.contains(inner)
        assert inner.distance(outer.exterior) == pytest.approx(0.05, abs=2e-3)


@each_pump
def test_a_chamber_is_open_to_one_port_at_a_time_and_to_the_right_one(pump):
    inlet, outlet = (shapely.Polygon(curve(1e-3)) for curve in pump.ports.curves)
    assert inlet.exterior.is_ccw and outlet.exterior.is_ccw and inlet.disjoint(outlet)
    for middle in np.radians([-172, -90, -12, 0, 12, 90, 172, 180]):
        chamber = chambers(pump, (middle * pump.pins - pi) / (pump.pins - 1))[0][0]
        is_open = [(chamber & port).area > 1e-4 for port in (inlet, outlet)]
        assert is_open == [np.sin(middle) > 0.01, np.sin(middle) < -0.01], middle


def test_each_part_is_exported_as_one_body(tmp_path):
    pump = replace(SIX, bore_diameter=12, outer_diameter=64)
    inner, outer = rotors(pump, 0)
    ports = sum(shapely.Polygon(curve(1e-3)).area for curve in pump.ports.curves)
    areas = inner.area - 36 * pi, 1024 * pi - outer.area, (1024 - 36) * pi - ports
    for part, area in zip((pump.inner, pump.outer, pump.ports), areas, strict=True):
        export(part, tmp_path / "a.stl", thickness=5)
        mesh = trimesh.load_mesh(tmp_path / "a.stl")
        assert (mesh.is_watertight, mesh.body_count) == (True, 1)
        assert mesh.volume == pytest.approx(5 * area, rel=5e-4)
    for shape, words in [(pump, "one at a time"), (pump.ports, "there are 2")]:
        with pytest.raises(ExportError, match=words):
            export(shape, tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Gerotor(2, 30, 5, 2), "pins must be a whole number"),
        (lambda: Gerotor(6, 30, 5, 5), "loop.*5.00 mm.*eccentricity must be below 4.82"),
        (lambda: Gerotor(6, 30, 20, 4), "undercut.*pin_radius must be below 11.29"),
        (lambda: Gerotor(6, 30, 11, 4, clearance=0.5), "plus clearance"),
        (lambda: Gerotor(6, 30, 5, 4, clearance=-1), "clearance must be 0 or more"),
        (
            lambda: Gerotor(6, 30, 5, 4, bore_diameter=42, outer_diameter=9),
            "below 42.00.*\n.*outer",
        ),
        (lambda: Gerotor(6, 30, 5, 4, outer_diameter=66), "outer_diameter must be above 66"),
        (lambda: SIX.displacement(0), "width"),
        (lambda: Gerotor(3, 30, 23, 4).ports, "pin_radius smaller"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(DesignError, match=words):
        make()
