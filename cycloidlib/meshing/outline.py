"""The profile as it comes off the grinding machine."""

import math

import numpy as np

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import require_count
from cycloidlib.geometry.plane import Floats, to_points, unit
from cycloidlib.meshing.assembly import one_assembly
from cycloidlib.meshing.factors import Errors
from cycloidlib.meshing.space import HalfSpace


def as_made_spaces(drive: Drive, errors: Errors | None = None, points: int = 100) -> Floats:
    """Every tooth space as ground, about the disc's bearing: an array (lobes, n, 2) in mm.

    Each runs counter-clockwise from crest to crest, with ``points`` points on each smooth piece.
    Neighbouring spaces are ground separately, so errors leave a small step between them.
    """
    made = one_assembly(drive, errors)
    half = HalfSpace(drive, made.circle_radius, made.generating_radius)
    steps = np.linspace(0, 1, require_count("points", points, 2))
    rising = np.hstack([curve(end * steps) for curve, end in half.pieces()])
    space = np.hstack([-np.conj(rising[:, :0:-1]), rising])
    places = drive.flank.seat_angle + 2 * math.pi / drive.lobes * np.arange(drive.lobes)
    return to_points((space - made.pivot) / made.untwist * unit(places)[:, None])
