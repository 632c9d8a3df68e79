import numpy as np
import pytest
import sympy as sp

from cycloidlib import DesignError
from cycloidlib.geometry.bezier import Bezier, interpolating_cubic, osculating_controls


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_point_tangent_and_curvature_follow_de_casteljau(degree):
    control = np.random.default_rng(degree).integers(-20, 20, (degree + 1, 2))
    w = sp.Symbol("w")
    layer = [sp.Matrix(point) for point in control]
    while len(layer) > 1:
        layer = [(1 - w) * layer[i] + w * layer[i + 1] for i in range(len(layer) - 1)]
    point = layer[0].expand()
    velocity, acceleration = point.diff(w), point.diff(w, 2)
    speed = sp.sqrt(velocity.dot(velocity))
    curvature = velocity.row_join(acceleration).det() / speed**3
    exact = sp.lambdify(w, [*point, *(velocity / speed), curvature])
    curve = Bezier(control)
    for at in (0, 0.3, 0.85, 1):
        ours = [*curve.point(at), *curve.tangent(at), curve.curvature(at)]
        assert ours == pytest.approx(exact(at), abs=1e-11)


def test_parameters_of_any_shape():
    curve, grid = Bezier([(0, 0), (1, 2), (3, 1)]), np.zeros((4, 3))
    assert curve.point(grid).shape == curve.tangent(grid).shape == (4, 3, 2)
    assert curve.curvature(grid).shape == (4, 3)


def test_a_curve_that_stops_has_no_direction_there():
    curve = Bezier([(0, 0), (0, 0), (1, 1)])
    assert np.isnan([*curve.tangent(0), curve.curvature(0)]).all()


def test_the_control_points_cannot_change_under_the_curve():
    given = np.array([[0.0, 0], [2, 2]])
    curve = Bezier(given)
    given[1] = 9
    assert curve.point(1).tolist() == [2, 2]
    with pytest.raises(ValueError, match="read-only"):
        curve.control[0] = 1


def test_interpolation_shares_the_span_against_the_chords():
    # Chords of 5 and 15 about a span of 20 give handles of 15 and 5.
    curve = interpolating_cubic([(-3, -4), (0, 0), (20, 0), (32, -9)])
    assert curve.control == pytest.approx(np.array([(0, 0), (9, 12), (16, 3), (20, 0)]))


@pytest.mark.parametrize("curvature", [-0.7, 0, 0.2])
def test_a_quintic_starts_as_asked_whatever_follows(curvature):
    start = osculating_controls(np.array([3, 4]), np.array([0.6, -0.8]), curvature, 1.7)
    curve = Bezier([*start, (9, 2), (-4, 7), (1, 1)])
    assert [*curve.point(0), *curve.tangent(0)] == pytest.approx([3, 4, 0.6, -0.8])
    assert curve.curvature(0) == pytest.approx(curvature)


@pytest.mark.parametrize("control", [[], [(0, 0)], [1, 2], np.eye(3), [(0, 0), (1, np.nan)]])
def test_bad_control_points_are_refused(control):
    with pytest.raises(DesignError, match="two or more finite"):
        Bezier(control)


def test_bad_reference_points_are_refused():
    with pytest.raises(DesignError, match="four"):
        interpolating_cubic([(0, 0), (1, 1), (2, 0)])
    with pytest.raises(DesignError, match="q2 to q3 must be above 0"):
        interpolating_cubic([(0, 0), (1, 1), (2, 0), (2, 0)])
    with pytest.raises(DesignError, match="step must be above 0"):
        osculating_controls(np.zeros(2), np.array([1, 0]), 0.1, 0)
