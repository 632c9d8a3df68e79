"""The cranks of an RV reducer, the spur gears that drive them, and the room that they need."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import (
    DesignError,
    Fault,
    Length,
    require_count,
    require_length,
    require_not_negative,
)
from cycloidlib.geometry.plane import Floats, polar
from cycloidlib.mechanics.rolling import Race, needle_cage

GEAR_WIDTH = 4  # modules, our assumption
_FEWEST_TEETH, _MOST_TEETH = 6, 300
# Shares of the bore. All are assumed, in the proportions of one design for an RV-80E's duty.
_NEEDLE, _JOURNAL, _JOURNAL_WIDTH = 0.14, 0.42, 0.33
_WEB = 0.15  # round a bore, and round a window
_THINNEST_POST = 0.25
_WIDEST_WINDOW = math.radians(25)  # to either side of its middle


@dataclass(frozen=True)
class Cranks:
    """An RV reducer's first stage. A sun on the main axis drives a planet on each crank.

    The first crank is on +y. The gears mesh at their standard centre distance, so their teeth set
    the cranks' circle.

    :param count: 2 or 3.
    :param sun_teeth: $z_1$.
    :param planet_teeth: $z_2$.
    :param module: of those gears, in mm.
    :param bore_diameter: of the discs' holes for the cranks' bearings, in mm.
    :param needle_diameter: of the rollers in those holes. By default it is 14 % of the bore.
    :param gear_clearance: the gears' backlash along their pitch circles, in mm.

    >>> cranks = Cranks(3, 10, 38, 1.75, 36)
    >>> cranks.circle_radius, cranks.ratio(Drive(40, 39, 77.5, 4, 1.5))
    (42.0, 153.0)
    """

    count: int
    sun_teeth: int
    planet_teeth: int
    module: float
    bore_diameter: float
    _: KW_ONLY
    needle_diameter: float | None = None
    gear_clearance: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", require_count("The cranks' count", self.count, 2))
        if self.count > 3:
            raise DesignError(f"The cranks' count must be 2 or 3, not {self.count}.")
        for name in ("sun_teeth", "planet_teeth"):
            teeth = require_count(name, getattr(self, name), _FEWEST_TEETH)
            if teeth > _MOST_TEETH:
                raise DesignError(f"{name} must be at most {_MOST_TEETH}, not {teeth}.")
            object.__setattr__(self, name, teeth)
        require_length("module", self.module)
        require_length("bore_diameter", self.bore_diameter)
        if self.needle_diameter is not None:
            require_length("needle_diameter", self.needle_diameter)
        require_not_negative("gear_clearance", self.gear_clearance)

    @property
    def circle_radius(self) -> float:
        """From the main axis to each crank's, in mm."""
        return self.module * (self.sun_teeth + self.planet_teeth) / 2

    def ratio(self, drive: Drive) -> float:
        """Turns of the sun for each turn of the carrier, with the housing held."""
        return 1 + self.planet_teeth * drive.pins / (self.sun_teeth * drive.tooth_difference)

    def centres(self, turn: float = 0.0) -> Floats:
        """The cranks' axes, with the carrier turned by ``turn``."""
        return polar(self.circle_radius, turn + 2 * math.pi / self.count * np.arange(self.count))

    def needles(self, width: float) -> Race:
        """The rollers between a cam and a disc, with ratings by ISO 76 and ISO 281.

        :meta private:
        """
        return needle_cage(self.cam_diameter, self.bore_diameter, width)

    @property
    def cam_diameter(self) -> float:
        """Inside the needles, in mm."""
        return self.bore_diameter - 2 * (self.needle_diameter or _NEEDLE * self.bore_diameter)

    @property
    def journal_bearing(self) -> Race:
        """The tapered roller bearing at each end of a crank, which is as large as the bore.

        :meta private:
        """
        outside = self.bore_diameter
        bore = _JOURNAL * outside
        return needle_cage(bore, outside, _JOURNAL_WIDTH * outside, (outside - bore) / 4)

    @property
    def web(self) -> float:
        """The least that a disc keeps round a bore or a window, in mm.

        :meta private:
        """
        return _WEB * self.bore_diameter

    @property
    def least_wall(self) -> float:
        """Beside a bore, in mm. A thinner one is warned of, and is never advised.

        :meta private:
        """
        return self.web / 2

    @property
    def gear_loss(self) -> float:
        """The gears' loss for each unit of friction, with one pair of teeth in contact at a time.

        :meta private:
        """
        return math.pi / 2 * (1 / self.sun_teeth + 1 / self.planet_teeth)


def centre_hole(cranks: Cranks, drive: Drive, given: float | None) -> float:
    """The discs' hole on the main axis. By default it lets the sun's shaft pass as they orbit."""
    return given or cranks.module * cranks.sun_teeth + 2 * drive.eccentricity + 1


