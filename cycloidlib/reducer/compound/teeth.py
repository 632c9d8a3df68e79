"""The ratio of a compound drive, the counts that give one, and the pairs that cannot work."""

from fractions import Fraction
from functools import cache

from cycloidlib.geometry.drive import Drive

FEWEST_LOBES, MOST_LOBES = 4, 45  # of a stage that ``size`` chooses


def compound_ratio(first: Drive, second: Drive) -> float:
    """Turns of the crank for each turn of the second ring, with the first held.

    >>> compound_ratio(Drive(13, 12, 24, 2, 1.2), Drive(12, 11, 21, 2, 1.2))
    144.0
    """
    return float(_ratio(first.pins, first.lobes, second.pins, second.lobes))


def faults(first: Drive, second: Drive) -> list[str]:
    """What keeps two stages from being one compound drive."""
    if min(first.tooth_difference, second.tooth_difference) < 0:
        return ["Both stages of a compound drive are discs: give each more pins than lobes."]
    if first.eccentricity != second.eccentricity:
        return ["Both stages are on one crank, so they need the same eccentricity."]
    if first.lobes * second.pins != first.pins * second.lobes:
        return []
    counts = [(second.pins + x, second.lobes + x) for x in (-1, 1) if second.lobes + x >= 2]
    others = [
        f"pins = {pins} and lobes = {lobes} give {abs(float(ratio)):.5g}:1"
        for pins, lobes in counts
        for ratio in [_ratio(first.pins, first.lobes, pins, lobes)]
    ]
    return [
        "The two stages are equal, so the second undoes the first and the output would not turn. "
        f"For the second stage, {', and '.join(others)}."
    ]


@cache
def lobes_by_ratio() -> dict[int, list[tuple[int, int]]]:
    """Every whole ratio that two stages with one more pin than lobes give, in either direction."""
    found: dict[int, list[tuple[int, int]]] = {}
    counts = range(FEWEST_LOBES, MOST_LOBES + 1)
    for first in counts:
        # Both stages have one eccentricity, so the teeth of very unlike ones cannot both be good.
        for second in (x for x in counts if x != first and 2 / 3 <= x / first <= 4 / 3):
            if (ratio := abs(_ratio(first + 1, first, second + 1, second))).denominator == 1:
                found.setdefault(int(ratio), []).append((first, second))
    return found


def _ratio(pins: int, lobes: int, second_pins: int, second_lobes: int) -> Fraction:
    return Fraction(lobes * second_pins, lobes * second_pins - pins * second_lobes)
