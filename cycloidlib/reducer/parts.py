"""A flat part: a shaped outline and true circles, extruded along z."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cycloidlib.geometry.plane import Floats, Pose, polar
from cycloidlib.geometry.sampling import sample_curve
from cycloidlib.mechanics.model import Mechanism


class Circle(NamedTuple):
    """A true circle, in mm."""

    x: float
    y: float
    radius: float

    def outline(self, tolerance: float = 1e-3) -> Floats:
        """Points on the circle, counter-clockwise, with chords within ``tolerance`` of it."""
        count = max(12, math.ceil(math.pi * math.sqrt(self.radius / (2 * tolerance))))
        centre: Floats = np.array([self.x, self.y])
        return centre + polar(self.radius, 2 * math.pi / count * np.arange(count))


class Fitted(Circle):
    """A seat or a journal for a bought part. A kit gives it the fit of its process."""


@dataclass(frozen=True, eq=False)
class Profile:
    """A shaped outline in its place."""

    shape: Callable[[float], Floats]
    pose: Pose = field(default_factory=lambda: Pose(np.zeros(2), np.zeros(())))
    #: Whether a bought part goes into it or over it, as for :class:`Fitted`.
    fitted: bool = False

    def outline(self, tolerance: float = 1e-3) -> Floats:
        """Its points, counter-clockwise, with chords within ``tolerance`` of the true curve."""
        return self.pose.apply(self.shape(tolerance))


@dataclass(frozen=True, eq=False)
class Part:
    """One solid, as :meth:`Reducer.parts` gives it. Its edge and holes each have ``outline()``."""

    #: The DXF layer, SVG group and STEP label.
    layer: str
    #: The outer edge.
    edge: Profile | Circle
    #: What is cut out.
    holes: tuple[Profile | Circle, ...]
    #: In mm.
    thickness: float
    #: z of the lower face, in mm.
    base: float = 0.0
    #: Further steps, which make one body with it.
    added: tuple["Part", ...] = ()
    #: What is then cut out of that body, such as a blind hole.
    cut: tuple["Part", ...] = ()
    #: What a builder calls it, such as ``"rear plate"``. Several kinds of part may share a layer.
    name: str = ""

    @property
    def loops(self) -> tuple[Profile | Circle, ...]:
        """The edge, then the holes."""
        return (self.edge, *self.holes)

    @property
    def pieces(self) -> tuple["Part", ...]:
        """Itself, then what is added and what is cut."""
        return (self, *self.added, *self.cut)


Edge = Circle | Profile


def slab(layer: str, edge: Edge | float, low: float, high: float, *holes: Edge | float) -> Part:
    """A flat piece between two heights. A number is the radius of a circle about the axis."""
    outer, *inner = (x if isinstance(x, Edge) else Circle(0, 0, float(x)) for x in (edge, *holes))
    return Part(layer, outer, tuple(inner), float(high - low), float(low))


def body(first: Part, added: Sequence[Part], cut: Sequence[Part], name: str = "") -> Part:
    """One solid, from a first piece and those that are added to it and then cut from it."""
    return replace(first, added=tuple(added), cut=tuple(cut), name=name)


def flatted(radius: float, flat: float, angle: float) -> Edge:
    """A shaft or its hole: a circle, or a D whose flat faces away from the angle."""
    if not flat:
        return Fitted(0, 0, radius)
    reach = math.acos(flat / radius - 1)
    shape = partial(sample_curve, partial(polar, radius), -reach, reach)
    return Profile(shape, Pose(np.zeros(2), np.array(angle)), fitted=True)


def rectangle(width: float, length: float, pose: Pose) -> Profile:
    """About the pose's centre, with its length along the pose's y axis."""
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * [width / 2, length / 2]
    return Profile(lambda _tolerance: corners, pose)


def with_rollers(parts: list[Part], mechanism: Mechanism, gap: float) -> list[Part]:
    """Turn pins that were drawn over their rollers into thinner pins, and the rollers."""
    for pins in (each for each in mechanism.pin_sets if each.roller_bore):
        layer, name = f"{pins.name.upper()}_PINS", f"{pins.name.upper()}_ROLLERS"
        drawn = [(x, x.edge) for x in parts if x.layer == layer and isinstance(x.edge, Circle)]
        cores = [replace(x, edge=edge._replace(radius=pins.core / 2)) for x, edge in drawn]
        rollers = []
        for core, (_, edge) in zip(cores, drawn, strict=True):
            # A roller covers only what is free of its pin, and not the ends in their seats.
            low = max(core.base, pins.rise)
            high = min(core.base + core.thickness, pins.rise + pins.span)
            rollers.append(Part(name, edge, (core.edge,), high - low - gap, low + gap / 2))
        parts = [*(part for part in parts if part.layer != layer), *cores, *rollers]
    return parts


def circles(centres: Floats, radius: float, kind: type[Circle] = Circle) -> list[Circle]:
    """Equal circles about one or more points."""
    return [kind(x, y, float(radius)) for x, y in np.reshape(centres, (-1, 2)).tolist()]
