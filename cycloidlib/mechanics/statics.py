"""The laws of a mechanism's pins, bearings and springs, as a system for the solver.

The contacts are the pins, and then each support that has play or is not linear. A support's and a
spring's stretch are taken as linear in the moves, which is exact for a bearing at a body's centre.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from cycloidlib.geometry.plane import Complexes, Floats, to_points, unit
from cycloidlib.mechanics.arrangement import Arrangement, Touch
from cycloidlib.mechanics.beams import pin_beam
from cycloidlib.mechanics.model import Flex, Give, Mechanism, Support
from cycloidlib.mechanics.solver import Chosen, Iterate, Linearised, Start, along, total
from cycloidlib.meshing.nearest import Fit

_REFIT = 5e-5  # pin radii of travel
_DRAG = 1e-5  # of a typical force, for a step across the clearance
_ROUNDING = 1e-13  # of the pin circle's radius
# What is rigid deflects a little, or rounding would spoil its force.
_RIGID = 1e-8  # of the pin circle's radius, under a usual force
_TIGHT = 1e-7  # of a pin's deflection, for a support without play, whose shift is known more finely


class Pressing(NamedTuple):
    """What a pose has, beyond that which the solver needs."""

    touch: Touch
    rubbing: Floats  # the friction at each pin, along the tangent, for each N
    on_supports: Complexes  # the force of each on its outer body


class Laws(NamedTuple):
    """Springs in series, as a linear one and one with a power. Each field may be an array."""

    linear: Any
    coefficient: Any
    exponent: Any

    @classmethod
    def of(cls, gives: Sequence[Give]) -> Self:
        curved = [each[1:] for each in gives if each.exponent != 1]
        [(coefficient, exponent)] = curved or [(0.0, 1.0)]
        return cls(sum(x.coefficient for x in gives if x.exponent == 1), coefficient, exponent)

    def deflection(self, force: Floats) -> tuple[Floats, Floats]:
        """In mm, and how that grows with the force."""
        secant = self.coefficient * force ** (self.exponent - 1) if self.coefficient.any() else 0
        return (self.linear + secant) * force, self.linear + self.exponent * secant


@dataclass(frozen=True, eq=False)
class Statics:
    """A mechanism at some positions, each with its own load and motion.

    :param torque: on the output, in N·mm.
    :param rates: the moves' speeds, which set the way that everything rubs. At 0 nothing does.
    :param rigid: nothing deflects.
    """

    arrangement: Arrangement
    torque: Floats
    rates: Floats
    rigid: bool = False
    tolerance: float = 1e-6

    @classmethod
    def running(
        cls, mechanism: Mechanism, torque: Floats, angles: Floats, motion: Floats, **options: Any
    ) -> Self:
        """The input drives with a ``motion`` of 1, and is driven with -1. With 0 nothing rubs."""
        arrangement = Arrangement(mechanism, angles)
        way = -motion * np.sign(torque * (mechanism.output.speed - mechanism.held.speed))
        ideal = arrangement.running(np.zeros((angles.size, len(arrangement.moves))))
        return cls(arrangement, torque, way[:, None] * ideal, **options)

    @property
    def mechanism(self) -> Mechanism:
        return self.arrangement.mechanism

    @cached_property
    def unknowns(self) -> list[int]:
        return self._all_but_the_input_and(self.arrangement.turn_of(self.mechanism.frame))

    @cached_property
    def balances(self) -> list[int]:
        return self._all_but_the_input_and(self.arrangement.turn_of(self.mechanism.held))

    @property
    def rubs(self) -> Chosen:
        return np.asarray(self.rates.any(axis=1))

    @property
    def supports(self) -> tuple[Support, ...]:
        return self.mechanism.supports

    @cached_property
    def pin_give(self) -> Floats:
        """How far each pin bends for each N, in mm."""
        return np.asarray(self.arrangement.per_contact(lambda pins: pin_beam(pins).give[:, None]))

    @cached_property
    def turning(self) -> Floats:
        """The gradient of each support's outer ring's turn against its inner one."""
        return np.asarray(self._support_signs * self.arrangement.is_turn)

    @cached_property
    def dragging(self) -> Floats:
        """Each support's friction torque on its inner body, for each N."""
        return np.asarray(np.sign(self.rates @ self.turning.T) * [x.drag for x in self.supports])

    @cached_property
    def spring_arms(self) -> Floats:
        """The gradient of each spring's stretch."""
        arms = np.zeros((len(self.mechanism.springs), self.rates.shape[1]))
        for row, spring in zip(arms, self.mechanism.springs, strict=True):
            for body, arm in spring.arms:
                row[self.arrangement.turn_of(body)] += arm
        return arms

    @cached_property
    def start(self) -> Start:
        """The ideal pose, with a little force at every contact and every gap a little open."""
        arrangement, drive = self.arrangement, self.mechanism.drive
        fit, gap, approach, give, preload = self._at_rest
        # The teeth set the scale. From wider gaps, the first steps could leap over shallow ones.
        pressed = arrangement.split(give)[0].mean(axis=(1, 2))[:, None] * self._usual
        usual_gap = np.abs(np.median(arrangement.by_disc(gap), axis=-1).max(axis=-1, keepdims=True))
        room = pressed + usual_gap + np.abs(gap[:, -1:]) / 100
        room += max((each.play for each in self.supports), default=0)
        gap = np.maximum(np.pad(gap + approach, [(0, 0), (0, len(self._loose))]), room)
        force, moves = np.maximum(self._usual, preload) * room / gap, np.zeros_like(self.rates)
        usual = np.maximum(self._usual, preload / 1000)
        return Start(
            Iterate(moves, force, gap, moves),
            fit,
            usual,
            pressed,
            reach := np.where(arrangement.is_turn, drive.pin_circle_radius, 1.0),
            drag=(_DRAG * usual / room)[..., None] * np.diag(reach**2),
            stride=drive.pin_overlap_limit / 5,
            refit=_REFIT * drive.pin_radius,
            rounding=_ROUNDING * drive.pin_circle_radius,
            tolerance=self.tolerance * (1000 if self.rigid else 1),
        )

    def fit(self, moves: Floats) -> Fit:
        return self.arrangement.fit(moves)

    def take(self, chosen: Chosen, smooth: bool = False) -> Self:
        arrangement = Arrangement(self.mechanism, self.arrangement.angles[chosen])
        rates = self.rates[chosen] * (not smooth)
        return replace(self, arrangement=arrangement, torque=self.torque[chosen], rates=rates)

    def has_slipped(self, moves: Floats) -> bool:
        drive = self.mechanism.drive
        travel = np.abs(moves) * np.where(self.arrangement.is_turn, drive.disc_pitch_radius, 1)
        return not (travel < drive.eccentricity / 2).all()

    def linearise(self, moves: Floats, force: Floats, fit: Fit) -> Linearised:
        touch = self.arrangement.touch(moves, fit)
        on_pins, on_loose = np.split(force, [touch.gap.shape[1]], axis=1)
        approach, give = self._deflection(on_pins, fit)
        sliding = self.arrangement.sliding(touch)
        slip = along(sliding, self.rates)
        # Where a contact passes through the pitch point its slip changes sign. Soften that edge.
        slight = 0.01 * np.abs(slip).max(axis=-1, keepdims=True) + 1e-300
        rubbing = -self._friction * np.clip(slip / slight, -1, 1)
        push = sliding  # in place, since fresh arrays of this size are what takes the time
        push *= rubbing[..., None]
        push += touch.opening
        # A pin in a hollow is steered back as it passes along. On a convex flank the opposite
        # holds, but so weakly that leaving it out only costs a step, and keeps the matrix regular.
        steer = on_pins * np.maximum(-touch.bend, 0)
        springs = (touch.passing * steer[..., None]).swapaxes(1, 2) @ touch.passing + self._springs
        unbalance = total(on_pins, push) - along(self._springs, moves)
        unbalance[:, self.arrangement.turn_of(self.mechanism.output)] += self.torque
        held = self.hold(moves, on_loose)
        contacts: Any = touch.gap + approach, give, touch.opening, push
        if self._loose:
            contacts = tuple(map(_joined, contacts, held[:4]))
        details = Pressing(touch, rubbing, held.details)
        return Linearised._make(
            [*contacts, springs + held.springs, unbalance + held.unbalance, details]
        )

    def _deflection(self, force: Floats, fit: Fit) -> tuple[Floats, Floats]:
        """How far each pin is pressed in and bent, in mm, and how that grows with the force."""
        if self.rigid:
            give = self._rigid_give + 0 * force
            return give * force, give
        approach, give = self.arrangement.approach(force, fit)
        more, more_give = self._pin_laws.deflection(force)
        return approach + more, give + more_give

    def hold(self, moves: Floats, on_loose: Floats) -> Linearised:
        """What the supports add. Each pulls its rings back along the line of their shift."""
        stretching, loose = self._stretching, self._loose
        shift = along(_in_rows(stretching), moves).reshape(stretching.shape[:-1]) - self._misfits
        # With play, the shift is within a circle that the force widens. Written with squares, that
        # gap is smooth at the centre too, and the force there falls to nothing.
        laws = self._support_laws
        own = Laws(laws.linear[:, loose], laws.coefficient[loose], laws.exponent[loose])
        reach, soft = own.deflection(on_loose)
        reach, stiffness = reach + [self.supports[n].play / 2 for n in loose], 1 / laws.linear
        stiffness[:, loose] = on_loose / reach
        used = shift[:, loose] / reach[..., None]
        squared = (used**2).sum(axis=-1)
        # Friction moves the force's line of action sideways, by the friction's arm.
        aim = shift / (np.linalg.norm(shift, axis=-1, keepdims=True) + 1e-300)
        acting = stretching + (aim * self.dragging[..., None])[..., None] * self.turning[:, None]
        pull = stiffness[..., None] * shift
        return Linearised(
            overlap=reach * (1 - squared) / 2,
            give=soft * (1 + squared) / 2,
            opening=-total(used, stretching[:, loose]),
            push=-total(used * (1 - soft * on_loose / reach)[..., None], acting[:, loose]),
            springs=_in_rows(stiffness[..., None, None] * acting).swapaxes(1, 2)
            @ _in_rows(stretching),
            unbalance=-total(pull.reshape(len(pull), -1), _in_rows(acting)),
            details=-(pull @ [1, 1j]),
        )

    @cached_property
    def _at_rest(self) -> tuple[Fit, Floats, Floats, Floats, Floats]:
        """In the ideal pose: the fit, the gaps, their law under a usual force, and any preload."""
        moves = np.zeros_like(self.rates)
        gap = self.arrangement.touch(moves, fit := self.fit(moves)).gap
        approach, give = self._deflection(self._usual + 0 * gap, fit)
        preload = (-(gap + approach) / give).max(axis=1, keepdims=True) * (not self.rigid)
        return fit, gap, approach, give, preload

    @cached_property
    def _usual(self) -> Floats:
        """A pin's force, roughly."""
        discs = len(self.mechanism.pin_sets[0].against)
        return np.abs(self.torque)[:, None] / (4 * discs * self.mechanism.drive.disc_pitch_radius)

    def _give(self, stiffness: float | None, if_rigid: Floats) -> Floats:
        """In mm/N, as a column."""
        return 1 / stiffness + 0 * if_rigid if stiffness and not self.rigid else if_rigid

    @cached_property
    def _rigid_give(self) -> Floats:
        force = self._usual if self.rigid else np.maximum(self._usual, self._at_rest[-1])
        return np.asarray(_RIGID * self.mechanism.drive.pin_circle_radius / force)

    @cached_property
    def _pin_laws(self) -> Laws:
        """Of all that lies behind each contact."""
        per_contact = self.arrangement.per_contact
        own = Laws(*(per_contact(lambda x, n=n: Laws.of(x.gives)[n]) for n in range(3)))  # type: ignore[misc]
        return own._replace(linear=own.linear + self.pin_give)

    @cached_property
    def _support_laws(self) -> Laws:
        tight = _TIGHT * self._at_rest[3].mean(axis=1, keepdims=True)
        least = np.where([each.play for each in self.supports], self._rigid_give, tight)
        each = [Laws.of(() if self.rigid else x.springs) for x in self.supports]
        linear, coefficient, exponent = np.reshape(each, (-1, 3)).T
        return Laws(np.where(linear > 0, linear, least), coefficient, exponent)

    @cached_property
    def _support_signs(self) -> Floats:
        def across(support: Support, off: float) -> Floats:
            moved_by, height = self.arrangement.moved_by, support.height + off
            return moved_by(support.outer, height) - moved_by(support.inner, height)

        signs = [
            across(x, x.couple / 2) - across(x, -x.couple / 2) if x.couple else across(x, 0)
            for x in self.supports
        ]
        return np.reshape(signs, (-1, self.rates.shape[1]))

    @cached_property
    def _stretching(self) -> Floats:
        """The gradient of each support's shift: (positions, supports, x and y, moves)."""
        arrangement, angles = self.arrangement, self.arrangement.angles
        places = [each.centre(angles) for each in self.supports]
        point = np.reshape(places, (-1, angles.size)).T
        axes = np.moveaxis(arrangement.gradients(arrangement.centres, point, 1 + 0j * point), 0, 2)
        return np.ascontiguousarray(axes * self._support_signs[:, None])

    @cached_property
    def _misfits(self) -> Floats:
        """Each support's, as (positions, supports, x and y)."""
        angles = self.arrangement.angles
        each = [
            sum((at * unit(speed * angles) for at, speed in x.misfits), 0j * angles)
            for x in self.supports
        ]
        return to_points(np.reshape(each, (-1, angles.size)).T)

    @cached_property
    def _springs(self) -> Floats:
        """The stiffness matrix of the mechanism's springs."""
        own = [x.stiffness if isinstance(x, Flex) else 0.0 for x, _ in self.arrangement.moves]
        matrix = np.tile(np.diag(own), (len(self.rates), 1, 1))
        for spring, arms in zip(self.mechanism.springs, self.spring_arms, strict=True):
            matrix += (
                np.outer(arms, arms)
                / self._give(spring.stiffness, self._rigid_give / 10)[..., None]
            )
        return matrix

    @cached_property
    def _friction(self) -> Floats:
        return np.asarray(self.arrangement.per_contact(lambda pins: pins.rubbing))

    @cached_property
    def _loose(self) -> list[int]:
        curved = self._support_laws.coefficient
        return [n for n, each in enumerate(self.supports) if each.play or curved[n]]

    def _all_but_the_input_and(self, other: int) -> list[int]:
        held = other, self.arrangement.turn_of(self.mechanism.input)
        return [n for n in range(len(self.arrangement.moves)) if n not in held]


def _in_rows(gradient: Floats) -> Floats:
    """That of the supports, with a row for each x and each y."""
    return gradient.reshape(len(gradient), -1, gradient.shape[-1])


def _joined(of_pins: Floats, of_supports: Floats) -> Floats:
    """The contacts stay last in memory, as the arrangement has them."""
    both = of_pins.swapaxes(1, -1), of_supports.swapaxes(1, -1)
    joined = np.empty((*both[0].shape[:-1], of_pins.shape[1] + of_supports.shape[1]))
    return np.concatenate(both, axis=-1, out=joined).swapaxes(1, -1)
