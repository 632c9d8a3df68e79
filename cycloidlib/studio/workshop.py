"""Drawings for the workshop: a section with its sizes, and a picture of each step of assembly."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from cycloidlib.display.drawing import draw_dimension, label
from cycloidlib.display.solids import Prism, draw_solids
from cycloidlib.display.style import GUIDE, INK
from cycloidlib.reducer import Gearbox
from cycloidlib.reducer.caged.build import CagedBuild
from cycloidlib.reducer.caged.casing import mark_angle
from cycloidlib.reducer.caged.rooms import rim_angles
from cycloidlib.reducer.pieces import Component
from cycloidlib.studio.drawing import colour_of, prisms_of, section

_IN_PLACE, _DARK_STEEL = "#d5d8dd", "#555a62"
_HATCHES = {"base": "////", "cover": "////", "housing": "\\\\\\\\"}


def draw_section(ax: Axes, gearbox: Gearbox) -> None:
    """Along the axis, with the motor's side on the left. Sizes are in mm.

    The upper half goes through a ring pin and an output pin. In a caged gearbox the lower half is
    turned, to go through a screw of the rim and a thread for the load.
    """
    build, pieces = gearbox.build, gearbox.pieces()
    reach = 0.0
    for piece in pieces:
        name, colour = piece.part.name, colour_of(piece.part)
        faces = section(piece.part)
        if isinstance(build, CagedBuild):
            lower = _lower_angle(build, piece)
            faces = section(piece.part, 0.0)
            if not name.startswith(("ring pin", "ring roller")):
                faces += [face * [1, -1] for face in section(piece.part, lower)]
        for face in faces:
            alpha = 0.1 if name == "motor" else 0.3
            ax.add_patch(Polygon(face, facecolor=colour, alpha=alpha, linewidth=0))
            ax.add_patch(
                Polygon(face, fill=False, edgecolor=GUIDE, linewidth=0, hatch=_HATCHES.get(name))
            )
            ax.add_patch(
                Polygon(
                    face, fill=False, edgecolor=GUIDE if name == "motor" else INK, linewidth=0.5
                )
            )
            reach = min(reach, float(face[:, 0].min()))
    radius = gearbox.outer_diameter / 2
    right = max(
        x.base + x.thickness
        for piece in pieces
        if not piece.order and piece.part.name != "motor"
        for x in (piece.part, *piece.part.added)
    )
    left, step = right - gearbox.length, radius / 6
    ax.plot([reach - step / 2, right + step / 2], [0, 0], "-.", color=GUIDE, linewidth=0.5)
    for z in (left, right):
        ax.plot([z, z], [0.5 * radius, radius + step], color=GUIDE, linewidth=0.4)
    draw_dimension(
        ax, (left, radius + step), (right, radius + step), f"{gearbox.length:.4g}", (0, 7)
    )
    on_left, on_right = _diameters(gearbox)
    for side, start, end, sizes in [(-1, reach, left, on_left), (1, right, right, on_right)]:
        for n, (diameter, text) in enumerate(sorted(sizes), 1):
            z, half = start + side * n * step, diameter / 2
            ax.hlines([-half, half], end, z, color=GUIDE, linewidth=0.4)
            draw_dimension(ax, (z, -half), (z, half))
            label(ax, (z, 0), f"⌀{diameter:.4g}{text}", (side * 6, 0), rotation=90, fontsize=8)
    ax.set_xlim(reach - (len(on_left) + 1) * step, right + (len(on_right) + 1) * step)
    ax.set_ylim(-radius - step / 3, radius + 1.8 * step)
    ax.set_aspect("equal")
    ax.set_axis_off()


def draw_step(ax: Axes, gearbox: Gearbox, number: int) -> None:
    """One of its ``steps``, counted from 0. What is added is in colour, and drawn back."""
    steps, pieces = gearbox.steps, gearbox.pieces()
    groups = {piece.part.name: [piece.part.name] for piece in pieces}
    for step in steps[:number]:
        groups[step.onto] += [name for added in step.adds for name in groups[added]]
    step, space = steps[number], gearbox.outer_diameter / 4

    @cache
    def extent(name: str) -> tuple[float, float]:
        solids = [x for p in pieces if p.part.name in groups[name] for x in (p.part, *p.part.added)]
        return min(x.base for x in solids), max(x.base + x.thickness for x in solids)

    def prisms(name: str, lift: float, is_new: bool) -> Iterator[Prism]:
        for part in (piece.part for piece in pieces if piece.part.name in groups[name]):
            colour = colour_of(part).replace(INK, _DARK_STEEL)
            yield from prisms_of(part, lift, colour if is_new else _IN_PLACE)

    (low, high), drawn = extent(step.onto), list(prisms(step.onto, 0, False))
    for name in step.adds:
        bottom, top = extent(name)
        lift = low - space - top if name in step.from_below else high + space - bottom
        low, high = min(low, bottom + lift), max(high, top + lift)
        drawn += prisms(name, lift, True)
    draw_solids(ax, drawn, elevation=math.radians(32), roll=-math.pi / 2, pixels=640)


def _lower_angle(build: CagedBuild, piece: Component) -> float:
    plan = build.plan
    if piece.moves_with != "housing" or "spacer" in piece.part.name:
        return float(math.pi + mark_angle(plan) * (1 - plan.output_pins % 2))
    screws = mark_angle(plan) + rim_angles(plan.bolts)["screws"]
    return float(screws[np.argmin(np.cos(screws))])


def _diameters(gearbox: Gearbox) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
    """Those that other parts must fit, on the motor's side and on the load's."""
    build, outside = gearbox.build, (gearbox.outer_diameter, "")
    if not isinstance(build, CagedBuild):
        layout = build.layout
        thread, circle = layout.hub_screws
        rim = 2 * layout.bolt_radius, f", {layout.housing.bolts} × M{layout.bolt_diameter:g}"
        return [(layout.shaft_diameter, "")], [(2 * circle, f", 4 × M{thread:.2g}"), rim, outside]
    plan, motor = build.plan, build.plan.motor
    left = [(float(plan.shaft.bore), "")] if plan.has_tail else []
    if motor:
        left.append((motor.bolt_circle_diameter, f", {motor.bolts} × M{motor.bolt_diameter:g}"))
        left += [(motor.pilot_diameter, "")] if motor.pilot_diameter else []
    return left, [
        (plan.hollow or 2 * float(plan.shaft.lip), ""),
        (2 * float(plan.load_radius), f", {plan.output_pins} × M{plan.load.thread:g}"),
        (float(plan.spigot), ""),
        (2 * float(plan.bolt_radius), f", {plan.bolts} × ⌀{plan.bolt.clearance:g} to mount it"),
        outside,
    ]
