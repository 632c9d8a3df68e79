"""Whether the parts of a plan fit: the room that each has left, in mm, by name."""

import math
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

from cycloidlib.reducer.caged.plan import FLOAT, RUNNING, SPARE, Plan
from cycloidlib.reducer.fasteners import shortest_dowel

GROOVE = 0.6  # the depth of the timing mark on the outside
THINNEST_OUTPUT_PIN = 3  # that takes an M2 screw


class Room(NamedTuple):
    """What to say when there is none."""

    fault: str
    way_out: str


ROOMS = {
    "cam_width": Room(
        "the eccentric bearing is wider than a disc",
        "make the discs thicker, or name a thinner one",
    ),
    "collar": Room(
        "the crank has too little length beside its eccentric bearings",
        "make the discs thicker, or their gap wider",
    ),
    "journal": Room(
        "the crank's wall is too thin round its bore, or round a keyway for a shaft without a flat",
        "name a shaft_bearing with a larger bore",
    ),
    "lobe": Room(
        "the eccentric bearing is too small to go round the crank's journal",
        "name a larger cam_bearing, or a smaller shaft_bearing",
    ),
    "joint": Room(
        "the crank's cams have no room for the dowels that join them",
        "name a cam_bearing that is larger or wider",
    ),
    "output_pin": Room(
        "the output pins are too thin to take a screw",
        f"make them at least {THINNEST_OUTPUT_PIN} mm thick, under any rollers",
    ),
    "tie": Room("the screws in an output pin meet", "make the discs thicker"),
    "shaft_bearing": Room(
        "the shaft bearing reaches the output pins",
        "make the output's circle_radius larger, or name a smaller shaft_bearing",
    ),
    "main_bore": Room(
        "the output pins do not fit inside the main bearing",
        "make the output's circle_radius smaller, or name a larger main_bearing",
    ),
    "main_outside": Room(
        "the main bearing does not fit inside the ring pins",
        "make the output's circle_radius smaller, or the pin circle larger",
    ),
    "load_screws": Room(
        "the load's screws do not fit between the output pins",
        "use fewer output pins, or a smaller load_screw_diameter",
    ),
    "spacer": Room(
        "the spacers do not fit between the output pins and the ring pins",
        "make the output's circle_radius smaller",
    ),
    "rim": Room("the holes in the rim run into each other", "use fewer bolts, or thinner ones"),
    "screw_length": Room(
        "a screw would be longer than any stock one of its thread",
        "make the wall thinner, or check the motor's flange_thickness",
    ),
    "pilot": Room(
        "the motor's pilot does not fit between the crank and the main bearing",
        "check the motor's pilot_diameter, or name a larger main_bearing",
    ),
    "motor_screws_inside": Room(
        "the motor's screws break into the hole in the base",
        "check the motor's bolt_circle_diameter, or make the crank thinner",
    ),
    "motor_screws_outside": Room(
        "the motor's screws do not fit in the base", "make the drive larger, or the motor smaller"
    ),
    "rear_screws": Room(
        "the motor covers the screws that hold the base",
        "make the discs thinner or the housing's bolt_diameter larger, so that the cover's screws "
        "reach the base",
    ),
    "shaft_short": Room(
        "too little of the flat or key on the motor's shaft lies in the crank",
        "check the motor's shaft_length and flat_length",
    ),
    "shaft_long": Room(
        "the motor's shaft would stand out of the flange",
        "shorten it and give its shaft_length, or make the discs thicker",
    ),
    "hollow": Room(
        "the motor's shaft would close the hollow",
        "do without the hollow, or give a motor by its screws alone, with no name and no "
        "shaft_diameter, so that the crank reaches out to its rotor",
    ),
}


