"""The parts that every technical drawing here is made of."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from cycloidlib.display.style import CONTACT, DISC, GUIDE, INK, PINS
from cycloidlib.geometry.contact import contact_points
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import polar, rotate


def set_view(
    ax: Axes,
    half_width: float,
    centre: ArrayLike = (0, 0),
    half_height: float | None = None,
    *,
    axes: bool = False,
) -> None:
    """Show a fixed window at equal aspect: bare, or with axes in mm."""
    x, y = np.asarray(centre, dtype=float)
    half_height = half_height or half_width
    ax.set_xlim(x - half_width, x + half_width)
    ax.set_ylim(y - half_height, y + half_height)
    ax.set_aspect("equal")
    if axes:
        ax.set_axis_on()
        ax.set_xlabel("x (mm)")
        ax.set_ylabel("y (mm)")
    else:
        ax.set_axis_off()


def draw_outline(
    ax: Axes,
    points: ArrayLike,
    colour: str = DISC,
    *,
    rim: float | None = None,
    holes: Iterable[ArrayLike] = (),
    **style: Any,
) -> None:
    """Fill a closed outline, less any holes. With ``rim``, fill from it out to that radius."""
    inner = np.asarray(points, dtype=float)
    loops = [inner, *(np.asarray(hole, dtype=float)[::-1] for hole in holes)]
    if rim is not None:
        loops.append(inner.mean(axis=0) + polar(rim, np.linspace(2 * math.pi, 0, 120)))
    path = Path.make_compound_path(
        *(Path(np.vstack([loop, loop[:1]]), closed=True) for loop in loops)
    )
    look: dict[str, Any] = {
        "facecolor": to_rgba(colour, 0.18),
        "edgecolor": colour,
        "linewidth": 1.5,
    }
    # add_patch would walk the path segment by segment to find its extent, which is slow.
    ax.add_artist(PathPatch(path, **(look | style)))
    ax.update_datalim(np.concatenate(loops))
    ax.autoscale_view()


def draw_pins(
    ax: Axes, centres: ArrayLike, radius: float, colour: str = PINS, **style: Any
) -> None:
    """Draw filled circles of one radius."""
    offsets = np.reshape(np.asarray(centres, dtype=float), (-1, 2))
    look: dict[str, Any] = {
        "facecolor": to_rgba(colour, 0.45),
        "edgecolor": colour,
        "linewidth": 1.0,
    } | style
    # Given one line width, matplotlib draws markers, and SVG pulls those from outside into view.
    look["linewidth"] = [look["linewidth"]] * 2
    place: dict[str, Any] = {"units": "xy", "offsets": offsets, "offset_transform": ax.transData}
    circles = EllipseCollection(2 * radius, 2 * radius, 0, **(place | look))
    ax.add_collection(circles, autolim=False)
    ax.update_datalim(np.concatenate([offsets - radius, offsets + radius]))
    ax.autoscale_view()


def draw_circle(
    ax: Axes, centre: ArrayLike, radius: float, colour: str = GUIDE, **style: Any
) -> None:
    """Draw an unfilled circle, by default as a dashed construction line."""
    look: dict[str, Any] = {"fill": False, "edgecolor": colour, "linewidth": 0.9, "linestyle": "--"}
    ax.add_artist(Circle(_pair(centre), radius, **(look | style)))


def draw_drive(ax: Axes, drive: Drive, crank_angle: float = 0.0, *, contacts: bool = False) -> None:
    """Draw a drive with its pins held still. A dot on one tooth shows how the disc turns."""
    pose = drive.pose(crank_angle)
    is_ring = drive.tooth_difference < 0
    rim = 1.1 * drive.tip_radius if is_ring else None
    draw_outline(ax, pose.apply(drive.outline(drive.pin_circle_radius / 2000)), rim=rim)
    draw_pins(ax, drive.pin_centres, drive.pin_radius)
    marked = 1.05 * drive.tip_radius if is_ring else 0.9 * drive.root_radius
    ax.plot(*pose.apply(polar(marked, math.pi / drive.lobes)), "o", color=DISC, markersize=5)
    ax.plot([0, pose.centre[0]], [0, pose.centre[1]], "o-", color=INK, markersize=2.5, lw=1.2)
    if contacts:
        ax.plot(*contact_points(drive, crank_angle).T, "o", color=CONTACT, markersize=4.5)
    reach = rim + drive.eccentricity if rim else drive.pin_circle_radius + drive.pin_radius
    set_view(ax, 1.03 * max(reach, drive.tip_radius + drive.eccentricity))


def label(
    ax: Axes,
    point: ArrayLike,
    text: str,
    offset: tuple[float, float] = (0, 0),
    colour: str = INK,
    *,
    leader: bool = False,
    **style: Any,
) -> None:
    """Centre text at ``offset`` typographic points from a point, with a leader line if wanted."""
    line = {"arrowstyle": "-", "color": GUIDE, "linewidth": 0.8, "shrinkB": 0} if leader else None
    look: dict[str, Any] = {"color": colour, "ha": "center", "va": "center"} | style
    ax.annotate(text, _pair(point), offset, textcoords="offset points", arrowprops=line, **look)


def draw_point(
    ax: Axes,
    point: ArrayLike,
    text: str = "",
    offset: tuple[float, float] = (10, 8),
    colour: str = INK,
) -> None:
    """Mark a point and name it."""
    ax.plot(*_pair(point), "o", color=colour, markersize=4.5, zorder=5)
    if text:
        label(ax, point, text, offset)


def draw_dimension(
    ax: Axes,
    start: ArrayLike,
    end: ArrayLike,
    text: str = "",
    offset: tuple[float, float] = (0, 9),
    colour: str = INK,
    *,
    arrows: str = "<|-|>",
) -> None:
    """Draw a dimension line named at its middle. ``arrows="-|>"`` gives a radius or a vector."""
    line = {"arrowstyle": arrows, "color": colour, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", _pair(end), _pair(start), arrowprops=line | {"mutation_scale": 9})
    if text:
        label(ax, (np.asarray(start) + np.asarray(end)) / 2, text, offset)


def draw_angle(
    ax: Axes,
    centre: ArrayLike,
    radius: float,
    start: float,
    stop: float,
    text: str = "",
    colour: str = INK,
) -> None:
    """Draw an arrowed arc between two directions, counter-clockwise from +y, and name it."""
    arc = np.asarray(centre) + polar(radius, np.linspace(start, stop, 41))
    ax.plot(*arc.T, color=colour, linewidth=0.9)
    draw_dimension(ax, arc[-3], arc[-1], colour=colour, arrows="-|>")
    if text:
        label(ax, arc[20], text, _pair(polar(11, (start + stop) / 2)))


def draw_frame(
    ax: Axes,
    origin: ArrayLike,
    length: float,
    angle: float = 0.0,
    names: tuple[str, str] = ("$x$", "$y$"),
    colour: str = INK,
) -> None:
    """Draw a pair of coordinate axes, turned counter-clockwise by ``angle``."""
    for direction, name in zip(rotate(np.eye(2), angle), names, strict=True):
        end = np.asarray(origin) + length * direction
        draw_dimension(ax, origin, end, colour=colour, arrows="-|>")
        label(ax, end, name, _pair(10 * direction))


def _pair(point: ArrayLike) -> tuple[float, float]:
    x, y = np.asarray(point, dtype=float)
    return float(x), float(y)
