"""Where everything goes in the compound gearbox, in mm. Any size may be an array.

It keeps the caged gearbox's base, rim and crank, and its two sets of lobes stand where two discs
would. Below them is a counterweight, in the housing's floor. The second ring is a cup that runs in
the main bearing, with a flange screwed to it that runs in the cover.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cycloidlib.mechanics.materials import MATERIALS
from cycloidlib.reducer.caged.choice import thinnest
from cycloidlib.reducer.caged.plan import BRIDGES, FLOAT, RUNNING, SPARE, Plan, Rings
from cycloidlib.reducer.fasteners import DOWEL_LENGTHS, Screw, next_up, shortest_dowel
from cycloidlib.reducer.layout import ring_radii

_KEYED = 1.5  # of the crank's lobe in the counterweight, which makes that turn with it


@dataclass(frozen=True)
class RingPlan:
    """One ring. Its pins stand in holes at the end that faces away from the other ring."""

    plan: "CompoundPlan"
    circle: Any
    pin: Any  # their radius, over any rollers
    core: Any  # their diameter, under any rollers
    style: str

    @cached_property
    def radii(self) -> tuple[Any, Any]:
        """The wall between the pins, and the circle that holds both it and the pins."""
        return ring_radii(self.style, self.circle, self.pin, self.plan.throw, self.plan.gap / 2)

    @property
    def has_pins(self) -> bool:
        return self.style in ("dowels", "rollers")

    @cached_property
    def is_backed(self) -> Any:
        """Whether its teeth are moulded, or its dowels lie in grooves of at least 120°."""
        in_groove = (self.circle + self.pin / 2 >= self.radii[0]) & (self.style == "dowels")
        return in_groove | (not self.has_pins)

    @property
    def free_length(self) -> Any:
        return self.plan.thickness + self.plan.gap

    @cached_property
    def seat(self) -> Any:
        """How deep a pin stands in its hole."""
        least = self.free_length + np.where(self.is_backed, self.plan.wall, 1.5 * self.core)
        made = shortest_dowel(self.core)
        length = next_up(DOWEL_LENGTHS, np.maximum(least, np.where(made < 1000, made, 0)))
        return (length - self.free_length) * self.has_pins

    @property
    def hole_depth(self) -> Any:
        return (self.seat + RUNNING / 2) * self.has_pins

    @property
    def inside(self) -> Any:
        """The radius of the pins' inner sides."""
        return self.circle - self.pin


