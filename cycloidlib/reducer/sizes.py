"""A whole reducer: the discs with their bore and holes, the ring pins and the output pins."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

import numpy as np

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import (
    DesignError,
    Fault,
    Key,
    Length,
    joined,
    require_count,
    require_finite,
    require_length,
    require_not_negative,
    value_of,
)
from cycloidlib.geometry.plane import Floats, Pose, polar, rotate
from cycloidlib.reducer.compound import teeth as compound
from cycloidlib.reducer.parts import Circle, Edge, Part, Profile, body, circles
from cycloidlib.reducer.rv import cranks as rv
from cycloidlib.reducer.rv import parts as rv_parts

PART_NAMES = ("disc", "disc2", "disc3", "ring", "assembly", "ring2")
SUPPORTS = ("one_end", "both_ends")


@dataclass(frozen=True)
class OutputPins:
    """The pins that take the discs' slow turn off through oversized holes. The first is on +y.

    :param pins: how many.
    :param pin_diameter: in mm, over the roller if there is one.
    :param circle_radius: from the main axis to their centres, in mm.
    :param hole_clearance: added to the holes' diameter, in mm.
    :param support: ``"one_end"`` for pins that stand on a flange beyond the last disc, or
        ``"both_ends"`` for pins that are clamped between two flanges.
    """

    pins: int
    pin_diameter: float
    circle_radius: float
    hole_clearance: float = 0.0
    support: str = "one_end"

    def __post_init__(self) -> None:
        object.__setattr__(self, "pins", require_count("the output's pins", self.pins, 1))
        require_length("pin_diameter", self.pin_diameter)
        require_length("circle_radius", self.circle_radius)
        require_not_negative("hole_clearance", self.hole_clearance)
        if self.support not in SUPPORTS:
            raise DesignError(f"support must be one of {SUPPORTS}, not {self.support!r}.")

    def centres(self, turn: float = 0.0) -> Floats:
        """The pins' centres with the carrier turned by ``turn``."""
        return polar(self.circle_radius, turn + 2 * math.pi / self.pins * np.arange(self.pins))


