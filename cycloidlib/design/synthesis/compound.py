"""Candidates for a compound gearbox with one pair of stages, and quick formulas to rank them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cycloidlib.design.synthesis.candidates import (
    CURTATE_RATIOS,
    RACE_TABLE,
    Candidates,
    Choices,
)
from cycloidlib.design.synthesis.estimate import QuickModel
from cycloidlib.reducer import MATERIALS, Friction, stock
from cycloidlib.reducer.caged.choice import THINNEST
from cycloidlib.reducer.caged.plan import RUNNING
from cycloidlib.reducer.compound.choice import as_compound
from cycloidlib.reducer.compound.plan import CompoundPlan
from cycloidlib.reducer.compound.rooms import rooms
from cycloidlib.reducer.fasteners import shortest_dowel
from cycloidlib.reducer.layout import ring_radii

_OF_HOLES = ("hole_diameter", "hole_position", "output_pin_position")


@dataclass(frozen=True)
class CompoundCandidates(Candidates):
    """Their ``output`` sizes are those of the second ring, whose pins are like the first's."""

    lobes: tuple[int, int] = (0, 0)

    @cached_property
    def stages(self) -> list[Candidates]:
        """Each as a single stage with one disc."""
        wishes = (replace(self.wish, ratio=x, stages=1, discs=1) for x in self.lobes)
        return [Candidates(each, self.seed, self.given_clearances) for each in wishes]

    def of_stages(self, choices: Choices) -> list[tuple[Candidates, Choices]]:
        circles = choices.circle, choices.output_circle
        return [
            (stage, choices._replace(circle=x, curtate_ratio=(n + 1) * choices.throw / x))
            for stage, n, x in zip(self.stages, self.lobes, circles, strict=True)
        ]

    def plan(self, choices: Choices) -> CompoundPlan:
        plan, process = super().plan(choices), self.wish.made_by
        materials = MATERIALS[process.material], MATERIALS[process.around]
        return as_compound(plan, plan.style, *materials, RACE_TABLE[5, choices.cam])

    def all(self) -> Choices:
        choices = self._with_bearings(self._two_rings())
        choices = self._thinned(choices, 2000).times(thickness=self._thicknesses)
        plan = self.plan(choices)
        found = {"cam_width": choices.thickness - plan.cam.width}
        if plan.style == "rollers":
            found["rollers"] = (
                self._has_sleeves(choices, plan.first.free_length + self.gap / 10) - 1.0
            )
        return choices.fitting(found)

    def final_rooms(self, choices: Choices) -> dict[str, Any]:
        plan = self.plan(choices)
        return rooms(plan) | self._length_rooms(plan)

    def file_values(self, choice: Choices) -> dict[str, Any]:
        (first, second), others = self.lobes, super().file_values(choice)
        tolerances = {key: x for key, x in others["tolerances"].items() if key not in _OF_HOLES}
        return dict.fromkeys(others) | {
            "lobes": first,
            "pins": first + 1,
            "second_stage": {
                "pins": second + 1,
                "lobes": second,
                "pin_circle_radius": choice.output_circle,
                "pin_diameter": choice.output,
            },
            "housing": others["housing"],
            "tolerances": tolerances,
        }

    def _two_rings(self) -> Choices:
        """The second fills its main bearing. The first lies between that and the bearing's seat."""
        wish, wall = self.wish, self.wall
        pitch = 0.6 * math.pi * wish.outer_diameter / (max(self.lobes) + 1)
        least, most = (wish.pin_diameter,) * 2 if wish.pin_diameter else (pitch / 6, 0.7 * pitch)
        cores, outsides = self._pins("ring", least, most)
        choices = Choices().times(pin=outsides, ring_core=cores, output=outsides, output_core=cores)
        choices = self._with_main_bearings(choices)
        choices = choices.times(curtate_ratio=np.linspace(*CURTATE_RATIOS, 7)).times(
            inset=(0, 0.5, 1)
        )
        plan = self.plan(choices)
        second, throw = plan.main.bore / 2, 0 * choices.pin
        for _ in range(4):
            throw = np.floor(100 * choices.curtate_ratio * second / (self.lobes[1] + 1)) / 100
            opening, beyond = ring_radii(plan.style, 0 * throw, plan.pin, throw, self.gap / 2)
            second = np.maximum(np.floor(10 * (plan.main.bore / 2 - wall - beyond) + 1e-6) / 10, 1)
        # The second stage's lobes are printed on the first's, so they must lie within its roots.
        smallest, largest = (
            second + 2 * throw,
            plan.main.lip - np.maximum(beyond, opening + 2 * RUNNING),
        )
        first = np.floor(10 * (largest - choices.inset * (largest - smallest - 0.1)) + 1e-6) / 10
        choices = choices._replace(
            circle=np.maximum(first, 1), output_circle=second, throw=np.maximum(throw, 1e-3)
        )
        found = [stage.ring_rooms(own) for stage, own in self.of_stages(choices)]
        both = {name: np.minimum(found[0][name], found[1][name]) for name in found[0]}
        steep = CURTATE_RATIOS[1] * choices.circle - (self.lobes[0] + 1) * choices.throw
        for n, circle in zip(self.lobes, (first, second), strict=True):
            between_holes = 2 * circle * math.sin(math.pi / (n + 1)) - choices.ring_core - wall
            both["ring_pins"] = np.minimum(both["ring_pins"], between_holes * plan.first.has_pins)
        both |= {"first_ring": first - smallest, "undercut": np.minimum(both["undercut"], steep)}
        return choices.fitting(both | {"parting": rooms(self.plan(choices))["parting"]})

    def _with_main_bearings(self, choices: Choices) -> Choices:
        """The two largest that fit, each with the thickest screws that go round it."""
        size, usual = self.wish.outer_diameter, self.threads[0]
        threads = [x for x in reversed(stock.SCREWS) if 0.6 * usual <= x <= usual]
        rims = Choices().times(main_bore=[x.bore for x in reversed(THINNEST)]).times(bolt=threads)
        rims = rims.fitting({"main_size": size / 2 - self.plan(rims).outer_radius})
        rims = rims.take(np.unique(rims.main_bore, return_index=True)[1][-2:])
        return choices.times(main_bore=rims.main_bore, bolt=rims.bolt).times(load=[usual])

    def _with_bearings(self, choices: Choices) -> Choices:
        choices = choices.times(cam=np.flatnonzero(self._usable_cams))
        plan = self.plan(choices)
        found = rooms(replace(plan, shaft=self._least_shaft(plan)))
        names = "disc_web", "counterweight", "lobe", "joint"
        return choices.fitting({name: found[name] for name in names})

    @property
    def _thicknesses(self) -> Any:
        size = self.wish.outer_diameter
        if self.wish.rollers:
            return np.unique([x[2] for x in stock.SLEEVES.values()]) - self.gap / 2
        return np.unique(np.round(np.geomspace(max(4, size / 40), max(size / 4, 5), 16)))