@dataclass(frozen=True, kw_only=True)
class CompoundPlan(Plan):
    """Its ``output_circle``, ``output_diameter`` and ``output_core`` are the second ring's, and
    ``output_pins`` counts the screws that tie the flange to that ring."""

    second_style: str
    disc_density: float  # in kg/m³
    housing_density: float
    cam_grams: Any

    # The rings.

    @cached_property
    def first(self) -> RingPlan:
        return RingPlan(self, self.circle, self.pin, self.ring_core, self.style)

    @cached_property
    def second(self) -> RingPlan:
        sizes = self.output_circle, self.output_diameter / 2, self.output_core
        return RingPlan(self, *sizes, self.second_style)

    @cached_property
    def ring_seat(self) -> Any:
        return self.first.seat

    @cached_property
    def parting(self) -> Any:
        """The inner radius of the spacer between the rings, which keeps the pins in their holes."""
        return self.second.inside + 2 * self.throw + RUNNING

    @cached_property
    def main_seat(self) -> Any:
        """The height of the main bearing's lower face. The second ring's teeth begin just below."""
        return self.thickness + 2 * self.gap + RUNNING

    # The counterweight.

    @cached_property
    def chamber(self) -> Any:
        """The radius of the hollow that it swings in."""
        return self.first.inside - self.wall

    @cached_property
    def weight_radii(self) -> tuple[Any, Any]:
        """Of its round hub, and of its sector."""
        return self.cam.bore / 2 + self.throw + self.wall, self.chamber - 2 * RUNNING

    @cached_property
    def _unbalance(self) -> Any:
        """Of all that goes round with the crank, as a volume of the crank's material times mm."""
        steel = MATERIALS["steel"].density
        crank = np.where(self.needles, steel, self.housing_density) if self.plastic else steel
        bore, pitch = self.cam.outside**2 / 4, self.thickness + self.gap
        disc = (self.first.inside**2 - bore) * self.thickness + (
            self.second.inside**2 - bore
        ) * pitch
        # The collars, and the counterweight's own rim, are as wide as the cheeks.
        lobes = self.cam.bore**2 / 2 * self.lobe + self.cheek**2 * (3 * self.collar + self.gap / 2)
        bearings = 2e6 * self.cam_rows * self.cam_grams
        return self.throw * (
            math.pi * (lobes + disc * self.disc_density / crank) + bearings / crank
        )

    @cached_property
    def _half_turn(self) -> Any:
        """The moment of each mm of a sector of 180°."""
        hub, outside = self.weight_radii
        return np.maximum(2 / 3 * (outside**3 - hub**3), 1e-9)

    @cached_property
    def weight(self) -> Any:
        """Its thickness."""
        return np.maximum(np.ceil(10 * self._unbalance / self._half_turn) / 10, self.wall + _KEYED)

    @property
    def weight_reach(self) -> float:
        """The angle of its sector to either side of the middle."""
        return math.asin(min(self._unbalance / (self.weight * self._half_turn), 1))

    @cached_property
    def chamber_depth(self) -> Any:
        return self.weight + self.shim + FLOAT / 2

    # The housing, the cover and the base.

    @cached_property
    def plate(self) -> Any:
        """The thickness of the housing's floor."""
        return self.wall + np.maximum(self.chamber_depth + self.shaft.width, self.first.hole_depth)

    @cached_property
    def shelf(self) -> Any:
        return self.plate

    @property
    def _cup(self) -> Any:
        return self.plate

    @property
    def faces(self) -> tuple[Any, Any]:
        return -self.plate, self.stack + self.deck + self.wall

    @property
    def entry(self) -> Any:
        """The housing's radius above the main bearing's seat, where that bearing slides freely."""
        return (self.main.outside + RUNNING) / 2

    @cached_property
    def bolt_radius(self) -> Any:
        hole = np.maximum(self.bolt.clearance, self.thread_hole(self.bolt))
        return self.entry + self.wall + hole / 2

    @cached_property
    def has_rear_screws(self) -> Any:
        return np.True_

    @cached_property
    def cover(self) -> Any:
        return self.wall + np.maximum(self.front.width, self.bolt.head_height + BRIDGES)

    @cached_property
    def length(self) -> Any:
        return self.stack + self.deck + self.flange - self.motor_face

    # The output.

    @cached_property
    def deck(self) -> Any:
        """The thickness of the second ring's floor."""
        deepest = np.maximum(self.recess + self.shaft.width, self.grip(self.tie) + SPARE)
        past_bearing = self.main_seat + self.main.width - self.stack
        return self.wall + np.maximum(np.maximum(deepest, self.second.hole_depth), past_bearing)

    @cached_property
    def tie(self) -> Screw:
        return self.load

    @cached_property
    def least_load_radius(self) -> Any:
        """The ties and the load's threads take turns on one circle, round the crank's bearing."""
        hole, head = self.thread_hole(self.load), self.load.counterbore
        apart = ((hole + head) / 2 + self.wall) / (2 * np.sin(math.pi / 2 / self.output_pins))
        inside = np.maximum(self.mouth + hole / 2, self.shaft.lip + head / 2) + self.wall
        return np.maximum(apart, inside)

    @cached_property
    def front(self) -> Rings:
        """The flange's bearing."""
        least = np.ceil(2 * self.least_load_radius) + self.load.counterbore + 2 * self.wall
        return thinnest(np.maximum(least, 0.7 * self.main.bore))

    @cached_property
    def load_radius(self) -> Any:
        in_flange = self.front.bore - self.load.counterbore
        in_ring = 2 * self.second.circle - self.second.core - self.thread_hole(self.load)
        return np.floor(np.minimum(in_flange, in_ring) - 2 * self.wall + 1e-9) / 2

    @property
    def flange(self) -> Any:
        """Its thickness. It clears the cover, and holds the ties' heads and the load's threads."""
        for_ties = self.under_tie + self.tie.head_height
        for_threads = self.grip(self.load) + SPARE + self.wall
        return np.maximum(self.wall + self.cover + 2 * RUNNING, np.maximum(for_ties, for_threads))

    @cached_property
    def tie_length(self) -> Any:
        return self.tie.length_over(self.wall + self.grip(self.tie))

    @cached_property
    def under_tie(self) -> Any:
        return self.tie_length - self.grip(self.tie)

    @property
    def spigot(self) -> Any:
        return self.front.bore
