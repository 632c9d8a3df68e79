"""What stands still: the base, the housing with its ring of pins, the cover, and their screws.

Each is printed on its lower face. No step of it then hangs over another.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Floats, Pose, polar, polar_angle
from cycloidlib.geometry.sampling import sample_curve
from cycloidlib.reducer.bodies import opening
from cycloidlib.reducer.caged import hardware
from cycloidlib.reducer.caged.hardware import bores, seats, threads
from cycloidlib.reducer.caged.plan import RUNNING, SPARE, Plan
from cycloidlib.reducer.caged.rooms import GROOVE, motor_turn, rim_angles
from cycloidlib.reducer.fasteners import parallel_key
from cycloidlib.reducer.parts import Circle, Fitted, Part, Profile, body, flatted, rectangle, slab
from cycloidlib.reducer.pieces import Component

_SHELF_ROOM = 0.05  # round a loose shelf


def casing(plan: Plan, drive: Drive) -> Iterator[Component]:
    """All but the motor."""
    for part in (_base(plan, drive), _housing(plan, drive), _cover(plan, drive)):
        yield Component(part, "housing", "housing")
    if plan.has_loose_shelf:
        shelf = slab("HOUSING", plan.ring - _SHELF_ROOM, -plan.shelf, 0, plan.main.lip)
        yield Component(replace(shelf, name="shelf"), "housing", "housing")
    yield from _ring_pins(plan, drive)
    yield from fastenings(plan)


def fastenings(plan: Plan) -> Iterator[Component]:
    """The screws, inserts and dowels of the rim and of the motor."""
    yield from _rim_screws(plan)
    for end, joint in zip(("rear", "front"), plan.faces, strict=True):
        where = rim_holes(plan, "dowels"), joint, f"{end} locating dowel"
        yield from hardware.dowels(plan.locator, plan.locator_length, *where, "housing")
    if motor := plan.motor:
        (size, length, inside), centres, face = plan.motor_screw, motor_holes(plan), plan.motor_face
        seat, side = face + inside, 1
        if motor.flange_thickness:
            seat, side = face - motor.flange_thickness, -1
            yield from hardware.inserts(plan, size, centres, face, -1, "motor insert", "housing")
        yield from hardware.screws(size, length, centres, seat, side, "motor screw", "housing")


def motor_front(plan: Plan, crank: float) -> Component:
    """The motor's face, pilot and shaft, for drawings. Its body is not known."""
    assert plan.motor
    motor, face, size = plan.motor, plan.motor_face, plan.motor_screw[0]
    back = face - (motor.flange_thickness or motor.thread_depth + plan.wall)
    holes = size.clearance if motor.flange_thickness else size.tapping
    added, cut = [], bores("MOTOR", motor_holes(plan), holes, back, face)
    if motor.pilot_diameter:
        added.append(slab("MOTOR", plan.base_hole, face, face + motor.pilot_length))
    if shaft := motor.shaft_diameter:
        end = face + motor.shaft_length
        start = end - min(motor.flat_length or math.inf, motor.shaft_length - 0.01)
        added.append(slab("MOTOR", shaft / 2, face, start))
        added.append(slab("MOTOR", flatted(shaft / 2, motor.shaft_flat, crank), start, end))
        if not motor.shaft_flat:
            width, _, depth = parallel_key(shaft)
            key = rectangle(
                width,
                depth + shaft / 4,
                Pose(polar(3 * shaft / 8 + 0.4 * depth, crank), np.array(crank)),
            )
            added.append(slab("MOTOR", key, start, end))
    if hole := plan.hollow / 2 if shaft else plan.shaft.bore / 2 + RUNNING:
        cut.append(slab("MOTOR", hole, back, plan.stack + plan.plate))
    plate = slab("MOTOR", motor.bolt_circle_diameter / 2 + size.thread, back, face)
    return Component(body(plate, added, cut, "motor"), "housing", "hardware")


def mark_angle(plan: Plan) -> float:
    """At crank angle 0 all timing marks lie on this line, between the first two output pins."""
    return float(math.pi / plan.output_pins)


def rim_holes(plan: Plan, kind: str) -> Floats:
    """The centres of the ``"screws"``, the ``"mounting"`` holes or the ``"dowels"``."""
    return polar(plan.bolt_radius, mark_angle(plan) + rim_angles(plan.bolts)[kind])


