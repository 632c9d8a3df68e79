"""What the motor drives: the crank, its washers, and the discs with their bearings and spacers.

A piece of a split crank is printed on its joint, from which it only narrows.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cycloidlib.geometry.plane import Floats, Pose, polar
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer.caged import hardware
from cycloidlib.reducer.caged.casing import mark_angle
from cycloidlib.reducer.caged.hardware import DIMPLE, bores, seats
from cycloidlib.reducer.caged.plan import FLOAT, RUNNING, SPARE, Plan
from cycloidlib.reducer.fasteners import parallel_key
from cycloidlib.reducer.parts import Circle, Fitted, Part, body, circles, flatted, rectangle, slab
from cycloidlib.reducer.pieces import Component
from cycloidlib.reducer.sizes import Reducer

_LAYER = "CAM"


def crank_names(plan: Plan) -> list[str]:
    """Of its pieces, from the motor's end."""
    middle = ["middle crank"] * (plan.discs == 3)
    return ["rear crank", *middle, "front crank"] if plan.is_split else ["crank"]


def joints(plan: Plan) -> list[tuple[float, float]]:
    """The height of each joint of a split crank, and the angle of the line of its dowels."""
    if not plan.is_split:
        return []
    if plan.discs < 3:
        return [(plan.stack / 2, math.pi / 2)]
    pitch = plan.thickness + plan.gap
    return [(plan.gap / 2 + n * pitch, (2 * n - 1) * math.pi / 3) for n in (1, 2)]


def crank_ends(plan: Plan) -> tuple[float, float]:
    """The heights of its two ends."""
    tail = plan.motor.shaft_length if plan.motor else 2 * plan.shaft.bore
    low = plan.motor_face - tail if plan.has_tail else -plan.plate
    return float(low), float(plan.stack + plan.recess + plan.shaft.width)


def tail_key(plan: Plan) -> tuple[float, float, float] | None:
    """The width, depth and length of the keyway in a solid steel tail that has no flat."""
    if plan.plastic or plan.hollow or plan.tail_flat or not plan.has_tail:
        return None
    width, height, _ = parallel_key(float(plan.shaft.bore))
    depth, tail = round(0.6 * height, 1), float(plan.motor_face) - crank_ends(plan)[0]
    return (width, depth, round(0.8 * tail)) if plan.shaft.bore >= 6 else None


def crank(plan: Plan, reducer: Reducer, angle: float) -> Iterator[Component]:
    """With the washers that hold its bearings apart."""
    centres = _lobe_centres(reducer, angle)
    yield from pieces(plan, steps(plan, list(centres), reducer.heights, angle), angle)
    yield from (washer(plan, end) for end in ("rear", "front"))
    if plan.discs == 3:  # a second collar on the middle lobe would keep its bearing from going on
        low = reducer.heights[1] + plan.lobe / 2
        (edge,), (lobe,) = (
            circles(centres[1], plan.cheek),
            circles(centres[1], plan.cam.bore / 2, Fitted),
        )
        ring = slab(_LAYER, edge, low, low + plan.collar, lobe)
        yield Component(replace(ring, name="middle washer"), "crank", "crank")


def pieces(plan: Plan, steps: list[Part], angle: float) -> Iterator[Component]:
    """A crank of those steps, in one piece or in several."""
    low, high = crank_ends(plan)
    cut = _bore(plan, angle, low, high)
    if key := tail_key(plan):
        width, depth, length = key
        place = Pose(polar(plan.shaft.bore / 2, angle), np.array(angle))
        cut.append(slab(_LAYER, rectangle(width, 2 * depth, place), low, low + length))
    for n, (height, turn) in enumerate(joints(plan)):
        centres = polar(plan.joint_radius, angle + turn + _dowel_angles(plan))
        below, above = (_joint_hole(plan, plan.discs == 3 and n == x) for x in (1, 0))
        cut += seats(_LAYER, centres, plan.joint_dowel, height - below, height + above)
        sizes = float(plan.joint_dowel), float(plan.joint_length), centres, height
        yield from hardware.dowels(*sizes, f"{'second ' * n}crank dowel", "crank")
    bounds = [low, *(height for height, _ in joints(plan)), high]
    mark = polar(plan.shaft.bore / 2 - plan.wall / 2, angle + mark_angle(plan))
    cut += bores(_LAYER, mark, 0.4 * plan.wall, high - DIMPLE, high)
    for name, ends in zip(crank_names(plan), itertools.pairwise(bounds), strict=True):
        first, *added = sorted(_between(steps, *ends), key=lambda step: step.layer)
        part = body(first, added, _between(cut, *ends), name)
        yield Component(part, "crank", "crank", upside_down=name == "rear crank")


def _dowel_angles(plan: Plan) -> Floats:
    sides = np.array([0, math.pi])
    if plan.joint_dowels == 2:
        return sides
    spread = math.asin((plan.joint_dowel + plan.wall) / (2 * plan.joint_radius))
    return np.concatenate([sides - spread, sides + spread])


def _joint_hole(plan: Plan, in_middle_piece: bool) -> float:
    """Its depth. It runs right through where it would leave a thin floor."""
    through = plan.thickness + plan.gap if in_middle_piece else plan.joint_depth
    blind = (plan.joint_length + RUNNING) / 2
    return float(blind if blind + plan.wall <= through else through)


