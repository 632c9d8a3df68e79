"""Every gearbox of stock parts that fits a wish's diameter, laid out all at once."""

import math
from bisect import bisect
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from cycloidlib.design.synthesis.wish import Wish
from cycloidlib.geometry.errors import DesignError
from cycloidlib.geometry.trochoid import shoulder_phase, trace
from cycloidlib.reducer import MATERIALS, stock
from cycloidlib.reducer.caged.choice import THINNEST, ball_race, thinnest
from cycloidlib.reducer.caged.plan import Plan, Rings
from cycloidlib.reducer.caged.rooms import THINNEST_OUTPUT_PIN, rooms
from cycloidlib.reducer.compound.rooms import ROOMS
from cycloidlib.reducer.fasteners import (
    DOWEL_LENGTHS,
    LARGEST_INSERT,
    longest_dowel,
    next_down,
    screw,
)

CURTATE_RATIOS = 0.4, 0.85
THICKEST = 0.35  # of the outer diameter, for each disc
#: The ball bearings and then the needle bearings. A candidate names one by its place here.
RACES = (*(each.race for each in stock.CATALOGUE.values()), *stock.NEEDLES.values())
#: Their bore, outside, width, dynamic and static rating, mass, and whether they have needles.
RACE_TABLE = np.array(
    [
        (
            x.bore,
            x.outside,
            x.width,
            x.dynamic_rating,
            x.static_rating,
            stock.grams(x),
            x.kind != "ball",
        )
        for x in RACES
    ]
).T
_SMALL = 70  # mm, below which there may be no room for more than four output pins
_FEW_TEETH = 8
_MOST_CANDIDATES = 90_000
_FAULTS = {name: room.fault for name, room in ROOMS.items()} | {
    "ring_pins": "there is no room between the ring pins",
    "undercut": "the ring pins are so thick that they undercut the teeth",
    "teeth": "the teeth would be no taller than the clearance that the process needs",
    "groove": "the ring pins are too thin to lie in grooves behind the teeth",
    "holes": "there is no room between the discs' output holes",
    "main_size": "a stock main bearing round the output pins does not fit inside the rim",
    "web": "the eccentric bearing does not fit inside the discs' output holes",
    "rollers": "no stock roller is as long as the discs are thick",
    "slender": "the ring pins would be longer than any stock dowel of their diameter",
    "whip": "the output pins would be too slender",
    "tall": "the gearbox would be longer than it is wide",
    "length": "the bearings, the discs and the motor's plate do not fit in that length",
}


class NoRoomError(DesignError):
    """No candidate fits. Its ``rooms`` name what the nearest one lacks."""

    def __init__(self, names: list[str]) -> None:
        super().__init__(", and ".join(_FAULTS[name] for name in names))
        self.rooms = names


class Choices(NamedTuple):
    """One array for each free size, with one entry for each candidate. Lengths are in mm."""

    pin: Any = np.ones(1)  # the ring pins' diameter, over any rollers
    ring_core: Any = np.ones(1)
    curtate_ratio: Any = np.ones(1)
    bolt: Any = np.ones(1)
    filled: Any = np.ones(1)  # the share of the wish's diameter that it takes
    circle: Any = np.ones(1)
    throw: Any = np.ones(1)
    output: Any = np.ones(1)  # the output pins' diameter, over any rollers
    output_core: Any = np.ones(1)
    output_pins: Any = np.ones(1)
    main_bore: Any = np.ones(1)
    inset: Any = np.zeros(1)  # of the output holes, in walls, from where they would leave one
    output_circle: Any = np.ones(1)
    load: Any = np.ones(1)
    cam: Any = np.zeros(1, dtype=int)  # a place in RACES
    thickness: Any = np.ones(1)
    shaft: Any = np.zeros(1, dtype=int)

    def take(self, index: Any) -> Self:
        return type(self)(*(each[index] for each in self))

    def times(self, **options: Any) -> Self:
        """Every candidate with every option. Options of several names go together."""
        count = len(next(iter(options.values())))
        tiled = {name: np.tile(values, len(self.pin)) for name, values in options.items()}
        return type(self)(*(np.repeat(each, count) for each in self))._replace(**tiled)

    def fitting(self, room: dict[str, Any]) -> Self:
        """Those with no room below 0."""
        lacks = np.maximum(-np.array(np.broadcast_arrays(self.pin, *room.values())[1:]) - 1e-9, 0)
        if not (fits := ~lacks.any(axis=0)).any():
            nearest = lacks[:, np.argmin((lacks > 0).sum(axis=0) + np.tanh(lacks.sum(axis=0)))]
            raise NoRoomError([name for name, lack in zip(room, nearest, strict=True) if lack])
        return self.take(fits)