def motor_holes(plan: Plan) -> Floats:
    assert plan.motor
    count = plan.motor.bolts
    first = mark_angle(plan) + motor_turn(plan.bolts, count)[0]
    return polar(
        plan.motor.bolt_circle_diameter / 2, first + 2 * math.pi / count * np.arange(count)
    )


def _rim_screws(plan: Plan) -> Iterator[Component]:
    size, centres, length = plan.bolt, rim_holes(plan, "screws"), plan.bolt_length
    ends = [("", plan.faces[1], 1), ("rear ", plan.faces[0], -1)]
    for end, joint, side in ends[: 1 + bool(plan.has_rear_screws)]:
        seat, face = joint + side * plan.under_bolt, joint if plan.has_rear_screws else -plan.shelf
        yield from hardware.screws(size, length, centres, seat, side, f"{end}rim screw", "housing")
        yield from hardware.inserts(plan, size, centres, face, side, f"{end}rim insert", "housing")


def _base(plan: Plan, drive: Drive) -> Part:
    """A cup for the rear main bearing, whose floor is the motor's plate."""
    layer, top = "COVER", -plan.shelf
    cut = [
        slab(layer, plan.main.lip, plan.motor_face + plan.floor, top),
        slab(layer, Fitted(0, 0, plan.main.outside / 2), top - plan.main.width, top),
    ]
    if plan.ring_hole_depth > plan.shelf:
        cut += seats(layer, drive.pin_centres, plan.ring_core, -plan.ring_hole_depth, top)
    if plan.motor and not plan.motor.flange_thickness:
        cut += _key_ways(layer, plan)
    return motor_plate(plan, cut)


def motor_plate(plan: Plan, hollows: list[Part]) -> Part:
    """A base with those hollows, and with the holes for the rim and the motor."""
    layer, face, top = "COVER", plan.motor_face, plan.faces[0]
    hole = Fitted if plan.motor and plan.motor.pilot_diameter else Circle
    cut = [*hollows, *_rim(layer, plan, face, top), *_locators(layer, plan, top, -1)]
    screws = rim_holes(plan, "screws")
    if plan.has_rear_screws:
        cut += _sunk_heads(layer, plan, top, face)
        if plan.plastic:
            cut += hardware.bridges(layer, plan.bolt, screws, top - plan.under_bolt, 1)
    else:
        cut += threads(layer, plan, plan.bolt, screws, top - plan.bolt_depth, top)
    if motor := plan.motor:
        (size, _, inside), centres = plan.motor_screw, motor_holes(plan)
        if motor.flange_thickness:
            in_cup = motor.bolt_circle_diameter + plan.thread_hole(size) <= 2 * plan.main.lip
            depth = plan.floor if in_cup else inside + SPARE
            cut += threads(layer, plan, size, centres, face, face + depth)
        else:
            cut += bores(layer, centres, size.clearance, face, face + inside)
            cut += bores(layer, centres, size.counterbore, face + inside, top)
    whole = slab(layer, plan.outer_radius, face, top, hole(0, 0, float(plan.base_hole)))
    return body(whole, [], cut, "base")


def _key_ways(layer: str, plan: Plan) -> list[Part]:
    """A motor screw's hole that would leave a sliver of the bearing's seat opens into the cup."""
    assert plan.motor
    circle, width = plan.motor.bolt_circle_diameter / 2, plan.motor_screw[0].counterbore
    if not plan.main.lip - width / 2 < circle < (plan.main.outside + width) / 2 + plan.wall:
        return []
    heights = plan.motor_face + plan.floor, -plan.shelf
    return [slab(layer, _notch(x, width + 0.1, -circle), *heights) for x in motor_holes(plan)]


def _housing(plan: Plan, drive: Drive) -> Part:
    """The ring, on a shelf that holds the rear main bearing down and the discs up."""
    layer, low, top = "HOUSING", -plan.shelf, plan.stack
    inside = opening(drive, plan.style, float(plan.opening))
    cut = rim_of_housing(plan)
    if plan.style in ("dowels", "rollers"):
        cut += seats(layer, drive.pin_centres, plan.ring_core, -plan.ring_hole_depth, top)
    shelf = slab(
        layer, plan.outer_radius, low, 0, plan.ring if plan.has_loose_shelf else plan.main.lip
    )
    return body(slab(layer, plan.outer_radius, 0, top, inside), [shelf], cut, "housing")


