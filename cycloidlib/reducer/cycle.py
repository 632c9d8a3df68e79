"""A machine over one whole cycle under a steady torque."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from cycloidlib.geometry.errors import require_count, require_not_negative
from cycloidlib.geometry.plane import Floats
from cycloidlib.mechanics.bearings import loaded_bearings
from cycloidlib.mechanics.compliance import spring_names
from cycloidlib.mechanics.forces import PLACES, Balance
from cycloidlib.meshing.extremes import period_in_crank_turns
from cycloidlib.reducer.description import describe
from cycloidlib.reducer.drag import drag_torques
from cycloidlib.reducer.forces import balance
from cycloidlib.reducer.machine import MOST_FRICTION, Machine
from cycloidlib.reducer.stops import gear_play

_ANGLES, _ANGLES_WITH_ERRORS, _MOST_CONTACTS = 60, 240, 20_000
_FEW_ANGLES = 16  # for a mean that has no sharp features


@dataclass(frozen=True, eq=False)
class LoadedCycle:
    """The result of :func:`loaded_cycle`. Forces and stresses are those while the crank drives."""

    machine: Machine
    #: On the output, in N·m.
    torque: float
    #: The positions, in radians. They cover every phase of the teeth and of the output pins.
    crank_angles: Floats
    #: The balance at each, while the crank drives.
    driving: Balance
    #: The power that reaches the crank over that which the output is given. 0 if it stands still.
    backdrive_efficiency: float
    #: The twist that each spring adds for a further N·m, in radians, without friction.
    compliance: dict[str, float]
    #: The twist between plus and minus 3 % of the torque, in radians, without friction.
    lost_motion: float
    #: The torque on the output that starts the free input, in N·m. Infinite if it locks itself.
    backdrive_torque: float = math.nan

    @property
    def ring_pin_force(self) -> float:
        """The peak, in N."""
        return float(self.driving.force[..., : self.machine.drive.pins].max())

    @property
    def output_pin_force(self) -> float:
        """The peak from one disc, or in a second ring, in N. NaN without either."""
        forces = self.driving.force[..., self.machine.drive.pins :]
        return float(forces.max()) if forces.size else math.nan

    @property
    def bearing_force(self) -> Floats:
        """The force on the most loaded disc's bearing at each position, in N.

        In an RV reducer it is that on the worst of the cranks' bearings.
        """
        sizes = np.linalg.norm(self.driving.bearing_force, axis=-1)
        if cranks := self.machine.reducer.cranks:
            on_cams = self.driving.on_supports[:, : cranks.count * self.machine.reducer.disc_count]
            sizes = np.linalg.norm(on_cams, axis=-1)
            return np.asarray(sizes[:, sizes.max(axis=0).argmax()])
        return np.asarray(sizes[:, sizes.mean(axis=0).argmax()])

    @property
    def bearing_life(self) -> float:
        r"""The input's turns that nine in ten of those bearings survive. NaN without a rating.

        It is the basic rating life, $10^6 (C/F)^p$ turns of the bearing, with $p$ = 3 for balls
        and 10/3 for rollers. Each position uses up its own share.
        """
        bearings = loaded_bearings(describe(self.machine), self.driving)
        return min(each.life for each in bearings if each.support.kind == "bearing")

    @property
    def efficiency(self) -> float:
        """The output's power over the input's, while the crank drives at its duty's speed."""
        return 1 / (1 + sum(self._lost.values()))

    @property
    def losses(self) -> dict[str, float]:
        """The share of the input's power that is lost at each place."""
        return {place: lost * self.efficiency for place, lost in self._lost.items()}

    @cached_property
    def _lost(self) -> dict[str, float]:
        """For each watt at the output."""
        machine, rubbing = self.machine, self.driving.loss.mean(axis=0).tolist()
        drag = drag_torques(machine, describe(machine), machine.input_speed)
        found = {
            place: lost + drag[place] * abs(machine.ratio / self.torque)
            for place, lost in zip(PLACES, rubbing, strict=True)
        }
        if machine.reducer.cranks:
            found["gears"] = (1 + sum(found.values())) * (1 / _gears_pass(machine) - 1)
        return found

    @property
    def input_torque(self) -> float:
        """The mean that the motor must give, in N·m."""
        return abs(self.torque / self.machine.ratio) / self.efficiency

    @property
    def stiffness(self) -> float:
        """The slope of torque against twist at this torque, in N·m per radian.

        Without a housing most of the springs are missing, and it is many times too high.
        """
        return 1 / sum(self.compliance.values())

    @property
    def transmission_error(self) -> float:
        """The range of the output's twist over the cycle, in radians."""
        return float(np.ptp(self.driving.twist))