@dataclass(frozen=True)
class CompoundModel(QuickModel):
    """Each set of lobes is estimated as a single stage, and the crank as if it bore two discs."""

    candidates: CompoundCandidates

    @cached_property
    def plan(self) -> CompoundPlan:
        return self.candidates.plan(self.choices)

    @cached_property
    def efficiency(self) -> Any:
        """The book's chapter on compound drives derives it."""
        plan, lobes = self.plan, self.candidates.lobes
        rings = zip((plan.first, plan.second), lobes, strict=True)
        sliding = sum(ring.inside / (n * (n + 1) * plan.throw) for ring, n in rings)
        bearings = Friction().bearing * self._bearing_force * plan.cam.outside / 2
        loss = 4 / math.pi * self._rubbing[0] * sliding + bearings
        return 1 / (1 + self.candidates.wish.ratio * loss)

    def backlash(self, clearances: tuple[float, float]) -> Any:
        second = self.candidates.lobes[1]
        teeth = sum(stage.backlash((clearances[0], 0)) for stage in self._stages)
        return teeth * second / (second + 1)

    @cached_property
    def grams(self) -> Any:
        """Enough to rank them: the whole as one solid, and the steel on top of that."""
        plan, (first, second) = self.plan, self.candidates.lobes
        solid = math.pi * 0.8 * plan.outer_radius**2 * plan.length * self._around.density
        rings = [(first + 1, plan.first), (second + 1, plan.second)]
        pins = sum(n * math.pi * x.pin**2 * (x.free_length + x.seat) * x.has_pins for n, x in rings)
        return (
            1e-6 * (solid + MATERIALS["steel"].density * pins) + 2 * plan.cam_rows * plan.cam_grams
        )

    @property
    def has_special_pins(self) -> Any:
        ring = self.plan.first
        length = ring.free_length + ring.seat
        return ring.has_pins & ((length < shortest_dowel(ring.core)) | (length > 10 * ring.core))

    @cached_property
    def _stages(self) -> list[QuickModel]:
        return [QuickModel(*each) for each in self.candidates.of_stages(self.choices)]

    @cached_property
    def _widest_shaft_bearing(self) -> Any:
        plan = self.plan
        return 2 * (plan.second.inside - plan.thread_hole(plan.load) - 2 * plan.wall)

    @cached_property
    def _bearing_force(self) -> Any:
        across = 1 / ((self.candidates.lobes[1] + 1) * self.plan.throw)
        return 2 * across * np.hypot(1, self.choices.curtate_ratio / 2)

    def _of_ring(self, turns: float | None, proud: float = 0.0) -> dict[str, Any]:
        return self._of_stage(0, "ring", turns, proud)

    def _of_output(self, turns: float | None) -> dict[str, Any]:
        return self._of_stage(1, "output", turns)

    def _of_stage(
        self, place: int, name: str, turns: float | None, proud: float = 0.0
    ) -> dict[str, Any]:
        second, found = self.candidates.lobes[1], self._stages[place]._of_ring(turns, proud)
        return {
            part.replace("ring_", f"{name}_", 1): x * (second + 1) / second
            for part, x in found.items()
        }
