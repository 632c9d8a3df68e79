"""From a wish to a design file, or to the nearest wish that can be met."""

from dataclasses import dataclass

from cycloidlib.design.file.model import Design
from cycloidlib.design.synthesis.kinds import search
from cycloidlib.design.synthesis.refusal import refusal, require_ratio
from cycloidlib.design.synthesis.trials import Trial
from cycloidlib.design.synthesis.wish import MOST_DIAMETER, MOST_RATIO, Wish
from cycloidlib.geometry.errors import DesignError, require_count
from cycloidlib.reducer import Rating, rate
from cycloidlib.reducer.rating import PEAK_GUESS

__all__ = ["MOST_DIAMETER", "MOST_RATIO", "Sized", "Wish", "size"]


@dataclass(frozen=True)
class Sized:
    """The result of :func:`size`."""

    #: A commented design file.
    text: str
    #: That file, read.
    design: Design
    #: Its lasting rating for perfect parts, and what limits that.
    rating: Rating
    #: The same for a moment, if a peak torque was asked for.
    peak_rating: Rating | None = None
    #: Whether it also carries the torques with its pins and holes scattered within the process's
    #: tolerances. None for plastic discs, which bed in, so that the model cannot tell.
    holds_as_made: bool | None = None
    #: How its clearances were chosen, in words.
    clearance_rule: str = ""


def size(wish: Wish, seed: int = 0) -> Sized:
    """A short and light gearbox of stock dowels, bearings and screws, which meets a specification.

    Where a small diameter has no room for the caged gearbox, it gives the overhung one.
    One that cannot be met raises :class:`~cycloidlib.DesignError`, with near ones that
    can. The same specification and seed give the same file.

    >>> found = size(Wish(ratio=20, outer_diameter=80, peak_torque=3, motor="nema17"))
    >>> found.design.gearbox.outer_diameter <= 80 and found.peak_rating.torque >= 3
    True
    """
    require_ratio(wish)
    trials, found = search(wish, require_count("seed", seed, 0))
    if not (isinstance(found, Trial) and found.is_met):
        raise DesignError(refusal(trials, found))
    # These start where a check of the file does, and so agree with it to the last digit.
    machine = found.design.machine
    lasting = rate(machine)
    peak = rate(machine, guess=PEAK_GUESS * lasting.torque, peak=True) if wish.peak_torque else None
    holds = None if trials.candidates.is_soft else bool(found.scattered >= 1)
    return Sized(found.text, found.design, lasting, peak, holds, found.clearance_rule)