def loaded_cycle(machine: Machine, torque: float, angles: int | None = None) -> LoadedCycle:
    """Balance the machine over a whole cycle: driving, driven back, and without friction.

    :param torque: on the output, in N·m.
    :param angles: about how many positions: by default 60, or 240 with errors.

    >>> from cycloidlib import Drive
    >>> from cycloidlib.reducer import OutputPins, Reducer
    >>> machine = Machine(Reducer(Drive(26, 25, 195, 13.5, 6), output=OutputPins(10, 30, 120)))
    >>> round(loaded_cycle(machine, 1000).efficiency, 2)
    0.74
    """
    cranks = cycle_angles(machine, angles)
    few = cycle_angles(machine, max(_FEW_ANGLES, cranks.size // 4))
    cases = [(1, 1, cranks), (1, -1, few), (1, 0, few), (0.03, 0, few)]
    cases += [] if machine.is_symmetric else [(-0.03, 0, few)]
    share, motion, crank = np.hstack([np.broadcast_arrays(*case) for case in cases])
    found = balance(machine, share * torque, crank, motion)
    others = np.arange(cranks.size, crank.size).reshape(-1, few.size)
    back, still, left = map(found.take, others[:3])
    right = -left.twist if machine.is_symmetric else found.twist[others[3]]
    mechanism, returned = describe(machine), 1 - float(back.loss.sum(axis=-1).mean())
    starting, running = (
        abs(machine.ratio) * sum(drag_torques(machine, mechanism, x).values())
        for x in (0, machine.input_speed)
    )
    return LoadedCycle(
        machine,
        torque,
        cranks,
        found.take(slice(cranks.size)),
        backdrive_efficiency=max(returned - running / abs(torque), 0.0) * _gears_pass(machine),
        compliance=dict(
            zip(spring_names(mechanism), still.compliance.mean(axis=0).tolist(), strict=True)
        ),
        lost_motion=float(np.abs((left.twist - right).mean())) + gear_play(machine),
        backdrive_torque=starting / returned if returned > 0 else math.inf,
    )


def _gears_pass(machine: Machine) -> float:
    """The efficiency of an RV's spur gears. The rest of the power reaches the carrier unrolled."""
    if not (cranks := machine.reducer.cranks):
        return 1.0
    rolled = 1 - 1 / machine.reducer.ratio if machine.fixed == "pins" else 1
    return 1 - machine.friction.ring_pins * cranks.gear_loss * rolled


def efficiency_map(machine: Machine, torques: ArrayLike, input_speeds: ArrayLike) -> Floats:
    """The efficiency while the crank drives, with a row for each torque (N·m) and a column for
    each speed (rpm)."""
    torques, mechanism = np.atleast_1d(np.asarray(torques, dtype=float))[:, None], describe(machine)
    speeds = [require_not_negative("input_speeds", x) for x in np.atleast_1d(input_speeds)]
    found = balance(machine, torques, cycle_angles(machine, _FEW_ANGLES))
    drag = np.array([sum(drag_torques(machine, mechanism, x).values()) for x in speeds])
    rubbing = found.loss.sum(axis=-1).mean(axis=1, keepdims=True)
    return np.asarray(_gears_pass(machine) / (1 + rubbing + drag * np.abs(machine.ratio / torques)))


def cycle_angles(machine: Machine, angles: int | None = None) -> Floats:
    """Equal steps over the time after which a machine's forces repeat.

    Teeth and output pins have cycles of their own within it. The count shares no factor with
    either number of cycles, so each cycle is met at that many different, evenly spread phases.
    """
    drive, reducer = machine.drive, machine.reducer
    # The cycles of what takes the turn off, while the disc turns once against the crank.
    holes = reducer.output.pins if reducer.output else reducer.stages[-1].lobes
    holes = 1 if reducer.cranks else holes
    if angles is None:
        contacts = reducer.disc_count * (drive.pins + holes)
        most = max(_FEW_ANGLES, _MOST_CONTACTS // contacts)
        angles = min(_ANGLES if machine.is_perfect else _ANGLES_WITH_ERRORS, most)
    pitches = drive.lobes // math.gcd(drive.lobes, holes)
    if not machine.is_perfect:
        pitches = drive.pins * period_in_crank_turns(drive)
        pitches *= reducer.second_stage.pins if reducer.second_stage else 1
    count = require_count("angles", angles, 1)
    while math.gcd(count, pitches * (pitches * holes // drive.lobes)) > 1:
        count += 1
    return np.linspace(0, 2 * math.pi / drive.pins * pitches, count, endpoint=False)


def locking_factor(machine: Machine, torque: float) -> float:
    """How many times its friction the machine would need, to hold a torque with the motor off.

    It is below 1 for one that locks itself, and infinite if no coefficient up to 1 would do.
    """
    cranks, friction = cycle_angles(machine, _FEW_ANGLES), machine.friction

    def returned(factor: float) -> float:
        scaled = {place: factor * getattr(friction, place) for place in PLACES}
        rougher = replace(machine, friction=replace(friction, **scaled))
        return 1 - float(balance(rougher, torque, cranks, -1).loss.sum(axis=-1).mean())

    largest = max(getattr(friction, place) for place in PLACES)
    low, high, most = 0.0, 1.0, MOST_FRICTION / (largest or math.inf) * (1 - 1e-12)
    while largest and low < most:
        high = min(high, most)
        if (left := returned(high)) <= 0:
            return brentq(returned, low, high, rtol=1e-3)
        low, high = high, 1.05 * high / max(1 - left, 1e-9)
    return math.inf
