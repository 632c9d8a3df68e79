"""How the pins share a torque on one disc."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize.elementwise import find_root

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError
from cycloidlib.geometry.plane import Floats
from cycloidlib.meshing.assembly import every_pair, one_assembly
from cycloidlib.meshing.factors import Errors
from cycloidlib.meshing.gaps import clearance
from cycloidlib.meshing.springs import HertzContact, LinearSprings, TorsionSprings

Springs = TorsionSprings | LinearSprings | HertzContact


@dataclass(frozen=True, eq=False)
class LoadShare:
    """The result of :func:`share_load`. Arrays have the torque's shape, plus (pins,) if per pin."""

    #: The disc's turn from its ideal pose, in radians, counter-clockwise.
    twist: Floats
    #: The elastic part of that turn, after the first contact, in radians.
    wind_up: Floats
    #: Each pin's force, in N.
    force: Floats
    #: Each force's lever arm about the disc's bearing, in mm, with the sign of the torque it takes.
    lever: Floats
    #: Each pin's peak pressure in MPa: infinite on a corner, and NaN unless the law is Hertz's.
    stress: Floats

    @property
    def pins_in_contact(self) -> NDArray[np.intp]:
        """The number of pins that carry load."""
        return np.asarray(
            np.count_nonzero(self.force > 1e-6 * self.force.max(axis=-1, keepdims=True), axis=-1)
        )


def share_load(
    drive: Drive,
    torque: ArrayLike,
    springs: Springs,
    crank_angle: float = 0.0,
    errors: Errors | None = None,
) -> LoadShare:
    """Turn one disc about its bearing until the pins balance a torque.

    Only the contacts give way: the bearing, the crank and the pins' supports are rigid.

    :param torque: on this disc, in N·m, counter-clockwise; a number or an array.

    >>> share = share_load(Drive(26, 25, 195, 13.5, 6), 1000, LinearSprings(1e6))
    >>> round(float(share.force @ share.lever) / 1000, 6)
    1000.0
    """
    wanted = np.asarray(torque, dtype=float)
    if not np.isfinite(wanted).all():
        raise DesignError("torque must be a finite number.")
    gaps = clearance(drive, float(crank_angle), errors)
    if gaps.jammed:
        raise DesignError(
            f"The drive is jammed, with an overlap of {gaps.overlap:.3g} mm: give it more "
            "clearance before loading it."
        )
    pairs = every_pair(one_assembly(drive, errors), crank_angle)
    left, right = gaps.counter_clockwise, gaps.clockwise

    def respond(wind_up: Floats, sign: Floats) -> LoadShare:
        twist = sign * (wind_up + np.where(sign > 0, left.free_turn, right.free_turn))
        if isinstance(springs, TorsionSprings):
            angles = np.where(sign[..., None] > 0, left.angles, right.angles)
            closed = np.maximum((sign * twist)[..., None] - angles, 0)
            force = 1000 * springs.stiffness * closed / drive.pin_circle_radius
            lever = sign[..., None] * np.full(force.shape, drive.pin_circle_radius)
            return LoadShare(twist, wind_up, force, lever, np.full(force.shape, np.nan))
        nearest, lever = pairs.touch(twist[..., None])
        approach = np.where(wind_up[..., None] > 0, pairs.radius - nearest.distance, 0)
        if isinstance(springs, LinearSprings):
            force = springs.stiffness * np.maximum(approach, 0)
            return LoadShare(twist, wind_up, force, lever, np.full(force.shape, np.nan))
        # A pin that fills its seat exactly has no relative curvature, and no lever arm either.
        relative = 1 / np.maximum(1 / pairs.radius + nearest.curvature, 1e-6 / pairs.radius)
        force = springs.force(approach, relative, pairs.radius)
        stress = np.where(nearest.on_corner & (force > 0), np.inf, springs.stress(force, relative))
        return LoadShare(twist, wind_up, force, lever, stress)

    def excess(wind_up: Floats, torque: Floats) -> Floats:
        sign = np.where(torque < 0, -1.0, 1.0)
        share = respond(wind_up, sign)
        return np.asarray(sign * np.sum(share.force * share.lever, axis=-1) / 1000 - np.abs(torque))

    deepest = 0.2 * min(drive.pin_radius, drive.eccentricity)
    bracket = (0.0, deepest / drive.disc_pitch_radius)
    root = find_root(excess, bracket, args=(wanted,), tolerances={"xrtol": 1e-10, "xatol": 1e-16})
    if not np.all(root.success):
        raise DesignError(
            f"A torque of {np.abs(wanted).max():g} N·m would press the pins more than "
            f"{deepest:.2g} mm into the teeth, far past elastic contact: lower it, or stiffen "
            "the parts."
        )
    return respond(np.asarray(root.x), np.where(wanted < 0, -1.0, 1.0))


def lost_motion(
    drive: Drive,
    rated_torque: float,
    springs: Springs,
    crank_angle: float = 0.0,
    errors: Errors | None = None,
) -> float:
    """The disc's turn between plus and minus 3 % of a rated torque (N·m), in radians."""
    torques = 0.03 * abs(rated_torque) * np.array([-1, 1])
    return float(np.ptp(share_load(drive, torques, springs, crank_angle, errors).twist))
