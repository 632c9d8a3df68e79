"""The output: two plates in the main bearings, and the pins that tie them together.

Each plate is printed on its outer face, which is its widest.
"""

import math
from collections.abc import Iterator

import numpy as np

from cycloidlib.geometry.plane import Floats, polar
from cycloidlib.reducer.caged import hardware
from cycloidlib.reducer.caged.choice import ball_race
from cycloidlib.reducer.caged.hardware import bores, seats, threads
from cycloidlib.reducer.caged.plan import SPARE, Plan
from cycloidlib.reducer.parts import Fitted, Part, body, slab
from cycloidlib.reducer.pieces import Component, Order

_AXIS = np.zeros(2)


def carrier(plan: Plan, turn: float) -> Iterator[Component]:
    """With its four bearings, turned by an angle."""
    pins, top = stations(plan, plan.output_circle, turn), plan.stack + plan.plate
    for end, face, side in [("rear", 0.0, -1), ("front", plan.stack, 1)]:
        yield Component(_plate(plan, turn, face, side), "carrier", "housing", upside_down=side > 0)
        for name, rings, depth in [
            ("main", plan.main, plan.shelf),
            ("crank", plan.shaft, plan.recess),
        ]:
            low = face + side * (depth + rings.width / 2) - rings.width / 2
            moves_with = "carrier" if name == "main" else "crank"
            yield hardware.bearing(
                ball_race(rings), _AXIS, low, f"{end} {name} bearing", moves_with
            )
        seat = face + side * (plan.output_seat + plan.under_tie)
        where = pins, seat, side, f"{end} pin screw", "carrier"
        yield from hardware.screws(plan.tie, plan.tie_length, *where, place="output pins' screws")
    yield from _pins(plan, pins)
    if plan.output_core < plan.output_diameter:
        sizes = plan.output_core, plan.output_diameter
        yield from hardware.rollers(plan, *sizes, pins, "output", "carrier", 0, plan.stack)
    holes = load_holes(plan, turn)
    yield from hardware.inserts(plan, plan.load, holes, top, 1, "flange insert", "carrier")


def load_holes(plan: Plan, turn: float) -> Floats:
    """Half way between the pins."""
    return stations(plan, plan.load_radius, turn + math.pi / plan.output_pins)


def stations(plan: Plan, radius: float, turn: float) -> Floats:
    return polar(radius, turn + 2 * math.pi / plan.output_pins * np.arange(plan.output_pins))


def _plate(plan: Plan, turn: float, face: float, side: int) -> Part:
    """The flange above the discs, or the rear plate below them."""
    layer, pins, tie = "FLANGE", stations(plan, plan.output_circle, turn), plan.tie

    def between(*depths: float) -> list[float]:
        return sorted(face + side * depth for depth in depths)

    on_bearing, under_head = plan.shelf + plan.main.width, plan.output_seat + plan.under_tie
    in_pocket = plan.recess + plan.shaft.width
    cut = [
        *seats(layer, _AXIS, plan.shaft.outside, *between(0, in_pocket)),
        *seats(layer, pins, plan.output_core, *between(0, plan.output_seat)),
        *bores(layer, pins, tie.clearance, *between(0, plan.plate)),
        *bores(layer, pins, tie.counterbore, *between(under_head, plan.plate)),
    ]
    if plan.recess and plan.mouth > plan.shaft.outside / 2:
        cut.append(slab(layer, plan.mouth, *between(0, plan.recess)))
    if side > 0:
        holes, depths = load_holes(plan, turn), between(plan.plate - plan.load_depth, plan.plate)
        cut += threads(layer, plan, plan.load, holes, *depths)
    if plan.plastic:
        cut += hardware.bridges(layer, tie, pins, face + side * under_head, -side)
    hub = slab(layer, Fitted(0, 0, plan.main.bore / 2), *between(0, on_bearing), plan.shaft.lip)
    shoulder = slab(layer, plan.main.shoulder, *between(on_bearing, plan.plate), plan.shaft.lip)
    return body(hub, [shoulder], cut, "flange" if side > 0 else "rear plate")


def _pins(plan: Plan, centres: Floats) -> Iterator[Component]:
    """They bottom in their seats, so their length sets the main bearings' end play."""
    layer, core, length = "OUTPUT_PINS", plan.output_core, float(plan.output_length)
    low, high = -plan.output_seat, plan.stack + plan.output_seat
    depth = min(plan.tie_length - plan.under_tie + 2 * SPARE, length / 2)
    fit = ", f7 so that its roller runs" * bool(core < plan.output_diameter)
    size = f"{core:g} × {length:g} mm, tapped M{plan.tie.thread:g} at both ends{fit}"
    for pin, *holes in zip(
        bores(layer, centres, core, low, high),
        bores(layer, centres, plan.tie.tapping, low, low + depth),
        bores(layer, centres, plan.tie.tapping, high - depth, high),
        strict=True,
    ):
        order = Order("ground shaft", size, "output pins")
        yield Component(body(pin, [], holes, "output pin"), "carrier", "output_pins", order)
