"""What a machine is: bodies, and the pin sets, bearings and springs between them, as plain data.

One number, the machine's *angle*, gives every body's ideal pose. Points are complex numbers from
the main axis, heights run along that axis, and lengths are in mm.
"""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Complexes, to_complex, unit
from cycloidlib.mechanics.materials import MATERIALS, Material, hertz_contact
from cycloidlib.mechanics.members import Seat
from cycloidlib.mechanics.rolling import Race
from cycloidlib.meshing.factors import Errors
from cycloidlib.meshing.springs import HertzContact, LinearSprings


@dataclass(frozen=True, eq=False)
class Body:
    """A rigid part, which turns about its centre while that goes round the main axis."""

    name: str
    speed: float = 0.0  # its turn for each radian of the machine's angle
    _: KW_ONLY
    orbit: complex = 0j  # its centre at angle 0
    orbit_speed: float = 0.0
    floats: bool = False  # it may shift on its bearings; any other keeps to its ideal centre
    height: float = 0.0  # of its middle
    material: Material = MATERIALS["steel"]

    def centre(self, angle: ArrayLike) -> Complexes:
        """In its ideal pose."""
        return self.orbit * unit(np.multiply(self.orbit_speed, angle))


@dataclass(frozen=True, eq=False)
class Flex:
    """A further way in which a body may move, whose size changes along the axis.

    It is a shift in any direction, or a turn. A tilt is one, and so is a shaft's bending mode.
    """

    name: str
    body: Body
    heights: tuple[float, ...]
    shape: tuple[float, ...]  # at those heights, and straight between them
    stiffness: float = 0.0
    turns: bool = False

    def at(self, height: float) -> float:
        return float(np.interp(height, self.heights, self.shape))


class Give(NamedTuple):
    """One of several springs in series. It deflects by ``coefficient * force**exponent``."""

    name: str
    coefficient: float
    exponent: float = 1.0


@dataclass(frozen=True)
class Teeth:
    """The outline that a wheel of pins meets on each of several bodies."""

    drive: Drive
    leads: tuple[float, ...]  # how far each body's orbit is ahead of +y, at angle 0
    errors: tuple[Errors, ...]


@dataclass(frozen=True)
class RoundHoles:
    """A hole for each pin in each of several bodies. All is as made, with any errors."""

    holes: tuple[complex, ...]  # from the body's centre
    pins: tuple[complex, ...]
    pin_radius: float
    slack: float  # a hole's radius less its pin's


@dataclass(frozen=True, kw_only=True)
class PinSet:
    """Round pins on one body, which press on others.

    Their ``support`` is ``"backed"`` along their length, ``"resting"`` on both ends, or clamped at
    ``"one_end"``, the upper, or at ``"both_ends"``.
    """

    name: str
    on: Body
    against: tuple[Body, ...]
    shape: Teeth | RoundHoles
    count: int
    diameter: float  # over any roller
    width: float  # of each contact
    given_law: HertzContact | LinearSprings | None = None  # in place of the materials' own
    material: Material = MATERIALS["steel"]
    friction: float = 0.0
    roller_bore: float | None = None
    support: str = "backed"
    span: float = 0.0  # their free length, from height 0 up
    rise: float = 0.0  # of all those heights, for a second mesh further up the same discs
    seats: tuple[Seat | None, Seat] | None = None  # the lower and the upper; None is rigid
    gives: tuple[Give, ...] = ()  # behind each contact, beside the pin's own bending
    roller: "Support | None" = None  # where that is a rolling bearing

    @cached_property
    def hertz(self) -> HertzContact:
        """The contact between its material and the discs'."""
        return hertz_contact(self.width, self.against[0].material, self.material)

    @property
    def law(self) -> HertzContact | LinearSprings:
        """How a contact deflects."""
        return self.given_law or self.hertz

    def centres(self, angle: float) -> Complexes:
        """In the machine's ideal pose."""
        shape = self.shape
        own = to_complex(shape.drive.pin_centres) if isinstance(shape, Teeth) else shape.pins
        return self.on.centre(angle) + np.multiply(own, unit(self.on.speed * angle))

    @property
    def core(self) -> float:
        """The diameter of the pin itself."""
        return self.roller_bore or self.diameter

    @property
    def sliding(self) -> float:
        """About how far a disc moves over each pin, for each radian of the machine's angle."""
        disc = self.against[0]
        if isinstance(self.shape, Teeth):
            return abs(disc.speed - self.on.speed) * self.shape.drive.pin_circle_radius
        return abs(disc.orbit * (disc.orbit_speed - self.on.speed))

    @property
    def rubbing(self) -> float:
        """The friction that a contact feels. A roller rubs at its bore, with a shorter arm."""
        return self.friction * self.core / self.diameter


