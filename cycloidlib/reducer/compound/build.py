"""The compound gearbox as a whole, and how it goes together."""

from dataclasses import dataclass
from functools import cached_property

from cycloidlib.mechanics.materials import Material
from cycloidlib.reducer.caged import instructions
from cycloidlib.reducer.caged.build import CagedBuild
from cycloidlib.reducer.caged.casing import motor_front
from cycloidlib.reducer.caged.crank import crank_names
from cycloidlib.reducer.caged.plan import FLOAT
from cycloidlib.reducer.caged.rooms import Room
from cycloidlib.reducer.compound import pieces, rooms
from cycloidlib.reducer.compound.choice import compound_plan
from cycloidlib.reducer.compound.plan import CompoundPlan
from cycloidlib.reducer.pieces import Component, Step, Tolerance


@dataclass(frozen=True)
class CompoundBuild(CagedBuild):
    """The counterweight depends on the disc's material."""

    disc_material: Material

    @cached_property
    def plan(self) -> CompoundPlan:
        return compound_plan(self.layout, self.material, self.disc_material)

    def pieces(self, angle: float) -> list[Component]:
        plan, reducer = self.plan, self.layout.reducer
        return [
            *pieces.driven(plan, reducer, self.cam, angle),
            *pieces.still(plan, reducer.drive),
            *pieces.output(plan, reducer.stages[1], angle / reducer.ratio),
            *([motor_front(plan, angle)] if plan.motor else []),
        ]

    def rooms(self) -> list[tuple[Room, float]]:
        return [(rooms.ROOMS[name], float(x)) for name, x in rooms.rooms(self.plan).items()]

    def steps(self) -> list[Step]:
        """Any way that the teeth go together is right, so it needs no timing."""
        plan, (crank, *other) = self.plan, crank_names(self.plan)
        pins = " Stand the {} pins in their holes." * plan.first.has_pins
        rollers = " Slide the rollers on to them, with stiff grease."
        held = " Set its pins in their holes with a drop of glue, since it goes in upside down."
        joining = "Join the crank's two pieces with their dowels, with the cams in line. " * bool(
            other
        )
        return [
            *instructions.motor_steps(plan),
            Step(
                "housing",
                ("rear crank bearing", "ring pin", "ring roller"),
                "Press a small bearing into the housing's floor, by its outer ring."
                + pins.format("first ring's")
                + rollers * (plan.first.style == "rollers"),
            ),
            Step(
                "base",
                ("rear locating dowel", "housing", "rear rim screw"),
                "Put two dowels in the base's rim, set the housing on them with the grooves on the "
                "outside in line, and screw the base to it from below.",
                ("rear rim screw",),
            ),
            Step(
                "base",
                ("crank spacer", "counterweight", "rear spacer"),
                "Lay the smallest spacer on that bearing, the counterweight on it with its raised "
                "rim up, and the narrow spacer round the counterweight's hollow.",
            ),
            Step(
                crank,
                ("crank dowel", *other, "rear eccentric bearing", "front eccentric bearing"),
                f"{joining}Slide the eccentric bearings on from both ends, up to the collar.",
                ("rear eccentric bearing",),
            ),
            Step(
                "disc",
                (crank,),
                "Press the eccentric bearings into the disc, until they lie equally deep at both "
                "ends. The crank's longer cam stands out on the side of the larger teeth.",
            ),
            Step(
                "base",
                ("disc", "middle spacer", "front spacer", "front washer"),
                "Grease the disc and lower it into the first ring, so that the crank's cam enters "
                f"the counterweight{instructions.on_shaft(plan)}. Lay the largest spacer on the "
                "ring, the last one on the disc, and the washer on the crank with its rim up.",
            ),
            Step(
                "output ring",
                (
                    "ring insert",
                    *(
                        below := (
                            "front crank bearing",
                            "rear main bearing",
                            "output pin",
                            "output roller",
                        )
                    ),
                ),
                "Melt the inserts into the output ring's flat face. " * plan.plastic
                + "Press the other small bearing into the output ring, and the large one on to it."
                + held * plan.second.has_pins
                + rollers * (plan.second.style == "rollers"),
                below,
            ),
            Step("flange", ("flange insert",), "Melt the inserts for the load into the flange."),
            Step(
                "base",
                ("output ring", "flange"),
                "Lower the output ring over the disc, and turn it until its teeth drop in. Press "
                "its bearing home. Lay the flange on it, with its shoulder down.",
            ),
            Step(
                "cover",
                ("front main bearing",),
                "Press the last bearing into the cover, by its outer ring.",
                ("front main bearing",),
            ),
            Step(
                "base",
                ("front locating dowel", "cover", "rim screw", "flange screw"),
                "Put two dowels in the housing's rim, press the cover on with its groove in line, "
                "and screw it down. Only then tighten the flange's screws, so that its bearing "
                "centres it. Run it slowly through one turn of the output: it must not bind.",
            ),
        ]

    def fits(self) -> list[Tolerance]:
        plan, both = self.plan, "housing, output ring"
        rings = {"housing": plan.first, "output ring": plan.second}
        rows = [
            ("housing", "seat of the main bearing", plan.main.outside, "J7"),
            ("output ring", "outside, in that bearing", plan.main.bore, "j5"),
            ("cover", "seat of the flange's bearing", plan.front.outside, "J7"),
            ("flange", "hub in that bearing", plan.front.bore, "j5"),
            (both, "seat of the shaft bearing", plan.shaft.outside, "M7"),
            *(
                (part, "holes of the pins", ring.core, "F7" if ring.is_backed else "R7")
                for part, ring in rings.items()
                if ring.has_pins
            ),
            ("counterweight", "bore", plan.shaft.bore, "F8"),
            ("counterweight", "pocket for the cam", plan.cam.bore, "+0.06 / +0.02"),
            *instructions.shared_fits(plan, self.cam, self.bearing.play),
            ("housing", "rim to the main bearing's step", plan.faces[1] - plan.main_seat, "±0.01"),
            (
                "output ring",
                "face to shoulder",
                plan.stack + plan.deck - plan.main_seat - plan.main.width,
                "±0.01",
            ),
            ("flange", "shoulder", plan.wall, "±0.01"),
            ("cover", "depth of the bearing's seat", plan.front.width, "+0.02 / 0"),
            ("disc", "thickness", 2 * plan.thickness + plan.gap, "0 / −0.03"),
            ("spacers", "thickness", plan.shim, "0 / −0.02"),
            ("crank", "float between its bearings, as assembled", FLOAT, "±0.15"),
        ]
        return instructions.tolerances(rows)
