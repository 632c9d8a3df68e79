"""The errors of making and assembly, as fixed values or as tolerance bands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self

import numpy as np

from cycloidlib.geometry.errors import DesignError, require_finite
from cycloidlib.geometry.plane import Floats


@dataclass(frozen=True)
class Band:
    """A tolerance: a value that is uniformly distributed from ``low`` to ``high``."""

    low: float
    high: float

    def __post_init__(self) -> None:
        if require_finite("low", self.low) > require_finite("high", self.high):
            raise DesignError(f"A band from {self.low:g} to {self.high:g} is empty: swap its ends.")

    @classmethod
    def plus_minus(cls, half_width: float) -> Self:
        """The band from ``-half_width`` to ``half_width``."""
        return cls(-half_width, half_width)

    @property
    def middle(self) -> float:
        """The band's mean."""
        return (self.low + self.high) / 2


@dataclass(frozen=True, kw_only=True)
class Errors:
    r"""How a real drive departs from its design: the 17 factors of the clearance article.

    A number is the error of one assembly, and a :class:`Band` is the tolerance of a population.
    Lengths are in mm and angles in radians. A phase or direction that is left out is 0, unless
    the size that it belongs to is a band: then it is uniform over the whole circle.

    :param generating_circle_radius: factor 1, error of the $R_Z$ that the flank is ground for.
    :param generating_pin_radius: factor 2, error of that $r_Z$. Above 0, more stock is removed.
    :param pin_circle_radius: factor 3, error of the assembled pin circle's radius $R_Z'$.
    :param pin_radius: factor 4, error of the radius $r_Z'$ of all the real pins.
    :param clamping_eccentricity: factor 5, $\Delta A$, of the blank on the grinding machine.
    :param eccentricity: factor 6, error of the crank's throw $A'$.
    :param mandrel_runout: factor 7, $\Delta B$, of the grinding mandrel.
    :param dressing_x: factor 8, $\delta_{X4}$, the wheel's displacement across the tooth space.
    :param dressing_y: factor 8, $\delta_{Y4}$, its displacement away from the disc's centre.
    :param feed: factor 9, amplitude of the feed error $\Delta_{Y4}(n)$, one sine wave a turn.
    :param feed_phase: that wave's phase at the first tooth space.
    :param disc_offset: factor 10, $\Delta_1$, of the disc's centre from the crank pin.
    :param wheel_offset: factor 11, $\Delta_2$, of the pin wheel's centre from the shaft.
    :param pin_position: factor 12, $\delta_n$, each pin's counter-clockwise displacement along
        the pin circle. One number, one number for each pin, or a band that each pin draws from.
    :param clamping_phase: factor 13, $\phi$. The teeth move by $-\Delta A(\cos\phi, \sin\phi)$.
    :param disc_offset_direction: factor 14, $\alpha_1$. With the crank along +y, the disc moves by
        $\Delta_1(\cos\alpha_1, -\sin\alpha_1)$. The offset turns with the crank, as the load does.
    :param wheel_offset_direction: factor 15, $\alpha_2$. In the same frame, the pin wheel moves by
        $-\Delta_2(\cos\alpha_2, \sin\alpha_2)$.
    :param mounting_angle: factor 16, $\beta_0$, the first space's angle on the machine.
    :param indexing: factor 17, amplitude of the indexing error $\Delta\beta(n)$, one wave a turn.
    :param indexing_phase: that wave's phase at the first tooth space.
    :param grinding: ``"form"`` for a wheel dressed to the shape of a tooth space, or
        ``"generating"`` for a round wheel that moves as a pin does.
    """

    generating_circle_radius: float | Band = 0.0
    generating_pin_radius: float | Band = 0.0
    pin_circle_radius: float | Band = 0.0
    pin_radius: float | Band = 0.0
    clamping_eccentricity: float | Band = 0.0
    eccentricity: float | Band = 0.0
    mandrel_runout: float | Band = 0.0
    dressing_x: float | Band = 0.0
    dressing_y: float | Band = 0.0
    feed: float | Band = 0.0
    feed_phase: float | Band | None = None
    disc_offset: float | Band = 0.0
    wheel_offset: float | Band = 0.0
    pin_position: float | Band | Sequence[float] = 0.0
    clamping_phase: float | Band | None = None
    disc_offset_direction: float | Band | None = None
    wheel_offset_direction: float | Band | None = None
    mounting_angle: float | Band | None = None
    indexing: float | Band = 0.0
    indexing_phase: float | Band | None = None
    grinding: Literal["form", "generating"] = "form"

    def __post_init__(self) -> None:
        if self.grinding not in ("form", "generating"):
            raise DesignError(f"grinding must be 'form' or 'generating', not {self.grinding!r}.")
        for name in FACTORS:
            value = getattr(self, name)
            if name == "pin_position" and np.ndim(value) == 1:
                object.__setattr__(self, name, tuple(require_finite(name, each) for each in value))
            elif not isinstance(value, Band) and not (value is None and name in SIZE_OF_PHASE):
                require_finite(name, value)

    @property
    def bands(self) -> dict[str, Band]:
        """The factors that are given as bands."""
        return {name: value for name in FACTORS if isinstance(value := getattr(self, name), Band)}

    def middle(self) -> Self:
        """The one assembly that has every band at its middle."""
        middles: dict[str, Any] = {name: band.middle for name, band in self.bands.items()}
        return replace(self, **middles)


FACTORS = tuple(field.name for field in fields(Errors) if field.name != "grinding")
SIZE_OF_PHASE = {
    "feed_phase": "feed",
    "clamping_phase": "clamping_eccentricity",
    "disc_offset_direction": "disc_offset",
    "wheel_offset_direction": "wheel_offset",
    "mounting_angle": "mandrel_runout",
    "indexing_phase": "indexing",
}
ANGLES = (*SIZE_OF_PHASE, "indexing")


def factor_limits(errors: Errors, pins: int) -> Floats:
    """The low and high limits of each variable: the factors in order, then each pin's place."""
    limits = []
    for name in FACTORS:
        value = getattr(errors, name)
        if value is None:
            value = Band.plus_minus(math.pi) if SIZE_OF_PHASE[name] in errors.bands else 0.0
        limits.append((value.low, value.high) if isinstance(value, Band) else (value, value))
    column = FACTORS.index("pin_position")
    places = np.reshape(limits[column], (2, -1))
    if isinstance(errors.pin_position, tuple) and places.shape[1] != pins:
        raise DesignError(f"pin_position has {places.shape[1]} values: give one, or all {pins}.")
    limits[column] = (0.0, 0.0)
    return np.hstack([np.transpose(limits), np.broadcast_to(places, (2, pins))])


def without_listed_pins(errors: Errors) -> Errors:
    """The same errors for a ring with another number of pins."""
    return replace(errors, pin_position=0.0) if isinstance(errors.pin_position, tuple) else errors


def by_name(variables: Floats) -> dict[str, Floats]:
    """Name the columns of an (assemblies, variables) array. The assemblies become the last axis."""
    rows = np.ascontiguousarray(variables.T)
    return dict(zip(FACTORS, rows, strict=False)) | {"pin_position": rows[len(FACTORS) :]}
