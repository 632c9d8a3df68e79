"""Where pin and tooth touch: the contact angle on the pin, and the line of contact.

These use Chen's frame, in which the crank stands still along +y and both wheels turn. The pin
angle (his θb) is the pin wheel's turn, counter-clockwise from the position with the pin on +y.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Floats, rotate


def contact_angle(curtate_ratio: float, pin_angle: ArrayLike, derivative: int = 0) -> Floats:
    """The direction θ of the contact from a pin's centre, or its first or second derivative.

    θ is measured from +x of the pin wheel's frame, with the pin on +y, so -π/2 faces the wheel's
    centre. This is Chen's eq. 17 with a four-quadrant arctangent, which removes its jump of π,
    and his eqs. 18 and 19. It holds for a disc, with 0 < K1 < 1.

    >>> float(np.degrees(contact_angle(0.75, 0)))
    -90.0
    """
    angle = np.asarray(pin_angle, dtype=float)
    k_cos, k_sin = curtate_ratio * np.cos(angle), curtate_ratio * np.sin(angle)
    stretch_squared = 1 + curtate_ratio**2 - 2 * k_cos
    if derivative == 0:
        return np.asarray(np.arctan2(k_cos - 1, k_sin))
    if derivative == 1:
        return np.asarray((k_cos - curtate_ratio**2) / stretch_squared)
    if derivative == 2:
        return np.asarray(k_sin * (curtate_ratio**2 - 1) / stretch_squared**2)
    raise ValueError(f"derivative must be 0, 1 or 2, not {derivative!r}.")


def max_contact_angle(curtate_ratio: float) -> float:
    """θmax = -arccos K1, where the contact turns back on the pin (Chen's eq. 20).

    The contact strays π/2 - abs(θmax) = arcsin K1 from the pin's innermost point. That half-arc
    grows with K1, while the size of θmax shrinks.

    >>> round(math.degrees(max_contact_angle(0.75)), 2)
    -41.41
    """
    if not 0 < curtate_ratio < 1:
        raise ValueError(f"curtate_ratio must be between 0 and 1, not {curtate_ratio:g}.")
    return -math.acos(curtate_ratio)


def contact_line(
    drive: Drive, frame: Literal["fixed", "pin"] = "fixed", points: int = 200
) -> Floats:
    """The path of the contact on one flank, from seat to tip (Chen's eqs. 22 and 24).

    ``"fixed"`` is the frame that holds the crank still along +y. ``"pin"`` is the pin wheel's
    frame, with the pin on +y. For a modified disc it is the contact with the generating pin.
    """
    if frame not in ("fixed", "pin"):
        raise ValueError(f"frame must be 'fixed' or 'pin', not {frame!r}.")
    mesh_phase = np.linspace(0, drive.flank_end, points)
    pin_angle = mesh_phase if drive.tooth_difference > 0 else math.pi - mesh_phase
    # Turning the pin forward by an angle is turning the crank back by it.
    on_disc = drive.trochoid.equidistant(-pin_angle, drive.flank.side * drive.flank.offset)
    on_pin = drive.pose(-pin_angle).apply(on_disc)
    return on_pin if frame == "pin" else rotate(on_pin, pin_angle)


def contact_points(drive: Drive, crank_angle: float) -> Floats:
    """The points, with the pin wheel held still, where generating pins touch a working flank."""
    pin_angles = 2 * math.pi / drive.pins * np.arange(drive.pins)
    phase = crank_angle - pin_angles
    from_seat = np.arccos(drive.flank.side * np.cos(phase))
    on_disc = drive.trochoid.equidistant(phase, drive.flank.side * drive.flank.offset)
    touching = rotate(drive.pose(phase).apply(on_disc), pin_angles)
    return np.asarray(touching[from_seat <= drive.flank_end + 1e-9])