def rim_of_housing(plan: Plan) -> list[Part]:
    """All that is cut from it."""
    layer, (low, top) = "HOUSING", plan.faces
    screws, depth = rim_holes(plan, "screws"), plan.bolt_depth
    if not plan.has_rear_screws:
        cut = bores(layer, screws, plan.bolt.clearance, low, top)
    elif top - low < 2 * depth + plan.wall:
        cut = threads(layer, plan, plan.bolt, screws, low, top)
    else:
        cut = threads(layer, plan, plan.bolt, screws, low, low + depth)
        cut += threads(layer, plan, plan.bolt, screws, top - depth, top)
    cut += [
        *_rim(layer, plan, low, top),
        *_locators(layer, plan, low, 1),
        *_locators(layer, plan, top, -1),
    ]
    return cut


def rim_of_cover(plan: Plan) -> list[Part]:
    """All that is cut from it."""
    layer, low, top = "COVER", plan.faces[1], plan.faces[1] + plan.cover
    return [
        *_sunk_heads(layer, plan, low, top),
        *_rim(layer, plan, low, top),
        *_locators(layer, plan, low, 1),
    ]


def _cover(plan: Plan, drive: Drive) -> Part:
    """The other shelf, under the seat of the front main bearing."""
    layer, low, top = "COVER", plan.stack, plan.stack + plan.cover
    cut = [
        slab(layer, Fitted(0, 0, plan.main.outside / 2), low + plan.shelf, top),
        *rim_of_cover(plan),
    ]
    if plan.ring_seat:
        cut += seats(layer, drive.pin_centres, plan.ring_core, low, low + plan.ring_hole_depth)
    return body(slab(layer, plan.outer_radius, low, top, plan.main.lip), [], cut, "cover")


def _sunk_heads(layer: str, plan: Plan, joint: float, face: float) -> list[Part]:
    """The heads lie in notches that open outwards, since a counterbore would leave a thin wall."""
    centres, seat = rim_holes(plan, "screws"), joint + math.copysign(plan.under_bolt, face - joint)
    reach = plan.outer_radius - plan.bolt_radius + RUNNING
    notches = (_notch(centre, plan.bolt.counterbore, reach) for centre in centres)
    holes = bores(layer, centres, plan.bolt.clearance, joint, face)
    return holes + [slab(layer, each, *sorted((seat, face))) for each in notches]


def _notch(centre: Floats, width: float, reach: float) -> Profile:
    """A U round a point. It reaches away from the axis, or towards it if that is negative."""

    def shape(tolerance: float) -> Floats:
        arc = sample_curve(partial(polar, width / 2), math.pi / 2, 3 * math.pi / 2, tolerance)
        return np.concatenate([arc, [(width / 2, abs(reach)), (-width / 2, abs(reach))]])

    return Profile(shape, Pose(centre, polar_angle(centre * reach)))


def _rim(layer: str, plan: Plan, low: float, high: float) -> list[Part]:
    """The holes that mount the gearbox, and the groove on its outside that is its timing mark."""
    mark = polar(plan.outer_radius + 1 - GROOVE, mark_angle(plan))
    mounting = bores(layer, rim_holes(plan, "mounting"), plan.bolt.clearance, low, high)
    return mounting + bores(layer, mark, 2, low, high)


def _locators(layer: str, plan: Plan, face: float, inwards: int) -> list[Part]:
    depth = (plan.locator_length + RUNNING) / 2
    return seats(layer, rim_holes(plan, "dowels"), plan.locator, face, face + inwards * depth)


def _ring_pins(plan: Plan, drive: Drive) -> Iterator[Component]:
    if plan.style not in ("dowels", "rollers"):
        return
    ends = (plan.stack - plan.ring_pin_length) / 2, (plan.stack + plan.ring_pin_length) / 2
    if plan.style == "rollers":
        sizes = plan.ring_core, 2 * plan.pin, drive.pin_centres
        yield from hardware.rollers(plan, *sizes, "ring", "housing", 0, plan.stack)
    yield from hardware.ring_pins(
        plan.ring_core, drive.pin_centres, *ends, "ring", plan.style, "housing"
    )
