"""Why a wish cannot be met, and the nearest wishes that can. Each of those has been tried."""

import math
from collections.abc import Iterable
from dataclasses import replace

from cycloidlib.design.review.checks import rounded_down
from cycloidlib.design.review.warnings import REAL_DRIVES
from cycloidlib.design.synthesis.candidates import NoRoomError
from cycloidlib.design.synthesis.kinds import search
from cycloidlib.design.synthesis.trials import Trial, Trials
from cycloidlib.design.synthesis.wish import MOST_DIAMETER, Wish
from cycloidlib.geometry.errors import DesignError
from cycloidlib.reducer.caged.rooms import ROOMS
from cycloidlib.reducer.compound.teeth import MOST_LOBES

_MOST_FAILURES = 4
_LEAST_COMPOUND = 40  # the ratio below which a second stage is never worth its losses
_FINEST_STEP = 1.025  # of the diameter
#: Rooms that no diameter can make.
_OF_THE_MOTOR = ("hollow", "shaft_short", "motor_screws_inside")


def require_ratio(wish: Wish) -> None:
    """Refuse one that no two stages give."""
    if wish.stages == 2 and wish.ratio not in (nearest := wish.nearest_compound_ratios):
        raise DesignError(
            f"No two stages of up to {MOST_LOBES} lobes give just {wish.ratio}:1. The nearest "
            f"whole ratios are {nearest[0]}:1 and {nearest[1]}:1."
        )


def refusal(trials: Trials, nearest: Trial | NoRoomError | None) -> str:
    """The whole message."""
    wish, seed = trials.wish, trials.seed
    start = (
        f"{wish.ratio}:1 and {wish.torques_in_words} cannot be had in {wish.outer_diameter:g} mm."
    )
    found = nearest if isinstance(nearest, Trial) else None
    if isinstance(nearest, NoRoomError):
        fault = f"The parts do not fit: {nearest}."
        if own := [ROOMS[name].way_out for name in nearest.rooms if name in _OF_THE_MOTOR]:
            return f"This cannot be had with that motor. {fault} To mend that, {own[0]}."
    else:
        fault = _shortfall(wish, found) if found else "The process's errors swamp the teeth."
    ways = [_longer(wish, seed), _looser(wish, found, seed), _lighter(wish, found, seed)]
    ways += [_other_parts(wish, seed), _two_stages(wish, seed)]
    motor_is_weak = found and any(x.limited_by == "motor_shaft" for x in found.carries.values())
    if motor_is_weak:
        ways.append("a motor with a thicker shaft")
    elif not (wish.length and ways[0]):
        ways.insert(0, _wider(trials))
    if wish.pin_diameter and not any(ways):
        wider = _wider(replace(trials, wish=replace(wish, pin_diameter=None), trust={}))
        ways = [wider and f"{wider}, with the pins' diameter left free"]
    advice = "Ask for a lower ratio or torque, or a finer process."
    if any(ways):
        advice = f"It needs {', or '.join(filter(None, ways))}."
    return f"{start} {fault} {advice}" + f"\n{REAL_DRIVES}" * bool(found)


def _shortfall(wish: Wish, found: Trial) -> str:
    peak = min(wish.torques, key=lambda each: found.carries[each].torque / wish.torques[each])
    torque, reason = found.carries[peak].torque, found.carries[peak].reason
    if wish.backlash and wish.backlash / found.backlash < torque / wish.torques[peak]:
        return (
            f"The best that fits has {found.backlash:.3g} arcmin of backlash: with less, the "
            "process's errors would make its teeth and holes drag."
        )
    return (
        f"The best that fits carries about {rounded_down(torque)} N m{' for a moment' * peak}, "
        f"limited by {reason}."
    )


def _met(wish: Wish, seed: int, first: bool = True) -> Trial | None:
    found = search(wish, seed, first)[1]
    return found if isinstance(found, Trial) and found.is_met else None


def _first_met(wishes: Iterable[Wish], seed: int) -> Wish | None:
    return next((wish for wish in wishes if _met(wish, seed)), None)