@dataclass(frozen=True)
class Reducer:
    """A drive with the sizes that make it a set of parts. Lengths are in mm.

    :param disc_count: 1, 2 or 3 discs, on cranks that are evenly spaced round the shaft.
    :param thickness: of each disc.
    :param gap: between the discs, and beyond them at each end of the pins.
    :param bore_diameter: of the discs' bearing seat. A ring gear has none.
    :param outer_diameter: of a ring gear. By default it leaves a wall of one pin diameter.
    :param output: the output pins, if there are any.
    :param plate_thickness: of a flat annulus under the ring pins, if one is wanted.
    :param second_stage: makes it a compound drive. The one disc then has these lobes too, as thick
        as the first, and their ring of pins is the output.
    :param cranks: make it an RV reducer. The ``bore_diameter`` is then a hole for the sun's shaft.

    >>> reducer = Reducer(Drive(26, 25, 195, 13.5, 6), output=OutputPins(10, 30, 120))
    >>> reducer.hole_diameter
    42.0
    """

    drive: Drive
    _: KW_ONLY
    disc_count: int = 1
    thickness: float = 10.0
    gap: float = 0.5
    bore_diameter: float | None = None
    outer_diameter: float | None = None
    output: OutputPins | None = None
    plate_thickness: float | None = None
    second_stage: Drive | None = None
    cranks: rv.Cranks | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "disc_count", require_count("the disc count", self.disc_count, 1))
        if self.disc_count > 3:
            raise DesignError(f"The disc count must be 1, 2 or 3, not {self.disc_count}.")
        for name in ("thickness", "gap", "bore_diameter", "outer_diameter", "plate_thickness"):
            if name in ("thickness", "gap") or getattr(self, name) is not None:
                require_length(name, getattr(self, name))
        if self._is_ring and self.bore_diameter is not None:
            raise DesignError(
                "With fewer pins than lobes the gear is a ring, which has no bore: "
                "give outer_diameter instead of bore_diameter."
            )
        if not self._is_ring and self.outer_diameter is not None:
            raise DesignError("A disc's outer edge is its teeth: leave outer_diameter out.")
        if faults := self._faults_of_its_kind():
            raise DesignError(joined(faults))
        template = "The wall from {} is {}, and must be above 0: {}."
        thin = [
            Fault(template, wall.replace("_", " "), Length(thickness, "z.2f"), way_out)
            for wall, (thickness, way_out) in self._walls().items()
            if thickness <= 0
        ]
        if thin:
            raise DesignError(joined([*thin, *self._sizes_that_fit()]))

    @property
    def ratio(self) -> float:
        """Turns of the input for each turn of the output, with its sign and the housing held."""
        if self.second_stage:
            return compound.compound_ratio(self.drive, self.second_stage)
        return self.cranks.ratio(self.drive) if self.cranks else self.drive.reduction_ratio()

    def ratio_with(self, fixed: Literal["pins", "disc"]) -> float:
        """The same with the pins held, or with the carrier held and the housing as the output.

        :meta private:
        """
        if self.cranks or self.second_stage:
            return self.ratio if fixed == "pins" else 1 - self.ratio
        return self.drive.reduction_ratio(fixed)

    @property
    def stages(self) -> tuple[Drive, ...]:
        """The drive, and any second stage."""
        return (self.drive, self.second_stage) if self.second_stage else (self.drive,)

    @property
    def hole_diameter(self) -> float | None:
        """The output holes' diameter: the pin's, plus twice the eccentricity, plus clearance."""
        if self.output is None:
            return None
        return self.output.pin_diameter + 2 * self.drive.eccentricity + self.output.hole_clearance

    @property
    def walls(self) -> dict[str, float]:
        """The thickness of each wall of a disc, in mm. The tooth spaces count as a full circle."""
        return {name: thickness for name, (thickness, _) in self._walls().items()}

    @property
    def leads(self) -> Floats:
        """How far each disc's cam is ahead of the first, in radians."""
        return 2 * math.pi / self.disc_count * np.arange(self.disc_count, dtype=float)

    @property
    def heights(self) -> Floats:
        """The height of each disc's middle above the foot of the pins, in mm."""
        tops = (self.thickness + self.gap) * (np.arange(self.disc_count) + 1)
        return np.asarray(tops - self.thickness / 2)

    @property
    def stack_height(self) -> float:
        """The discs with their gaps, which is the free length of the pins, in mm."""
        return self.disc_count * len(self.stages) * (self.thickness + self.gap) + self.gap

    def parts(self, which: str = "assembly", crank_angle: float = 0.0) -> list[Part]:
        """The solids of ``"disc"``, ``"disc2"``, ``"disc3"``, ``"ring"`` or ``"assembly"``.

        A single disc lies about its own centre. The assembly is in its true pose at
        ``crank_angle``, about the main axis. A compound drive's ``"disc2"`` is its second set of
        lobes alone, and ``"ring2"`` their pins.
        """
        if which not in PART_NAMES:
            raise ValueError(f"There is no part {which!r}: choose from {', '.join(PART_NAMES)}.")
        if which == "ring":
            return self._ring()
        if self.second_stage and which in ("disc2", "ring2"):
            lobes = self._second_lobes(Pose(np.zeros(2), np.zeros(())), 0.0, self.thickness)
            return [lobes] if which == "disc2" else self._second_ring(0.0)
        if which == "ring2":
            raise ValueError("There is no ring2: only a [second_stage] has one.")
        if which != "assembly":
            index = PART_NAMES.index(which)
            if index >= self.disc_count:
                raise ValueError(f"There is no {which}: the disc count is {self.disc_count}.")
            return [self._disc(index, Pose(np.zeros(2), np.zeros(())), 0.0)]
        pitch, crank_angle = self.thickness + self.gap, require_finite("crank_angle", crank_angle)
        parts = [
            self._disc(n, self.drive.pose(crank_angle + self.leads[n]), self.gap + n * pitch)
            for n in range(self.disc_count)
        ]
        if self.output:
            centres = self.output.centres(crank_angle / self.drive.reduction_ratio())
            parts += self._pins("OUTPUT_PINS", centres, self.output.pin_diameter / 2)
        if self.cranks:
            sizes = self.cranks, self.drive, self.bore_diameter
            parts += rv_parts.carried(*sizes, parts, crank_angle)
        return parts + self._second_ring(crank_angle / self.ratio) + self._ring()

    def _faults_of_its_kind(self) -> list[str]:
        second, cranks = self.second_stage, self.cranks
        if sum(map(bool, (self.output, second, cranks))) > 1:
            return [
                "The output is taken off by pins, by a second stage or by cranks: give just one of "
                "[output], [second_stage] and [cranks]."
            ]
        if second and self.disc_count > 1:
            return ["A compound drive has one disc, with both sets of lobes: leave its count out."]
        if second:
            return compound.faults(self.drive, second)
        return rv.faults(cranks, self.drive, self.bore_diameter) if cranks else []

    @property
    def _is_ring(self) -> bool:
        return self.drive.tooth_difference < 0

    @property
    def _root_radius(self) -> float:
        return min(each.root_radius for each in self.stages)

    @property
    def _rim_radius(self) -> float:
        if self.outer_diameter is not None:
            return self.outer_diameter / 2
        holes = self.output.circle_radius + (self.hole_diameter or 0) / 2 if self.output else 0
        return max(self.drive.tip_radius, holes) + 2 * self.drive.pin_radius

    def _disc(self, index: int, pose: Pose, base: float) -> Part:
        holes: list[Edge] = []
        if self.output and self.hole_diameter:
            # A later disc meshes as the first would further on, so it is turned against the
            # carrier. Its holes must be turned back by as much.
            centres = self.output.centres(-self.leads[index] / self.drive.reduction_ratio())
            holes += circles(pose.apply(centres), self.hole_diameter / 2)
        layer, profile = f"DISC_{index + 1}", Profile(self.drive.outline, pose)
        if self._is_ring:
            (rim,) = circles(pose.centre, self._rim_radius)
            return Part(layer, rim, (profile, *holes), self.thickness, base)
        bore = circles(pose.centre, self.bore_diameter / 2) if self.bore_diameter else []
        if self.cranks:
            turn = float(pose.rotation) - self.leads[index] / self.drive.reduction_ratio()
            sizes = self.cranks, self.drive, self.bore_diameter
            bore, holes = [], rv_parts.disc_holes(*sizes, pose.centre, turn)
        disc = Part(layer, profile, (*bore, *holes), self.thickness, base)
        if not self.second_stage:
            return disc
        upper = self._second_lobes(pose, base + self.thickness, self.thickness + self.gap)
        if self.second_stage.pin_circle_radius <= self.drive.pin_circle_radius:
            return body(disc, [upper], [])
        # The smaller lobes fill the gap, where they pass the end of the other stage's pins.
        upper = replace(upper, base=upper.base + self.gap, thickness=self.thickness)
        return body(replace(disc, thickness=self.thickness + self.gap), [upper], [])

    def _second_lobes(self, pose: Pose, base: float, thickness: float) -> Part:
        assert self.second_stage
        bore = circles(pose.centre, self.bore_diameter / 2) if self.bore_diameter else []
        profile = Profile(self.second_stage.outline, pose)
        return Part("DISC_2", profile, tuple(bore), thickness, base)

    def _second_ring(self, turn: float) -> list[Part]:
        if not (second := self.second_stage):
            return []
        pins = self._pins("OUTPUT_PINS", rotate(second.pin_centres, turn), second.pin_radius)
        return [replace(each, base=self.stack_height - each.thickness) for each in pins]

    def _pins(self, layer: str, centres: Floats, radius: float) -> list[Part]:
        length = self.thickness + self.gap if self.second_stage else self.stack_height
        return [Part(layer, circle, (), length) for circle in circles(centres, radius)]

    def _ring(self) -> list[Part]:
        drive, plate = self.drive, self.plate_thickness
        parts = self._pins("RING_PINS", drive.pin_centres, drive.pin_radius)
        if plate is not None:
            outer, inner = (drive.pin_circle_radius + n * drive.pin_radius for n in (2, -2))
            opening = (Circle(0, 0, inner),) if inner > 0 else ()
            parts.append(Part("RING_PLATE", Circle(0, 0, outer), opening, plate, -plate))
        return parts

    def _walls(self) -> dict[str, tuple[float, str]]:
        """Each wall's thickness, and the way to thicken it."""
        bore, walls = (self.bore_diameter or 0) / 2, {}
        if self.cranks:  # which have been refused already, with the teeth that would fit
            of_cranks = rv.walls(self.cranks, self.drive, self.bore_diameter)
            return {name: (wall, "") for name, wall in of_cranks.items()}
        if self._is_ring:
            inner, outer = ("seat", self.drive.tip_radius), ("rim", self._rim_radius)
            walls["seat_to_rim"] = outer[1] - inner[1], "make outer_diameter larger"
        else:
            inner, outer = ("bore" if bore else "centre", bore), ("root", self._root_radius)
            if bore:
                walls["bore_to_root"] = outer[1] - bore, "make bore_diameter smaller"
        if self.output and self.hole_diameter:
            circle, hole = self.output.circle_radius, self.hole_diameter / 2
            move = "make the output's {} {}, or its pin_diameter smaller"
            larger, smaller = (Fault(move, Key("circle_radius"), x) for x in ("larger", "smaller"))
            walls[f"{inner[0]}_to_holes"] = circle - hole - inner[1], larger
            walls[f"holes_to_{outer[0]}"] = outer[1] - circle - hole, smaller
            if self.output.pins > 1:
                between = 2 * (circle * math.sin(math.pi / self.output.pins) - hole)
                walls["hole_to_hole"] = between, "use fewer or thinner output pins"
        return walls

    def _sizes_that_fit(self) -> list[str]:
        """A sentence with values that leave every wall standing, and change as little as may be."""
        drive, output = self.drive, self.output
        bore = None if self._is_ring else self.bore_diameter
        given = {"bore_diameter": bore, "outer_diameter": self.outer_diameter}
        found: dict[str, float | None] = dict(given)
        extra = 2 * drive.eccentricity + output.hole_clearance if output else 0
        if bore and self._root_radius - bore / 2 < extra + 0.15 * self._root_radius:
            found["bore_diameter"] = bore = _neat(0.7 * (self._root_radius - extra))
        inner = drive.tip_radius if self._is_ring else (bore or 0) / 2
        edge, wall = inner, drive.pin_radius
        if output:
            given |= {"pins": output.pins, "pin_diameter": output.pin_diameter}
            given["circle_radius"] = circle = output.circle_radius
            count, hole = output.pins, output.pin_diameter + extra
            if self._is_ring:
                circle = max(circle, inner + hole / 2 + wall)
            else:
                band = drive.root_radius - inner
                hole = hole if hole < 0.9 * band else (band + 2 * extra) / 3
                if not inner + hole / 2 < circle < drive.root_radius - hole / 2:
                    circle = inner + band / 2
            while count > 1 and hole > 1.9 * circle * math.sin(math.pi / count):
                count -= 1
            if hole <= extra:
                return ["The disc has no room for output holes: lower the eccentricity."]
            for key, value in [("pin_diameter", hole - extra), ("circle_radius", circle)]:
                found[key] = given[key] if math.isclose(value, given[key] or 0) else _neat(value)
            found["pins"], edge = count, circle + hole / 2
        if self.outer_diameter and self.outer_diameter <= 2 * edge:
            found["outer_diameter"] = _neat(2 * (edge + wall))
        changes = [
            Fault(
                "[{}] {} = {}",
                "output" if hasattr(output, key) else "disc",
                Key(key),
                value_of(key, value),
            )
            for key, value in found.items()
            if value is not None and value != given[key]
        ]
        return [Fault("These fit: {}", joined(changes, ", "))] if changes else []


def _neat(length: float) -> float:
    return float(f"{length:.3g}")
