"""Every part of a reducer against its limit."""

import math
from collections.abc import Iterator

import numpy as np

from cycloidlib.geometry.plane import to_complex
from cycloidlib.mechanics.bearings import LoadedBearing, loaded_bearings
from cycloidlib.mechanics.endurance import cyclic_limit, steady_limit
from cycloidlib.mechanics.forces import Balance
from cycloidlib.mechanics.margins import Margin, margin, of_mechanism, weakest_first
from cycloidlib.mechanics.materials import MATERIALS, Material
from cycloidlib.mechanics.members import Screws, Tube, along_shaft
from cycloidlib.mechanics.model import Mechanism, PinSet
from cycloidlib.mechanics.webs import web_stress
from cycloidlib.reducer.machine import Machine
from cycloidlib.reducer.structure import Structure

_SCREW = Material(206_000, 0.3, 640, "class 8.8", "ISO 898-1")
_STRESS_AREA = 0.68  # of a screw's nominal section: that of M2 to M4, and the larger have more


def judge(machine: Machine, mechanism: Mechanism, found: Balance, peak: bool) -> list[Margin]:
    """The worst of each kind of part, weakest first."""
    cycles = None if peak else machine.life_turns
    moment = 1000 * machine.duty.tilting_moment
    judged = [*of_mechanism(mechanism, found, cycles, moment)]
    if webs := machine.webs:
        stress = webs.stress * found.force[..., mechanism.slices["output"]].max()
        limit = cyclic_limit(machine.disc, cycles)
        judged.append(margin("webs", "tension in the discs' webs", stress, limit))
    if machine.reducer.cranks:
        judged += _of_cranks(machine, mechanism, found, cycles)
    if structure := machine.held_by:
        judged = [_as_tie(x, structure, mechanism, moment) for x in judged]
        stresses = [
            *_in_shaft(structure, mechanism, found),
            *_in_seats(structure, machine, loaded_bearings(mechanism, found, moment)),
            *(
                x
                for pins in mechanism.pin_sets
                for x in _in_wall(structure, pins, mechanism, found)
            ),
            *_in_members(structure, mechanism, found, moment),
        ]
        for part, what, stress, material in stresses:
            is_cycled = part.endswith("_pin_bending")
            limit = (cyclic_limit if is_cycled else steady_limit)(material, cycles)
            judged.append(margin(part, what, stress, limit))
    return weakest_first(judged)


def _of_cranks(
    machine: Machine, mechanism: Mechanism, found: Balance, turns: float | None
) -> Iterator[Margin]:
    """An RV's cranks carry a load that swings round them, so they and their bores do tire."""
    reducer, cranks = machine.reducer, machine.reducer.cranks
    assert cranks
    cycles = turns and turns / abs(mechanism.input.speed - mechanism.held.speed)
    forces = np.linalg.norm(found.on_supports, axis=-1)
    on_cam, on_journal = (
        forces[..., [x.kind == kind for x in mechanism.supports]].max()
        for kind in ("bearing", "shaft_bearing")
    )
    inner, outer, _ = reducer.walls.values()
    tension = (
        on_cam / reducer.thickness * web_stress(cranks.bore_diameter, inner, outer, cranks.web)
    )
    yield margin("webs", "tension in the discs' webs", tension, cyclic_limit(machine.disc, cycles))
    journal, planet = cranks.journal_bearing, cranks.planet_teeth / cranks.sun_teeth
    torque = 1000 * np.abs(found.input_torque).max() * planet / cranks.count
    moment = math.hypot(on_journal * (journal.width / 2 + reducer.gap), math.sqrt(3) / 2 * torque)
    stress, limit = (
        32 * moment / (math.pi * journal.bore**3),
        cyclic_limit(MATERIALS["steel"], cycles),
    )
    yield margin("shaft", "stress in the cranks' journals", stress, limit)


def _as_tie(found: Margin, structure: Structure, mechanism: Mechanism, moment: float) -> Margin:
    """Output pins that tie two plates are tapped, and pass a tilting moment to the rear bearing."""
    if not (structure.output_thread and found.part.startswith("output_pin_")):
        return found
    assert structure.output_seats
    pins, seat = mechanism.pin_sets[1], structure.output_seats[1]
    spread = np.ptp([each.height for each in structure.bearings if each.inner == "carrier"])
    shear = float(moment / spread / pins.count)
    if found.part == "output_pin_seats":  # as for a rigid pin
        load = shear * (4 + 3 * pins.span / seat.depth)
        tilting = _pressure(load, pins.core, seat.depth, seat.material)
        return found._replace(demand=found.demand + tilting)
    tilting = shear * pins.span / 2 * 32 / (math.pi * pins.core**3)
    left = 1 - (structure.output_thread / pins.core) ** 4
    return found._replace(demand=(found.demand + tilting) / left)


#: A part, what is compared, its stress in MPa, and its material.
Stress = tuple[str, str, float, Material]


