"""What a curve put in place of a tooth's tip costs and gains, in numbers."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from cycloidlib.geometry.bezier import Bezier
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError
from cycloidlib.geometry.plane import Floats, reflect, to_complex
from cycloidlib.geometry.rounding import interference, nearest_phase

_FIT = 1e-3  # mm; lets control points be copied from a printed table
_SAMPLES = np.linspace(0, 1, 2001)


@dataclass(frozen=True)
class TipMeasures:
    """The measures of one tip. Where its two sides differ, the worse one counts.

    :param largest_deviation: the largest distance from the original flank to the tip, in mm.
    :param rms_deviation: that distance's root mean square along the whole tooth, in mm.
    :param area_removed: from one tooth, less any that is added, in mm².
    :param kink: the tangent's jump at a join, in radians: positive for a ridge, negative for a
        groove.
    :param smallest_radius: the tip's tightest convex radius of curvature, kinks aside, in mm.
    :param interference: how far the generating pins run into the tip, in mm.
    :param contact_ratio: that of the flank which is left.
    """

    largest_deviation: float
    rms_deviation: float
    area_removed: float
    kink: float
    smallest_radius: float
    interference: float
    contact_ratio: float


def measure_tip(drive: Drive, curve: Bezier) -> TipMeasures:
    """Measure a tip against the full flank of ``drive``, whether or not the tip would work.

    :param curve: in the tooth frame, counter-clockwise from one flank of the tooth to the other.

    >>> drive = Drive(22, 20, 90, 7, 4, tip_rounding=2)
    >>> round(measure_tip(drive, drive.tip.curve).largest_deviation, 3)
    0.339
    """
    flank, axis = drive.flank, math.pi / drive.lobes
    starts = np.array([curve.control[0], reflect(curve.control[-1], axis)])
    joins = np.clip(nearest_phase(flank, starts), 0, flank.end)
    miss = np.linalg.norm(flank.point(joins) - starts, axis=-1).max()
    if miss > _FIT:
        raise DesignError(
            f"A tip must start and end on the tooth's flanks, within {_FIT:g} mm; this one is "
            f"{miss:.3g} mm out. Give it counter-clockwise, in the tooth frame."
        )
    tip, tangents = curve.point(_SAMPLES), to_complex(curve.tangent(_SAMPLES))
    rising, falling = (flank.point(np.linspace(join, flank.end, 501)) for join in joins)
    replaced = np.concatenate([rising, reflect(falling, axis)[::-1]])

    # Measuring across the tip's tangent hides the spacing of its samples.
    nearest = KDTree(tip).query(replaced)[1]
    deviation = np.abs((to_complex(replaced - tip[nearest]) / tangents[nearest]).imag)
    both_flanks = 2 * _arc_lengths(flank.point(flank.end * _SAMPLES))[-1]
    mean_square = np.trapezoid(deviation**2, _arc_lengths(replaced)) / both_flanks

    sliver = to_complex(np.concatenate([replaced, tip[::-1]]) - starts[0])
    leaving = np.array([tangents[0], -to_complex(reflect(curve.tangent(1), axis))])
    kinks = flank.side * np.angle(leaving / (1j * flank.side * to_complex(flank.normal(joins))))
    bend = float((flank.side * curve.curvature(_SAMPLES)).max())
    return TipMeasures(
        largest_deviation=float(deviation.max()),
        rms_deviation=math.sqrt(mean_square),
        area_removed=flank.side * float((np.conj(sliver) * np.roll(sliver, -1)).imag.sum()) / 2,
        kink=float(max(kinks, key=abs)),
        smallest_radius=1 / bend if bend > 0 else math.inf,
        interference=interference(flank, curve),
        contact_ratio=float(joins.min()) / (2 * math.pi) * drive.pins,
    )


def _arc_lengths(points: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