def rooms(plan: Plan) -> dict[str, Any]:
    """Each is negative if its part does not fit. The names are those of ``ROOMS``."""
    wall, load = plan.wall, plan.thread_hole(plan.load) / 2
    to_load = _apart(plan.output_circle, plan.load_radius, math.pi / plan.output_pins)
    to_lobe = np.hypot(plan.joint_radius, plan.throw)
    if plan.discs == 3:
        to_lobe = plan.joint_radius + plan.throw
    round_dowels = (plan.cam.bore - plan.joint_dowel) / 2 - to_lobe - wall
    along_dowels = np.minimum(
        plan.joint_depth - wall, plan.joint_length - shortest_dowel(plan.joint_dowel)
    )
    # An end spacer rests on the shelf or on the plate. It would fall between the two.
    inner, outer = plan.output_circle + plan.output_diameter / 2, plan.circle - plan.pin
    rests = np.maximum(outer - plan.main.lip, plan.main.bore / 2 - inner)
    between_holes = _apart(plan.bolt_radius, plan.bolt_radius, math.pi / (2 * plan.bolts))
    least_collar = np.maximum(RUNNING, (plan.cheek - plan.cam.bore / 2) / 5)
    # A dowel may stand out over the shelf's edge, but a printed tooth cannot start in mid-air.
    on_shelf = plan.pin if plan.plastic and plan.style != "dowels" else plan.pin / 2
    screws = [(plan.bolt, plan.bolt_length), (plan.tie, plan.tie_length)]
    screws += [plan.motor_screw[:2]] if plan.motor else []
    found = {
        "cam_width": plan.thickness - plan.lobe + plan.end_play,
        "collar": plan.collar - (least_collar if plan.discs > 1 else FLOAT - plan.gap / 2),
        "journal": (plan.shaft.bore - plan.least_journal) / 2,
        "lobe": np.minimum(plan.washer - wall, plan.cam.bore / 2 - plan.throw)
        - plan.shaft.bore / 2,
        "joint": np.where(plan.is_split, np.minimum(round_dowels, along_dowels), 1),
        "output_pin": plan.output_core - THINNEST_OUTPUT_PIN,
        "tie": plan.output_length - 2 * (plan.tie_length - plan.under_tie) - SPARE,
        "shaft_bearing": np.minimum(plan.output_circle - plan.station, plan.load_radius - load)
        - plan.mouth
        - wall,
        "main_bore": (plan.main.bore - plan.least_main_bore) / 2,
        "main_outside": plan.circle
        - np.where(plan.ring_seat > 0, plan.ring_core / 2 + wall, on_shelf)
        - plan.main.lip,
        "load_screws": to_load - plan.station - load - wall,
        "spacer": np.minimum(outer - inner - 1, rests - 2 * RUNNING),
        "rim": between_holes - (1.2 * plan.bolt.counterbore + plan.bolt.thread) / 2 - wall,
        "screw_length": reduce(np.minimum, (size.longest - length for size, length in screws)),
    }
    return found | _for_motor(plan) if plan.motor else found


def _for_motor(plan: Plan) -> dict[str, Any]:
    assert plan.motor
    motor, wall, size = plan.motor, plan.wall, plan.motor_screw[0]
    hole = (plan.thread_hole(size) if motor.flange_thickness else size.counterbore) / 2
    circle = motor.bolt_circle_diameter / 2
    to_rim_holes = _apart(circle, plan.bolt_radius, motor_turn(plan.bolts, motor.bolts)[1])
    rim_hole = np.maximum(plan.bolt.clearance, plan.thread_hole(plan.bolt)) / 2
    outside = np.minimum(to_rim_holes - rim_hole, plan.outer_radius - GROOVE - circle)
    outside = outside - hole - wall
    if not motor.flange_thickness:  # the key's way down must miss the ends of the ring pins
        beside_pins = plan.circle - plan.ring_core / 2 - circle - hole - wall
        outside = np.where(
            plan.ring_hole_depth > plan.shelf, np.minimum(outside, beside_pins), outside
        )
    found = {
        "pilot": np.minimum(
            plan.base_hole - plan.passing - RUNNING, plan.main.lip - plan.base_hole
        ),
        "motor_screws_inside": circle - hole - plan.base_hole - wall,
        "motor_screws_outside": outside,
        # A motor's body is taken to reach two threads beyond its screws.
        "rear_screws": np.where(
            plan.has_rear_screws,
            plan.bolt_radius
            - plan.bolt.counterbore / 2
            - circle
            - np.maximum(2 * size.thread, hole + wall),
            1,
        ),
    }
    if not motor.shaft_diameter:
        return found
    start, end = plan.drive_span
    return found | {
        "shaft_short": end - start - motor.shaft_diameter / 2,
        "shaft_long": plan.length - motor.shaft_length,
        "hollow": motor.shaft_diameter - 2 * motor.shaft_flat - 1 - plan.hollow,
    }


def rim_angles(bolts: int) -> dict[str, Any]:
    """From the timing mark: the gearbox's own screws, the holes that mount it, and two dowels."""
    stations = math.pi / bolts * (np.arange(2 * bolts) + 0.5)
    dowels = math.pi / bolts + np.array([0, math.pi])
    return {"screws": stations[::2], "mounting": stations[1::2], "dowels": dowels}


@cache
def motor_turn(bolts: int, motor_bolts: int) -> tuple[float, float]:
    """The angle that keeps the motor's screws furthest from the rim's holes, and how far."""
    pitch = 2 * math.pi / motor_bolts
    taken = np.sort(np.concatenate(list(rim_angles(bolts).values())) % pitch)
    gaps = np.diff(taken, append=taken[0] + pitch)
    widest = int(np.argmax(gaps.round(9)))
    return float(taken[widest] + gaps[widest] / 2), float(gaps[widest] / 2)


def _apart(first: Any, second: Any, angle: Any) -> Any:
    """The distance between two points, from their radii and the angle between them."""
    return np.sqrt(first**2 + second**2 - 2 * first * second * np.cos(angle))
