"""The solids of the compound gearbox. Each is printed on its widest face, from which it narrows."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Floats, Pose, polar, rotate
from cycloidlib.geometry.sampling import sample_curve
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer.bodies import opening
from cycloidlib.reducer.caged import casing, crank, hardware
from cycloidlib.reducer.caged.carrier import load_holes, stations
from cycloidlib.reducer.caged.choice import ball_race
from cycloidlib.reducer.caged.hardware import bores, seats, threads
from cycloidlib.reducer.caged.plan import RUNNING, SPARE
from cycloidlib.reducer.compound.plan import CompoundPlan, RingPlan
from cycloidlib.reducer.parts import Circle, Edge, Fitted, Part, Profile, body, circles, slab
from cycloidlib.reducer.pieces import Component
from cycloidlib.reducer.sizes import Reducer

_AXIS = np.zeros(2)


def still(plan: CompoundPlan, drive: Drive) -> Iterator[Component]:
    """The base, the housing with the first ring, the cover, and the spacers."""
    yield Component(casing.motor_plate(plan, []), "housing", "housing")
    yield Component(_housing(plan, drive), "housing", "housing")
    yield Component(_cover(plan), "housing", "housing", upside_down=True)
    yield from casing.fastenings(plan)
    yield from _pins(plan.first, drive.pin_centres, 0, 1, "ring", "housing")
    play, pitch = (plan.gap - plan.shim) / 2, plan.thickness + plan.gap
    upper = plan.second.inside - RUNNING
    for n, (inner, outer) in enumerate(
        [
            (plan.chamber, plan.first.inside - RUNNING),
            (plan.parting, plan.main.lip - RUNNING / 2),
            (max(upper - 2 * plan.wall, plan.cam.outside / 2 + plan.throw + RUNNING), upper),
        ]
    ):
        ring = slab("CAM", outer, n * pitch + play, n * pitch + play + plan.shim, inner)
        name = f"{('rear', 'middle', 'front')[n]} spacer"
        yield Component(replace(ring, name=name), "housing", "spacer")


def driven(plan: CompoundPlan, reducer: Reducer, race: Race, angle: float) -> Iterator[Component]:
    """The disc, and the crank with its four bearings and its counterweight."""
    disc, centre = reducer.parts("assembly", angle)[0], polar(plan.throw, angle)
    bore = tuple(circles(centre, plan.cam.outside / 2, Fitted))
    added = tuple(replace(each, holes=bore) for each in disc.added)
    yield Component(replace(disc, holes=bore, added=added, name="disc"), "disc", "disc")
    heights = plan.gap + plan.thickness / 2 + np.array([0, plan.thickness + plan.gap])
    for end, middle in zip(("rear", "front"), heights, strict=True):
        for row in range(int(plan.cam_rows)):
            low = middle + (row - plan.cam_rows / 2) * race.width
            yield hardware.bearing(race, centre, low, f"{end} eccentric bearing", "disc")
    keyed, small = plan.wall - plan.weight, ball_race(plan.shaft)
    yield from crank.pieces(plan, crank.steps(plan, [centre] * 2, heights, angle, keyed), angle)
    yield crank.washer(plan, "front")
    yield Component(_counterweight(plan, centre, angle), "crank", "crank")
    shim = slab(
        "CAM",
        plan.shaft.shoulder,
        -plan.weight - plan.shim,
        -plan.weight,
        Fitted(0, 0, small.bore / 2),
    )
    yield Component(replace(shim, name="crank spacer"), "crank", "spacer")
    for end, low in [
        ("rear", -plan.chamber_depth - small.width),
        ("front", plan.stack + plan.recess),
    ]:
        yield hardware.bearing(small, _AXIS, low, f"{end} crank bearing", "crank")


def output(plan: CompoundPlan, second: Drive, turn: float) -> Iterator[Component]:
    """The second ring, the flange and their bearings, turned by an angle."""
    pins, ties = rotate(second.pin_centres, turn), stations(plan, plan.load_radius, turn)
    joint, ring = plan.stack + plan.deck, _output_ring(plan, second, turn)
    yield Component(ring, "carrier", "housing", upside_down=True)
    yield from _pins(plan.second, pins, plan.stack, -1, "output", "carrier")
    yield Component(_flange(plan, turn), "carrier", "housing")
    for end, rings, low in [
        ("rear", plan.main, plan.main_seat),
        ("front", plan.front, plan.faces[1]),
    ]:
        yield hardware.bearing(ball_race(rings), _AXIS, low, f"{end} main bearing", "carrier")
    where = ties, joint + plan.under_tie, 1, "flange screw", "carrier"
    yield from hardware.screws(plan.tie, plan.tie_length, *where)
    for centres, face, name in [
        (ties, joint, "ring"),
        (load_holes(plan, turn), joint + plan.flange, "flange"),
    ]:
        yield from hardware.inserts(plan, plan.load, centres, face, 1, f"{name} insert", "carrier")


def _pins(
    ring: RingPlan, centres: Floats, face: float, side: int, kind: str, moves_with: str
) -> Iterator[Component]:
    if not ring.has_pins:
        return
    low, high = sorted((face - side * ring.seat, face + side * ring.free_length))
    yield from hardware.ring_pins(ring.core, centres, low, high, kind, ring.style, moves_with)
    if ring.style == "rollers":
        reach = ring.free_length + ring.plan.gap / 10
        span = sorted((face, face + side * reach))
        sizes = ring.core, 2 * ring.pin, centres
        yield from hardware.rollers(ring.plan, *sizes, kind, moves_with, *span)


def _housing(plan: CompoundPlan, drive: Drive) -> Part:
    layer, (low, high), first = "HOUSING", plan.faces, plan.first
    step = plan.thickness + plan.gap + (plan.gap - plan.shim) / 2
    cut = [
        *seats(layer, _AXIS, plan.shaft.outside, -plan.chamber_depth - plan.shaft.width, 0),
        slab(layer, plan.chamber, -plan.chamber_depth, 0),
        slab(layer, opening(drive, first.style, float(first.radii[0])), 0, step),
        slab(layer, plan.main.lip, step, high),
        *seats(layer, _AXIS, plan.main.outside, plan.main_seat, plan.main_seat + plan.main.width),
        slab(layer, plan.entry, plan.main_seat + plan.main.width, high),
        *casing.rim_of_housing(plan),
    ]
    if first.has_pins:
        cut += seats(layer, drive.pin_centres, first.core, -first.hole_depth, step)
    return body(slab(layer, plan.outer_radius, low, high, plan.shaft.lip), [], cut, "housing")


def _cover(plan: CompoundPlan) -> Part:
    layer, low = "COVER", plan.faces[1]
    cut = [
        *seats(layer, _AXIS, plan.front.outside, low, low + plan.front.width),
        *casing.rim_of_cover(plan),
    ]
    if plan.plastic:
        screws = casing.rim_holes(plan, "screws")
        cut += hardware.bridges(layer, plan.bolt, screws, low + plan.under_bolt, -1)
    return body(
        slab(layer, plan.outer_radius, low, low + plan.cover, plan.front.lip), [], cut, "cover"
    )


def _output_ring(plan: CompoundPlan, drive: Drive, turn: float) -> Part:
    layer, second, face, top = "FLANGE", plan.second, plan.stack, plan.stack + plan.deck
    low, on_bearing = plan.main_seat - RUNNING, plan.main_seat + plan.main.width
    inside: Edge = opening(drive, second.style, float(second.radii[0]))
    if isinstance(inside, Profile):
        inside = replace(inside, pose=Pose(_AXIS, np.array(turn)))
    ties = stations(plan, plan.load_radius, turn)
    cut = [
        slab(layer, inside, low, face),
        *seats(layer, _AXIS, plan.shaft.outside, face, face + plan.recess + plan.shaft.width),
        *threads(layer, plan, plan.tie, ties, top - plan.grip(plan.tie) - SPARE, top),
    ]
    if plan.recess and plan.mouth > plan.shaft.outside / 2:
        cut.append(slab(layer, plan.mouth, face, face + plan.recess))
    if second.has_pins:
        cut += seats(
            layer, rotate(drive.pin_centres, turn), second.core, low, face + second.hole_depth
        )
    hub = slab(layer, Fitted(0, 0, plan.main.bore / 2), low, on_bearing, plan.shaft.lip)
    shoulder = slab(layer, plan.main.shoulder, on_bearing, top, plan.shaft.lip)
    return body(hub, [shoulder], cut, "output ring")


def _flange(plan: CompoundPlan, turn: float) -> Part:
    layer, low, ties = "FLANGE", plan.stack + plan.deck, stations(plan, plan.load_radius, turn)
    top = low + plan.flange
    cut = [
        *bores(layer, ties, plan.tie.clearance, low, top),
        *bores(layer, ties, plan.tie.counterbore, low + plan.under_tie, top),
        *threads(layer, plan, plan.load, load_holes(plan, turn), top - plan.load_depth, top),
    ]
    hub = slab(layer, Fitted(0, 0, plan.front.bore / 2), low + plan.wall, top, plan.shaft.lip)
    return body(
        hub, [slab(layer, plan.front.shoulder, low, low + plan.wall, plan.shaft.lip)], cut, "flange"
    )


def _counterweight(plan: CompoundPlan, centre: Floats, angle: float) -> Part:
    """The journal and the lobe are off centre to each other, so together they make it turn."""
    (hub, outside), reach = map(float, plan.weight_radii), plan.weight_reach

    def shape(tolerance: float) -> Floats:
        near = sample_curve(partial(polar, hub), reach - math.pi, math.pi - reach, tolerance)
        far = sample_curve(partial(polar, outside), math.pi - reach, math.pi + reach, tolerance)
        return np.concatenate([near, far])

    (lobe,), (cheek,) = (
        circles(centre, plan.cam.bore / 2, Fitted),
        circles(centre, plan.cheek, Circle),
    )
    edge, face = Profile(shape, Pose(_AXIS, np.array(angle))), plan.collar + plan.gap / 2
    plate = slab("CAM", edge, -plan.weight, 0, Fitted(0, 0, plan.shaft.bore / 2))
    pocket = slab("CAM", lobe, plan.wall - plan.weight, face)
    return body(plate, [slab("CAM", cheek, 0, face)], [pocket], "counterweight")
