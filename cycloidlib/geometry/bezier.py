"""Plane Bézier curves, and two ways to make one continue another curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BPoly

from cycloidlib.geometry.errors import DesignError, require_finite, require_length
from cycloidlib.geometry.plane import Floats, rotate, to_complex


@dataclass(frozen=True, eq=False, init=False)
class Bezier:
    r"""The curve of $n + 1$ control points $P_i$, for $0 \le w \le 1$ (Lai and Lyu's eq. 12).

    $$P(w) = \sum_{i=0}^{n} \binom{n}{i} w^i (1 - w)^{n - i} P_i$$

    Every method takes a parameter of any shape.

    :param control: two or more points, in mm.

    >>> arch = Bezier([(0, 0), (1, 2), (2, 0)])
    >>> arch.point(0.5).tolist(), float(arch.curvature(0.5))
    ([1.0, 1.0], -2.0)
    """

    control: Floats

    def __init__(self, control: ArrayLike) -> None:
        points = np.array(control, dtype=float)
        if points.shape[1:] != (2,) or len(points) < 2 or not np.isfinite(points).all():
            raise DesignError(
                f"A Bézier curve needs two or more finite (x, y) points, not {points.tolist()}."
            )
        points.flags.writeable = False
        object.__setattr__(self, "control", points)

    def point(self, parameter: ArrayLike) -> Floats:
        """The curve's points, in mm."""
        return self._evaluate(parameter, 0)

    def tangent(self, parameter: ArrayLike) -> Floats:
        """The unit tangent in the direction of travel; NaN where the curve stops."""
        velocity = self._evaluate(parameter, 1)
        with np.errstate(invalid="ignore"):
            return np.asarray(velocity / np.linalg.norm(velocity, axis=-1, keepdims=True))

    def curvature(self, parameter: ArrayLike) -> Floats:
        """Curvature in 1/mm, positive where the curve turns left; NaN where it stops."""
        velocity, acceleration = (to_complex(self._evaluate(parameter, n)) for n in (1, 2))
        with np.errstate(invalid="ignore"):
            return np.asarray((np.conj(velocity) * acceleration).imag / np.abs(velocity) ** 3)

    @cached_property
    def _polynomials(self) -> list[BPoly]:
        curve = BPoly(self.control[:, None, :], [0, 1])
        return [curve, curve.derivative(1), curve.derivative(2)]

    def _evaluate(self, parameter: ArrayLike, derivative: int) -> Floats:
        return np.asarray(self._polynomials[derivative](np.asarray(parameter, dtype=float)))


def interpolating_cubic(reference: ArrayLike) -> Bezier:
    r"""The cubic from $q_1$ to $q_2$ that $q_0$ and $q_3$ steer (Lai and Lyu's eqs. 14 and 15).

    Its handles continue the chords $q_0 q_1$ and $q_3 q_2$. Together they are as long as
    $q_1 q_2$, and the shorter chord gets the longer handle.

    :param reference: the four points $q_0$ to $q_3$, in mm.

    >>> interpolating_cubic([(0, -1), (0, 0), (4, 0), (4, -3)]).control.tolist()
    [[0.0, 0.0], [0.0, 3.0], [4.0, 1.0], [4.0, 0.0]]
    """
    q = np.asarray(reference, dtype=float)
    if q.shape != (4, 2):
        raise DesignError(f"Interpolation needs four (x, y) points, not {q.tolist()}.")
    chords = np.diff(q, axis=0)
    before, span, after = (
        require_length(f"The distance from q{i} to q{i + 1}", float(np.hypot(*chord)))
        for i, chord in enumerate(chords)
    )
    scale = span / (before + after)
    leaving, arriving = scale * after * chords[0] / before, scale * before * chords[2] / after
    return Bezier([q[1], q[1] + leaving, q[2] - arriving, q[2]])


def osculating_controls(point: Floats, tangent: Floats, curvature: float, step: float) -> Floats:
    r"""The first three control points of a quintic that starts with a given tangent and curvature.

    With $h$ the step, $\mathbf t$ the unit tangent and $\mathbf n$ the normal on its left,

    $$P_1 = P_0 + h\,\mathbf t,\qquad P_2 = P_0 + 2h\,\mathbf t + \tfrac54 h^2\kappa\,\mathbf n.$$

    :param curvature: $\kappa$, in 1/mm, positive for a left turn.
    :param step: $h$, in mm, above 0.

    >>> osculating_controls(np.zeros(2), np.array([1, 0]), 0.2, 2).tolist()
    [[0.0, 0.0], [2.0, 0.0], [4.0, 1.0]]
    """
    ahead = require_length("step", step) * tangent
    aside = 1.25 * step * require_finite("curvature", curvature) * rotate(ahead, np.pi / 2)
    return np.array([point, point + ahead, point + 2 * ahead + aside])
