"""The output pins in their holes: their errors, and the turn that they leave the output."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from cycloidlib.geometry.errors import DesignError, Fault, Length, require_finite
from cycloidlib.geometry.plane import Complexes, Floats, to_complex
from cycloidlib.meshing.factors import Band
from cycloidlib.reducer.sizes import Reducer

_GRAZE = 1e-12  # of the output circle's radius, so that rounding cannot make a fit a jam


@dataclass(frozen=True, kw_only=True)
class OutputErrors:
    """How the output pins and their holes, or an RV's cranks, depart from the design, in mm.

    A number is the error of one assembly, and a :class:`~cycloidlib.meshing.Band` is a tolerance.

    :param hole_diameter: of all the holes of a disc.
    :param output_pin_diameter: of all the output pins.
    :param hole_position: each hole's counter-clockwise displacement along its circle: one number,
        one for each hole, or a band. A band scatters each hole as widely across the circle too.
    :param output_pin_position: the same for the pins.
    :param crank_eccentricity: of each crank's cams: one number, one for each crank, or a band.
    :param crank_phase: the same for the angle by which its last cam is ahead, in radians.
    :param crank_position: the same for its counter-clockwise displacement along the cranks' circle.
    """

    hole_diameter: float | Band = 0.0
    output_pin_diameter: float | Band = 0.0
    hole_position: float | Band | Sequence[float] = 0.0
    output_pin_position: float | Band | Sequence[float] = 0.0
    crank_eccentricity: float | Band | Sequence[float] = 0.0
    crank_phase: float | Band | Sequence[float] = 0.0
    crank_position: float | Band | Sequence[float] = 0.0

    def __post_init__(self) -> None:
        for name in OUTPUT_FACTORS:
            value = getattr(self, name)
            if not name.endswith("diameter") and np.ndim(value) == 1:
                object.__setattr__(self, name, tuple(require_finite(name, each) for each in value))
            elif not isinstance(value, Band):
                require_finite(name, value)

    @property
    def bands(self) -> dict[str, Band]:
        """The errors that are given as bands."""
        return {name: x for name in OUTPUT_FACTORS if isinstance(x := getattr(self, name), Band)}

    def limits(self, reducer: Reducer) -> Floats:
        """The lows and highs, as (2, holes then pins, variables).

        The variables are the diameter, and each one's displacements along and across the circle.
        """
        count, parts = reducer.output.pins if reducer.output else 0, []
        self.crank_limits(reducer)
        if not reducer.output and any(getattr(self, name) for name in OUTPUT_FACTORS[:4]):
            raise DesignError("Errors of the output pins or their holes need output pins.")
        for part in ("hole", "output_pin"):
            size, place = (getattr(self, f"{part}_{kind}") for kind in ("diameter", "position"))
            if isinstance(place, tuple) and len(place) != count:
                raise DesignError(
                    f"{part}_position has {len(place)} values: give one, or all {count}."
                )
            across = _ends(place) - place.middle if isinstance(place, Band) else _ends(0.0)
            spread = [np.broadcast_to(each, (2, count)) for each in (_ends(place), across)]
            parts.append(np.hstack([_ends(size), *spread]))
        limits = np.stack(parts, axis=1)
        if np.abs(limits).max() >= reducer.drive.eccentricity:
            template = (
                "An error of the output pins or their holes must be below the eccentricity, "
                "{}. It is a departure from a size, not the size."
            )
            raise DesignError(Fault(template, Length(reducer.drive.eccentricity, safe="below")))
        return limits

    def crank_limits(self, reducer: Reducer) -> Floats:
        """The lows and highs of the cranks' three errors, as (2, errors, cranks).

        :meta private:
        """
        count, given = reducer.cranks.count if reducer.cranks else 0, {}
        for name in CRANK_FACTORS:
            given[name] = value = getattr(self, name)
            if value and not count:
                raise DesignError(f"{name} needs the cranks of an RV reducer.")
            if isinstance(value, tuple) and len(value) != count:
                raise DesignError(f"{name} has {len(value)} values: give one, or all {count}.")
        limits = np.stack([np.broadcast_to(_ends(x), (2, count)) for x in given.values()], axis=1)
        throw = reducer.drive.eccentricity
        if (np.abs(limits) * [[1], [throw], [1]]).max(initial=0) >= throw / 10:
            template = (
                "An error of the cranks must move a cam by less than a tenth of the eccentricity, "
                "{}. It is a departure from a size, not the size."
            )
            raise DesignError(Fault(template, Length(throw / 10, safe="below")))
        return limits


OUTPUT_FACTORS = tuple(field.name for field in fields(OutputErrors))
CRANK_FACTORS = OUTPUT_FACTORS[4:]


def cam_misfits(reducer: Reducer, errors: Floats, disc: int) -> tuple[Complexes, Complexes]:
    """How far each crank's cam lies from its bore in one disc, for errors (..., 3, cranks).

    The first part turns with the crank, and is given with that disc's cam along +y. The second
    turns with the carrier, and is given with that unturned.
    """
    assert reducer.cranks
    throw, phase, place = np.moveaxis(errors, -2, 0)
    is_last = 0 < disc == reducer.disc_count - 1
    centres = to_complex(reducer.cranks.centres())
    turning = 1j * throw - reducer.drive.eccentricity * phase * is_last
    return turning, place * 1j * centres / np.abs(centres)


class Holes(NamedTuple):
    """Output pins and holes as made, with the carrier unturned. The last axis runs over them."""

    holes: Complexes  # from the disc's centre
    pins: Complexes  # from the main axis
    slack: Floats  # a hole's radius less its pin's

    @classmethod
    def make(cls, reducer: Reducer, of_holes: Floats, of_pins: Floats) -> Self:
        """From values of the variables of :meth:`OutputErrors.limits`."""
        assert reducer.output
        centres = to_complex(reducer.output.centres())

        def placed(values: Floats) -> Complexes:
            along, across = np.split(values[..., 1:], 2, axis=-1)
            return np.asarray(centres * (1 + (across + 1j * along) / np.abs(centres)))

        clearance = reducer.output.hole_clearance + of_holes[..., :1] - of_pins[..., :1]
        return cls(placed(of_holes), placed(of_pins), reducer.drive.eccentricity + clearance / 2)

    def turn_range(self, centre: Complexes) -> tuple[Floats, Floats]:
        """The least and the most that the carrier can be turned against a disc.

        The least is above the most if the pins do not fit.

        :param centre: the disc's, from the main axis, along the disc's own axes.
        """
        holes = centre[..., None] + self.holes
        to_hole, to_pin = np.abs(holes), np.abs(self.pins)
        room = (self.slack + _GRAZE * to_pin) ** 2 - (to_hole - to_pin) ** 2
        # The pin's circle cuts the circle of the slack about the hole's centre in this half arc.
        half = 2 * np.arcsin(np.sqrt(np.clip(room / (4 * to_hole * to_pin), 0, 1)))
        half[room < 0] = -math.pi
        middle = np.angle(holes * np.conj(self.pins))
        return (middle - half).max(axis=-1), (middle + half).min(axis=-1)

    def too_tight(self, throw: Complexes) -> Floats:
        """By how much a pin is too far across its circle, when the crank points that way."""
        across = np.abs(np.abs(self.holes) - np.abs(self.pins))
        return np.asarray((np.abs(throw)[..., None] + across - self.slack).max(axis=-1))


def _ends(value: float | Band | Sequence[float]) -> Floats:
    ends = (value.low, value.high) if isinstance(value, Band) else (value, value)
    return np.reshape(np.array(ends, dtype=float), (2, -1))
