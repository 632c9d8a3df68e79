"""Which kinds of gearbox are searched for a wish, and in which order."""

import math
from functools import partial

from cycloidlib.design.synthesis.candidates import NoRoomError
from cycloidlib.design.synthesis.compound import CompoundCandidates
from cycloidlib.design.synthesis.overhung import OverhungCandidates, may_overhang
from cycloidlib.design.synthesis.trials import Trial, Trials
from cycloidlib.design.synthesis.wish import Wish
from cycloidlib.reducer.compound.teeth import lobes_by_ratio

Found = Trial | NoRoomError | None
_PAIRS_TRIED = 2


def search(wish: Wish, seed: int, first: bool = False) -> tuple[Trials, Found]:
    """The first search, and the first result that meets the wish, or else the nearest.

    :param first: within a search, stop at the first candidate that meets it.
    """
    searches, nearest = _searches(wish, seed), None
    for trials in searches:
        try:
            found: Found = trials.best(first)
        except NoRoomError as error:
            found = error
        if trials is searches[0] or getattr(found, "reserve", 0) > getattr(nearest, "reserve", 0):
            nearest = found
        if isinstance(nearest, Trial) and nearest.is_met:
            break
    return searches[0], nearest


def _searches(wish: Wish, seed: int) -> list[Trials]:
    if wish.stages == 1:
        overhung = [Trials(wish, seed, kind=OverhungCandidates)]
        return [Trials(wish, seed), *overhung * may_overhang(wish)]
    kinds = (partial(CompoundCandidates, lobes=x) for x in lobes_by_ratio()[wish.ratio])
    searches = [Trials(wish, seed, kind=kind) for kind in kinds]
    return sorted(searches, key=_promise, reverse=True)[:_PAIRS_TRIED]


def _promise(trials: Trials) -> float:
    try:
        return trials.promise()
    except NoRoomError:
        return -math.inf
