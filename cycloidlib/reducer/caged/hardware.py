"""Bought parts as solids. A thread is drawn at its tapping size, so that nothing overlaps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cycloidlib.geometry.plane import Floats, Pose, polar_angle
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer import stock
from cycloidlib.reducer.caged.plan import BRIDGES, Plan
from cycloidlib.reducer.fasteners import Screw, is_standard_dowel, nominal
from cycloidlib.reducer.parts import Circle, Fitted, Part, body, circles, rectangle, slab
from cycloidlib.reducer.pieces import Component, Order

DIMPLE = 0.4  # the depth of a timing mark
_LAYER = "SHAFT"  # for all small steel


def bores(layer: str, centres: Floats, diameter: float, *heights: float) -> list[Part]:
    """Plain holes, between two heights in either order."""
    return [slab(layer, each, *sorted(heights)) for each in circles(centres, diameter / 2)]


def seats(layer: str, centres: Floats, diameter: float, *heights: float) -> list[Part]:
    """Holes that grip a bought part."""
    return [slab(layer, x, *sorted(heights)) for x in circles(centres, diameter / 2, Fitted)]


def threads(layer: str, plan: Plan, size: Screw, centres: Floats, *heights: float) -> list[Part]:
    """Holes to tap, or to melt an insert into."""
    return bores(layer, centres, size.insert_hole if plan.plastic else size.tapping, *heights)


def bridges(layer: str, size: Screw, centres: Floats, seat: float, inwards: int) -> Iterator[Part]:
    """A printer cannot start a hole in mid-air. It bridges to a slot, and then to a square.

    The slot runs from wall to wall, square to the radius.
    """
    width = 1.02 * size.clearance
    for centre in centres:
        pose = Pose(centre, polar_angle(centre) + np.pi / 2)
        for length, depth in [(1.03 * size.counterbore, BRIDGES / 2), (1.01 * width, BRIDGES)]:
            edge = rectangle(width * (1 + depth / 20), length, pose)
            yield slab(layer, edge, *sorted((seat, seat + inwards * depth)))


def inserts(
    plan: Plan, size: Screw, centres: Floats, face: float, side: int, name: str, moves_with: str
) -> Iterator[Component]:
    """In plastic, flush with a face that looks up (``side`` is 1) or down (-1)."""
    text = f"M{size.thread:g} × {size.insert_length:g}, for a hole of {size.insert_hole:g} mm"
    heights = sorted((face, face - side * size.insert_length))
    for edge in circles(centres, size.insert_hole / 2) if plan.plastic else []:
        part = slab(_LAYER, edge, *heights, edge._replace(radius=float(size.tapping) / 2))
        order = Order("heat-set insert", text, _kind(name).removesuffix(" insert"))
        yield Component(replace(part, name=name), moves_with, "hardware", order)


def screws(
    size: Screw,
    length: float,
    centres: Floats,
    seat: float,
    side: int,
    name: str,
    moves_with: str,
    place: str = "",
) -> Iterator[Component]:
    """Their heads rest on the height ``seat``, above it (``side`` is 1) or below (-1)."""
    order = Order("screw", f"M{size.thread:g} × {length:g}, ISO 4762", place or f"{_kind(name)}s")
    top = seat + side * size.head_height
    for head, shank, socket in zip(
        bores(_LAYER, centres, size.head, seat, top),
        bores(_LAYER, centres, size.tapping, seat, seat - side * length),
        bores(_LAYER, centres, size.key, (seat + top) / 2, top),
        strict=True,
    ):
        yield Component(body(head, [shank], [socket], name), moves_with, "hardware", order)


def dowels(
    diameter: float, length: float, centres: Floats, middle: float, name: str, moves_with: str
) -> Iterator[Component]:
    """Hardened, and centred on a height."""
    order = Order("dowel", f"{diameter:g} × {length:g} mm, ISO 8734", f"{_kind(name)}s")
    for part in bores(_LAYER, centres, diameter, middle - length / 2, middle + length / 2):
        yield Component(replace(part, name=name), moves_with, "hardware", order)


def bearing(race: Race, centre: Floats, low: float, name: str, moves_with: str) -> Component:
    """As one ring."""
    (edge,), (hole,) = (circles(centre, x / 2) for x in (race.outside, race.bore))
    part = replace(slab("BEARINGS", edge, low, low + race.width, hole), name=name)
    what = "needle bearing" if race.name in stock.NEEDLES else f"{race.kind} bearing"
    place = _kind(name).split(" of ")[0]
    order = Order(what, stock.order_for(race).replace(" x ", " × "), f"{place}s")
    return Component(part, moves_with, "hardware", order, stock.grams(race))


def ring_pins(
    core: float, centres: Floats, low: float, high: float, kind: str, style: str, moves_with: str
) -> Iterator[Component]:
    """The dowels of the ``"ring"``, or of a compound drive's ``"output"``."""
    size, length = nominal(stock.DOWELS, core), round(float(high - low), 6)
    words = "ISO 8734" if is_standard_dowel(size, length) else "hardened, ground to length"
    words = "hardened, f7 so that its roller runs" if style == "rollers" else words
    order = Order("dowel", f"{size:g} × {length:g} mm, {words}", f"{kind} pins")
    for part in bores(f"{kind.upper()}_PINS", centres, core, low, high):
        yield Component(replace(part, name=f"{kind} pin"), moves_with, "pins", order)


def rollers(
    plan: Plan,
    bore: float,
    outside: float,
    centres: Floats,
    kind: str,
    moves_with: str,
    *span: float,
) -> Iterator[Component]:
    """One or two hardened inner rings on each pin, if the stock has any that fill a span."""
    room = span[1] - span[0]
    count, length = 1, room - plan.gap / 2
    size = f"{bore:g} × {outside:g} × {length:.4g} mm, not a stock size"
    for rows in (1, 2):
        for name, (inner, outer, width) in stock.SLEEVES.items():
            fits = stock.is_size(bore, inner) and stock.is_size(outside, outer)
            if fits and plan.has_room_for(rows * width, room):
                count, length, size = (
                    rows,
                    width,
                    f"{name.replace('x', '×')}, a hardened inner ring",
                )
    order = Order("roller", size, f"on the {kind} pins")
    for edge in circles(centres, outside / 2):
        for row in range(count):
            low = sum(span) / 2 + (row - count / 2) * length
            hole = Circle(edge.x, edge.y, bore / 2)
            part = slab(f"{kind.upper()}_ROLLERS", edge, low, low + length, hole)
            made_of = "pins" if kind == "ring" else "output_pins"
            yield Component(replace(part, name=f"{kind} roller"), moves_with, made_of, order)


def _kind(name: str) -> str:
    """A name without its end of the gearbox, so that like parts share a line of the list to buy."""
    return name.removeprefix("rear ").removeprefix("front ").removeprefix("second ")
