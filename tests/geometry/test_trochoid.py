import numpy as np
import pytest
import sympy as sp

from cycloidlib import DesignError, Trochoid

CURVES = [(90, 4, 12 / 11), (120, 5, 15 / 16), (30, 14, 4 / 3), (30, 14, 2 / 3), (40, 100, -1)]
PHASE = np.linspace(-7, 7, 57)


def symbolic(radius, eccentricity, ratio):
    u = sp.Symbol("u")
    x = -radius * sp.sin((ratio - 1) * u) + eccentricity * sp.sin(ratio * u)
    y = radius * sp.cos((ratio - 1) * u) - eccentricity * sp.cos(ratio * u)
    return [np.transpose(sp.lambdify(u, [x.diff(u, n), y.diff(u, n)])(PHASE)) for n in range(3)]


@pytest.mark.parametrize("sizes", CURVES)
def test_closed_forms_match_symbolic_derivatives(sizes):
    curve = Trochoid(*sizes)
    point, velocity, acceleration = symbolic(*sizes)
    normal, speed = curve.normal(PHASE), np.hypot(*velocity.T)
    assert curve.point(PHASE) == pytest.approx(point)
    assert curve.speed(PHASE) == pytest.approx(speed)
    assert np.hypot(*normal.T) == pytest.approx(1)
    assert np.sum(normal * velocity, axis=1) == pytest.approx(0, abs=1e-10)
    assert curve.curvature(PHASE) == pytest.approx(np.sum(acceleration * normal, axis=1) / speed**2)
    assert curve.equidistant(PHASE, -2.5) == pytest.approx(point - 2.5 * normal)
    towards = curve.pitch_point(PHASE) - point
    assert towards / np.hypot(*towards.T)[:, None] == pytest.approx(normal)


@pytest.mark.parametrize("sizes", CURVES)
@pytest.mark.parametrize(("side", "sign"), [("inner", 1), ("outer", -1)])
def test_tightest_bend_is_what_a_search_finds(sizes, side, sign):
    curve = Trochoid(*sizes)
    searched = max((sign * curve.curvature(np.linspace(0, np.pi, 20001))).max(), 0)
    assert 1 / curve.tightest_bend(side)[1] == pytest.approx(searched, rel=1e-6)


@pytest.mark.parametrize(("inside", "family"), [(False, "epi"), (True, "hypo")])
@pytest.mark.parametrize(("arm", "shape"), [(5, "curtate"), (10, "common"), (17, "prolate")])
def test_a_rolling_circle_gives_each_family(inside, family, arm, shape):
    curve = Trochoid.from_rolling(50, 10, arm, inside=inside)
    assert curve.kind == f"{shape} {family}trochoid"
    assert curve.curtate_ratio == pytest.approx(arm / 10)
    assert curve.point(10 * np.pi) == pytest.approx(curve.point(0))


def test_a_singular_curve_can_be_drawn_without_warnings(recwarn):
    cycloid = Trochoid.from_rolling(40, 10, 10)
    assert np.isfinite(cycloid.point(PHASE)).all()
    assert np.isnan(cycloid.normal(0)).all()
    assert cycloid.tightest_bend("inner") == (0, 0)
    assert not recwarn


@pytest.mark.parametrize("sizes", [(0, 1, 2), (1, np.nan, 2), (1, 1, 1), (1, 1, 0), ("9", 1, 2)])
def test_meaningless_sizes_are_refused(sizes):
    with pytest.raises(DesignError):
        Trochoid(*sizes)