def _in_shaft(structure: Structure, mechanism: Mechanism, found: Balance) -> Iterator[Stress]:
    """The load turns with the shaft, so its bending is steady and does not tire it."""
    crank, tubes = mechanism.input, structure.shaft
    sides = np.array([(x.outer is crank) - (x.inner is crank) for x in mechanism.supports])
    places = np.array([x.height for x in mechanism.supports])
    heights, rigidities = along_shaft(tubes, min(x.low for x in tubes), places[sides != 0].max())
    arms = sides[:, None] * np.maximum(heights - places[:, None], 0)
    forces = to_complex(found.on_supports).reshape(-1, len(places))
    moment = np.abs(forces @ arms).max(axis=0)
    bending, _, torsion = rigidities.sum(axis=0)
    torque = 1000 * np.abs(found.input_torque).max()
    for tube, own in zip(tubes, rigidities, strict=True):
        tension = tube.material.youngs_modulus * moment / bending
        shear = tube.material.shear_modulus * torque / torsion
        stress = tube.outside / 2 * np.hypot(tension, math.sqrt(3) * shear)[own[0] > 0].max()
        if structure.coupling and tube is tubes[0]:
            yield "motor_shaft", "stress in the motor's shaft", stress, tube.material
        else:
            yield "shaft", "stress in the shaft", stress, tube.material
    if flat := structure.shaft_flat:
        length = mechanism.pin_sets[0].span
        pressure = 3 * torque / (flat * (structure.cam.bore - flat) * length)
        yield "cam", "pressure of the shaft's flat in the cam", pressure, structure.cam.material
    if structure.coupling:
        what = "pressure of the motor's shaft in the crank"
        yield "coupling", what, structure.coupling * torque, structure.cam.material
    for joint in structure.joints:  # rigid dowels in elastic holes
        below = sides * (places < joint.height)
        shear, bend = (np.abs(forces @ x).max() for x in (below, below * (joint.height - places)))
        # All of the torque is taken to pass it, as it nearly does when one disc meets a proud pin.
        load = (4 * (shear + torque / joint.circle_radius) + 6 * bend / joint.depth) / joint.dowels
        pressure = _pressure(load, joint.diameter, joint.depth, structure.cam.material)
        yield "crank_joint", "pressure of the crank's dowels", pressure, structure.cam.material


def _in_seats(
    structure: Structure, machine: Machine, bearings: list[LoadedBearing]
) -> Iterator[Stress]:
    for support, force, _ in bearings:
        race, cam, on_cam = support.race, structure.cam, support.kind == "bearing"
        if math.isnan(race.bore) or support.inner is support.outer:  # a roller has no seat
            continue
        around, most = machine.disc if on_cam else structure.material, float(force.max())
        pressure = _pressure(most, race.outside, race.width, around)
        yield "bearing_seats", "pressure in a bearing's seat", pressure, around
        if on_cam:
            pressure = _pressure(most, cam.outside, race.width, cam.material)
            whole = most * support.side_by_side
            inside = cam.bore and _pressure(whole, cam.bore, cam.high - cam.low, cam.material)
            yield "cam", "pressure on the cam", max(pressure, inside), cam.material


def _pressure(force: float, diameter: float, width: float, material: Material) -> float:
    """The peak of a cosine over half of a hole, in the solid part of its material."""
    solid = material.youngs_modulus / material.modulus(width, diameter)
    return solid * 4 / math.pi * force / (diameter * width)


def _in_wall(
    structure: Structure, ring: PinSet, mechanism: Mechanism, found: Balance
) -> Iterator[Stress]:
    """Round a wall that backs its pins. These are rough bounds, by beam and hoop formulas."""
    wall = structure.wall_behind(ring.name)
    if not wall or ring.seats:
        return
    forces, material = found.force[..., mechanism.slices[ring.name]], wall.material
    most, solid = float(forces.max()), material.youngs_modulus / material.modulus(wall.thickness)
    if structure.moulded_teeth:  # a stub as high as its radius, which is pushed sideways at its tip
        stress = 3 * most / (ring.core * ring.width)
        yield f"{ring.name}_pin_bending", "bending of the ring's teeth", stress, ring.material
    else:
        pressure = _pressure(most, ring.core, ring.width, material)
        yield (
            f"{ring.name}_pin_seats",
            f"pressure in the {ring.name} pins' grooves",
            pressure,
            material,
        )
    hoop = forces.sum(axis=(-2, -1)).max() / (math.pi * wall.thickness * (wall.high - wall.low))
    bulging = most / wall.thickness**2
    part = "housing" if wall is structure.wall else "carrier"
    yield part, f"stretching of the {part}'s wall", solid * (hoop + bulging), material


def _in_members(
    structure: Structure, mechanism: Mechanism, found: Balance, moment: float
) -> Iterator[Stress]:
    """A screw is judged as a pin in shear, since nothing says how tightly it is done up."""
    for name, body in [("carrier", mechanism.carrier), ("housing", mechanism.frame)]:
        torque = 1000 * np.abs(found.torque).max() * mechanism.torque_on(body)
        for each in getattr(structure, name):
            if not isinstance(each, Screws):
                bending = 2 * moment * isinstance(each, Tube)
                stress = each.shear_stress * math.hypot(math.sqrt(3) * torque, bending)
                yield name, f"stress in the {name}", stress, each.material
                continue
            lever, size, material = each.count * each.circle_radius, each.diameter, each.material
            shear, pull = torque / lever, 2 * moment / lever
            stress = math.hypot(math.sqrt(3) * shear, pull) / (_STRESS_AREA * math.pi * size**2 / 4)
            yield "screws", f"stress in the {name}'s screws", stress, _SCREW
            # Two diameters of the hole bear the shear, and half of its thread bears the pull.
            depth = min(each.depth, 2 * size)
            stress = math.hypot(shear, 2 * math.sqrt(3) / math.pi * pull) / (size * depth)
            solid = material.youngs_modulus / material.modulus(depth, size)
            yield "screws", f"pressure round the {name}'s screws", solid * stress, material
