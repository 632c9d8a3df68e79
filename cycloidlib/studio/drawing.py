"""Draw the parts of a reducer, from the same objects that are exported."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes

from cycloidlib.display.drawing import draw_outline, draw_pins, set_view
from cycloidlib.display.solids import Prism, draw_solids
from cycloidlib.display.style import CONTACT, DISC, GUIDE, INK, PATH, PINS
from cycloidlib.geometry.plane import Floats, polar
from cycloidlib.reducer.parts import Circle, Part
from cycloidlib.reducer.slices import slices

_SLIVER = 1e-3  # mm², which rounding may leave between two slices
_AROUND_DISCS = [
    *("HOUSING", "RING_PINS", "RING_ROLLERS", "CAM", "DISC_1", "DISC_2", "DISC_3"),
    *("OUTPUT_ROLLERS", "OUTPUT_PINS"),
]


def by_stage(parts: Sequence[Part]) -> list[list[Part]]:
    """A bare assembly as one list, or a compound drive's as one for each of its stages."""
    if not parts[0].added:
        return [list(parts)]
    first, second = ([x for x in parts if x.layer.startswith(name)] for name in ("RING", "OUTPUT"))
    return [[parts[0], *first], [*parts[0].added, *second]]


def draw_parts(ax: Axes, parts: Sequence[Part]) -> None:
    """Draw parts from above. The first disc is filled, and any others are grey outlines."""
    reach = max(map(_reach, parts))
    filled = False
    for layer, group in itertools.groupby(parts, lambda part: part.layer):
        members = list(group)
        if layer.endswith(("PINS", "ROLLERS")):
            pins = np.array([part.edge for part in members if isinstance(part.edge, Circle)])
            draw_pins(ax, pins[:, :2], pins[0, 2], PINS, zorder=3)
            continue
        if layer.startswith(("CAM", "CARRIER", "GEARS")):  # an RV reducer's
            for part in members if layer in ("CAM_1", "CARRIER", "GEARS") else []:
                style: dict[str, Any] = (
                    {"fill": False, "linestyle": "--", "linewidth": 0.8} if layer == "GEARS" else {}
                )
                draw_outline(
                    ax, part.edge.outline(reach / 1500), colour_of(part), zorder=3, **style
                )
            continue
        edge, *holes = (loop.outline(reach / 1500) for loop in members[0].loops)
        if filled or layer == "RING_PLATE":
            draw_outline(ax, edge, GUIDE, holes=holes, fill=False, linewidth=0.8)
        else:
            draw_outline(ax, edge, DISC, holes=holes, zorder=2)
            filled = True
    set_view(ax, 1.04 * reach)


def draw_slice(ax: Axes, parts: Sequence[Part], height: float) -> None:
    """Cut across the axis at a height, and draw the cut faces."""
    for part in parts:
        cut = [region for low, high, region in slices(part) if low <= height < high]
        for piece in shapely.get_parts(cut) if cut else []:
            edge, *holes = map(_counter_clockwise, shapely.get_rings(piece))
            draw_outline(ax, edge, colour_of(part), holes=holes, linewidth=1)
    set_view(ax, 1.04 * max(map(_reach, parts)))


def section(part: Part, angle: float | None = None) -> list[Floats]:
    """The faces of a cut through the axis and through the crank at angle 0, as points (z, y).

    With an angle, it is half of a cut: from the axis outwards, in that direction.
    """
    outwards = polar(1, angle or 0)
    knife = shapely.LineString([-1e6 * outwards * (angle is None), 1e6 * outwards])
    spans = [
        (low, high, (shapely.get_coordinates(line) @ outwards).round(6))
        for low, high, region in slices(part)
        for line in shapely.get_parts(region & knife)
        if line.length
    ]
    strips = [shapely.box(low, along.min(), high, along.max()) for low, high, along in spans]
    faces = shapely.get_parts(shapely.union_all(strips).simplify(1e-6))
    return [np.array(face.exterior.coords)[:-1] for face in faces]


def draw_exploded(ax: Axes, parts: Sequence[Part]) -> None:
    """Draw the main parts of a gearbox along its axis, apart and in their order."""
    groups: dict[str, list[Part]] = {}
    for part in parts:
        if part.layer not in ("SHAFT", "BEARINGS") and not re.search("spacer|washer", part.name):
            groups.setdefault(part.name or part.layer, []).append(part)

    def place(members: list[Part]) -> tuple[float, int]:
        """By height. What shares the discs' height goes from the outside in, and out again."""
        first = members[0]
        if first.layer in _AROUND_DISCS:
            return 0, _AROUND_DISCS.index(first.layer)
        return first.base or 1e-3, 0

    reach, level, prisms = max(map(_reach, parts)), 0.0, []
    for members in sorted(groups.values(), key=place):
        solids = [each for part in members for each in (part, *part.added)]
        lift = level - min(each.base for each in solids)
        level = lift + max(each.base + each.thickness for each in solids) + 0.5 * reach
        prisms += [each for part in members for each in prisms_of(part, lift, colour_of(part))]
    draw_solids(ax, prisms, elevation=math.radians(32), roll=-math.pi / 2, pixels=1300)


def prisms_of(part: Part, lift: float, colour: str) -> Iterator[Prism]:
    """A part for ``draw_solids``, moved along the axis."""
    layers, nothing = list(slices(part)), shapely.Polygon()
    regions = [nothing, *(region for _, _, region in layers), nothing]
    heights = [*(low for low, _, _ in layers), layers[-1][1]]
    edges = [
        np.insert(shapely.get_coordinates(ring), 2, height + lift, axis=1)
        for height, (below, above) in zip(heights, itertools.pairwise(regions), strict=True)
        for face in shapely.get_parts(below ^ above)
        if face.area > _SLIVER
        for ring in shapely.get_rings(face)
    ]
    for low, high, region in layers:
        for piece in (each for each in shapely.get_parts(region) if each.area):
            edge, *holes = map(_counter_clockwise, shapely.get_rings(piece))
            yield Prism(edge, high - low, base=low + lift, holes=holes, colour=colour, edges=edges)
            edges = []


def colour_of(part: Part) -> str:
    """Discs are blue, pins amber, the carrier purple, the crank green and bought steel black."""
    kinds = {"DISC": DISC, "PINS": PINS, "FLANGE": PATH, "CARRIER": PATH, "CAM": CONTACT}
    kinds |= dict.fromkeys(("BEARINGS", "ROLLERS", "SHAFT", "GEARS"), INK)
    return next((colour for word, colour in kinds.items() if word in part.layer), GUIDE)


def _counter_clockwise(ring: Any) -> Floats:
    return np.array(ring.coords)[:-1][:: 1 if ring.is_ccw else -1]


def _reach(part: Part) -> float:
    return float(np.abs(part.edge.outline(0.5)).max())
