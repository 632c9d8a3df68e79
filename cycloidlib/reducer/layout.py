"""Where everything goes in a gearbox: the sizes of its housing, cam, flange and bought parts.

The discs and pins stand between z = 0 and the stack's height. The housing's floor is below them,
with the input shaft. The flange and the cover are above.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from cycloidlib.geometry.errors import (
    DesignError,
    require_count,
    require_length,
    require_not_negative,
)
from cycloidlib.geometry.plane import Floats
from cycloidlib.reducer import stock
from cycloidlib.reducer.motors import Motor
from cycloidlib.reducer.sizes import Reducer
from cycloidlib.reducer.stock import BallBearing

HOUSING_STYLES = ("dowels", "moulded", "pinless")


@dataclass(frozen=True, kw_only=True)
class Housing:
    """The choices that turn a reducer into a gearbox, in mm. What is left out is chosen to suit.

    :param style: the ring pins are ``"dowels"`` in holes, or ``"moulded"`` with the housing.
        A ``"pinless"`` housing is all that the disc leaves standing, so it has the most material.
    :param output_style: the output pins are ``"dowels"``, or ``"moulded"`` with the flange.
    :param wall: round the screws, and under each blind hole.
    :param bolts: the number of screws that hold the cover.
    :param bolt_diameter: their thread's.
    :param shaft_diameter: of the input shaft.
    :param shaft_flat: the depth of a flat on that shaft, which makes the cam's hole a D.
    :param cam_diameter: of the cam's lobes, which is the bore of their bearings.
    :param bearing_width: of those bearings. Their outside is the disc's bore.
    :param shaft_bearing: the name of the shaft's two bearings, such as ``"6200"``.
    :param main_bearing: that of the flange's.
    :param load_screw_diameter: the thread of the screws that hold the load.
    :param cam_bearing: the name of the eccentric bearings, such as ``"6803"`` or ``"HK2010"``.
    :param hollow_diameter: of a hole along the whole axis, for cables.
    :param motor: that bolts to the base.

    The last three need output pins that are held at both ends.
    """

    style: str = "dowels"
    output_style: str = "dowels"
    wall: float | None = None
    bolts: int = 6
    bolt_diameter: float | None = None
    shaft_diameter: float | None = None
    shaft_flat: float = 0.0
    cam_diameter: float | None = None
    bearing_width: float | None = None
    shaft_bearing: str | None = None
    main_bearing: str | None = None
    load_screw_diameter: float | None = None
    cam_bearing: str | None = None
    hollow_diameter: float | None = None
    motor: Motor | None = None

    def __post_init__(self) -> None:
        for name, words in [("style", HOUSING_STYLES), ("output_style", HOUSING_STYLES[:2])]:
            if getattr(self, name) not in words:
                raise DesignError(f"{name} must be one of {words}, not {getattr(self, name)!r}.")
        diameters = (f"{name}_diameter" for name in ("bolt", "shaft", "cam", "load_screw"))
        for name in ("wall", *diameters, "hollow_diameter", "bearing_width"):
            if getattr(self, name) is not None:
                require_length(name, getattr(self, name))
        for name in ("shaft_bearing", "main_bearing"):
            if getattr(self, name) not in (None, *stock.CATALOGUE):
                raise DesignError(
                    f'{name} must be the name of a stock bearing, such as "6200", '
                    f"not {getattr(self, name)!r}."
                )
        if self.cam_bearing not in (None, *stock.CATALOGUE, *stock.NEEDLES):
            raise DesignError(
                'cam_bearing must be the name of a stock bearing, such as "6803" or "HK2010", '
                f"not {self.cam_bearing!r}."
            )
        object.__setattr__(self, "bolts", require_count("bolts", self.bolts, 3))
        require_not_negative("shaft_flat", self.shaft_flat)


# The caged gearbox's plan calls ring_radii with arrays, for thousands of candidates at once.
Size = TypeVar("Size", float, Floats)


def ring_radii(style: str, circle: Size, pin: Size, throw: Size, gap: float) -> tuple[Any, Any]:
    """The wall between the pins, and the circle that holds both it and the pins."""
    reach = circle - pin + 2 * throw
    if style == "pinless":
        return reach, reach
    behind = {"dowels": -pin / 4, "moulded": pin / 2, "rollers": pin + gap}[style]
    opening = np.maximum(circle + behind, reach + np.minimum(gap, pin / 2))
    return opening, np.maximum(opening, circle + pin) if style == "dowels" else opening


def rim_width(wall: float, bolt_diameter: float) -> float:
    """A screw's hole, with a wall on each side."""
    return 2 * wall + stock.screw_hole(bolt_diameter)


