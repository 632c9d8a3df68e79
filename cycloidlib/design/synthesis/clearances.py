"""The least clearances that a process's errors allow: for stiff parts, and for parts that give.

To first order a gap is the clearance, plus the errors along its normal, less a turn times its
lever. That gives each disc's need directly, where the exact study would have to try it out.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cycloidlib.design.synthesis.processes import Process
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Floats
from cycloidlib.mechanics.model import Give, PinSet
from cycloidlib.reducer import Machine, Reducer
from cycloidlib.reducer.description import describe

#: Of the input torque that a loss-free gearbox would need. It is our choice.
MOST_DRAG = 0.1
#: The share of builds that may drag: by default, and at the most to meet a wished backlash.
FEW_DRAG, MOST_THAT_DRAG = 0.05, 0.5
HERTZ_LOGARITHM = 7  # of a line contact's approach, which hardly varies
_JAMS = 0.002  # of the reducers, for the teeth and again for the holes; the rest of 1 % is margin
# How many builds are drawn, and how many of the likely worst are then worked out.
_RIGID_DRAW = 8000, 120
_ELASTIC_DRAW = 160


class Gaps(NamedTuple):
    """Without any clearance. The axes are builds, cases, crank angles and pins."""

    errors: Floats
    lever: Floats  # how each closes as the disc turns
    along_crank: Floats  # and as it shifts on its bearing


def least_clearances(reducer: Reducer, process: Process, seed: int = 0) -> tuple[float, float]:
    """The least equidistant, and clearance of the holes, at which under 1 % of the reducers jam."""
    random, allowed = np.random.default_rng(seed), int(_JAMS * _RIGID_DRAW[0] / reducer.disc_count)
    teeth, holes = (
        float(np.sort(_overlap(gaps, 3 * process.place).max(axis=(1, 2)))[-1 - allowed])
        for gaps in (draw(process, random, *_RIGID_DRAW) for draw in _draws(reducer))
    )
    return _rounded_up(max(teeth, holes) if reducer.second_stage else teeth, 2 * holes)


class Interference:
    """Builds of one machine by one process. Where their parts overlap they press, and rub.

    A build *drags* if that costs over ``MOST_DRAG`` of the input's torque.

    :param torque: the largest on the output, in N·m.
    """

    def __init__(self, machine: Machine, process: Process, torque: float, seed: int = 0) -> None:
        random, mechanism = np.random.default_rng(seed), describe(machine)
        self._likely, self._discs = process.likely_clearances, machine.reducer.disc_count
        self._most = 1000 * MOST_DRAG * torque / abs(machine.ratio)
        self._sets, self._is_compound = [], bool(machine.reducer.second_stage)
        for pins, draw in zip(mechanism.pin_sets, _draws(machine.reducer), strict=True):
            whole = draw(process, random, _ELASTIC_DRAW, None)
            gaps = Gaps(*(x[..., :: math.ceil(x.shape[-2] / 11), :] for x in whole))
            arm = max(pins.rubbing * pins.sliding, 1e-9)
            force = self._most / self._discs / arm  # at which the springs' stiffness matters
            gives = _give_of(pins, force / 2), _secant(mechanism.supports[0].springs, force)
            overlap = _overlap(gaps, 3 * process.place).max(axis=(1, 2))
            self._sets.append((gaps, overlap, arm, gives))

    def drags(self, clearances: tuple[float, float]) -> Floats:
        """Each build's mean drag at the input, in N·mm. Each of its discs has errors of its own."""
        found = np.zeros(_ELASTIC_DRAW)
        second = clearances[0] if self._is_compound else clearances[1] / 2
        for (gaps, overlap, arm, gives), room in zip(
            self._sets, (clearances[0], second), strict=True
        ):
            if (tight := overlap > room).any():
                forces = _pressing(gaps._replace(errors=gaps.errors[tight]), room, *gives)
                found[tight] += arm * forces.mean(axis=-1).max(axis=-1)
        return np.asarray(sum(np.roll(found, disc) for disc in range(self._discs)))

    def share_that_drags(self, clearances: tuple[float, float]) -> float:
        return float(np.mean(self.drags(clearances) > self._most))

    def least_clearances(self, share: float) -> tuple[float, float]:
        """At which no more than that share of the builds drag."""
        low, high, (teeth, holes) = 0.08, 1.1, self._likely
        for _ in range(6):
            middle = (low + high) / 2
            drag = self.share_that_drags((middle * teeth, middle * holes))
            low, high = (middle, high) if drag > share else (low, middle)
        return _rounded_up(high * teeth, high * holes)


def _rounded_up(teeth: float, holes: float) -> tuple[float, float]:
    step = 10 ** math.floor(math.log10(teeth / 15))
    return round(step * math.ceil(teeth / step), 9), round(step * math.ceil(holes / step), 9)


