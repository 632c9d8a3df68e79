import numpy as np
import pytest
import shapely
import sympy as sp

from cycloidlib import Chamber, DesignError

CHAMBERS = [
    Chamber(105, 15),
    Chamber(105, 15, 4),
    Chamber(60, 20, 3, apexes=2),
    Chamber(80, 9, 2, apexes=6),
    Chamber(100, 5, 10),
]


def seal_path(chamber, points=20001):
    """One seal's centre, carried round by the shaft and the rotor's slower turn."""
    shaft = np.linspace(0, 2 * np.pi * chamber.apexes, points)
    z = 1j * chamber.radius * np.exp(1j * shaft / chamber.apexes)
    z -= 1j * chamber.eccentricity * np.exp(1j * shaft)
    return np.column_stack([z.real, z.imag])


def distances(points, curve):
    tree = shapely.STRtree(shapely.linestrings(np.stack([curve[:-1], curve[1:]], axis=1)))
    return tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1]


@pytest.mark.parametrize("chamber", CHAMBERS)
@pytest.mark.parametrize("tolerance", [0.05, 1e-3])
def test_the_wall_is_one_seal_radius_outside_the_seals_path(chamber, tolerance):
    wall, path = chamber.outline(tolerance), seal_path(chamber)
    ring = shapely.LinearRing(wall)
    assert ring.is_ccw and ring.is_simple and len(np.unique(wall, axis=0)) == len(wall)
    assert distances(wall, path) == pytest.approx(chamber.seal_radius, abs=1e-5)
    gaps = distances(path[::10], np.array(ring.coords))
    assert gaps == pytest.approx(chamber.seal_radius, abs=tolerance)
    assert wall[0] == pytest.approx([0, path[0, 1] + chamber.seal_radius])
    assert chamber.point(0) == pytest.approx(wall[0])


@pytest.mark.parametrize("chamber", CHAMBERS)
def test_limits_against_symbolic_curvature(chamber):
    t, n = sp.Symbol("t"), chamber.apexes
    x, y = (chamber.radius * f(t) - chamber.eccentricity * f(n * t) for f in (sp.cos, sp.sin))
    bend = x.diff(t) * y.diff(t, 2) - y.diff(t) * x.diff(t, 2)
    curvature = sp.lambdify(t, bend / sp.sqrt(x.diff(t) ** 2 + y.diff(t) ** 2) ** 3)
    values = curvature(np.linspace(0, np.pi / (n - 1), 20001))
    assert chamber.tool_limit == pytest.approx(1 / values.max() + chamber.seal_radius)
    assert 1 / chamber.seal_limit == pytest.approx(max(-values.min(), 0))


@pytest.mark.parametrize("chamber", CHAMBERS)
def test_the_largest_tool_touches_the_wall_and_never_enters_it(chamber):
    radius = 0.999 * chamber.tool_limit
    centres = chamber.tool_path(radius, 0.05)
    wall = shapely.Polygon(chamber.outline(1e-4))
    assert shapely.contains_xy(wall, centres).all()
    gaps = shapely.distance(wall.exterior, shapely.points(centres))
    assert gaps == pytest.approx(radius, abs=1e-4)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Chamber(105, 35), "35 mm.*below 35.00 mm"),
        (lambda: Chamber(105, 15, 120), "120 mm undercut.*below 120.00 mm"),
        (lambda: Chamber(105, 15, -1), "at least 0 mm, not -1"),
        (lambda: Chamber(105, 15, apexes=1), "apexes"),
        (lambda: Chamber(np.nan, 15), "radius"),
        (lambda: Chamber(105, 15).outline(0), "tolerance"),
        (lambda: Chamber(105, 15).tool_path(93.75), "93.75 mm gouges.*below 87.14 mm"),
        (lambda: Chamber(105, 15).tool_path(-1), "tool_radius"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(DesignError, match=message):
        make()
