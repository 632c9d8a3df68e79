"""What an RV reducer has beside a single stage's discs and ring pins."""

import math
from functools import partial

import numpy as np

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Floats, Pose, polar
from cycloidlib.reducer.parts import Edge, Part, Profile, circles, slab
from cycloidlib.reducer.rv.cranks import GEAR_WIDTH, Cranks, centre_hole, window

_POST_CLEARANCE = 0.02  # of the bore, beyond the orbit


def disc_holes(
    cranks: Cranks, drive: Drive, hole: float | None, centre: Floats, turn: float
) -> list[Edge]:
    """The central hole, the cranks' bores and the windows, which all face the carrier's turn."""
    return [
        *circles(centre, centre_hole(cranks, drive, hole) / 2),
        *circles(centre + cranks.centres(turn), cranks.bore_diameter / 2),
        *_windows(cranks, drive, hole, 0.0, centre, turn),
    ]


def carried(
    cranks: Cranks, drive: Drive, hole: float | None, discs: list[Part], angle: float
) -> list[Part]:
    """The cams, the carrier's posts, and the gears, which are drawn at their pitch circles."""
    turn, top = (
        angle / drive.reduction_ratio(),
        discs[-1].base + discs[-1].thickness + discs[0].base,
    )
    axes, inset = cranks.centres(turn), drive.eccentricity + _POST_CLEARANCE * cranks.bore_diameter
    parts = [
        Part(f"CAM_{n + 1}", cam, (), disc.thickness, disc.base)
        for n, disc in enumerate(discs)
        for cam in circles(
            axes + polar(drive.eccentricity, angle + 2 * math.pi * n / len(discs)),
            cranks.cam_diameter / 2,
        )
    ]
    parts += [
        slab("CARRIER", x, 0, top) for x in _windows(cranks, drive, hole, inset, np.zeros(2), turn)
    ]
    gears = [
        *circles(np.zeros(2), cranks.module * cranks.sun_teeth / 2),
        *circles(axes, cranks.module * cranks.planet_teeth / 2),
    ]
    low = top + cranks.journal_bearing.width
    return parts + [slab("GEARS", each, low, low + GEAR_WIDTH * cranks.module) for each in gears]


def _windows(
    cranks: Cranks, drive: Drive, hole: float | None, inset: float, centre: Floats, turn: float
) -> list[Profile]:
    shape = partial(window, cranks, drive, hole, inset)
    turns = turn + 2 * math.pi / cranks.count * np.arange(cranks.count)
    return [Profile(shape, Pose(centre, np.array(each))) for each in turns]
