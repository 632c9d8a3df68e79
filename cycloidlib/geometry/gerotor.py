"""A gerotor pump: a drive's disc and its pinless ring, each turning on a fixed axis."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ellipeinc

from cycloidlib.geometry.envelope import swept_outline
from cycloidlib.geometry.errors import (
    DesignError,
    lower_limit,
    require_count,
    require_length,
    require_not_negative,
    upper_limit,
)
from cycloidlib.geometry.flank import Flank, largest_eccentricity
from cycloidlib.geometry.plane import Floats, Pose, polar, polar_angle, repeat_half_lobe, rotate
from cycloidlib.geometry.sampling import sample_curve
from cycloidlib.geometry.trochoid import Trochoid


@dataclass(frozen=True)
class Plate:
    """A flat part of a pump about its own axis, ready for :func:`~cycloidlib.cad.export`."""

    #: Its layer in a file.
    name: str
    #: Each gives a closed, counter-clockwise outline for a tolerance.
    curves: tuple[Callable[[float], Floats], ...]
    #: The radius of a round plate in which the curves are holes. If None, the curve is its edge.
    rim: float | None = None
    #: The height of the shaft's hole above the axis, and its radius.
    bore: tuple[float, float] | None = None

    def outline(self, tolerance: float = 1e-3) -> Floats:
        """The first curve, with no chord more than ``tolerance`` mm from the true one."""
        return self.curves[0](tolerance)


@dataclass(frozen=True)
class Gerotor:
    """An inner rotor with one tooth fewer than the outer one has pins.

    The outer rotor's axis is the origin, and the inner one's is at (0, e). When they turn
    counter-clockwise, the chambers grow on the left. An *angle* is the inner rotor's, and at 0 a
    pin on +y fills a root. Areas and flows are those without clearance, so nothing leaks. An
    impossible design raises :class:`DesignError`.

    :param pins: $N$, at least 3. They are only arcs, so their circles may overlap.
    :param pin_circle_radius: $R$, in mm.
    :param pin_radius: $r$, in mm.
    :param eccentricity: $e$, between the axes, in mm.
    :param clearance: taken off the inner rotor all round, in mm.
    :param bore_diameter: of the shaft's hole, in mm.
    :param outer_diameter: of the outer rotor, in mm. By default it leaves a wall of $2e$.

    >>> pump = Gerotor(pins=6, pin_circle_radius=33.642, pin_radius=14.062, eccentricity=3.56)
    >>> round(pump.displacement(width=16.46)), round(pump.ripple, 4)
    (13997, 0.0981)
    """

    pins: int
    pin_circle_radius: float
    pin_radius: float
    eccentricity: float
    _: KW_ONLY
    clearance: float = 0.0
    bore_diameter: float | None = None
    outer_diameter: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "pins", require_count("pins", self.pins, 3))
        for name in ("pin_circle_radius", "pin_radius", "eccentricity"):
            object.__setattr__(self, name, require_length(name, getattr(self, name)))
        require_not_negative("clearance", self.clearance)
        self._require_teeth()
        faults, most = [], 2 * (self._inner_root - self.clearance)
        bore, outer, least = self.bore_diameter, self.outer_diameter, 2 * self.opening_radius
        if bore is not None and require_length("bore_diameter", bore) >= most:
            faults.append(
                "The bore breaks through the roots: bore_diameter must be below "
                f"{upper_limit(most)}."
            )
        if outer is not None and require_length("outer_diameter", outer) <= least:
            faults.append(
                "The chambers break out of the outer rotor: outer_diameter must be above "
                f"{lower_limit(least)}."
            )
        if faults:
            raise DesignError("\n".join(faults))

    @cached_property
    def trochoid(self) -> Trochoid:
        """The path of a pin's centre, seen from the inner rotor."""
        return Trochoid(self.pin_circle_radius, self.eccentricity, self.pins / (self.pins - 1))

    @property
    def opening_radius(self) -> float:
        """$R - r + 2e$: the circle that holds all the chambers, in mm."""
        return self.pin_circle_radius - self.pin_radius + 2 * self.eccentricity

    @property
    def inner(self) -> Plate:
        """The inner rotor, with a root on +y."""
        bore = (0.0, self.bore_diameter / 2) if self.bore_diameter else None
        return Plate("INNER_ROTOR", (partial(self._teeth, self.clearance),), bore=bore)

    @property
    def outer(self) -> Plate:
        """The outer rotor, with a pin on +y. Its outline is that of its opening."""
        opening = partial(swept_outline, self.trochoid, self.pin_radius)
        return Plate("OUTER_ROTOR", (opening,), self._rim)

    @property
    def ports(self) -> Plate:
        """The side plate, about the outer rotor's axis. Its curves are the left and right kidney.

        A kidney lies between the two rotors' root circles. It ends at the seals of the largest and
        the smallest chamber, so a chamber leaves one port just as it meets the other.
        """
        throw, half_pitch = self.eccentricity, math.pi / self.pins
        start, stop = polar_angle(self._contact(np.array([half_pitch, math.pi - half_pitch])))
        strays = -polar_angle(self._contact(np.linspace(0, half_pitch, 200))).min()
        if start <= strays or self._inner_root <= throw:
            raise DesignError(
                "With pins this thick, no ports can keep the inlet from the outlet: make "
                "pin_radius smaller."
            )

        def on_inner_root(angle: Floats) -> Floats:
            across = np.sqrt(self._inner_root**2 - (throw * np.sin(angle)) ** 2)
            return polar(throw * np.cos(angle) + across, angle)

        def kidney(first: float, last: float, tolerance: float) -> Floats:
            outside = sample_curve(partial(polar, self.opening_radius), first, last, tolerance)
            return np.concatenate([outside, sample_curve(on_inner_root, last, first, tolerance)])

        curves = partial(kidney, start, stop), partial(kidney, -stop, -start)
        bore = (throw, self.bore_diameter / 2) if self.bore_diameter else None
        return Plate("PORTS", curves, self._rim, bore)

    def poses(self, angle: ArrayLike) -> tuple[Pose, Pose]:
        """The inner and the outer rotor, when the inner one has turned by ``angle``."""
        turn = np.asarray(angle, dtype=float)
        inner = Pose(np.array([0, self.eccentricity]), turn)
        return inner, Pose(np.zeros(2), turn / self.trochoid.ratio)

    def contact_points(self, angle: ArrayLike) -> Floats:
        """The seal on each pin, in mm. The pins are on the last axis but one."""
        return self._contact(self._pin_angles(angle))

    def chamber_areas(self, angle: ArrayLike) -> Floats:
        r"""The area between each pin's seal and the next one's, in mm², on a new last axis.

        With $\rho$ from the pitch point to a seal, a chamber grows by half the difference of its
        two $\rho^2$ for each radian between the rotors. That integrates to elliptic integrals.
        """
        behind = self._pin_angles(angle)
        growth = self._swept(behind + 2 * math.pi / self.pins) - self._swept(behind)
        return np.asarray(growth - growth.mean(axis=-1, keepdims=True) + self._mean_area)

    def displacement(self, width: float) -> float:
        """The volume that one turn of the inner rotor moves, in mm³, for a width in mm.

        The book's chapter on the gerotor derives it, and holds it against Colbourne's table.
        """
        ends = np.array([[0], [math.pi]]) + np.array([-1, 1]) * math.pi / self.pins
        smallest, largest = np.diff(self._swept(ends)).flat
        return float(require_length("width", width) * (self.pins - 1) * (largest - smallest))

    def flow(self, angle: ArrayLike, width: float) -> Floats:
        r"""The flow in mm³ for a radian of the inner rotor: $b\,(\rho_f^2 - \rho_n^2)/2N$.

        Those are the distances to the seals that are farthest from the pitch point and nearest.
        """
        half_pitch, turn = math.pi / self.pins, self.poses(angle)[1].rotation
        near, far = ((turn - x + half_pitch) % (2 * half_pitch) - half_pitch for x in (0, math.pi))
        squares = self._to_seal(math.pi + far) ** 2 - self._to_seal(near) ** 2
        return np.asarray(require_length("width", width) * squares / (2 * self.pins))

    @property
    def ripple(self) -> float:
        """The flow's range over its mean, as a fraction."""
        flow = self.flow(np.linspace(0, math.pi / (self.pins - 1), 2001), 1)
        return float(np.ptp(flow) / self.displacement(1) * 2 * math.pi)

    def _require_teeth(self) -> None:
        circle, cut = self.pin_circle_radius, self.pin_radius + self.clearance
        name = "pin_radius plus clearance" if self.clearance else "pin_radius"
        looping = circle / self.pins * (1 - 1e-9)
        if self.eccentricity < looping:
            most = Flank(self.trochoid, 0, self.pins - 1).undercut_offset
            if cut >= most * (1 - 1e-12):
                raise DesignError(
                    f"The pins undercut the inner rotor: {name} must be below "
                    f"{upper_limit(most)}, or the eccentricity smaller."
                )
            return
        if most := largest_eccentricity(circle, self.pins, self.pins - 1, cut, looping):
            way = f"eccentricity must be below {upper_limit(most)}"
        else:
            way = f"make both eccentricity and {name} smaller"
        raise DesignError(
            f"An eccentricity of {self.eccentricity:g} mm makes the pins' path loop. That begins "
            f"at {looping:.2f} mm, and the pins undercut sooner: {way}."
        )

    @property
    def _inner_root(self) -> float:
        return self.pin_circle_radius - self.pin_radius - self.eccentricity

    @property
    def _rim(self) -> float:
        return (self.outer_diameter or 2 * self.opening_radius + 4 * self.eccentricity) / 2

    @cached_property
    def _mean_area(self) -> float:
        """The chambers always share the same room."""
        tolerance = max(1e-7 * self.eccentricity, 1e-7)
        outlines = self.outer.outline(tolerance), self._teeth(0, tolerance)
        outer, inner = (np.vdot(rotate(x, math.pi / 2), np.roll(x, -1, 0)) / 2 for x in outlines)
        return float(outer - inner) / self.pins

    def _teeth(self, clearance: float, tolerance: float) -> Floats:
        flank = Flank(self.trochoid, self.pin_radius + clearance, self.pins - 1)
        return repeat_half_lobe(sample_curve(flank.point, 0, math.pi, tolerance), self.pins - 1)

    def _pin_angles(self, angle: ArrayLike) -> Floats:
        turn = self.poses(angle)[1].rotation
        return turn[..., None] + 2 * math.pi / self.pins * np.arange(self.pins)

    def _to_seal(self, pin_angle: Floats) -> Floats:
        """From the pitch point. It is negative if that point is inside the pin."""
        centre = self.pin_circle_radius * np.exp(1j * pin_angle)
        return np.asarray(np.abs(centre - self.pins * self.eccentricity) - self.pin_radius)

    def _contact(self, pin_angle: Floats) -> Floats:
        pitch_point, reach = np.array([0, self.pins * self.eccentricity]), self._to_seal(pin_angle)
        share = (reach / (reach + self.pin_radius))[..., None]
        return np.asarray(
            pitch_point + share * (polar(self.pin_circle_radius, pin_angle) - pitch_point)
        )

    def _swept(self, pin_angle: Floats) -> Floats:
        """The area that the line to a seal has swept, but for a constant."""
        circle, pin, pitch = self.pin_circle_radius, self.pin_radius, self.pins * self.eccentricity
        modulus = 4 * circle * pitch / (circle + pitch) ** 2
        of_distance = 2 * (circle + pitch) * ellipeinc((pin_angle - math.pi) / 2, modulus)
        of_square = (circle**2 + pitch**2) * pin_angle - 2 * circle * pitch * np.sin(pin_angle)
        integral = of_square - 2 * pin * of_distance + pin**2 * pin_angle
        return np.asarray(integral / (2 * (self.pins - 1)))
