"""A reducer as a mechanism. Its forces, rating and bought parts all read this."""

from dataclasses import replace

from cycloidlib.geometry.plane import unit
from cycloidlib.mechanics.model import (
    Body,
    Mechanism,
    PinSet,
    RoundHoles,
    Spring,
    Support,
    Teeth,
)
from cycloidlib.mechanics.rolling import Race
from cycloidlib.meshing.assembly import throw_of
from cycloidlib.reducer.compound.description import with_second_stage
from cycloidlib.reducer.holes import Holes
from cycloidlib.reducer.load_path import with_load_path
from cycloidlib.reducer.machine import Machine
from cycloidlib.reducer.rv.description import with_cranks
from cycloidlib.reducer.structure import Structure


def describe(machine: Machine) -> Mechanism:
    """Seen from the pin wheel, with the crank's angle as the machine's."""
    if machine.reducer.cranks:
        return with_cranks(_single_stage(machine), machine, elastic=True)
    bare, structure = describe_bare(machine), machine.held_by
    return with_load_path(bare, machine, structure) if structure else bare


def describe_bare(machine: Machine) -> Mechanism:
    """The same, with all that holds the discs and the pins taken as rigid."""
    single = _single_stage(machine)
    if machine.reducer.cranks:
        return with_cranks(single, machine, elastic=False)
    return with_second_stage(single, machine) if machine.reducer.second_stage else single


def _single_stage(machine: Machine) -> Mechanism:
    reducer, drive, spin = machine.reducer, machine.drive, 1 / machine.drive.reduction_ratio()
    crank, carrier, wheel = Body("crank", 1.0), Body("carrier", spin), Body("pin wheel")
    discs = tuple(
        Body(
            f"disc {n + 1}",
            spin,
            orbit=complex(throw_of(drive, errors) * unit(reducer.leads[n])),
            orbit_speed=1.0,
            floats=True,
            height=float(reducer.heights[n]),
            material=machine.disc,
        )
        for n, errors in enumerate(machine.disc_errors)
    )
    arm, structure = drive.pin_circle_radius, machine.held_by
    return Mechanism(
        bodies=(*discs, crank, carrier, wheel),
        input=crank,
        output=carrier if machine.fixed == "pins" else wheel,
        held=wheel if machine.fixed == "pins" else carrier,
        pin_sets=_pin_sets(machine, discs, carrier, wheel),
        supports=tuple(_on_cam(machine, structure, crank, disc) for disc in discs),
        springs=tuple(Spring(((x, arm), (carrier, -arm))) for x in discs if not reducer.output),
    )


def _pin_sets(
    machine: Machine, discs: tuple[Body, ...], carrier: Body, wheel: Body
) -> tuple[PinSet, ...]:
    reducer, drive, friction = machine.reducer, machine.drive, machine.friction
    ring = PinSet(
        name="ring",
        on=wheel,
        against=discs,
        shape=Teeth(drive, tuple(reducer.leads), machine.disc_errors),
        count=drive.pins,
        diameter=2 * drive.pin_radius,
        width=reducer.thickness,
        given_law=machine.springs,
        material=machine.pins,
        friction=friction.ring_pins,
        roller_bore=friction.ring_roller_bore,
        # No groove can back a pin that wears a roller.
        support="resting" if friction.ring_roller_bore else "backed",
        span=reducer.stack_height,
    )
    if not (output := reducer.output):
        return (ring,)
    of_holes, of_pins = machine.output_errors.limits(reducer)[0]
    holes, pins, [slack] = Holes.make(reducer, of_holes, of_pins)
    return ring, replace(
        ring,
        name="output",
        on=carrier,
        shape=RoundHoles(tuple(holes), tuple(pins), (output.pin_diameter + of_pins[0]) / 2, slack),
        count=output.pins,
        diameter=output.pin_diameter,
        material=machine.output_pins,
        friction=friction.output_pins,
        roller_bore=friction.output_roller_bore,
        support=output.support,
    )


def _on_cam(machine: Machine, structure: Structure | None, crank: Body, disc: Body) -> Support:
    given, bore, rows, race = machine.bearing, machine.reducer.bore_diameter, 1, Race()
    if structure and bore:
        rows, race = structure.cam_rows, structure.cam_bearing
    return Support(
        kind="bearing",
        place=f"cam, {disc.name}",
        inner=crank,
        outer=disc,
        at=disc.orbit,
        height=disc.height,
        play=given.play,
        stiffness=given.stiffness,
        drag=machine.friction.bearing * (bore or machine.drive.pin_circle_radius / 2) / 2,
        race=given.in_place_of(race, rows),
        side_by_side=rows,
    )