def _wider(trials: Trials) -> str | None:
    """The estimates find the diameter, and each trial that fails there corrects them."""
    low = math.floor(trials.wish.outer_diameter)
    for failures in range(_MOST_FAILURES):
        if not (diameter := _likely_diameter(trials, low)):
            return None
        trials, found = search(replace(trials.wish, outer_diameter=diameter), trials.seed, True)
        if isinstance(found, Trial) and found.is_met:
            return f"{diameter} mm"
        low = math.ceil(diameter * _FINEST_STEP**failures)
    return None


def _likely_diameter(trials: Trials, low: int) -> int | None:
    """The least above ``low`` at which the estimates meet the wish."""

    def reserve(diameter: int) -> float:
        try:
            wider = replace(trials, wish=replace(trials.wish, outer_diameter=diameter))
            return float(wider.reserves().max())
        except NoRoomError:
            return 0.0

    high, lacking = low, 1.2
    while lacking > 1:
        if high >= MOST_DIAMETER:
            return None
        # The strength grows about as the cube of the diameter.
        low, high = (
            high,
            min(math.ceil(high * min(max(lacking ** (1 / 3), 1.05), 1.6)), MOST_DIAMETER),
        )
        lacking = 1.05 / found if (found := reserve(high)) else 2
    while high > max(low * _FINEST_STEP, low + 1):
        middle = (low + high) // 2
        low, high = (low, middle) if reserve(middle) >= 1.05 else (middle, high)
    return high


def _lighter(wish: Wish, found: Trial | None, seed: int) -> str | None:
    if not found or all(found.carries[peak].torque >= x for peak, x in wish.torques.items()):
        return None

    def with_share(share: float) -> Wish:
        torque, peak = (
            min(wish.torques[x], float(f"{share * found.carries[x].torque:.2g}"))
            if x in wish.torques
            else None
            for x in (False, True)
        )
        return replace(wish, torque=torque and min(torque, peak or torque), peak_torque=peak)

    lighter = _first_met(map(with_share, (0.9, 0.7, 0.5)), seed)
    return "a torque of " * bool(lighter.torque) + lighter.torques_in_words if lighter else None


def _longer(wish: Wish, seed: int) -> str | None:
    if not (wish.length and (found := _met(replace(wish, length=None), seed, first=False))):
        return None
    length = math.ceil(found.design.gearbox.length)
    longer = _first_met((replace(wish, length=x) for x in (length, length + 3)), seed)
    return f"a length of {longer.length:g} mm" if longer else None


def _looser(wish: Wish, found: Trial | None, seed: int) -> str | None:
    if not (wish.backlash and found and found.backlash > wish.backlash):
        return None
    limits = (float(f"{share * found.backlash:.2g}") for share in (1.06, 1.25))
    looser = _first_met((replace(wish, backlash=x) for x in limits), seed)
    return f"a backlash of {looser.backlash:g} arcmin" if looser else None


def _two_stages(wish: Wish, seed: int) -> str | None:
    if wish.stages == 2 or wish.ratio < _LEAST_COMPOUND or wish.discs == 3:
        return None
    ratio = wish.nearest_compound_ratios[0]
    if wish.rollers and wish.style != "dowels":  # its second ring could not wear them
        return None
    other = f" at {ratio}:1" * (ratio != wish.ratio)
    is_met = _met(replace(wish, ratio=ratio, stages=2), seed)
    return f"a compound drive{other} (--stages 2), which is less efficient" if is_met else None


def _other_parts(wish: Wish, seed: int) -> str | None:
    if wish.pin_diameter and (found := _met(replace(wish, pin_diameter=None), seed)):
        pins = 2 * found.design.drive.pin_radius
        if _met(replace(wish, pin_diameter=pins), seed):
            return f"{pins:g} mm pins"
    if (
        wish.stages == 1
        and wish.has_rollers("ring")
        and _met(replace(wish, rollers="output"), seed)
    ):
        return "rollers on the output pins only"
    return None
