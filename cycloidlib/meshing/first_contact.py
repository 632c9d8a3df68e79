"""The first contact in many assemblies, without solving for pins that cannot be first.

Two bounds rule pins out. Neither approximates the result, which is always an exact contact.

1. No error moves a pin by more than a known distance. A pin that would be late even if it were
   that much thicker, against one that much thinner, is dropped for the whole population.
2. Each remaining pin gets a circle, known to be empty of material, around its usual place of
   contact. Once the likeliest pin is solved, any other that is still inside its circle is free.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Complexes, Floats, to_complex, unit
from cycloidlib.geometry.sampling import distance_to_chord, sample_curve
from cycloidlib.meshing.assembly import (
    CLOCKWISE,
    Assemblies,
    every_pair,
    one_assembly,
    require_contact,
)
from cycloidlib.meshing.space import HalfSpace

_CIRCLE_SIZES = np.geomspace(0.01, 3, 6)  # beyond the pin's own radius, in pin radii
_CHORD_ERROR = 1e-4  # mm


@dataclass(frozen=True, eq=False)
class FirstContact:
    """What is known in advance for one direction. Arrays are (crank angles, candidate pins, 1)."""

    direction: int
    crank_angles: Floats
    pins: NDArray[np.intp]
    usual_swing: Complexes
    lever: Floats
    empty_centre: Complexes
    empty_radius: Floats

    @classmethod
    def prepare(cls, drive: Drive, crank_angles: Floats, direction: int, bound: float) -> Self:
        """Choose the candidates, for errors that displace nothing by more than ``bound`` mm."""
        ideal = every_pair(one_assembly(drive, None), crank_angles).facing(direction)
        earliest, usual, latest = (
            replace(ideal, radius=ideal.radius + change).angle_to_contact()
            for change in (bound, 0, -bound)
        )
        require_contact(usual.min(axis=1))
        possible = np.isfinite(earliest) & (earliest <= latest.min(axis=1, keepdims=True))
        pins = np.argsort(earliest, axis=1)[:, : possible.sum(axis=1).max()]
        chosen = ideal.take((np.arange(len(pins))[:, None], pins))

        swing = unit(usual.min(axis=1, keepdims=True))
        centre = chosen.arm * swing
        nearest = chosen.space.nearest(centre)
        normal = (centre - nearest.point) / nearest.distance
        beyond = drive.pin_radius * _CIRCLE_SIZES[:, None, None]
        centres = nearest.point + (drive.pin_radius + beyond) * normal
        radii = np.array([_distance_from_material(drive, ring) for ring in centres])
        # Any of these circles is safe. The best loses least when the pin is a little to one side.
        loss = drive.pin_radius + beyond - radii + (bound / 2) ** 2 / (2 * beyond)
        best = loss.argmin(axis=0)[None]
        lever = np.maximum((np.conj(normal) * centre).imag, 1e-3 * drive.pin_circle_radius)
        circle: Complexes = np.take_along_axis(centres, best, 0)[0, ..., None]
        size: Floats = np.take_along_axis(radii, best, 0)[0, ..., None]
        # A pin that can get past the tooth's axis may be free there after grazing the crest.
        farthest = np.angle(-1j * chosen.arm) + latest.min(axis=1, keepdims=True)
        size[farthest + 2 * bound / np.abs(chosen.arm) > np.pi / drive.lobes] = 0
        if direction != CLOCKWISE:  # mirror the few circles back, and not the many pins
            circle, swing = -np.conj(circle), np.conj(swing)
        return cls(direction, crank_angles, pins, swing[..., None], lever[..., None], circle, size)

    def free_turn(self, assemblies: Assemblies) -> Floats:
        """The turn to the first contact, in radians: an array (crank angles, assemblies)."""
        pairs = assemblies.pairs(self.crank_angles[:, None], self.pins)
        made = HalfSpace(assemblies.drive, assemblies.circle_radius, assemblies.generating_radius)
        needed = assemblies.pin_radius + made.displacement().max(axis=0)
        from_centre = pairs.pivot - self.empty_centre

        def overhang(swing: Complexes) -> Floats:
            """How far each pin sticks out of its empty circle."""
            place = pairs.arm * swing
            place += from_centre
            reach: Floats = np.abs(place)
            reach += needed
            reach -= self.empty_radius
            return reach

        def solve(index: tuple[NDArray[np.intp], ...]) -> Floats:
            return pairs.take(index).facing(self.direction).angle_to_contact()

        # A pin without a circle is solved in any case, so it is no use as the guess.
        urgency = np.where(self.empty_radius > 0, overhang(self.usual_swing) / self.lever, -np.inf)
        likeliest = urgency.argmax(axis=1)
        cranks, batch = np.arange(len(likeliest))[:, None], np.arange(likeliest.shape[1])
        first = solve((cranks, likeliest, batch))
        touches = np.isfinite(first)
        swing = unit(-self.direction * np.where(touches, first, 0))
        doubtful = (overhang(swing[:, None]) >= 0) | ~touches[:, None]
        doubtful[cranks, likeliest, batch] = False
        others = np.nonzero(doubtful)
        np.minimum.at(first, (others[0], others[2]), solve(others))
        return first


def _distance_from_material(drive: Drive, points: Complexes) -> Floats:
    """A lower bound on each point's distance from the whole half space, as designed."""
    curves = [(drive.flank.point, drive.flank_end)] + ([(drive.tip.point, 1)] if drive.tip else [])
    chain = np.hstack([to_complex(sample_curve(at, 0, end, _CHORD_ERROR)) for at, end in curves])
    distances = distance_to_chord(points[..., None] - chain[:-1], np.diff(chain))
    return np.asarray(distances.min(axis=-1) - _CHORD_ERROR)
