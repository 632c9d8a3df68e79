"""The plan of one gearbox. Bearings that its housing does not name are chosen from the stock."""

from dataclasses import replace
from typing import Any

import numpy as np

from cycloidlib.mechanics.materials import Material
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer import stock
from cycloidlib.reducer.caged.plan import Plan, Rings
from cycloidlib.reducer.fasteners import nominal, screw
from cycloidlib.reducer.layout import Layout
from cycloidlib.reducer.sizes import OutputPins

#: For each bore, the ball bearing with the smallest outside.
THINNEST = sorted(
    {each.bore: each for each in reversed(stock.CATALOGUE.values())}.values(),
    key=lambda each: each.bore,
)
_THINNEST_SIZES = np.array([each[1:] for each in THINNEST]).T


def thinnest(least_bore: Any) -> Rings:
    """The smallest ball bearing with at least that bore, or else the largest."""
    index = np.searchsorted(_THINNEST_SIZES[0], least_bore - 1e-9)
    return Rings(*np.take(_THINNEST_SIZES, index, axis=1, mode="clip"))


def ball_race(rings: Rings) -> Race:
    """The stock bearing of those sizes."""
    return next(each for each in stock.CATALOGUE.values() if each[1:] == tuple(rings)).race


def cam_race(layout: Layout) -> Race:
    """The named one, or else the ball bearing that fills the discs' bore with the largest cam."""
    given, reducer = layout.housing, layout.reducer
    if given.cam_bearing:
        return stock.race_named(given.cam_bearing)
    outside = reducer.bore_diameter or 0.6 * reducer.stages[-1].root_radius
    for known in stock.CATALOGUE.values():
        sizes = zip((given.cam_diameter, outside, given.bearing_width), known[1:], strict=True)
        if known.width <= reducer.thickness and all(not x or stock.is_size(x, y) for x, y in sizes):
            return known.race
    bore, width = given.cam_diameter or 0.75 * outside, given.bearing_width or reducer.thickness
    return Race(None, bore, outside, width)


def plan_of(layout: Layout, material: Material) -> Plan:
    """For a layout with output pins, and the housing's material."""
    reducer, given, cam = layout.reducer, layout.housing, cam_race(layout)
    drive, output, unchosen = reducer.drive, reducer.output, Rings(0, 0, 0)
    if second := reducer.second_stage:  # whose pins stand in for the output pins
        output = OutputPins(second.pins, 2 * second.pin_radius, second.pin_circle_radius)
    assert output
    plan = Plan(
        circle=drive.pin_circle_radius,
        pin=drive.pin_radius,
        ring_core=2 * layout.ring_core,
        throw=drive.eccentricity,
        style=layout.ring_style,
        discs_hold_pins=drive.tooth_difference == 1,
        thickness=reducer.thickness,
        gap=reducer.gap,
        discs=reducer.disc_count,
        output_pins=output.pins,
        output_diameter=output.pin_diameter,
        output_core=layout.output_roller_bore or output.pin_diameter,
        output_circle=output.circle_radius,
        cam=Rings(cam.bore, cam.outside, cam.width),
        needles=cam.kind == "roller",
        shaft=unchosen,
        main=unchosen,
        wall=layout.wall,
        bolts=given.bolts,
        bolt=screw(nominal(stock.SCREWS, layout.bolt_diameter)),
        load=screw(nominal(stock.SCREWS, given.load_screw_diameter or layout.bolt_diameter)),
        plastic=material.is_plastic,
        motor=given.motor,
        hollow=given.hollow_diameter or 0.0,
        tail_flat=given.shaft_flat,
    )
    journal = given.shaft_diameter or max(plan.least_journal, 0.4 * cam.bore)
    return replace(
        plan,
        shaft=_named(given.shaft_bearing) or thinnest(journal - 0.01),
        main=_named(given.main_bearing) or thinnest(plan.least_main_bore),
    )


def _named(name: str | None) -> Rings | None:
    return Rings(*stock.CATALOGUE[name][1:]) if name else None