def bearing_rows(thickness: Size, width: Size, discs: int) -> Any:
    """A thick disc gets two bearings side by side, so that it cannot tilt."""
    return 1 + ((thickness >= 2 * width) & (discs < 3))


def widest_bearing(thickness: Size, gap: float, discs: int) -> Size:
    """Of three bearings, the middle one must pass through a waist between two lobes."""
    return (thickness + gap) / 2.05 if discs == 3 else thickness


def largest_cam(outside: Size, throw: Size, discs: int) -> Size:
    """The middle of three discs must pass over a neighbour's lobe."""
    return outside - 2 * math.sqrt(3) * throw * (discs == 3)


@dataclass(frozen=True)
class Layout:
    """Every size that follows from a reducer and its housing. It refuses nothing."""

    reducer: Reducer
    housing: Housing
    ring_roller_bore: float | None = None
    output_roller_bore: float | None = None

    @property
    def is_caged(self) -> bool:
        """Whether it holds the output pins at both ends, or is compound. It then has a plan."""
        output = self.reducer.output
        return bool(self.reducer.second_stage or (output and output.support == "both_ends"))

    @property
    def wall(self) -> float:
        return self.housing.wall or round(max(2, self.reducer.drive.pin_circle_radius / 15), 1)

    @property
    def bolt_diameter(self) -> float:
        return self.housing.bolt_diameter or stock.largest(stock.SCREWS, 1.6 * self.wall)

    @property
    def ring_style(self) -> str:
        """The housing's style, or ``"rollers"``, which stand on dowels in any housing."""
        return "rollers" if self.ring_roller_bore else self.housing.style

    @property
    def ring_core(self) -> float:
        """The radius of a ring pin, without any roller."""
        return (self.ring_roller_bore or 2 * self.reducer.drive.pin_radius) / 2

    @property
    def output_core(self) -> float:
        """The same for an output pin."""
        output = self.reducer.output
        return (self.output_roller_bore or output.pin_diameter) / 2 if output else 0.0

    @property
    def opening_radius(self) -> float:
        """Of the wall between the pins, which the discs' tips must clear."""
        return self._ring_radii[0]

    @property
    def ring_radius(self) -> float:
        """The circle that holds the pins and the opening."""
        return self._ring_radii[1]

    @property
    def bolt_radius(self) -> float:
        return self.ring_radius + rim_width(self.wall, self.bolt_diameter) / 2

    @property
    def outer_radius(self) -> float:
        return self.ring_radius + rim_width(self.wall, self.bolt_diameter)

    @property
    def ring_dowel(self) -> tuple[float, float]:
        """Its length, and how deep it sits in the floor and in the cover."""
        free = self.reducer.stack_height
        if self.ring_style not in ("dowels", "rollers"):
            return free, 0.0
        seat = 2.5 if self.ring_roller_bore else 1.5  # radii; no groove backs a pin in a roller
        length = stock.stock_length(free + 2 * seat * self.ring_core)
        return length, (length - free) / 2

    @property
    def output_dowel(self) -> tuple[float, float]:
        """Its length, and how deep it sits in the flange."""
        free = self.reducer.stack_height - self.reducer.gap / 2
        if not self.reducer.output or self.housing.output_style != "dowels":
            return free, 0.0
        length = stock.stock_length(free + 2.5 * self.output_core)
        return length, length - free

    @cached_property
    def _ring_radii(self) -> tuple[float, float]:
        drive = self.reducer.drive
        sizes = drive.pin_circle_radius, drive.pin_radius, drive.eccentricity, self.reducer.gap
        opening, ring = ring_radii(self.ring_style, *sizes)
        return float(opening), float(ring)

    @cached_property
    def cam_bearing(self) -> BallBearing:
        reducer, given = self.reducer, self.housing
        outside = reducer.bore_diameter or 0.6 * reducer.drive.root_radius
        discs, throw = reducer.disc_count, reducer.drive.eccentricity
        widest = widest_bearing(reducer.thickness, reducer.gap, discs)
        largest = largest_cam(outside, 1.01 * throw, discs)
        least = 2 * throw + 1.3 * (given.shaft_diameter or stock.SHAFTS[0])
        named = given.cam_diameter and given.bearing_width
        for known in stock.CATALOGUE.values() if named else stock.BEARINGS:
            bore_suits = (
                stock.is_size(given.cam_diameter, known.bore)
                if given.cam_diameter
                else least < known.bore < largest
            )
            width_suits = (
                stock.is_size(given.bearing_width, known.width)
                if given.bearing_width
                else known.width <= widest
            )
            if stock.is_size(outside, known.outside) and bore_suits and width_suits:
                return known
        bore = given.cam_diameter or min(0.7 * outside, largest)
        return BallBearing("", bore, outside, given.bearing_width or widest)

    @property
    def bearing_rows(self) -> int:
        """Side by side in each disc."""
        return int(
            bearing_rows(self.reducer.thickness, self.cam_bearing.width, self.reducer.disc_count)
        )

    @property
    def shaft_diameter(self) -> float:
        if self.housing.shaft_bearing and not self.housing.shaft_diameter:
            return self.shaft_bearing.bore
        room = self.cam_bearing.bore - 2 * self.reducer.drive.eccentricity
        return self.housing.shaft_diameter or min(
            stock.largest(stock.SHAFTS, 0.7 * room), 0.8 * abs(room)
        )

    @cached_property
    def shaft_bearing(self) -> BallBearing:
        if self.housing.shaft_bearing:
            return stock.CATALOGUE[self.housing.shaft_bearing]
        bore = self.shaft_diameter
        other = BallBearing("", bore, 1.8 * bore, 0.6 * bore)
        return next((known for known in stock.BEARINGS if stock.is_size(bore, known.bore)), other)

    @property
    def flange_radius(self) -> float:
        drive, output = self.reducer.drive, self.reducer.output
        wanted = output.circle_radius + output.pin_diameter if output else math.inf
        return min(wanted, drive.root_radius - drive.eccentricity / 2)

    @cached_property
    def main_bearing(self) -> BallBearing:
        """By default the largest that can go in through the flange's recess in the cover."""
        if self.housing.main_bearing:
            return stock.CATALOGUE[self.housing.main_bearing]
        most = 2 * self.flange_radius
        fitting = (each for each in stock.BEARINGS if 0.6 * most < each.outside < most)
        other = BallBearing("", 0.7 * most, 0.9 * most, 0.1 * most)
        return max(fitting, key=lambda each: (each.bore, -each.outside), default=other)

    @property
    def floor(self) -> float:
        """The floor's thickness."""
        return self.wall + max(self.ring_dowel[1], self.shaft_bearing.width)

    @property
    def flange_top(self) -> float:
        """The height of the top of the flange's plate."""
        deepest = max(self.output_dowel[1], self.shaft_bearing.width + self.reducer.gap)
        return self.reducer.stack_height + deepest + self.wall

    @property
    def top(self) -> float:
        """The height of the top of the cover."""
        over_bearing = self.flange_top + self.reducer.gap + self.main_bearing.width
        return self.wall + max(over_bearing, self.dowel_ceiling)

    @property
    def dowel_ceiling(self) -> float:
        """The dowels' holes end here, with room to spare, so that the cover can always close."""
        return self.reducer.stack_height + self.ring_dowel[1] + self.reducer.gap

    @property
    def hub_face(self) -> float:
        """The height of the output's face. A load there clears the heads of the cover's screws."""
        return self.top + self.bolt_diameter + 2 * self.reducer.gap

    @property
    def hub_screws(self) -> tuple[float, float]:
        """The thread of the four screws that hold the load, and the radius of their circle."""
        bore = self.main_bearing.bore
        usual = min(self.bolt_diameter, stock.largest(stock.SCREWS, bore / 6), bore / 4)
        return self.housing.load_screw_diameter or usual, 0.3 * bore
