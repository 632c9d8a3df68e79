"""A mechanism at many angles: where its pins stand, and what each move does to each gap.

A *move* is a body's turn from its ideal pose, the x or y of a floating body's shift, or the same of
a flex. Arrays of the contacts are (positions, contacts), with all the pins that the first disc
meets, then the next.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cycloidlib.geometry.plane import Complexes, Floats, unit
from cycloidlib.mechanics.model import Body, Flex, Mechanism, PinSet, RoundHoles, Teeth
from cycloidlib.meshing.assembly import Places, one_assembly
from cycloidlib.meshing.nearest import Fit, fit_circles
from cycloidlib.meshing.space import HalfSpace

X, Y, TURN = range(3)


class Touch(NamedTuple):
    """The contacts in one pose. A gradient has the moves on its last axis."""

    gap: Floats
    normal: Complexes  # from the disc to the pin
    pin: Complexes  # its centre
    bend: Floats  # the turn of the normal for each mm that the pin's centre passes along
    opening: Floats  # the gradient of the gap
    passing: Floats  # the gradient of the pin's travel along the disc


class ToothSpaces(NamedTuple):
    """The tooth space that each pin is in. Arrays are (positions, discs, pins)."""

    space: HalfSpace
    pivot: Complexes  # the disc's centre in the space's frame
    into_space: Complexes  # the turn into that frame

    def fit(self, seen: Complexes) -> Fit:
        """The circles that stand for the profile, for pins that are seen from the disc's centre."""
        fit, back = (
            fit_circles(self.space, self.pivot + seen * self.into_space),
            self.into_space.conj(),
        )
        return fit._replace(anchor=(fit.anchor - self.pivot) * back, normal=fit.normal * back)


