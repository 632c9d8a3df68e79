"""Candidates for the overhung gearbox, which needs less room than the caged one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cycloidlib.design.synthesis.candidates import RACE_TABLE, RACES, Candidates, Choices
from cycloidlib.design.synthesis.wish import Wish
from cycloidlib.reducer import stock
from cycloidlib.reducer.caged.plan import Plan
from cycloidlib.reducer.layout import largest_cam, rim_width, ring_radii, widest_bearing

LARGEST = 80  # mm. In a larger diameter it is not for want of room that the caged gearbox fails.
_BALLS = np.arange(len(stock.CATALOGUE))
_THINNEST_DISC = 3


def may_overhang(wish: Wish) -> bool:
    """That gearbox takes no motor, and its shaft is solid."""
    return wish.outer_diameter < LARGEST and not (wish.motor or wish.hollow or wish.rollers)


@dataclass(frozen=True)
class OverhungCandidates(Candidates):
    """They are ranked by the caged gearbox's estimates, which the full model then corrects."""

    support = "one_end"
    unlike = ("crank_joint", "screws")

    @property
    def gap(self) -> float:
        return 0.5

    @property
    def wall(self) -> float:
        return self.wish.made_by.wall

    @property
    def threads(self) -> list[float]:
        return super().threads[:1]

    def outer_radius(self, plan: Plan) -> Any:
        ring = ring_radii(plan.style, plan.circle, plan.pin, plan.throw, self.gap)[1]
        return ring + rim_width(self.wall, self.threads[0])

    def ring_rooms(self, choices: Choices) -> dict[str, Any]:
        """Its ring pins stand in holes at both ends, and so need no deep grooves."""
        return super().ring_rooms(choices) | {"groove": 0}

    def all(self) -> Choices:
        """With their shaft bearings."""
        wish, size = self.wish, self.wish.outer_diameter
        dowels = [x for x in stock.DOWELS if size / 60 <= x <= max(size / 8, 1)]
        counts = [x for x in (4, 6, 8, 9) if x % wish.discs == 0]
        choices = self._rings().times(output=dowels, output_core=dowels).times(output_pins=counts)
        hole = self.hole(choices)
        circle = np.floor(10 * (self._root(choices) - hole / 2 - self.wall) + 1e-6) / 10
        between = 2 * circle * np.sin(math.pi / choices.output_pins) - hole
        choices = choices._replace(output_circle=circle, main_bore=1.5 * circle, load=choices.bolt)
        choices = choices.fitting({"holes": between - self.wall})
        choices = choices.times(cam=_BALLS[RACE_TABLE[1, _BALLS] < size / 2])
        bore, outside, _ = RACE_TABLE[:3, choices.cam]
        room = choices.output_circle - self.hole(choices) / 2 - self.wall - outside / 2
        thickest = bore - 2 * choices.throw - 1.5 * self.wall
        choices = choices._replace(shaft=_shaft_bearing(thickest, choices)).fitting(
            {
                "web": room,
                "lobe": np.minimum(
                    thickest - stock.SHAFTS[0],
                    largest_cam(outside, 1.01 * choices.throw, wish.discs) - bore,
                ),
            }
        )
        return choices.times(thickness=np.arange(_THINNEST_DISC, max(size / 3, 5)))

    def final_rooms(self, choices: Choices) -> dict[str, Any]:
        discs, (_, _, width) = self.wish.discs, RACE_TABLE[:3, choices.cam]
        # The floor, the flange, the main bearing and the cover, generously.
        length = self.plan(choices).stack + 2 * RACE_TABLE[2, choices.shaft] + 4 * self.wall + 10
        return {
            "cam_width": widest_bearing(choices.thickness, self.gap, discs) - width,
            "whip": choices.output - discs * choices.thickness / 8,
            "length": (self.wish.length or math.inf) - length,
        }

    def housing_keys(self, choice: Choices) -> dict[str, Any]:
        cam, shaft = RACES[choice.cam], RACES[choice.shaft]
        return {
            "cam_diameter": cam.bore,
            "bearing_width": cam.width,
            "shaft_diameter": shaft.bore,
            "shaft_flat": shaft.bore / 10,
            "shaft_bearing": shaft.name,
        }


def _shaft_bearing(thickest: Any, choices: Choices) -> Any:
    """The one with the largest bore that lies inside the output pins."""
    bore, outside = RACE_TABLE[:2, _BALLS]
    widest = 2 * (choices.output_circle - choices.output)
    fits = (bore <= thickest[:, None]) & (outside <= widest[:, None])
    return np.argmax(fits * (bore - outside / 100), axis=1)
