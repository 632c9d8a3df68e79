import numpy as np
import pytest
import shapely

from cycloidlib import Chamber, DesignError, WankelRotor


def random_chambers(count):
    rng = np.random.default_rng(3)
    for _ in range(count):
        apexes = int(rng.integers(2, 9))
        eccentricity = rng.uniform(0.1, 0.97) * 100 / apexes
        largest = min(Chamber(100, eccentricity, 0, apexes).seal_limit, 60)
        yield Chamber(100, eccentricity, rng.choice([0, 0.3, 0.98]) * largest, apexes)


@pytest.mark.parametrize("chamber", [Chamber(105, 15), Chamber(105, 15, 4), *random_chambers(14)])
def test_the_rotor_stays_inside_and_every_point_of_it_meets_the_wall(chamber):
    rotor = WankelRotor(chamber)
    outline = rotor.outline(0.02)
    ring = shapely.LinearRing(outline)
    assert ring.is_ccw and ring.is_simple and len(np.unique(outline, axis=0)) == len(outline)
    wall = shapely.Polygon(chamber.outline(1e-3))
    just_outside, just_inside = wall.buffer(2e-3), wall.buffer(-0.02)
    shapely.prepare([just_outside, just_inside])
    shaft = np.linspace(0, 2 * np.pi * chamber.apexes / (chamber.apexes - 1), 4000)[:, None]
    x, y = rotor.pose(shaft).apply(outline).T
    assert shapely.contains_xy(just_outside, x, y).all()
    assert not shapely.contains_xy(just_inside, x, y).all(axis=1).any()


@pytest.mark.parametrize("seal", [0, 4])
def test_the_outline_keeps_its_tolerance_and_its_apexes(seal):
    rotor = WankelRotor(Chamber(105, 15, seal))
    coarse = rotor.outline(0.02)
    assert (
        shapely.distance(shapely.LinearRing(coarse), shapely.points(rotor.outline(1e-4))).max()
        < 0.02
    )
    for apex in rotor.seal_centres * (105 + seal) / 105:
        assert np.hypot(*(coarse - apex).T).min() < 1e-10


@pytest.mark.parametrize("chamber", [Chamber(105, 15), Chamber(105, 15, 9), Chamber(80, 9, 2, 5)])
def test_working_areas_against_the_pieces_left_between_two_polygons(chamber):
    rotor, shaft = WankelRotor(chamber), 0.7
    pose, wall = rotor.pose(shaft), shapely.Polygon(chamber.outline(1e-5))
    free = wall - shapely.Polygon(pose.apply(rotor.outline(1e-5)))
    seals = shapely.points(pose.apply(rotor.seal_centres))
    touch = shapely.get_coordinates(shapely.shortest_line(wall.exterior, seals))[::2] - pose.centre
    for face, area in enumerate(rotor.working_areas(shaft)):
        first, second = touch[face], touch[(face + 1) % chamber.apexes]
        wedge = shapely.Polygon(pose.centre + np.array([(0, 0), 9 * first, 9 * second]))
        assert (free & wedge).area == pytest.approx(area, abs=0.01)


def test_displacement_and_compression():
    assert WankelRotor(Chamber(105, 15)).displacement(80) == pytest.approx(27**0.5 * 15 * 105 * 80)
    rotor = WankelRotor(Chamber(80, 9, 2, 5))
    areas = rotor.working_areas(np.linspace(0, 10 * np.pi, 4001))[:, 0]
    assert rotor.displacement(2) == pytest.approx(2 * np.ptp(areas))
    assert rotor.compression_ratio == pytest.approx(areas.max() / areas.min())


def test_refusals():
    with pytest.raises(DesignError, match="must be a Chamber"):
        WankelRotor(105)
    with pytest.raises(DesignError, match="width"):
        WankelRotor(Chamber(105, 15)).displacement(0)