def washer(plan: Plan, end: str) -> Component:
    """The ``"rear"`` or the ``"front"`` one."""
    face, side = (0.0, -1) if end == "rear" else (plan.stack, 1)
    reach, tip = plan.collar + plan.gap / 2, plan.recess - FLOAT / 2
    inner, step, outer = (face + side * x for x in (-reach, tip - RUNNING, tip))
    hole = Fitted(0, 0, plan.shaft.bore / 2)
    wide = slab(_LAYER, plan.washer, *sorted((inner, step)), hole)
    rim = slab(_LAYER, min(plan.washer, plan.shaft.shoulder), *sorted((step, outer)), hole)
    return Component(body(wide, [rim], [], f"{end} washer"), "crank", "crank", upside_down=side < 0)


def discs(plan: Plan, reducer: Reducer, race: Race, angle: float) -> Iterator[Component]:
    """Each with its timing marks and its bearings, and a spacer on either side."""
    turn, centres = angle / reducer.drive.reduction_ratio(), _lobe_centres(reducer, angle)
    for n, disc in enumerate(reducer.parts("assembly", angle)[: plan.discs]):
        top, (bore, *holes) = disc.base + disc.thickness, disc.holes
        assert isinstance(bore, Circle)
        # One dimple for the first disc, two for the second, and so on.
        start = _lobe_centres(reducer, 0.0)[n]
        line = polar(
            reducer.drive.root_radius - plan.throw - 1.2 - 1.8 * np.arange(n + 1), mark_angle(plan)
        )
        marks = Pose(centres[n], np.array(turn)).apply(line - start)
        marked = replace(disc, holes=(Fitted(*bore), *holes))
        dimples = bores(disc.layer, marks, 1.2, top - min(DIMPLE, disc.thickness / 4), top)
        yield Component(body(marked, [], dimples, f"disc {n + 1}"), "disc", "disc")
        for row in range(int(plan.cam_rows)):
            low = reducer.heights[n] + (row - plan.cam_rows / 2) * race.width
            name = f"eccentric bearing of disc {n + 1}"
            yield hardware.bearing(race, centres[n], low, name, "disc")
    thickness = plan.shim
    inner = plan.output_circle + plan.output_diameter / 2 + RUNNING / 2
    for n in range(plan.discs + 1):
        low = n * (plan.thickness + plan.gap) + (plan.gap - thickness) / 2
        ring = slab("CAM", plan.circle - plan.pin - RUNNING, low, low + thickness, inner)
        yield Component(replace(ring, name=f"spacer {n + 1}"), "housing", "spacer")


def _lobe_centres(reducer: Reducer, angle: float) -> Floats:
    return polar(reducer.drive.eccentricity, angle + reducer.leads)


def steps(
    plan: Plan, centres: list[Floats], heights: Floats, angle: float, start: float | None = None
) -> list[Part]:
    """The lobes, their collars and the journals. Each bearing slides on from a free end.

    :param start: the height at which the first lobe begins, if that is below its bearing.
    """
    first, last = (
        heights[0] - plan.lobe / 2 if start is None else start,
        heights[-1] + plan.lobe / 2,
    )
    half, reach, radius = plan.lobe / 2, (plan.thickness + plan.gap) / 2, plan.shaft.bore / 2
    (low, high), found = crank_ends(plan), []
    for n, (centre, middle) in enumerate(zip(centres, heights, strict=True)):
        (lobe,), (collar,) = circles(centre, plan.cam.bore / 2, Fitted), circles(centre, plan.cheek)
        is_middle = 0 < n < plan.discs - 1
        found.append(
            slab(
                f"{_LAYER}_{n + 1}",
                lobe,
                middle - half if n else first,
                middle + (reach if is_middle else half),
            )
        )
        if plan.discs > 1:
            side = -1 if n else 1
            found.append(
                slab(_LAYER, collar, *sorted((middle + side * half, middle + side * reach)))
            )
    found.append(slab(_LAYER, Fitted(0, 0, radius), last, high))
    if not plan.tail_flat:
        return [*found, slab(_LAYER, Fitted(0, 0, radius), low, first)]
    tail = slab(_LAYER, flatted(float(radius), plan.tail_flat, angle), low, plan.motor_face)
    return [*found, slab(_LAYER, Fitted(0, 0, radius), plan.motor_face, first), tail]


def _bore(plan: Plan, angle: float, low: float, high: float) -> list[Part]:
    """It runs right through, so that it can be printed, broached or cut with a wire."""
    if not (plan.motor and (shaft := plan.motor.shaft_diameter)):
        return [slab(_LAYER, plan.hollow / 2, low, high)] if plan.hollow else []
    round_hole = Fitted(0, 0, shaft / 2)
    if plan.motor.shaft_flat:
        # The shaft is round below its flat.
        plain = plan.motor.shaft_length - (plan.motor.flat_length or math.inf)
        start = plan.motor_face + plain + RUNNING
        start = max(start, low + SPARE) if start > low else low
        flat = flatted(shaft / 2, plan.motor.shaft_flat, angle)
        return [slab(_LAYER, flat, start, high), slab(_LAYER, round_hole, low, start)]
    width, _, depth = parallel_key(shaft)
    place = Pose(polar((shaft / 2 + depth) / 2, angle), np.array(angle))
    keyway = rectangle(width, shaft / 2 + depth, place)
    return [slab(_LAYER, round_hole, low, high), slab(_LAYER, keyway, low, high)]


def _between(pieces: list[Part], low: float, high: float) -> list[Part]:
    """What lies between two heights."""
    spans = [(x, max(x.base, low), min(x.base + x.thickness, high)) for x in pieces]
    return [replace(x, base=a, thickness=b - a) for x, a, b in spans if b - a > 1e-6]
