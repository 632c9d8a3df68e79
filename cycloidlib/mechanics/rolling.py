"""A rolling bearing from its balls or rollers: its deflection, its drag and its ratings.

The laws are Palmgren's, as the makers' catalogues give them; the bibliography has the pages.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

_FILL = 0.57  # of the pitch circle, by balls or rollers: the mean of thirteen catalogued bearings


@dataclass(frozen=True)
class Race:
    """The sizes and ratings of a rolling bearing. What is not known is None or NaN."""

    name: str | None = None
    bore: float = math.nan
    outside: float = math.nan
    width: float = math.nan
    dynamic_rating: float = math.nan
    static_rating: float = math.nan
    kind: str = "ball"
    #: The diameter of its balls or rollers. Without it, that is estimated from the section.
    element: float | None = None

    @property
    def pitch(self) -> float:
        """The diameter of the circle of balls or rollers."""
        return (self.bore + self.outside) / 2

    @property
    def elements(self) -> tuple[float, float, float]:
        """Their number, diameter and length. The number is that which gives the static rating."""
        diameter, length = self.element or 0.28 * (self.outside - self.bore), 0.8 * self.width
        most = math.pi * self.pitch / diameter
        if math.isnan(self.static_rating):
            return _FILL * most, diameter, length
        return min(self.static_rating / self._each_bears(diameter, length), most), diameter, length

    @property
    def law(self) -> tuple[float, float]:
        """Its rings shift by ``c * force**m`` mm, without clearance. Returns ``c`` and ``m``."""
        count, diameter, length = self.elements
        if self.kind == "ball":
            return 0.00044 * (4.37 / count) ** (2 / 3) / diameter ** (1 / 3), 2 / 3
        return 0.000077 * (4.08 / count) ** 0.9 / length**0.8, 0.9

    @property
    def life_exponent(self) -> float:
        return 3 if self.kind == "ball" else 10 / 3

    def drag(self, viscosity: float, speed: float) -> float:
        """Its friction torque without a load, in N·mm, for a base oil in mm²/s and at some rpm."""
        grease = 1.1 if self.kind == "ball" else 12 * self.width / (33 + self.bore)
        return float(1e-7 * grease * max(viscosity * speed, 2000) ** (2 / 3) * self.pitch**3)

    def _each_bears(self, diameter: float, length: float) -> float:
        """One element's part of the static rating, by ISO 76."""
        crowding = diameter / self.pitch
        if self.kind == "ball":
            return float(np.interp(crowding, (0, 0.1, 0.3), (14.7, 16.4, 11.6))) * diameter**2
        return 44 * (1 - crowding) * diameter * length


def needle_cage(bore: float, outside: float, width: float, element: float | None = None) -> Race:
    """Rollers that run straight on a shaft and in a hole, with ratings by ISO 76 and ISO 281.

    With the diameter of an ``element``, they have rings of their own.
    """
    element = element or (outside - bore) / 2
    race = Race(None, bore, outside, width, kind="roller", element=element)
    count, diameter, length = race.elements
    factor = np.interp(diameter / race.pitch, (0.05, 0.1, 0.19, 0.3), (74.1, 84.2, 88.8, 83.7))
    return replace(
        race,
        dynamic_rating=float(factor * length ** (7 / 9) * count**0.75 * diameter ** (29 / 27)),
        static_rating=count * race._each_bears(diameter, length),
    )
