"""An RV reducer as a mechanism. Its carrier and its housing are rigid, but for their seats."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cycloidlib.geometry.plane import to_complex, unit
from cycloidlib.mechanics import members
from cycloidlib.mechanics.flexes import bending_modes, rolling_give, tilt
from cycloidlib.mechanics.materials import MATERIALS, Material
from cycloidlib.mechanics.members import Tube
from cycloidlib.mechanics.model import Body, Give, Mechanism, Spring, Support
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer.holes import cam_misfits
from cycloidlib.reducer.machine import Machine
from cycloidlib.reducer.rv.cranks import GEAR_WIDTH, Cranks

_STEEL = MATERIALS["steel"]
_MESH = 14_000  # N/mm for each mm of the spur gears' width, our assumption
_OUTSIDE = 1.2  # of the housing, over the pin circle, our assumption


def with_cranks(single: Mechanism, machine: Machine, elastic: bool) -> Mechanism:
    """Put a sun and its cranks in the place of a single stage's one crank.

    :param elastic: give the cranks, their bearings, the gears and the pins' grooves their springs.
    """
    cranks, ring = machine.reducer.cranks, single.pin_sets[0]
    assert cranks
    carrier, discs, stack = single.carrier, ring.against, machine.reducer.stack_height
    sun = Body("sun", cranks.ratio(machine.drive) * carrier.speed)
    shafts = [
        Body(f"crank {n + 1}", 1.0, orbit=at, orbit_speed=carrier.speed, floats=True)
        for n, at in enumerate(to_complex(cranks.centres()).tolist())
    ]
    journal = cranks.journal_bearing
    ends = -journal.width / 2, stack + journal.width / 2
    supports = [
        *_on_cams(machine, cranks, shafts, discs),
        *(
            Support(
                kind="shaft_bearing",
                place=f"{shaft.name}, {end} journal",
                inner=shaft,
                outer=carrier,
                height=height,
                drag=machine.friction.bearing * journal.bore / 2,
                race=journal,
            )
            for shaft in shafts
            for end, height in zip(("rear", "front"), ends, strict=True)
        ),
    ]
    sun_arm, planet_arm = (cranks.module * x / 2 for x in (cranks.sun_teeth, cranks.planet_teeth))
    arms = (sun, sun_arm), (carrier, -sun_arm - planet_arm)
    bare = replace(
        single,
        bodies=(*discs, *shafts, sun, carrier, single.frame),
        input=sun,
        supports=tuple(supports),
        springs=tuple(Spring((*arms, (x, planet_arm)), name="gears") for x in shafts),
    )
    if not elastic:
        return bare
    tubes = shaft_tubes(machine)
    to_gear = Tube(0, stack / 2 + 2 * journal.width, journal.bore, 0, _STEEL).twist
    gears = 1 / (1 / (_MESH * GEAR_WIDTH * cranks.module) + planet_arm**2 * to_gear)
    stations = np.array([ends[0], *machine.reducer.heights, ends[1]])
    return replace(
        bare,
        pin_sets=(replace(ring, gives=_behind_pins(machine)),),
        supports=tuple(_elastic(each, machine) for each in supports),
        springs=tuple(replace(each, stiffness=gears) for each in bare.springs),
        flexes=tuple(
            flex for x in shafts for flex in (tilt(x, stack), *bending_modes(x, tubes, stations))
        ),
    )


def shaft_tubes(machine: Machine) -> tuple[Tube, Tube]:
    """A crank's journal from end to end, and its cams round that."""
    cranks, stack = machine.reducer.cranks, machine.reducer.stack_height
    assert cranks
    journal = cranks.journal_bearing
    return (
        Tube(-journal.width, stack + journal.width, journal.bore, 0, _STEEL),
        Tube(0, stack, cranks.cam_diameter, journal.bore, _STEEL),
    )


def _on_cams(
    machine: Machine, cranks: Cranks, shafts: list[Body], discs: tuple[Body, ...]
) -> Iterator[Support]:
    given, race = machine.bearing, cranks.needles(machine.reducer.thickness)
    ratings = {name: getattr(given, name) for name in ("dynamic_rating", "static_rating")}
    race = replace(race, **{name: x for name, x in ratings.items() if x})
    reducer, errors = machine.reducer, machine.output_errors.crank_limits(machine.reducer)[0]
    for n, disc in enumerate(discs):
        along_crank, along_circle = cam_misfits(reducer, errors, n)
        along_crank = along_crank * unit(reducer.leads[n])
        for shaft, turning, fixed in zip(shafts, along_crank, along_circle, strict=True):
            yield Support(
                kind="bearing",
                place=f"{shaft.name}, {disc.name}",
                inner=shaft,
                outer=disc,
                at=disc.orbit,
                height=disc.height,
                play=given.play,
                stiffness=given.stiffness,
                drag=machine.friction.bearing * cranks.bore_diameter / 2,
                race=race,
                misfits=((complex(turning), 1.0), (complex(fixed), shaft.orbit_speed)),
            )


def _elastic(support: Support, machine: Machine) -> Support:
    """A stiffness that is given stands for the bearing alone, without its seats."""
    race, on_cam = support.race, support.kind == "bearing"
    seat = Give("discs" if on_cam else "bearing_seats", _seats(race, machine.disc))
    own = [] if support.stiffness else [rolling_give(support.kind, race)]
    return replace(support, gives=(*own, seat))


def _seats(race: Race, around: Material) -> float:
    hole = members.hole_give(around, race.outside / 2, race.width, race.outside)
    return hole + members.journal_give(_STEEL, race.bore / 2, race.width)


def _behind_pins(machine: Machine) -> tuple[Give, ...]:
    drive, reducer = machine.drive, machine.reducer
    if machine.friction.ring_roller_bore:
        return ()
    inside = 2 * drive.pin_circle_radius
    wall = Tube(0, reducer.stack_height, _OUTSIDE * inside, inside, machine.disc)
    give = members.groove_give(wall, 2 * drive.pin_radius, machine.pins, reducer.thickness)
    return (Give("ring_pin_bending", give),)
