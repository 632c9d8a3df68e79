"""How the pins share a torque on one disc: the simplest mechanism that there is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError
from cycloidlib.geometry.plane import Floats, to_complex
from cycloidlib.mechanics.forces import balance_of, deepest_approach, require_elastic, too_deep
from cycloidlib.mechanics.model import Body, Mechanism, PinSet, Teeth
from cycloidlib.mechanics.settling import NoBalanceError
from cycloidlib.meshing.assembly import throw_of
from cycloidlib.meshing.factors import Errors
from cycloidlib.meshing.gaps import clearance
from cycloidlib.meshing.springs import HertzContact, Springs, TorsionSprings


@dataclass(frozen=True, eq=False)
class LoadShare:
    """The result of :func:`share_load`. Arrays have the arguments' shape, and then any (pins,)."""

    #: The disc's turn from its ideal pose, in radians, counter-clockwise.
    twist: Floats
    #: The elastic part of that turn, after the first contact, in radians.
    wind_up: Floats
    #: Each pin's force, in N.
    force: Floats
    #: Each force's moment arm about the disc's bearing, in mm, with its torque's sign.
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
    crank_angle: ArrayLike = 0.0,
    errors: Errors | None = None,
) -> LoadShare:
    """Turn one disc about its bearing until the pins balance a torque.

    Only the contacts deflect: the bearing, the crank and the pins' supports are rigid.

    :param torque: on this disc, in N·m, counter-clockwise; a number or an array.
    :param crank_angle: in radians. An array broadcasts with the torque, and is solved at once.

    >>> from cycloidlib.meshing import LinearSprings
    >>> share = share_load(Drive(26, 25, 195, 13.5, 6), 1000, LinearSprings(1e6))
    >>> round(float(share.force @ share.lever) / 1000, 4)
    1000.0
    """
    wanted, cranks = np.broadcast_arrays(np.asarray(torque, dtype=float), crank_angle)
    if not np.isfinite(wanted).all():
        raise DesignError("torque must be a finite number.")
    gaps, sign = clearance(drive, crank_angle, errors), np.where(wanted < 0, -1.0, 1.0)
    if gaps.jammed.any():
        raise DesignError(
            f"The drive is jammed, with an overlap of {gaps.overlap.max():.3g} mm: give it more "
            "clearance before loading it."
        )
    angles = np.where(sign[..., None] > 0, gaps.counter_clockwise.angles, gaps.clockwise.angles)
    if isinstance(springs, TorsionSprings):
        return _by_the_article(drive, wanted, springs, angles)
    disc = Body("disc", 1 / drive.reduction_ratio(), orbit=throw_of(drive, errors), orbit_speed=1)
    crank, wheel = Body("crank", 1), Body("pin wheel")
    pins = PinSet(
        name="ring",
        on=wheel,
        against=(disc,),
        shape=Teeth(drive, (0,), (errors or Errors(),)),
        count=drive.pins,
        diameter=2 * drive.pin_radius,
        width=springs.width if isinstance(springs, HertzContact) else 1,
        given_law=springs,
    )
    alone = Mechanism(
        bodies=(disc, crank, wheel), input=crank, output=disc, held=wheel, pin_sets=(pins,)
    )
    loaded, first = wanted != 0, sign * angles.min(axis=-1)
    try:
        found = balance_of(alone, np.where(loaded, wanted, 1e-3), cranks, 0, tolerance=1e-9)
    except NoBalanceError as error:
        raise (too_deep(drive, wanted) if error.cause else error) from None
    require_elastic(found, drive, wanted)
    arm = to_complex(found.point[..., 0, :, :]) - disc.centre(cranks)[..., None]
    lever = -(np.conj(arm) * to_complex(found.normal[..., 0, :, :])).imag
    twist, stress = np.where(loaded, found.twist, first), found.stress[..., 0, :]
    stress = np.where(loaded[..., None], stress, 0) + (
        0 if isinstance(springs, HertzContact) else np.nan
    )
    force = found.force[..., 0, :] * loaded[..., None]
    return LoadShare(twist, np.asarray(sign * (twist - first)), force, lever, stress)


def _by_the_article(
    drive: Drive, torque: Floats, springs: TorsionSprings, angles: Floats
) -> LoadShare:
    """With equal springs and arms, the twist is the least that any first few pins would give."""
    ordered, sign = np.sort(angles, axis=-1), np.where(torque < 0, -1.0, 1.0)
    sums = np.abs(torque)[..., None] / springs.stiffness + np.cumsum(ordered, axis=-1)
    turn = (sums / np.arange(1, drive.pins + 1)).min(axis=-1)
    if ((turn - ordered[..., 0]) * drive.disc_pitch_radius > deepest_approach(drive)).any():
        raise too_deep(drive, torque)
    force = (
        1000 * springs.stiffness * np.maximum(turn[..., None] - angles, 0) / drive.pin_circle_radius
    )
    lever = sign[..., None] * np.full(force.shape, drive.pin_circle_radius)
    return LoadShare(
        sign * turn, turn - ordered[..., 0], force, lever, np.full(force.shape, np.nan)
    )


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
