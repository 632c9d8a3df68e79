"""The chamber of a Wankel engine or pump: the outer equidistant of an epitrochoid."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

from numpy.typing import ArrayLike

from cycloidlib.geometry.errors import (
    DesignError,
    require_count,
    require_finite,
    require_length,
    upper_limit,
)
from cycloidlib.geometry.plane import Floats, repeat_half_lobe
from cycloidlib.geometry.sampling import sample_curve
from cycloidlib.geometry.trochoid import Trochoid


@dataclass(frozen=True)
class Chamber:
    r"""The bore that the round apex seals of a rotor stay in touch with.

    It is centred on the origin with a waist on +y, and has one lobe fewer than the rotor has
    apexes. In Litvin and Feng's symbols $m_{21} = N/(N - 1)$, $r_1 = Ne$ and $\lambda = a/r_1$.
    An impossible design raises :class:`DesignError`.

    :param radius: $a$, from the rotor's centre to the centre of a seal's tip, in mm. Above $Ne$.
    :param eccentricity: $e$, the shaft's throw, in mm.
    :param seal_radius: $\rho$, of a seal's tip, in mm. From 0, a sharp apex, to :attr:`seal_limit`.
    :param apexes: $N$, at least 2.

    >>> chamber = Chamber(radius=105, eccentricity=15)
    >>> round(chamber.seal_limit, 2), round(chamber.tool_limit, 2)
    (120.0, 87.14)
    """

    radius: float
    eccentricity: float
    seal_radius: float = 0.0
    apexes: int = 3

    def __post_init__(self) -> None:
        checked = {
            "radius": require_length("radius", self.radius),
            "eccentricity": require_length("eccentricity", self.eccentricity),
            "seal_radius": require_finite("seal_radius", self.seal_radius),
            "apexes": require_count("apexes", self.apexes, 2),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.seal_radius < 0:
            raise DesignError(
                f"seal_radius must be at least 0 mm, not {self.seal_radius:g}. "
                "For a part that runs inside its pins, use Drive."
            )
        looping = self.radius / self.apexes
        if self.eccentricity >= looping * (1 - 1e-12):
            raise DesignError(
                f"An eccentricity of {self.eccentricity:g} mm puts a cusp or a loop in the seals' "
                f"path: eccentricity must be below {upper_limit(looping)}, or the radius larger."
            )
        if self.seal_radius >= self.seal_limit * (1 - 1e-12):
            raise DesignError(
                f"Seals of radius {self.seal_radius:g} mm undercut the waist: seal_radius "
                f"must be below {upper_limit(self.seal_limit)}, or the eccentricity smaller."
            )

    @cached_property
    def trochoid(self) -> Trochoid:
        """The path of a seal's centre."""
        return Trochoid(self.radius, self.eccentricity, self.apexes / (self.apexes - 1))

    @property
    def seal_limit(self) -> float:
        """The seal radius at which the waist turns singular, in mm; infinite if there is none.

        This is Litvin and Feng's eq. 63 as corrected: a seal must be *smaller* than it.
        """
        return self.trochoid.tightest_bend("outer")[1]

    @property
    def tool_limit(self) -> float:
        r"""The radius of the largest round tool that can finish the bore, in mm.

        It is the bore's smallest radius of curvature. Litvin and Feng's eq. 75 takes the one on the
        long axis, which is too large whenever $\lambda < (m_{21} + 1)/(2 - m_{21})$.
        """
        return self.trochoid.tightest_bend("inner")[1] + self.seal_radius

    def point(self, phase: ArrayLike) -> Floats:
        """The wall's points, in mm. The phase is 0 at a waist and grows by 2π with each lobe."""
        return self.trochoid.equidistant(phase, -self.seal_radius)

    def outline(self, tolerance: float = 1e-3) -> Floats:
        """The wall, as an (n, 2) array, counter-clockwise, with the first point not repeated.

        No chord strays more than ``tolerance`` mm from the true curve.
        """
        return self._equidistant(-self.seal_radius, tolerance)

    def tool_path(self, tool_radius: float, tolerance: float = 1e-3) -> Floats:
        """The centre's path for a tool that cuts the wall (eqs. 73, 74), like :meth:`outline`."""
        if require_length("tool_radius", tool_radius) >= self.tool_limit * (1 - 1e-12):
            raise DesignError(
                f"A tool of radius {tool_radius:g} mm gouges the wall: "
                f"tool_radius must be below {upper_limit(self.tool_limit)}."
            )
        return self._equidistant(tool_radius - self.seal_radius, tolerance)

    def _equidistant(self, distance: float, tolerance: float) -> Floats:
        curve = partial(self.trochoid.equidistant, distance=distance)
        return repeat_half_lobe(sample_curve(curve, 0, math.pi, tolerance), self.apexes - 1)