def _draws(reducer: Reducer) -> list[Callable[..., Gaps]]:
    """For its two sets of pins."""
    rings: list[Callable[..., Gaps]] = [partial(_teeth, each) for each in reducer.stages]
    return rings if reducer.second_stage else [*rings, partial(_holes, reducer)]


def _teeth(
    drive: Drive, process: Process, random: np.random.Generator, drawn: int, kept: int | None
) -> Gaps:
    pins, k1, place = drive.pins, drive.curtate_ratio, process.place
    cut, circle, throw, clamping = random.uniform(-1, 1, (4, drawn)) * [
        [process.edge],
        *[[place]] * 3,
    ]
    worst = (
        np.argsort(np.abs(throw) + np.abs(clamping) - circle - cut)[-kept:]
        if kept
        else np.arange(drawn)
    )
    cut, circle, throw, clamping = (
        x[worst, None, None, None] for x in (cut, circle, throw, clamping)
    )
    # The disc's own error comes round to point along the crank, either way. Across the crank it
    # would only turn the disc.
    forward = throw + clamping * np.array([1, -1])[:, None, None]
    cranks = 2 * math.pi / pins * (np.arange(3 * min(pins, 24))[:, None] + 0.5) / 3
    theta = 2 * math.pi / pins * np.arange(pins) - cranks
    stretch = np.sqrt(1 + k1**2 - 2 * k1 * np.cos(theta))
    lever, astray = np.sin(theta) / stretch, random.uniform(-place, place, (len(worst), 1, 1, pins))
    along = (np.cos(theta) - k1) / stretch
    radial = circle * (1 - k1 * np.cos(theta)) / stretch - forward * along
    return Gaps(cut + radial + k1 * lever * astray, lever, along)


def _holes(
    reducer: Reducer, process: Process, random: np.random.Generator, drawn: int, kept: int | None
) -> Gaps:
    count, edge, place = reducer.output.pins if reducer.output else 1, process.edge, process.place
    common = random.uniform(-edge, edge, drawn) + random.uniform(-place, place, drawn)
    across, along = random.uniform(-place, place, (2, 2, drawn, count)).sum(axis=0)
    worst = np.argsort(np.abs(across).max(axis=1) - common)[-kept:] if kept else np.arange(drawn)
    alpha = 2 * math.pi / count * (np.arange(count) - np.arange(8 * count)[:, None] / 8)
    astray = across[worst, None] * np.cos(alpha) + along[worst, None] * np.sin(alpha)
    return Gaps((common[worst, None, None] + astray)[:, None], np.sin(alpha), np.cos(alpha))


def _overlap(gaps: Gaps, reach: float) -> Floats:
    """The deepest among the pins, at the turn that makes it least."""
    errors, lever = gaps.errors, gaps.lever
    turn, levers = np.zeros((*errors.shape[:-1], 1)), np.broadcast_to(lever, errors.shape)
    for halving in range(1, 10):
        deepest = np.argmax(lever * turn - errors, axis=-1, keepdims=True)
        turn -= np.sign(np.take_along_axis(levers, deepest, -1)) * reach / 2**halving
    return np.asarray((lever * turn - errors).max(axis=-1))


def _pressing(gaps: Gaps, clearance: float, contact_give: float, bearing_give: float) -> Floats:
    """The sum of the pins' forces, once the disc has turned and shifted to ease them."""
    lever, along, bearing = gaps.lever, gaps.along_crank, contact_give / max(bearing_give, 1e-12)
    turn = shift = np.zeros((*gaps.errors.shape[:-1], 1))
    for _ in range(7):  # Newton's method, on the contacts that touch
        overlap = lever * turn + along * shift - gaps.errors - clearance
        touches = overlap > -1e-9
        pressed = overlap * touches
        moment, force = (np.einsum("...ap,ap->...a", pressed, x)[..., None] for x in (lever, along))
        force = force + bearing * shift
        a, b, c = (
            np.einsum("...ap,ap->...a", touches, x)[..., None]
            for x in (lever**2, lever * along, along**2)
        )
        a, c = a + 1e-2, c + bearing
        turn = turn - (c * moment - b * force) / (a * c - b**2)
        shift = shift - (a * force - b * moment) / (a * c - b**2)
    overlap = lever * turn + along * shift - gaps.errors - clearance
    return np.asarray(np.maximum(overlap, 0).sum(axis=-1) / contact_give)


def _give_of(pins: PinSet, force: float) -> float:
    """Of one contact. The pin's own bending is left out, which errs towards more clearance."""
    squared = float(pins.hertz.stress(np.ones(()), np.ones(()))) ** 2  # E*/π, over the width
    give = HERTZ_LOGARITHM / (math.pi**2 * squared * pins.width**2) + _secant(pins.gives, force)
    if pins.seats:
        give += pins.seats[1].flexibility(pins.core, pins.material)[0, 0] / 2
    return float(give)


def _secant(gives: tuple[Give, ...], force: float) -> float:
    return float(sum(each.coefficient * force ** (each.exponent - 1) for each in gives))
