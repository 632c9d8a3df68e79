import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure

from cycloidlib import DesignError
from cycloidlib.display.solids import Prism, draw_solids

SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], dtype=float)
BAR = SQUARE * [3, 0.6]


def draw(prisms, **view):
    scene = draw_solids(Figure().subplots(), prisms, **({"pixels": 300} | view))
    return scene, np.asarray(scene.ax.images[0].get_array())


def colour_at(scene, image, point):
    left, right, bottom, top = scene.ax.images[0].get_extent()
    x, y = scene.project(point)
    rows, columns, _ = image.shape
    return image[
        int((y - bottom) / (top - bottom) * rows), int((x - left) / (right - left) * columns)
    ]


def test_views_from_the_front_from_above_and_rolled():
    for view, expected in [
        ({"azimuth": 0, "elevation": 0}, [1, 3]),
        ({"azimuth": 0, "elevation": np.pi / 2}, [1, 2]),
        ({"azimuth": np.pi / 2, "elevation": 0}, [2, 3]),
        ({"azimuth": 0, "elevation": 0, "roll": -np.pi / 2}, [3, -1]),
    ]:
        assert draw([Prism(SQUARE, 1)], **view)[0].project([1, 2, 3]) == pytest.approx(expected)


@pytest.mark.parametrize("elevation", [0.6, -0.4])
def test_hiding_agrees_with_rays_marched_through_two_helicoids(elevation):
    twists, centres = [2.0, -2.0], [-2, 2]
    prisms = [Prism(BAR, 5, twist=t, centre=(x, 0)) for t, x in zip(twists, centres, strict=True)]
    scene, _ = draw(prisms, azimuth=0, elevation=elevation, pixels=600)
    points = np.random.default_rng(0).uniform([-5, -3, 0], [5, 3, 5], (400, 3))
    towards = np.array([0, -np.cos(elevation), np.sin(elevation)])
    x, y, z = (points + np.linspace(0, 9, 900)[:, None, None] * towards).T
    blocked = np.zeros(len(points), dtype=bool)
    for twist, centre in zip(twists, centres, strict=True):
        own = (x - centre + 1j * y) * np.exp(-1j * twist * z / 5)
        inside = shapely.contains_xy(shapely.Polygon(BAR), own.real, own.imag)
        blocked |= (inside & (z > 0) & (z < 5)).any(axis=1)
    assert 0.2 < blocked.mean() < 0.8
    assert np.mean(scene.visible(points) == blocked) < 0.025  # those within a pixel of an edge


def test_the_nearer_solid_is_seen_in_whatever_order_they_come():
    near = Prism(SQUARE, 2, centre=(0, -3), colour="#ff0000")
    far = Prism(SQUARE[::-1], 2, colour="#0000ff")
    for prisms in ([near, far], [far, near]):
        red, _, blue, _ = colour_at(*draw(prisms, azimuth=0, elevation=0.1), (0, -4, 1))
        assert red > blue


def test_a_flat_face_has_no_seam_and_a_hole_is_open():
    scene, image = draw([Prism(SQUARE, 1, holes=[SQUARE / 4])], azimuth=0, elevation=np.pi / 2)
    assert colour_at(scene, image, (0, 0, 1))[3] == 0
    assert len(np.unique(image[20:100, 20:280].reshape(-1, 4), axis=0)) == 1


def test_a_curve_is_broken_where_it_passes_behind():
    scene, _ = draw([Prism(SQUARE, 2)], azimuth=0, elevation=0)
    scene.draw_curve([(-3, 2, 1), (3, 2, 1)], hidden=True)
    seen, hidden = (np.abs(line.get_xdata()) for line in scene.ax.lines)
    assert [np.nanmin(seen), np.nanmax(hidden)] == pytest.approx([1, 1], abs=0.04)


@pytest.mark.parametrize(
    "make",
    [
        lambda: [],
        lambda: [Prism(SQUARE, 0)],
        lambda: [Prism(SQUARE[:2], 1)],
        lambda: [Prism(SQUARE * [1, 0], 1)],
        lambda: [Prism(SQUARE, 1, twist=np.nan)],
    ],
)
def test_impossible_solids_are_refused(make):
    with pytest.raises(DesignError):
        draw(make())
