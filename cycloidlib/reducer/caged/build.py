"""The caged gearbox as a whole: its pieces, and what is wrong with it."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from cycloidlib.geometry.errors import Fault, Length
from cycloidlib.mechanics.materials import Material
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer import stock
from cycloidlib.reducer.caged import instructions
from cycloidlib.reducer.caged.carrier import carrier
from cycloidlib.reducer.caged.casing import casing, motor_front
from cycloidlib.reducer.caged.choice import cam_race, plan_of
from cycloidlib.reducer.caged.crank import crank, discs
from cycloidlib.reducer.caged.plan import Plan
from cycloidlib.reducer.caged.rooms import ROOMS, Room, rooms
from cycloidlib.reducer.layout import Layout
from cycloidlib.reducer.machine import Bearing
from cycloidlib.reducer.pieces import Component, Step, Tolerance

_SHELVES = ("bearing", "roller", "dowel", "shaft", "screw", "insert")


@dataclass(frozen=True)
class CagedBuild:
    """For output pins that are held at both ends."""

    layout: Layout
    material: Material
    bearing: Bearing

    @cached_property
    def cam(self) -> Race:
        return self.bearing.in_place_of(cam_race(self.layout), int(self.plan.cam_rows))

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.layout, self.material)

    @property
    def outer_diameter(self) -> float:
        return float(2 * self.plan.outer_radius)

    @property
    def length(self) -> float:
        return float(self.plan.length)

    @property
    def bought(self) -> list[tuple[int, str, str, str]]:
        counts = Counter(piece.order for piece in self.pieces(0.0) if piece.order)
        rows = [(count, *order) for order, count in counts.items()]
        return sorted(rows, key=lambda row: _SHELVES.index(row[1].split()[-1]))

    def pieces(self, angle: float) -> list[Component]:
        """At a crank angle, with the motor's front if it has one."""
        plan, reducer = self.plan, self.layout.reducer
        return [
            *discs(plan, reducer, self.cam, angle),
            *casing(plan, reducer.drive),
            *crank(plan, reducer, angle),
            *carrier(plan, angle / reducer.drive.reduction_ratio()),
            *([motor_front(plan, angle)] if plan.motor else []),
        ]

    def steps(self) -> list[Step]:
        return list(instructions.steps(self.plan, self.cam))

    def fits(self) -> list[Tolerance]:
        return instructions.fits(self.plan, self.cam, self.bearing.play)

    def rooms(self) -> list[tuple[Room, float]]:
        return [(ROOMS[name], float(x)) for name, x in rooms(self.plan).items()]

    def faults(self) -> list[str]:
        reducer, housing, plan = self.layout.reducer, self.layout.housing, self.plan
        if not reducer.bore_diameter:
            return ["The discs need a bearing: give them a bore_diameter."]
        if not stock.is_size(reducer.bore_diameter, self.cam.outside):
            template = "The cam_bearing, {}, needs a disc with bore_diameter = {}."
            return [Fault(template, self.cam.name, Length(self.cam.outside))]
        checks = [
            (
                housing.output_style != "dowels",
                "Output pins that are held at both ends are bought: leave output_style out.",
            ),
            (
                housing.cam_bearing and (housing.cam_diameter or housing.bearing_width),
                "The cam_bearing has its own sizes: leave cam_diameter and bearing_width out.",
            ),
            (
                housing.shaft_diameter
                and not stock.is_size(housing.shaft_diameter, plan.shaft.bore),
                "The shaft_diameter is that of the crank's journals, and so the bore of their "
                "bearing: leave it out, or name a shaft_bearing that fits it.",
            ),
            (
                housing.shaft_flat and not plan.has_tail,
                "The motor's shaft plugs into the crank: leave the housing's shaft_flat out.",
            ),
            (
                housing.shaft_flat > (plan.shaft.bore - plan.hollow) / 4,
                "The shaft_flat takes more than half of the crank's wall: make it shallower.",
            ),
            (
                not all(x in stock.SCREWS for x in (plan.bolt.thread, plan.load.thread)),
                f"Screws have metric threads: choose their diameters from {stock.SCREWS} mm.",
            ),
        ]
        found: list[str] = [fault for fails, fault in checks if fails]
        for (fault, way_out), room in self.rooms():
            if room < -1e-9:
                lack = Length(float(-room), ".2g")
                found.append(Fault("{}, by {}: {}.", fault[0].upper() + fault[1:], lack, way_out))
        return found
