"""Teeth that are cut oversize on purpose, by a negative equidistant."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from cycloidlib.design.file.model import Design
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError, Fault, Length, lower_limit
from cycloidlib.mechanics.forces import deepest_approach
from cycloidlib.meshing.gaps import Clearance, clearance
from cycloidlib.reducer import Machine, Reducer, balance
from cycloidlib.reducer.cycle import cycle_angles
from cycloidlib.reducer.description import describe
from cycloidlib.reducer.drag import drag_torques


def designed_gaps(drive: Drive) -> Clearance:
    """Over half a pin pitch, without errors. The other half is its mirror image."""
    return clearance(drive, np.linspace(0, math.pi / drive.pins, 7))


def preload_of(drive: Drive) -> float:
    """How far the teeth overlap the pins, in mm. An overlap that cannot be a preload is refused."""
    overlap, deepest = float(designed_gaps(drive).overlap.max()), deepest_approach(drive)
    if overlap and (drive.equidistant >= 0 or overlap >= deepest):
        least = drive.equidistant + overlap - deepest * (drive.equidistant < 0)
        other_way = ", or reverse the sign of shift" * (drive.flank.side * drive.shift > 0)
        raise DesignError(
            Fault(
                "The modification makes the gear overlap the pins by {}, so it cannot be "
                "assembled: raise equidistant above {}{}.",
                Length(overlap, ".3g"),
                lower_limit(round(least, 7)),
                other_way,
            )
        )
    return overlap


def overlap_of(reducer: Reducer) -> float:
    """The same for whichever stage overlaps most."""
    return max(map(preload_of, reducer.stages))


def require_assembly(design: Design) -> None:
    """Make that refusal in the terms of the design's file."""
    try:
        overlap_of(design.reducer)
    except DesignError as error:
        raise DesignError(design.terms.translate(error.fault)) from None


def just_touching(machine: Machine) -> Machine:
    """The machine with any preload taken out of its teeth, which then have no play either."""

    def eased(drive: Drive) -> Drive:
        if not (overlap := preload_of(drive)):
            return drive
        return replace(drive, equidistant=drive.equidistant + overlap + 1e-6, undercut="trim")

    if not overlap_of(reducer := machine.reducer):
        return machine
    stages: dict[str, Any] = dict(
        zip(("drive", "second_stage"), map(eased, reducer.stages), strict=False)
    )
    return replace(machine, reducer=replace(reducer, **stages))


def idle_figures(machine: Machine) -> dict[str, float]:
    """Without a load: a ring pin's largest force in N, and the input's mean torque in N·m."""
    grease = sum(drag_torques(machine, describe(machine), machine.input_speed).values())
    if not overlap_of(machine.reducer):
        return {"preload_force": 0.0, "preload_drag": 0.0, "drag_torque": grease}
    # The balance needs some torque, to tell which way the output pins are pressed.
    slight = 1e-5 * machine.drive.disc_pitch_radius
    found = balance(machine, slight, cycle_angles(machine), elastic=False)
    rubbing = abs(float(found.input_torque.mean()))
    return {
        "preload_force": float(found.force[..., : machine.drive.pins].max()),
        "preload_drag": rubbing,
        "drag_torque": grease + rubbing,
    }