class Arrangement:
    """What stays the same while the bodies find their balance."""

    def __init__(self, mechanism: Mechanism, angles: Floats) -> None:
        self.mechanism, self.angles = mechanism, angles
        bodies, sets = mechanism.bodies, mechanism.pin_sets
        self.moves: list[tuple[Body | Flex, int]] = [
            (x, axis) for x in bodies for axis in (X, Y, TURN) if x.floats or axis == TURN
        ]
        self.moves += [(x, a) for x in mechanism.flexes for a in ([TURN] if x.turns else [X, Y])]
        self.is_flex = np.array([isinstance(x, Flex) for x, _ in self.moves])
        self.centres = np.stack([body.centre(angles) for body in bodies], axis=-1)
        placed = [_place(pins, angles) for pins in sets]
        self.pins, self.radius = (self.join([each[n] for each in placed]) for n in (0, 1))
        self.surfaces = [each[2] for each in placed]
        self.carrier = self.per_contact(lambda pins: bodies.index(pins.on))
        self.disc = self.per_contact(lambda pins: [[bodies.index(x)] for x in pins.against])
        owners = (x.body if isinstance(x, Flex) else x for x, _ in self.moves)
        self._owner = np.array([bodies.index(body) for body in owners])
        self._axis = np.array([axis for _, axis in self.moves])
        self.is_turn = self._axis == TURN
        self._on_pin = self._spread(
            lambda pins, disc: self.moved_by(pins.on, disc.height + pins.rise)
        )
        self._on_disc = self._spread(lambda x, disc: self.moved_by(disc, disc.height + x.rise))
        #: For each contact and move: how far that carries the pin, less how far the disc.
        self.sign = np.asfortranarray(self._on_pin - self._on_disc)

    def turn_of(self, body: Body) -> int:
        """The place of a body's turn among the moves."""
        return self.moves.index((body, TURN))

    @cached_property
    def disc_moves(self) -> Any:
        """The places of each disc's three moves, or -1, and of the turn of what takes it off."""
        mechanism, places = self.mechanism, {move: n for n, move in enumerate(self.moves)}
        discs = mechanism.pin_sets[0].against
        own = [[places.get((disc, axis), -1) for axis in (X, Y, TURN)] for disc in discs]
        return np.array([[*each, self.turn_of(mechanism.carrier)] for each in own])

    def moved_by(self, body: Body, height: float) -> Floats:
        """How much of each move a body has at some height."""
        return np.array(
            [
                x.at(height) if isinstance(x, Flex) and x.body is body else float(x is body)
                for x, _ in self.moves
            ]
        )

    def flexing(self, moves: Floats, carried: Floats) -> tuple[Complexes, Floats]:
        """The shift and the turn that the flexes give to places that have so much of each move."""
        own = (carried * self.is_flex).T
        return (moves * np.take([1, 1j, 0], self._axis)) @ own, (moves * self.is_turn) @ own

    def per_contact(self, of_set: Callable[[PinSet], Any]) -> Any:
        """Spread a value of each pin set, or a column with one for each disc, over its contacts."""
        sets = self.mechanism.pin_sets
        return self.join([np.broadcast_to(of_set(x), (len(x.against), x.count)) for x in sets])

    def join(self, of_sets: list[Any]) -> Any:
        """One array of contacts, from one for each pin set that ends in (discs, pins)."""
        joined = np.concatenate(of_sets, axis=-1)
        return joined.reshape(*joined.shape[:-2], -1)

    def by_disc(self, values: Any) -> Any:
        """An array of contacts, as one that ends in (discs, pins)."""
        return values.reshape(*values.shape[:-1], len(self.mechanism.pin_sets[0].against), -1)

    def split(self, values: Any) -> list[Any]:
        """The reverse of :meth:`join`."""
        return [self.by_disc(values)[..., each] for each in self.mechanism.slices.values()]

    def by_set(self, values: Floats) -> dict[str, Floats]:
        """The sum over each pin set's contacts, by its name."""
        sums = (each.sum(axis=(1, 2)) for each in self.split(values))
        return dict(zip(self.mechanism.slices, sums, strict=True))

    def poses(self, moves: Floats) -> tuple[Complexes, Floats]:
        """Each body's centre, and its turn from the ideal pose."""
        shift = moves @ self._shifts
        return self.centres + shift, moves[:, self.is_turn & ~self.is_flex]

    def running(self, moves: Floats) -> Floats:
        """The ideal speeds of the moves, for each radian of the machine's angle."""
        bodies = self.mechanism.bodies
        velocity = (1j * self.poses(moves)[0] * [x.orbit_speed for x in bodies])[:, self._owner]
        # A flex goes round with the load, which turns with the machine's angle.
        across = np.where(self._axis == X, 1j * np.roll(moves, -1, 1), np.roll(moves, 1, 1))
        velocity = np.where(self.is_flex, 1j * across, velocity)
        spin = np.array([body.speed for body in bodies])[self._owner] * ~self.is_flex
        return np.asarray(np.choose(self._axis, [velocity.real, velocity.imag, spin]))

    def gradients(self, centres: Complexes, point: Complexes, direction: Complexes) -> Floats:
        """How fast points would travel, if each move in turn carried them.

        The first axis has their travel along the directions, and then a quarter turn from those.
        """
        about = centres[:, self._owner] * self.is_turn
        moves = np.stack([about.imag, -about.real, 0 * about.real], axis=-1) + np.eye(3)[self._axis]
        x, y, arm = direction.real, direction.imag, np.conj(point) * direction
        lines = np.array([[x, y, arm.imag], [-y, x, arm.real]]).swapaxes(1, 2)
        # The points lie last in memory, since numpy is slow over a short last axis.
        return np.asarray(moves @ lines).swapaxes(2, 3)

    def fit(self, moves: Floats) -> Fit:
        """The circles that stand for the teeth and the holes, in each disc's own frame."""
        seen = self.split(self._seen(moves)[1])
        fits = [
            each.fit(own) if isinstance(each, ToothSpaces) else each
            for each, own in zip(self.surfaces, seen, strict=True)
        ]
        return Fit(*(self.join(list(parts)) for parts in zip(*fits, strict=True)))

    def touch(self, moves: Floats, fit: Fit) -> Touch:
        """Measure each pin from its circle."""
        pin, seen, turned, centres, asides = self._seen(moves)
        distance, normal, bend = fit.measure(seen)
        normal *= turned
        gradients = self.gradients(centres, pin, normal)
        gradients *= self.sign
        # Pins and discs turn about their own axes where those have flexed to.
        for aside, (_, turns) in zip(asides, self._flexed, strict=True):
            arm = np.conj(aside) * normal
            gradients[..., turns] -= np.array([arm.imag, arm.real])[..., None] * self.sign[:, turns]
        return Touch(distance - self.radius, normal, pin, bend, *gradients)

    def approach(self, force: Floats, fit: Fit) -> tuple[Floats, Floats]:
        """How far each pin is pressed in, in mm, and how that grows with the force."""
        sizes = force, fit.relative_radius(self.radius), self.radius
        own = zip(self.mechanism.pin_sets, *map(self.split, sizes), strict=True)
        approach, give = zip(*(pins.law.approach(*each) for pins, *each in own), strict=True)
        return self.join(list(approach)), self.join(list(give))

    def sliding(self, touch: Touch) -> Floats:
        """The gradient of the disc's slide over each pin, a quarter turn from the normal."""
        return np.asarray(self._rolling - touch.passing)

    @cached_property
    def _rolling(self) -> Floats:
        return np.asfortranarray(self.radius[:, None] * self.sign * self.is_turn)

    @cached_property
    def _shifts(self) -> Complexes:
        """What each move adds to each body's centre."""
        owns = self._owner[:, None] == np.arange(len(self.mechanism.bodies))
        return np.asarray(owns * (np.take([1, 1j, 0], self._axis) * ~self.is_flex)[:, None])

    @cached_property
    def _flexed(self) -> list[tuple[Floats, Any]]:
        """What moves the pins and which of that are turns, then the same if the discs tilt."""
        sides = [self._on_pin, self._on_disc][: 1 + bool((self._on_disc * self.is_flex).any())]
        turns = (np.flatnonzero(self.is_turn & each.any(axis=0)) for each in sides)
        return list(zip(sides, turns, strict=True)) if self.mechanism.flexes else []

    def _spread(self, of_place: Callable[[PinSet, Body], Floats]) -> Floats:
        """A row for each contact, from one for each pin set at each of its discs."""
        rows = [
            np.array([of_place(x, disc) for disc in x.against]).T[..., None].repeat(x.count, -1)
            for x in self.mechanism.pin_sets
        ]
        return np.asarray(self.join(rows).T)

    def _seen(self, moves: Floats) -> tuple[Complexes, Complexes, Complexes, Complexes, Any]:
        """The pins' centres, the same seen from each disc, the discs' turns, every body's centre,
        and how far the pins and any tilting discs have flexed aside."""
        centres, turns = self.poses(moves)
        turned, flexed = unit(turns), [self.flexing(moves, each) for each, _ in self._flexed]
        pin, asides = self.pins * turned[:, self.carrier], [aside for aside, _ in flexed]
        for aside, wound in flexed[:1]:
            pin = aside + (pin * unit(wound) if wound.any() else pin)
        pin += centres[:, self.carrier]
        turned = turned[:, self.disc]
        seen = (pin - centres[:, self.disc] - sum(asides[1:])) * np.conj(turned)
        return pin, seen, turned, centres, asides


