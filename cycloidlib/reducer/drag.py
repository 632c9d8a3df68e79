"""The drag of a reducer without a load: that of the grease, in its bearings and on its pins."""

import math
from dataclasses import replace

from cycloidlib.mechanics.forces import PLACES
from cycloidlib.mechanics.model import Mechanism, Support
from cycloidlib.reducer.machine import Machine

_GREASE = 1e-3  # MPa of shear, over a strip one pin radius wide. Both are our assumptions.


def drag_torques(machine: Machine, mechanism: Mechanism, speed: float) -> dict[str, float]:
    """On the input, in N·m, at each of ``PLACES``. A place without friction has none.

    :param speed: of the input, in rpm.
    """
    friction, driven = machine.friction, abs(mechanism.input.speed - mechanism.held.speed)
    found = dict.fromkeys(PLACES, 0.0)
    runs = machine.duty.input_speed or machine.held_by or machine.reducer.cranks
    if not (runs and friction.viscosity) and machine.measured.drag is None:
        return found

    def of_bearing(support: Support, turns: float) -> float:
        race = support.race
        if math.isnan(race.bore):  # take a usual section for the disc's bore
            outside = machine.reducer.bore_diameter or machine.drive.pin_circle_radius / 2
            race = replace(
                race, bore=0.7 * outside, outside=outside, width=machine.reducer.thickness
            )
        return support.side_by_side * turns * race.drag(friction.viscosity, turns * speed)

    for each in mechanism.supports if friction.bearing else ():
        turns = abs(each.inner.speed - each.outer.speed) / driven
        found["bearing"] += 0 if each.couple else of_bearing(each, turns)
    for pins in mechanism.pin_sets:
        travel, radius = pins.sliding / driven, pins.diameter / 2
        each_pin = _GREASE * pins.width * radius * travel
        if pins.roller:
            each_pin = of_bearing(pins.roller, travel / radius)
        found[f"{pins.name}_pins"] = bool(pins.friction) * pins.count * len(pins.against) * each_pin
    scale, whole = 1e-3, sum(found.values())
    if machine.measured.drag is not None:
        if not whole:
            return found | {"bearing": machine.measured.drag}
        scale = machine.measured.drag / whole
    return {place: scale * torque for place, torque in found.items()}
