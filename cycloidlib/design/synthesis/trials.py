"""Try the most promising candidates in the full model, and let each correct the quick one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cycloidlib.design.file.model import Design
from cycloidlib.design.review.as_made import ANGLES, as_made
from cycloidlib.design.review.checks import rounded_down
from cycloidlib.design.synthesis.candidates import Candidates, Choices
from cycloidlib.design.synthesis.clearances import (
    FEW_DRAG,
    MOST_THAT_DRAG,
    Interference,
    least_clearances,
)
from cycloidlib.design.synthesis.compound import CompoundCandidates, CompoundModel
from cycloidlib.design.synthesis.drafting import draft
from cycloidlib.design.synthesis.estimate import QuickModel
from cycloidlib.design.synthesis.overhung import OverhungCandidates
from cycloidlib.design.synthesis.wish import Wish
from cycloidlib.geometry.errors import DesignError
from cycloidlib.mechanics.capacity import load_cases
from cycloidlib.mechanics.forces import deepest_approach
from cycloidlib.reducer import Machine, Rating, balance, margins
from cycloidlib.reducer.cycle import cycle_angles

_MOST_TRIALS, _TRIALS_TO_IMPROVE, _TRIALS_WITHOUT_HOPE = 7, 3, 2
_AIM, _ENOUGH = 1.06, 1.01  # reserves: that is asked of an estimate, and of the full model
_FEW_ANGLES = 8  # at which a candidate must pass before it is worth a whole cycle
_AS_MADE_AIM = 1.01
_WITHOUT_HOPE = 0.8
_PRICE = 0.5  # the gain in strength, as a logarithm, that is worth a unit of cost
_SHORT_AS_MADE = 0.3
_SPECIAL_PINS = 3  # so dear that pins are ground to length only where no standard one will do
_WORTH_A_TRIAL = 0.015  # of the cost
# The cost is the logarithm of the length times the mass, and these powers of two other things.
_EFFICIENCY_WEIGHT, _BACKLASH_WEIGHT = 1.5, 0.3

#: For each duty and part, what the full model gave over what the quick one did.
Trust = dict[tuple[bool, str], float]


class Trial(NamedTuple):
    """One candidate in the full model."""

    text: str
    design: Design
    clearance_rule: str
    cost: float
    #: For each duty that is asked for, the torque that it carries, and what limits that.
    carries: dict[bool, Rating]
    #: In arcmin. It is over the wish's only if the process allows no less.
    backlash: float
    #: The least of what it gives over what is asked.
    reserve: float
    #: The same with its pins and holes scattered. Plastic discs are taken to even that out.
    scattered: float

    @property
    def is_met(self) -> bool:
        return self.reserve >= _ENOUGH


@dataclass
class Trials:
    """The search for one wish. Laying out its candidates raises NoRoomError if none fits."""

    wish: Wish
    seed: int
    trust: Trust = field(default_factory=dict)
    scatter: Trust = field(default_factory=dict)  # the same for what is left as made
    kind: Callable[[Wish, int], Candidates] = Candidates

    @cached_property
    def candidates(self) -> Candidates:
        return self.kind(self.wish, self.seed)

    @cached_property
    def estimate(self) -> QuickModel:
        choices = self.candidates.all()
        if not isinstance(self.candidates, OverhungCandidates):
            choices = self._model(choices).with_shafts()
        return self._model(choices.fitting(self.candidates.final_rooms(choices)))

    def _model(self, choices: Choices) -> QuickModel:
        if isinstance(self.candidates, CompoundCandidates):
            return CompoundModel(self.candidates, choices)
        return QuickModel(self.candidates, choices)

    @cached_property
    def costs(self) -> Any:
        found = self.estimate
        play = found.backlash(self.candidates.clearances) ** _BACKLASH_WEIGHT
        bulk = found.plan.length * found.grams * play / found.efficiency**_EFFICIENCY_WEIGHT
        return np.log(bulk) + _SPECIAL_PINS * found.has_special_pins

    @cached_property
    def _quick(self) -> dict[tuple[bool, str], Any]:
        """What each part of each candidate gives, over what is asked of it."""
        found = {
            (peak, part): torque / asked
            for peak, asked in self.wish.torques.items()
            for part, torque in self.estimate.torques(peak).items()
        }
        if self.wish.backlash:  # a first guess: half of the builds need a quarter of the clearance
            likely = self.estimate.backlash(self.wish.made_by.likely_clearances)
            found[False, "backlash"] = 4 * self.wish.backlash / likely
        return found

    @cached_property
    def _left_as_made(self) -> dict[tuple[bool, str], Any]:
        peaks = [] if self.candidates.is_soft else self.wish.torques
        return {(peak, "ring_contact"): self.estimate.left_as_made(peak) for peak in peaks}

    def reserves(self, scattered: bool = False) -> Any:
        """The least over all parts, by the corrected estimates."""
        keys = self._quick.keys() | self.trust.keys()
        found = {key: self._estimate_of(key) * self.trust.get(key, 1) for key in keys}
        for key in keys if scattered else []:
            left = self._left_as_made.get(key, 1) * self.scatter.get(key, 1)
            found[key] = found[key] * np.minimum(left, 1)
        return np.min(list(found.values()), axis=0)

    def most_promising(self, tried: list[int]) -> tuple[int, float]:
        """The best that seems to do, or else the strongest, with its reserve."""
        perfect, scattered = self.reserves(), self.reserves(scattered=True)
        perfect[tried] = scattered[tried] = 1e-9
        if (enough := perfect >= _AIM).any():
            merit = np.where(enough, _merit(scattered / _AS_MADE_AIM, self.costs), -math.inf)
        else:
            merit = np.log(perfect) - _PRICE / 10 * self.costs
        place = int(np.argmax(merit))
        return place, float(perfect[place])

    def promise(self) -> float:
        """The merit of that first choice, by which searches of one kind can be ranked."""
        place, reserve = self.most_promising([])
        return float(_merit(reserve / _AIM, self.costs[place]))

    def best(self, first: bool = False) -> Trial | None:
        """The best that meets the wish, or else the one that comes nearest.

        :param first: stop at the first that meets it.
        """
        tried: dict[int, Trial | None] = {}
        while len(tried) < min(_MOST_TRIALS, len(self.costs)):
            place, reserve = self.most_promising(list(tried))
            met = [each for each in tried.values() if each and each.is_met]
            if met and (first or len(tried) >= _TRIALS_TO_IMPROVE or reserve < _AIM):
                break
            if any(x.scattered >= 1 and x.cost < self.costs[place] + _WORTH_A_TRIAL for x in met):
                break
            if len(tried) >= _TRIALS_WITHOUT_HOPE and reserve < _WITHOUT_HOPE:
                break
            tried[place] = self._try(place, reserve)
        found = [each for each in tried.values() if each]
        if met := [each for each in found if each.is_met]:
            return max(met, key=lambda each: _merit(each.scattered, each.cost))
        return max(found, key=lambda each: each.reserve, default=None)

    def _estimate_of(self, key: tuple[bool, str]) -> Any:
        """A part without a formula is taken to grow with the discs."""
        return self._quick.get(key, self.estimate.plan.thickness)

    def _try(self, place: int, likely: float) -> Trial | None:
        wish, choice, asked = self.wish, self.estimate.choices.take(place), self.wish.torques
        # Far past its limits a gearbox has no balance, so a weak one is tried at what it may bear.
        share = min(1, 1.2 * likely)
        try:
            clearances, why, backlash = self._clearances(choice)
            design = Design.from_text(text := draft(self.candidates, choice, clearances, why))
            if design.gearbox.length > (wish.length or math.inf):
                return None
            found = self._judge(design.machine, share, _FEW_ANGLES)
            if min(found.values())[0] >= _ENOUGH:
                found = self._judge(design.machine, share, None)
            scattered = found
            if not self.candidates.is_soft and min(found.values())[0] >= _ENOUGH:
                scattered = self._judge(as_made(design), share, ANGLES // 3)
                if min(scattered.values())[0] >= 1:
                    scattered = self._judge(as_made(design), share, ANGLES)
                for key in scattered.keys() & found.keys():
                    guess = self._left_as_made[key][place] if key in self._left_as_made else 1
                    self.scatter[key] = scattered[key][0] / found[key][0] / guess
        except DesignError:  # the errors swamp it, or its teeth skip
            for key in ((peak, "ring_contact") for peak in asked):
                self.trust[key] = 0.7 * min(likely, 1) / float(self._quick[key][place])
            return None
        reserves = {key: reserve for key, (reserve, _) in found.items()}
        if wish.backlash and backlash > wish.backlash:
            reserves[False, "backlash"] = wish.backlash / backlash
        for key, reserve in reserves.items():
            if key in self._quick or reserve < 2:
                self.trust[key] = reserve / float(self._estimate_of(key)[place])
        strongest_first = sorted(found.items(), key=lambda each: -each[1][0])
        carries = {
            peak: Rating(asked[peak] * x, part, why) for (peak, part), (x, why) in strongest_first
        }
        least = min(reserves.values()), min(x for x, _ in scattered.values())
        return Trial(text, design, why, float(self.costs[place]), carries, backlash, *least)

    def _clearances(self, choice: Choices) -> tuple[tuple[float, float], str, float]:
        """With the way that they were found, and the backlash that they leave."""
        wish, candidates, process = self.wish, self.candidates, self.wish.made_by
        likely, most = process.likely_clearances, wish.backlash or math.inf
        design = Design.from_text(draft(candidates, choice, candidates.clearances))
        model = self._model(choice)
        backlash_with, torque = model.backlash, max(wish.torques.values())
        if not candidates.is_soft:
            rigid = least_clearances(design.reducer, process, self.seed)
            if backlash_with(rigid) <= most:
                return rigid, "the least at which under 1 % will jam", backlash_with(rigid)
        # A drag is weighed against the motor's torque, which a compound drive's losses multiply.
        torque /= model.efficiency if wish.stages == 2 else 1
        builds = Interference(design.machine, process, torque, self.seed)
        if candidates.is_soft and backlash_with(free := builds.least_clearances(FEW_DRAG)) <= most:
            why = "the least at which about 19 builds in 20 turn freely; more overlap slightly"
            return free, f"{why}, which 'montecarlo' counts as a jam", backlash_with(free)
        of_bearings = backlash_with((0, 0))
        scale = max(most - of_bearings, most / 100) / (backlash_with(likely) - of_bearings)
        teeth, holes = (float(rounded_down(x * scale)) for x in likely)
        if (share := builds.share_that_drags((teeth, holes))) <= MOST_THAT_DRAG:
            tight = 100 * np.mean(builds.drags((teeth, holes)) > 0)
            why = f"for the backlash that was asked; about {tight:.0f} % of builds overlap"
            why += f", and {100 * share:.0f} % drag"
            return (teeth, holes), why, backlash_with((teeth, holes))
        least = builds.least_clearances(MOST_THAT_DRAG)
        return least, "the least at which half of the builds turn freely", backlash_with(least)

    def _judge(
        self, machine: Machine, share: float, angles: int | None
    ) -> dict[tuple[bool, str], tuple[float, str]]:
        """Each part's reserve, with its limit in words."""
        return {
            (peak, part): (share * factor, reason)
            for peak, asked in self.wish.torques.items()
            for part, factor, reason in _factors(machine, share * asked, angles, peak)
        }


def _merit(scattered: Any, cost: Any) -> Any:
    """To fall short as made costs something at once, and then more the further it falls."""
    return np.log(np.minimum(scattered, 1)) - _PRICE * (cost + _SHORT_AS_MADE * (scattered < 1))


def _factors(
    machine: Machine, torque: float, angles: int | None, peak: bool
) -> list[tuple[str, float, str]]:
    """A machine with errors is only driven forward, which takes half as long and misses little."""
    cases = [case for case in load_cases(machine.is_symmetric) if machine.is_perfect or case[1] > 0]
    signs, motions, _ = zip(*cases, strict=True)
    cranks, found = cycle_angles(machine, angles), []
    balances = balance(
        machine, torque * np.c_[list(signs)], cranks, np.c_[list(motions)], elastic=False
    )
    for case in map(balances.take, range(len(signs))):
        found += [(x.part, x.factor, str(x)) for x in margins(machine, case, peak=peak)]
    room = deepest_approach(machine.drive) / float(balances.approach.max())
    found.append(("approach", room, "how far the pins press into the disc"))
    return sorted(found, key=lambda each: -each[1])  # so that each part's worst comes last