@dataclass(frozen=True)
class Candidates:
    """What is settled by the wish alone, and the sizes that are then free."""

    wish: Wish
    seed: int = 0
    given_clearances: tuple[float, float] | None = None
    support: ClassVar[str] = "both_ends"
    #: The parts whose estimates do not apply to this construction.
    unlike: ClassVar[tuple[str, ...]] = ()

    @cached_property
    def plastic(self) -> bool:
        return MATERIALS[self.wish.made_by.around].is_plastic

    @property
    def wall(self) -> float:
        """Of the housing and the discs."""
        size = self.wish.outer_diameter
        share = min(size / (40 if self.plastic else 65), math.sqrt(size / 20))
        return round(max(self.wish.made_by.wall, share), 1)

    @property
    def gap(self) -> float:
        """It holds a spacer: four layers of a print, or a shim of 0.5 mm."""
        return 1.0 if self.plastic else 0.6

    @property
    def bolts(self) -> int:
        """Those of the rim."""
        return (4, 6, 8, 12)[bisect((65, 130, 600), self.wish.outer_diameter)]

    @property
    def threads(self) -> list[float]:
        """Of the rim's screws: the usual one, and the next two, which come in greater lengths."""
        sizes = [x for x in stock.SCREWS if x <= LARGEST_INSERT or not self.plastic]
        usual = float(next_down(sizes, self.wish.outer_diameter / (26 if self.plastic else 30)))
        return [x for x in sizes if x >= usual][:3]

    @cached_property
    def clearances(self) -> tuple[float, float]:
        """Estimates. Those of the chosen candidate are worked out."""
        share = 0.6 if self.is_soft else 1
        teeth, holes = self.wish.made_by.likely_clearances
        return self.given_clearances or (share * teeth, share * holes)

    @property
    def is_soft(self) -> bool:
        """Whether the discs are of plastic, which gives where the parts overlap."""
        return MATERIALS[self.wish.made_by.material].is_plastic

    def play(self, choices: Choices) -> Any:
        """Of needle bearings that are selected by size, which counts against an asked backlash."""
        return RACE_TABLE[-1, choices.cam] * self.wish.made_by.place * bool(self.wish.backlash)

    def turns(self, peak: bool) -> float | None:
        """Of the input, under the lasting torque."""
        return None if peak else 60 * self.wish.life * self.wish.speed * self.wish.ratio

    def plan(self, choices: Choices) -> Plan:
        wish, cam = self.wish, RACE_TABLE[:, choices.cam]
        return Plan(
            circle=choices.circle,
            pin=choices.pin / 2,
            ring_core=choices.ring_core,
            throw=choices.throw,
            style="rollers" if wish.has_rollers("ring") else wish.style,
            thickness=choices.thickness,
            gap=self.gap,
            discs=wish.discs,
            output_pins=choices.output_pins,
            output_diameter=choices.output,
            output_core=choices.output_core,
            output_circle=choices.output_circle,
            cam=Rings(*cam[:3]),
            needles=cam[-1] > 0,
            shaft=Rings(*RACE_TABLE[:3, choices.shaft]),
            main=thinnest(choices.main_bore),
            wall=self.wall,
            bolts=self.bolts,
            bolt=screw(choices.bolt),
            load=screw(choices.load),
            plastic=self.plastic,
            motor=wish.driven_by,
            hollow=wish.hollow or 0.0,
        )

    def hole(self, choices: Choices) -> Any:
        """The output holes' diameter. The process may need up to its likely clearance."""
        return choices.output + 2 * choices.throw + self.wish.made_by.likely_clearances[1]

    def all(self) -> Choices:
        """Without their shaft bearings, which depend on the load."""
        discs, choices = self.wish.discs, self._with_cams(self._with_outputs(self._rings()))
        stacks = np.array(self._lengths) + self.gap / 2
        thicknesses = np.round((stacks - self.gap) / discs - self.gap, 2)
        thickest = max(THICKEST * self.wish.outer_diameter, thicknesses[0])
        thicknesses = thicknesses[thicknesses <= thickest]
        choices = self._thinned(choices, _MOST_CANDIDATES // len(thicknesses))
        choices = choices.times(thickness=thicknesses)
        return choices.fitting(self._axial_rooms(choices))

    def final_rooms(self, choices: Choices) -> dict[str, Any]:
        """Those of the construction itself, and the wish's length."""
        plan = self.plan(choices)
        return rooms(plan) | self._length_rooms(plan)

    def _length_rooms(self, plan: Plan) -> dict[str, Any]:
        return {
            "length": (self.wish.length or math.inf) - plan.length,
            "tall": self.wish.outer_diameter - plan.length,
        }

    def outer_radius(self, plan: Plan) -> Any:
        return plan.outer_radius

    def file_values(self, choice: Choices) -> dict[str, Any]:
        """Those of the design file that are not alike for a compound drive."""
        wish = self.wish
        return {
            "lobes": wish.ratio,
            "pins": wish.ratio + 1,
            "discs": wish.discs,
            "output_pins": choice.output_pins,
            "output": choice.output,
            "output_circle": choice.output_circle,
            "support": self.support,
            "second_stage": None,
            "housing": self.housing_keys(choice),
            "tolerances": wish.made_by.tolerances,
        }

    def housing_keys(self, choice: Choices) -> dict[str, Any]:
        """Those of the design file that belong to this construction."""
        return {
            "load_screw_diameter": choice.load,
            "hollow_diameter": self.wish.hollow,
            "cam_bearing": RACES[choice.cam].name,
            "shaft_bearing": RACES[choice.shaft].name,
            "main_bearing": ball_race(self.plan(choice).main).name,
        }

    def with_ring(self, choices: Choices) -> Choices:
        """The largest pin circle that the rim leaves. The ring grows with it in straight pieces."""
        pins, most = self.wish.ratio + 1, choices.filled * self.wish.outer_diameter / 2

        def outer(circle: Any) -> Any:
            tried = choices._replace(circle=circle, throw=choices.curtate_ratio * circle / pins)
            return self.outer_radius(replace(self.plan(tried), main=Rings(0, -most, 0)))

        circle = most + 0 * choices.pin
        for _ in range(3):
            now, then = outer(circle), outer(circle + 1e-3)
            circle = np.maximum(circle + 1e-3 * (most - now) / (then - now), 1)
        circle = np.floor(10 * circle + 1e-6) / 10
        throw = np.maximum(np.floor(100 * choices.curtate_ratio * circle / pins) / 100, 1e-3)
        return choices._replace(circle=circle, throw=throw)

    def ring_rooms(self, choices: Choices) -> dict[str, Any]:
        pins, circle, throw, radius = (
            self.wish.ratio + 1,
            choices.circle,
            choices.throw,
            choices.pin / 2,
        )
        ratio, plan, clearance = pins / self.wish.ratio, self.plan(choices), self.clearances[0]
        shoulder = trace(circle, throw, ratio, shoulder_phase(ratio, throw * pins / circle))
        return {
            "ring_pins": 0.85 * circle * math.sin(math.pi / pins) - radius,
            "undercut": 0.8 * shoulder.speed / shoulder.spin - radius - clearance,
            "teeth": throw - 2 * clearance,
            "groove": plan.groove if plan.style == "dowels" else 0,
        }

    def with_output_circle(self, choices: Choices) -> Choices:
        """As large as the teeth and the main bearing allow, and load screws that fit between."""
        plan, hole = self.plan(choices), self.hole(choices)
        in_disc = self._root(choices) - hole / 2 - self.wall * (1 + choices.inset)
        in_bearing = plan.main.bore / 2 - plan.station - self.wall
        circle = np.maximum(np.floor(10 * np.minimum(in_disc, in_bearing) + 1e-6) / 10, 1)
        choices = choices._replace(output_circle=circle, load=choices.bolt)
        thinner = next_down(stock.SCREWS, choices.bolt - 0.1)
        fits = rooms(self.plan(choices))["load_screws"] >= 0
        return choices._replace(load=np.where(fits, choices.bolt, thinner))

    def _root(self, choices: Choices) -> Any:
        """The radius of the discs' roots."""
        clearance = self.wish.made_by.likely_clearances[0]
        return choices.circle - choices.pin / 2 - choices.throw - clearance

    def _rings(self) -> Choices:
        wish = self.wish
        pitch = math.pi * wish.outer_diameter / (wish.ratio + 1)
        given = wish.pin_diameter
        cores, outsides = self._pins(
            "ring",
            *((given, given) if given else (min(pitch / 8, wish.outer_diameter / 16), 0.7 * pitch)),
        )
        choices = Choices().times(pin=outsides, ring_core=cores).times(bolt=self.threads)
        choices = choices.times(filled=(1, 0.95))
        # With few teeth, a usual eccentricity may leave no room for the crank's bearing.
        shallow = (0.2, 0.3) if wish.ratio < _FEW_TEETH else ()
        ratios = [*shallow, *np.linspace(*CURTATE_RATIOS, 7)]
        choices = self.with_ring(choices.times(curtate_ratio=ratios))
        return choices.fitting(self.ring_rooms(choices))

    def _with_outputs(self, choices: Choices) -> Choices:
        size, discs = self.wish.outer_diameter, self.wish.discs
        cores, outsides = self._pins("output", max(size / 22, THINNEST_OUTPUT_PIN), size / 8)
        # With a multiple of the discs, each disc meets its output pins at the same phase. Otherwise
        # they would take the load in turns.
        counts = [x for x in (4, 6, 8, 9, 10, 12) if x % discs == 0 and (x > 4 or size < _SMALL)]
        bores = [x.bore for x in THINNEST if x.outside < 0.9 * size][-6:] or [THINNEST[0].bore]
        choices = choices.times(output=outsides, output_core=cores).times(output_pins=counts)
        choices = self.with_output_circle(choices.times(main_bore=bores).times(inset=(0, 0.7, 1.5)))
        plan = self.plan(choices)
        # Leave out copies, and main bearings that are larger than their pins need.
        is_snug = thinnest(plan.least_main_bore).bore == plan.main.bore
        key = np.array(choices._replace(inset=0 * choices.inset))
        first = np.zeros(len(is_snug), dtype=bool)
        first[1:] = (key[:, 1:] != key[:, :-1]).any(axis=0)
        choices = choices.take((is_snug | ~is_snug.any()) & (first | (choices.inset == 0)))
        plan = self.plan(choices)
        between = 2 * choices.output_circle * np.sin(math.pi / choices.output_pins)
        found = rooms(plan)
        return choices.fitting(
            {name: found[name] for name in ("main_outside", "load_screws", "rim")}
            | {
                "holes": between - self.hole(choices) - self.wall,
                "main_size": choices.filled * size / 2 - plan.outer_radius,
            }
        )

    def _with_cams(self, choices: Choices) -> Choices:
        """Those that fill over half of the room, and whose two rows may bear the load."""
        wish, outside = self.wish, RACE_TABLE[1]
        room = 2 * (choices.output_circle - self.hole(choices) / 2 - self.wall)[:, None] + 1e-9
        fits = (
            self._usable_cams & (outside <= room) & (outside >= np.minimum(room, outside.max()) / 2)
        )
        if not fits.any():
            raise NoRoomError(["web"])
        bears = np.min(
            [bearing_limits(self.turns(peak)) / x for peak, x in wish.torques.items()], axis=0
        )
        share = fits * bears * (2e-3 * wish.discs * wish.ratio * choices.throw)[:, None]
        parents, cams = np.nonzero(share >= min(1, 0.3 * share.max()))
        choices = self._thinned(choices.take(parents)._replace(cam=cams), _MOST_CANDIDATES)
        plan = self.plan(choices)
        found = rooms(replace(plan, shaft=self._least_shaft(plan)))
        return choices.fitting({name: found[name] for name in ("lobe", "joint")})

    @property
    def _usable_cams(self) -> Any:
        """Needles run on a steel crank, and those of a cage in a hardened disc too."""
        is_cage = np.array([str(race.name).startswith("K") for race in RACES])
        is_hard = self.wish.made_by.material == "steel"
        return (RACE_TABLE[-1] == 0) | ((not self.plastic) & (~is_cage | is_hard))

    def _least_shaft(self, plan: Plan) -> Rings:
        return thinnest(plan.least_journal)

    def _thinned(self, choices: Choices, most: int) -> Choices:
        """A large gearbox has too many, which differ little. Keep some at random."""
        if len(choices.pin) <= most:
            return choices
        kept = np.random.default_rng(self.seed).choice(len(choices.pin), most, replace=False)
        return choices.take(np.sort(kept))

    def _axial_rooms(self, choices: Choices) -> dict[str, Any]:
        plan = self.plan(choices)
        found = {
            "cam_width": choices.thickness - plan.cam.width,
            "whip": longest_dowel(choices.output_core) - plan.output_length,
        }
        if plan.style in ("dowels", "rollers"):
            found["slender"] = longest_dowel(choices.ring_core) - plan.ring_pin_length
        of_output = choices._replace(pin=choices.output, ring_core=choices.output_core)
        for kind, sizes in [("ring", choices), ("output", of_output)]:
            if self.wish.has_rollers(kind):
                stocked = self._has_sleeves(sizes, plan.stack)
                found["rollers"] = np.minimum(found.get("rollers", 0), stocked - 1.0)
        return found

    def _has_sleeves(self, choices: Choices, room: Any) -> Any:
        """Whether one or two stock rollers of the ring pins' sizes fill that length."""
        plan, stocked = self.plan(choices), np.zeros(len(room), dtype=bool)
        for core, outside, width in stock.SLEEVES.values():
            if (same := (choices.ring_core == core) & (choices.pin == outside)).any():
                stocked |= same & (
                    plan.has_room_for(width, room) | plan.has_room_for(2 * width, room)
                )
        return stocked

    @property
    def _lengths(self) -> list[float]:
        """Of the dowels or rollers that lie along the discs."""
        least = self.wish.discs * (max(3, self.wish.outer_diameter / 45) + self.gap) + self.gap / 2
        lengths: Any = DOWEL_LENGTHS
        if self.wish.has_rollers("ring") or self.wish.has_rollers("output"):
            lengths = sorted({rows * x[2] for x in stock.SLEEVES.values() for rows in (1, 2)})
        usable = [x for x in lengths if x >= least] or [lengths[-1]]
        return [x for x in usable if x <= 20 or x % 4 == 0 or x % 5 == 0 or self.wish.rollers]

    def _pins(self, kind: str, least: float, most: float) -> tuple[Any, Any]:
        """The stock pins between two diameters, under and over any rollers. Or else the nearest."""
        sizes = [(x, x) for x in ((least,) if least == most else stock.DOWELS)]
        if self.wish.has_rollers(kind):
            sizes = sorted({(x[0], x[1]) for x in stock.SLEEVES.values() if x[0] in stock.DOWELS})
        if kind == "output":
            sizes = [x for x in sizes if x[0] >= THINNEST_OUTPUT_PIN]
        nearest = min(sizes, key=lambda x: abs(math.log(x[1] / most)))
        cores, outsides = np.transpose([x for x in sizes if least <= x[1] <= most] or [nearest])
        return cores, outsides


def bearing_limits(turns: float | None) -> Any:
    """The force that each stock bearing bears for that long."""
    dynamic, static, _, needles = RACE_TABLE[3:]
    return (
        np.minimum(static, dynamic * (1e6 / turns) ** np.where(needles, 0.3, 1 / 3))
        if turns
        else static
    )