def _place(pins: PinSet, angles: Floats) -> tuple[Complexes, Floats, ToothSpaces | Fit]:
    """The pins from their own body's centre, their radii, and what they meet."""
    turned, shape = unit(pins.on.speed * angles)[:, None, None], (len(pins.against), pins.count)
    if isinstance(pins.shape, RoundHoles):
        made, spin = pins.shape, np.array([[disc.speed] for disc in pins.against])
        # A pin's centre must stay within a circle of the slack about its hole's centre.
        rim = np.array(made.holes) * unit(spin * angles[:, None, None]) - made.slack
        sizes = -1 / made.slack, made.pin_radius, -1 / (made.slack + made.pin_radius), 0.0
        fit = Fit(*np.broadcast_arrays(rim, np.complex128(1), *sizes))
        return np.array(made.pins) * turned * np.ones(shape), np.full(shape, made.pin_radius), fit
    from_disc, radius, spaces = _place_in_teeth(pins, pins.shape, angles)
    centres = np.stack([disc.centre(angles) - pins.on.centre(angles) for disc in pins.against], 1)
    spaces = spaces._replace(into_space=spaces.into_space * np.conj(turned))
    return centres[..., None] + from_disc * turned, radius * np.ones(shape), spaces


def _place_in_teeth(
    pins: PinSet, teeth: Teeth, angles: Floats
) -> tuple[Complexes, Floats, ToothSpaces]:
    """The same from each disc's centre, along the axes of the pins' own body."""
    drive, speeds = teeth.drive, [disc.orbit_speed - pins.on.speed for disc in pins.against]
    cranks = (angles[:, None] * speeds + teeth.leads)[..., None]
    made = [one_assembly(drive, errors) for errors in teeth.errors]

    def of_discs(name: str) -> Any:
        return np.array([np.ravel(getattr(each, name)) for each in made])

    places = Places.of(drive, cranks, np.arange(drive.pins))
    own = np.arange(len(made))[:, None], places.space
    generating = np.broadcast_to(of_discs("generating_radius"), places.space.shape)
    space = HalfSpace(drive, of_discs("circle_radius")[own], generating)
    spaces = ToothSpaces(space, of_discs("pivot")[own], places.from_pins * of_discs("untwist")[own])
    return of_discs("pins") - of_discs("throw") * unit(cranks), of_discs("pin_radius"), spaces