def walls(cranks: Cranks, drive: Drive, hole: float | None) -> dict[str, float]:
    """The thickness of each wall beside a crank's bore, in mm."""
    circle, bore = cranks.circle_radius, cranks.bore_diameter / 2
    return {
        "bore_to_cranks": circle - bore - centre_hole(cranks, drive, hole) / 2,
        "cranks_to_root": drive.root_radius - circle - bore,
        "crank_to_crank": 2 * (circle * math.sin(math.pi / cranks.count) - bore),
    }


def window(
    cranks: Cranks, drive: Drive, hole: float | None, inset: float, tolerance: float
) -> Floats:
    """The opening for a post of the carrier, between the first two cranks. Empty if none fits.

    :param inset: how far inside the window's edge the outline lies, as the post's does.
    """
    inner = centre_hole(cranks, drive, hole) / 2 + cranks.web
    sizes = cranks, inner, drive.root_radius - cranks.web, drive.eccentricity
    return _window(*sizes, inset, tolerance)


@cache
def _window(
    cranks: Cranks, inner: float, outer: float, throw: float, inset: float, tolerance: float
) -> Floats:
    import shapely

    def grown(shape: Any, by: float) -> Any:
        steps = math.ceil(math.pi / 4 * math.sqrt(abs(by) / (2 * tolerance)))
        return shape.buffer(by, quad_segs=max(steps, 4))

    middle, axis = math.pi / cranks.count, shapely.Point(0, 0)
    sides = middle + _WIDEST_WINDOW * np.array([-1, 0, 1])
    region = shapely.Polygon([(0, 0), *polar(2 * outer, sides)]) & grown(axis, outer)
    region -= grown(axis, inner)
    region -= grown(shapely.MultiPoint(cranks.centres()), cranks.bore_diameter / 2 + cranks.web)
    # Round corners keep a crack from starting, and leave the post round corners of its own.
    corner = throw + _THINNEST_POST * cranks.bore_diameter / 2
    core = max(shapely.get_parts(grown(region, -corner)), key=shapely.area, default=region)
    if core.is_empty or core is region:
        return np.empty((0, 2))
    edge: Any = shapely.orient_polygons(grown(core, corner - inset).simplify(tolerance / 10))
    return np.array(edge.exterior.coords)[:-1]


def faults(cranks: Cranks, drive: Drive, hole: float | None) -> list[str]:
    """Each cause, and then the nearest teeth that work, or else the nearest module."""
    if drive.tooth_difference < 0:
        return ["Cranks carry a disc. This gear is a ring, with fewer pins than lobes."]
    if (cam := cranks.cam_diameter) < (
        least := cranks.journal_bearing.bore + 2 * drive.eccentricity
    ):
        template = (
            "The cranks do not fit: a cam is {} across, and must be {} to go round its journal. "
            "Make the cranks' bore_diameter larger, or their needles thinner."
        )
        return [Fault(template, Length(cam, ".3g"), Length(least, ".3g"))]
    found = _causes(cranks, drive, hole)
    return [*found, _nearest(cranks, drive, hole)] if found else []


def _causes(cranks: Cranks, drive: Drive, hole: float | None) -> list[str]:
    teeth, found = cranks.sun_teeth + cranks.planet_teeth, []
    if teeth % cranks.count:
        found.append(
            f"The gears cannot be assembled: with all cranks pointing the same way, the sun's and "
            f"a planet's teeth must add up to a multiple of {cranks.count}, and not to {teeth}."
        )
    if teeth * math.sin(math.pi / cranks.count) <= cranks.planet_teeth + 2:
        found.append("The planets' teeth would run into each other.")
    template = "The cranks do not fit: the discs' wall from {} is {}."
    found += [
        Fault(template, name.replace("_", " "), Length(wall, "z.2f"))
        for name, wall in walls(cranks, drive, hole).items()
        if wall <= 0
    ]
    if not (found or window(cranks, drive, hole, 0.0, 0.05).size):
        found.append("The cranks do not fit: they leave no window for the carrier's posts.")
    return found


def _nearest(cranks: Cranks, drive: Drive, hole: float | None) -> str:
    """The teeth change as little as may be, and then the ratio does."""
    sun, planet, reach = cranks.sun_teeth, cranks.planet_teeth, 30
    pairs = [
        (a, b)
        for a in range(max(sun - 4, _FEWEST_TEETH), min(sun + 4, _MOST_TEETH) + 1)
        for b in range(max(planet - reach, _FEWEST_TEETH), min(planet + reach, _MOST_TEETH) + 1)
    ]
    pairs.sort(key=lambda x: abs(x[0] - sun) + abs(x[1] - planet) + abs(x[1] / x[0] - planet / sun))
    for a, b in pairs:
        other = replace(cranks, sun_teeth=a, planet_teeth=b)
        is_sturdy = min(walls(other, drive, hole).values()) >= cranks.least_wall
        if is_sturdy and not _causes(other, drive, hole):
            return (
                f"These work, for {other.ratio(drive):.5g}:1: sun_teeth = {a}, planet_teeth = {b}"
            )
    return "No teeth near these would do. Make the cranks' bores smaller, or change their module."