@dataclass(frozen=True, eq=False, kw_only=True)
class Support:
    """One bearing between two bodies, or several side by side that share a force equally."""

    kind: str  # supports of one kind are rated together
    place: str  # those at one place are one bearing
    inner: Body
    outer: Body
    at: complex = 0j  # from the inner body's centre, at angle 0
    height: float = 0.0
    play: float = 0.0
    stiffness: float | None = None  # in N/mm; None is rigid
    drag: float = 0.0  # its friction torque for each N
    race: Race = field(default_factory=Race)
    side_by_side: int = 1
    gives: tuple[Give, ...] = ()  # in series with the stiffness
    #: If not 0, this is the resistance to tilt of the bearing at the same place: two opposed
    #: forces, this far apart.
    couple: float = 0.0
    #: How far its inner ring is made to lie from its outer: vectors at angle 0, with their speeds.
    misfits: tuple[tuple[complex, float], ...] = ()

    def centre(self, angle: ArrayLike) -> Complexes:
        """In the machine's ideal pose."""
        return self.inner.centre(angle) + self.at * unit(np.multiply(self.inner.speed, angle))

    @property
    def springs(self) -> tuple[Give, ...]:
        """All that deflects."""
        own = [Give(self.kind, 1 / self.stiffness)] if self.stiffness else []
        return (*own, *self.gives)


@dataclass(frozen=True)
class Spring:
    """A spring that turns stretch: a coupling, a shaft, or a pair of gears."""

    arms: tuple[tuple[Body, float], ...]  # its stretch for each body's turn, in mm per radian
    stiffness: float | None = None  # in N/mm; None is rigid
    name: str = "coupling"


@dataclass(frozen=True, kw_only=True)
class Mechanism:
    """A whole machine, seen from the one body whose speed is 0.

    Every pin set presses on the same number of bodies, its *discs*.
    """

    bodies: tuple[Body, ...]
    input: Body
    output: Body
    held: Body
    pin_sets: tuple[PinSet, ...]
    supports: tuple[Support, ...] = ()
    springs: tuple[Spring, ...] = ()
    flexes: tuple[Flex, ...] = ()
    #: Parts that the whole torque of the input, the output or the held body twists, in rad/N·mm.
    windups: tuple[tuple[Body, Give], ...] = ()

    @property
    def frame(self) -> Body:
        """The body that it is seen from."""
        return next(body for body in self.bodies if body.speed == 0)

    @property
    def ratio(self) -> float:
        """Turns of the input for each turn of the output, with its sign."""
        return (self.input.speed - self.held.speed) / (self.output.speed - self.held.speed)

    @property
    def carrier(self) -> Body:
        """Whichever of the output and the held body is not the frame."""
        return self.output if self.held is self.frame else self.held

    def torque_on(self, body: Body) -> float:
        """The size of its torque over the output's, without friction."""
        return abs({self.input: 1 / self.ratio, self.output: 1}.get(body, 1 - 1 / self.ratio))

    @property
    def drive(self) -> Drive:
        """The first teeth, whose size sets the scale."""
        return next(x.shape.drive for x in self.pin_sets if isinstance(x.shape, Teeth))

    @cached_property
    def slices(self) -> dict[str, slice]:
        """Where each set's pins stand, in a row of all the pins that one disc meets."""
        ends = [0]
        for pins in self.pin_sets:
            ends.append(ends[-1] + pins.count)
        return {pins.name: slice(*ends[n : n + 2]) for n, pins in enumerate(self.pin_sets)}
