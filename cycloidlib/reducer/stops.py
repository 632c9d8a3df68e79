"""How far the output of a compound drive or an RV reducer turns freely, for many builds at once.

Both follow from each mesh's own free turn, which is exact. The rest is to first order.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cycloidlib.geometry.plane import Complexes, Floats, to_complex, unit
from cycloidlib.meshing.assembly import (
    CLOCKWISE,
    COUNTER_CLOCKWISE,
    Assemblies,
    largest_displacement,
)
from cycloidlib.meshing.factors import Errors
from cycloidlib.meshing.first_contact import FirstContact
from cycloidlib.reducer.holes import OutputErrors, cam_misfits
from cycloidlib.reducer.machine import Machine


class Stops(NamedTuple):
    """The output's turns from its ideal angle, in radians, as (crank angles, builds)."""

    low: Floats
    high: Floats
    from_teeth: Floats  # the part of the range that the first ring's teeth make
    tightest: Floats  # the least range of any mesh, which is negative if it jams
    misfit: Floats  # the most that a cam must shift in its bearing for the cranks to fit, in mm


def gear_play(machine: Machine) -> float:
    """What the backlash of an RV's spur gears adds at its output, in radians."""
    if not (cranks := machine.reducer.cranks):
        return 0.0
    return cranks.gear_clearance / (cranks.module * cranks.sun_teeth / 2) / abs(machine.ratio)


@dataclass(frozen=True, eq=False)
class Meshes:
    """An RV's discs, or a compound drive's two stages, at some crank angles.

    :param errors: for each mesh, the most that any build may have, and the same of the cranks.
    """

    machine: Machine
    angles: Floats
    errors: Sequence[Errors]
    crank_errors: OutputErrors

    def stops(self, made: list[Assemblies], of_cranks: Floats) -> Stops:
        """For each mesh as it is made, and for errors of the cranks as (builds, 3, cranks)."""
        return self._rv(made, of_cranks) if self.machine.reducer.cranks else self._compound(made)

    def _compound(self, made: list[Assemblies]) -> Stops:
        """The disc turns freely in the first ring, and the second ring turns freely round it."""
        second = self.machine.reducer.stages[1]
        first_range, second_range = (self._free(n, each) for n, each in enumerate(made))
        # As the second ring turns, the crank falls back against it, which turns the disc too.
        low, high = (first_range - second_range[::-1]) * second.lobes / second.pins
        plays = [each[1] - each[0] for each in (first_range, second_range)]
        return Stops(low, high, plays[0] * second.lobes / second.pins, np.minimum(*plays), 0 * low)

    def _rv(self, made: list[Assemblies], of_cranks: Floats) -> Stops:
        """A disc takes the pose that fits its cams best, and its bearings take up the rest."""
        machine, ranges, misfits = self.machine, [], []
        reducer, drive = machine.reducer, machine.drive
        assert reducer.cranks
        places, spin = to_complex(reducer.cranks.centres()), 1 / drive.reduction_ratio()
        for n, (each, lead) in enumerate(zip(made, reducer.leads, strict=True)):
            turning, fixed = cam_misfits(reducer, of_cranks, n)
            # Seen from the carrier, as (angles, builds, cranks).
            off = turning * unit(self.angles * (1 - spin) + lead)[:, None, None] + fixed
            off -= off.mean(axis=-1, keepdims=True)
            turn = (off / places).imag.mean(axis=-1)
            misfits.append(np.abs(off - 1j * turn[..., None] * places).max(axis=-1))
            in_disc = fixed.mean(axis=-1) * unit(-lead * spin)
            ranges.append(self._free(n, _shifted(each, turning.mean(axis=-1), in_disc)) - turn)
        # With the sun held, a turn of the carrier rolls the cranks on, which turn the discs back.
        scale = drive.lobes / drive.pins * (1 - 1 / reducer.ratio) * machine.output_per_carrier
        ends = np.max(ranges, axis=0)[0], np.min(ranges, axis=0)[1]
        low, high = (scale * each for each in ends[:: int(np.sign(scale))])
        half = gear_play(machine) / 2
        return Stops(
            low - half, high + half, high - low, ends[1] - ends[0], np.max(misfits, axis=0)
        )

    def _free(self, mesh: int, made: Assemblies) -> Floats:
        clockwise, counter = self._contacts[mesh]
        return np.stack([-clockwise.free_turn(made), counter.free_turn(made)])

    @cached_property
    def _contacts(self) -> list[list[FirstContact]]:
        reducer, errors = self.machine.reducer, self.errors
        meshes = [
            (reducer.drive, self.angles + lead, own)
            for lead, own in zip(reducer.leads, errors, strict=False)
        ]
        if second := reducer.second_stage:
            against_output = self.angles * (1 - 1 / reducer.ratio)
            meshes.append((second, against_output, errors[-1]))
        of_cranks = np.abs(self.crank_errors.crank_limits(reducer)).max(axis=(0, 2), initial=0)
        moved = float(of_cranks @ [1, reducer.drive.eccentricity, 1])
        return [
            [
                FirstContact.prepare(drive, angles, way, largest_displacement(drive, own) + moved)
                for way in (CLOCKWISE, COUNTER_CLOCKWISE)
            ]
            for drive, angles, own in meshes
        ]


def _shifted(made: Assemblies, with_crank: Complexes, with_disc: Complexes) -> Assemblies:
    """The discs, moved by a vector that turns with the crank and by one that turns with them."""
    drive = made.drive
    spaces = drive.flank.seat_angle + 2 * math.pi / drive.lobes * np.arange(drive.lobes)[:, None]
    pivot = made.pivot - with_disc * unit(-spaces) * made.untwist
    return replace(made, throw=made.throw + with_crank, pivot=pivot)
