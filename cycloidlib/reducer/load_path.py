"""Give each part of a structure its spring, and add them all to a mechanism of rigid bodies."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cycloidlib.mechanics import members
from cycloidlib.mechanics.flexes import bending_modes, rolling_give, shift, swaying, tilt
from cycloidlib.mechanics.members import Screws, hole_give, journal_give
from cycloidlib.mechanics.model import Body, Give, Mechanism, PinSet, Support, Teeth
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer.machine import Machine
from cycloidlib.reducer.structure import Structure

_SEAT_REACH = 2  # of a bearing's radius, to where the part round it is taken as held


def with_load_path(bare: Mechanism, machine: Machine, structure: Structure) -> Mechanism:
    """The same machine, with all of its springs."""
    bodies = {body.name: body for body in bare.bodies}
    crank, carrier, wheel = bodies["crank"], bodies["carrier"], bodies["pin wheel"]
    pin_sets = tuple(
        _ring(x, structure) if isinstance(x.shape, Teeth) else _output(x, machine, structure)
        for x in bare.pin_sets
    )
    supports = (
        *(_on_cam(each, machine, structure) for each in bare.supports),
        *_mounted(machine, structure, bodies),
    )
    stack = machine.reducer.stack_height
    stations = np.unique([x.height for x in supports if crank in (x.inner, x.outer)])
    heights, rigidities = members.along_shaft(
        structure.shaft, min(x.low for x in structure.shaft), stack / 2
    )
    shaft = float((np.gradient(heights) / rigidities[:, 2].sum(axis=0)).sum())
    return replace(
        bare,
        pin_sets=pin_sets,
        supports=supports,
        flexes=(
            *bare.flexes,
            *(flex for body in (crank, carrier) for flex in (shift(body), tilt(body, stack))),
            *bending_modes(crank, structure.shaft, stations),
            *(flex for pins in pin_sets[1:] for flex in swaying(pins)),
        ),
        windups=(
            (crank, Give("shaft", shaft)),
            *(
                (body, Give("screws" if isinstance(each, Screws) else name, each.twist))
                for body, name in [(carrier, "carrier"), (wheel, "housing")]
                for each in getattr(structure, name)
            ),
        ),
    )


def _ring(pins: PinSet, structure: Structure) -> PinSet:
    pins, wall = _in_rollers(pins, structure.ring_rollers), structure.wall_behind(pins.name)
    if seats := structure.ring_seats if pins.name == "ring" else structure.output_seats:
        return replace(pins, seats=seats)
    assert wall
    if structure.moulded_teeth:
        give = members.tooth_give(wall, pins.core, pins.width)
    else:
        give = members.groove_give(wall, pins.core, pins.material, pins.width)
    return replace(pins, gives=(*pins.gives, Give(f"{pins.name}_pin_bending", give)))


def _output(pins: PinSet, machine: Machine, structure: Structure) -> PinSet:
    pins = _in_rollers(pins, structure.output_rollers)
    webs = [Give("discs", machine.webs.hole_give)] if machine.webs else []
    return replace(pins, seats=structure.output_seats, gives=(*pins.gives, *webs))


def _in_rollers(pins: PinSet, rolling: tuple[Race, int] | None) -> PinSet:
    if rolling:
        kind, place = f"{pins.name}_rollers", f"{pins.name} rollers"
        race, count = rolling
        roller = Support(
            kind=kind, place=place, inner=pins.on, outer=pins.on, race=race, side_by_side=count
        )
        return replace(pins, roller=roller, gives=(rolling_give("rollers", race, count),))
    if not pins.roller_bore:
        return pins
    sizes = pins.material, pins.core / 2, pins.width
    sleeve = hole_give(*sizes, pins.diameter / 2) + journal_give(*sizes)
    return replace(pins, gives=(Give("rollers", sleeve),))


def _on_cam(support: Support, machine: Machine, structure: Structure) -> Support:
    """A stiffness that is given stands for the bearing alone, without its seats."""
    race, cam, thickness = support.race, structure.cam, machine.reducer.thickness
    if not (bore := machine.reducer.bore_diameter):
        return support
    width = min(support.side_by_side * race.width, thickness)
    # The disc's own form is for a bearing that is as wide as it is.
    narrow, wide = (
        hole_give(machine.disc, bore / 2, x, bore / 2 + thickness) for x in (width, thickness)
    )
    whole = hole_give(machine.disc, bore / 2, thickness, machine.drive.root_radius)
    body = machine.webs.bore_give if machine.webs else whole
    on_shaft = cam.bore and hole_give(cam.material, cam.bore / 2, thickness, cam.outside / 2)
    gives = [] if support.stiffness else [rolling_give("bearing", race, support.side_by_side)]
    gives += [
        Give("discs", body + narrow - wide),
        Give("shaft", journal_give(cam.material, cam.outside / 2, width) + on_shaft),
    ]
    return replace(support, gives=tuple(gives))


def _mounted(machine: Machine, structure: Structure, bodies: dict[str, Body]) -> Iterator[Support]:
    for each in structure.bearings:
        race, radius = each.race, each.race.outside / 2
        kind = "shaft_bearing" if "crank" in (each.inner, each.outer) else "main_bearing"
        seats = hole_give(structure.material, radius, race.width, _SEAT_REACH * radius)
        seats += journal_give(each.journal, race.bore / 2, race.width)
        radial = Support(
            kind=kind,
            place=each.place,
            inner=bodies[each.inner],
            outer=bodies[each.outer],
            height=each.height,
            drag=machine.friction.bearing * race.bore / 2,
            race=race,
            gives=(rolling_give(kind, race), Give("bearing_seats", seats)),
        )
        yield radial
        if each.takes_tilt:
            # We assume that the balls lean by 30°. Two opposite sides then deflect, in series.
            doubled = tuple(x._replace(coefficient=2 * x.coefficient) for x in radial.gives)
            yield replace(radial, couple=race.pitch / 2, gives=doubled, drag=0.0)
