"""Where everything goes in the caged gearbox, in mm.

The discs stand between z = 0 and the stack's height. Below them are the housing's shelf, the rear
plate in its main bearing, and the base with the motor. Above them are the cover's shelf, and the
flange in the other main bearing.

Any size may be an array, so the search for sizes lays out its candidates by these same rules.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cycloidlib.reducer import stock
from cycloidlib.reducer.fasteners import (
    DOWEL_LENGTHS,
    SCREW_LENGTHS,
    Screw,
    longest_dowel,
    next_down,
    next_up,
    nominal,
    parallel_key,
    screw,
    thickest_dowel,
)
from cycloidlib.reducer.layout import ring_radii
from cycloidlib.reducer.motors import Motor

RUNNING = 0.3  # between parts that pass each other
SPARE = 0.5  # beyond the end of a screw
FLOAT = 0.2  # of the crank between its bearings, which would otherwise be clamped
BRIDGES = 0.4  # two layers, which carry the floor of a counterbore that is printed upside down


class Rings(NamedTuple):
    """A bearing's sizes."""

    bore: Any
    outside: Any
    width: Any

    @property
    def shoulder(self) -> Any:
        """The radius of a shoulder that touches the inner ring only."""
        return (3 * self.bore + self.outside) / 8

    @property
    def lip(self) -> Any:
        """The radius of a lip that touches the outer ring only."""
        return (self.bore + 3 * self.outside) / 8


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Every size that follows from the teeth and the bought parts. It refuses nothing."""

    circle: Any  # the radius of the ring pins' circle
    pin: Any  # their radius, over any rollers
    ring_core: Any  # their diameter, under any rollers
    throw: Any
    style: str  # the housing's, or "rollers"
    discs_hold_pins: bool = True  # as they do when the tooth difference is 1
    thickness: Any
    gap: float
    discs: int
    output_pins: Any
    output_diameter: Any
    output_core: Any
    output_circle: Any
    cam: Rings
    needles: Any  # whether that bearing runs on the crank itself
    shaft: Rings
    main: Rings
    wall: float
    bolts: int
    bolt: Screw
    load: Screw
    plastic: bool
    motor: Motor | None = None
    hollow: float = 0.0
    tail_flat: float = 0.0

    def thread_hole(self, size: Screw) -> Any:
        """The diameter that a thread takes up. In plastic it is an insert."""
        return size.insert_hole if self.plastic else size.thread

    def grip(self, size: Screw) -> Any:
        """The length of thread that holds a screw."""
        return size.insert_length if self.plastic else 1.5 * size.thread

    # The ring.

    @cached_property
    def stack(self) -> Any:
        return self.discs * (self.thickness + self.gap) + self.gap

    @cached_property
    def opening(self) -> Any:
        """The radius of the wall between the pins."""
        return ring_radii(self.style, self.circle, self.pin, self.throw, self.gap / 2)[0]

    @cached_property
    def ring(self) -> Any:
        """The radius that holds the pins and the opening."""
        return ring_radii(self.style, self.circle, self.pin, self.throw, self.gap / 2)[1]

    @cached_property
    def groove(self) -> Any:
        """How much deeper a dowel's groove is than the 120° that keep it from rolling out."""
        return self.circle + self.pin / 2 - self.opening

    @cached_property
    def ring_seat(self) -> Any:
        """How deep a ring pin stands in a hole at each end. One in a good groove needs none."""
        if self.style not in ("dowels", "rollers"):
            return 0 * self.stack
        length = next_up(DOWEL_LENGTHS, self.stack + 2 * np.maximum(self.wall, self.ring_core / 2))
        lies_in_groove = (self.groove >= 0) * (self.style == "dowels" and self.discs_hold_pins)
        return np.where(lies_in_groove, 0, (length - self.stack) / 2)

    def has_room_for(self, length: Any, room: Any = None) -> Any:
        """Whether a loose pin or roller of that length covers the discs, and is not clamped."""
        spare = (self.stack if room is None else room) - length
        return np.minimum(spare - self.gap / 10, self.gap - spare) >= -1e-9

    @cached_property
    def ring_pin_length(self) -> Any:
        """In a groove it is a stock length, if one covers the discs."""
        usual = next_down(DOWEL_LENGTHS, self.stack - self.gap / 10)
        loose = np.where(self.has_room_for(usual), usual, self.stack - self.gap / 2)
        return np.where(self.ring_seat > 0, self.stack + 2 * self.ring_seat, loose)

    @property
    def has_loose_shelf(self) -> bool:
        """In metal, grooves and teeth must run right through, to be ground or cut with a wire."""
        return not (self.plastic or self.ring_seat)

    @cached_property
    def ring_hole_depth(self) -> Any:
        """With room to spare, so that the cover can always close."""
        return np.where(self.ring_seat > 0, self.ring_seat + RUNNING / 2, 0)

    @cached_property
    def shelf(self) -> Any:
        """The pins' holes may run on beside a main bearing, but must stop short of its face."""
        beside = self.circle - self.ring_core / 2 - self.wall >= self.main.outside / 2
        return self.wall + np.where(beside, 0, self.ring_hole_depth)

    @property
    def shim(self) -> float:
        """The thickness of a spacer, which leaves the discs a little play."""
        return max(self.gap - (0.2 if self.plastic else 0.1), self.gap / 2)

    # The rim.

    @property
    def faces(self) -> tuple[Any, Any]:
        """The heights at which the housing meets the base and the cover."""
        return -self.shelf, self.stack

    @cached_property
    def bolt_radius(self) -> Any:
        round_pins = self.ring + np.maximum(self.bolt.clearance, self.thread_hole(self.bolt)) / 2
        seats = np.where(self.ring_seat > 0, 2 * self.circle + self.ring_core, 0)
        heads = (np.maximum(self.main.outside, seats) + self.bolt.counterbore) / 2
        return self.wall + np.maximum(round_pins, heads)

    @cached_property
    def outer_radius(self) -> Any:
        hole = np.maximum(self.bolt.clearance, self.thread_hole(self.bolt))
        return self.bolt_radius + np.maximum(hole / 2 + self.wall, self.bolt.head / 2)

    @cached_property
    def cover(self) -> Any:
        """Its thickness."""
        deepest = np.maximum(self.bolt.head_height, self.ring_hole_depth)
        return np.maximum(self.shelf + self.main.width, self.wall + deepest)

    @cached_property
    def has_rear_screws(self) -> Any:
        """No stock screw would reach the base. Both it and the cover then screw to the housing."""
        return self.wall + self.shelf + self.stack + self.grip(self.bolt) > self.bolt.longest

    @cached_property
    def _passed(self) -> Any:
        """What a rim screw passes through, between the cover and its thread."""
        return np.where(self.has_rear_screws, 0, self.shelf + self.stack)

    @cached_property
    def bolt_length(self) -> Any:
        """A screw that ends in the housing has as much of the cover under its head as may be."""
        grip = self.grip(self.bolt)
        most = np.minimum(self.cover - self.bolt.head_height + grip, self.bolt.longest)
        least = self.bolt.length_over(self.wall + self._passed + grip)
        return np.maximum(least, next_down(SCREW_LENGTHS, most))

    @cached_property
    def under_bolt(self) -> Any:
        """The cover's thickness under a head, which takes up what a stock length has too much."""
        spare = self.bolt_length - self._passed - self.grip(self.bolt)
        return np.minimum(spare, self.cover - self.bolt.head_height)

    @cached_property
    def bolt_depth(self) -> Any:
        """Of its threaded hole."""
        return self.bolt_length - self.under_bolt - self._passed + SPARE

    @cached_property
    def locator_length(self) -> Any:
        """Of the dowels that centre the base and the cover."""
        room = np.minimum(self.cover - self.wall, (self.shelf + self.stack - self.wall) / 2)
        return next_down(DOWEL_LENGTHS, np.minimum(2 * room - RUNNING, 3 * self.bolt.thread))

    @cached_property
    def locator(self) -> Any:
        """Their diameter: the screws', unless no dowel so thick is made so short."""
        return np.minimum(self.bolt.thread, thickest_dowel(self.locator_length))

    # The carrier.

    @cached_property
    def tie(self) -> Screw:
        """The screw in each end of an output pin."""
        most = np.maximum(self.output_core / 2, np.minimum(0.6 * self.output_core, 3))
        return screw(next_down(stock.SCREWS, most))

    @cached_property
    def station(self) -> Any:
        """The radius that an output pin and its screw take up in a plate."""
        return np.maximum(self.output_core, self.tie.counterbore) / 2

    @cached_property
    def least_main_bore(self) -> Any:
        return 2 * (self.output_circle + self.station + self.wall)

    @cached_property
    def _over_pin(self) -> Any:
        return self.wall + BRIDGES * self.plastic + self.tie.head_height

    @cached_property
    def _least_plate(self) -> Any:
        """It holds a main bearing, a shaft bearing and the load's threads, and clears the cover."""
        deepest = np.maximum(self.recess + self.shaft.width, self.grip(self.load) + SPARE)
        inside = np.maximum(self.shelf + self.main.width, deepest)
        return np.maximum(inside + self.wall, self.cover + 2 * RUNNING)

    @cached_property
    def output_length(self) -> Any:
        """The longest stock length that the plates have room for, within reason."""
        free = np.minimum(self._least_plate - self._over_pin, 1.5 * self.output_core)
        least = next_up(DOWEL_LENGTHS, self.stack + self.output_core)
        return np.maximum(least, next_down(DOWEL_LENGTHS, self.stack + 2 * free))

    @cached_property
    def output_seat(self) -> Any:
        return (self.output_length - self.stack) / 2

    @cached_property
    def plate(self) -> Any:
        """The thickness of the flange, and of the rear plate."""
        return np.maximum(self._least_plate, self.output_seat + self._over_pin)

    @cached_property
    def under_tie(self) -> Any:
        """The plate between a pin's end and its screw's head."""
        flush = self.plate - self.output_seat - self.tie.head_height
        return np.minimum(flush, np.maximum(self.tie.longest - self.tie.thread, self.wall))

    @cached_property
    def tie_length(self) -> Any:
        return self.tie.length_over(self.under_tie + self.tie.thread)

    @cached_property
    def load_radius(self) -> Any:
        """The load's screws lie between the pins, as far out as a whole diameter in mm allows."""
        return np.floor(self.main.bore - 2 * self.wall - self.thread_hole(self.load)) / 2

    @property
    def flange(self) -> Any:
        """Its thickness."""
        return self.plate

    @property
    def load_depth(self) -> Any:
        """Of the load's threaded holes."""
        usual = np.maximum(self.grip(self.load), 2 * self.load.thread) + SPARE
        return np.minimum(self.flange - self.wall, usual)

    @property
    def spigot(self) -> Any:
        """The flange's outer diameter, which centres the load."""
        return 2 * self.main.shoulder

    # The crank.

    @cached_property
    def cam_rows(self) -> Any:
        """Bearings side by side in each disc."""
        return np.where(self.thickness >= 2 * self.cam.width + self.end_play, 2, 1)

    @cached_property
    def end_play(self) -> Any:
        """Needles must not be clamped."""
        return np.where(self.needles, 0.2, 0)

    @cached_property
    def lobe(self) -> Any:
        """The length of a lobe, between its collar and its washer."""
        return self.cam_rows * self.cam.width + self.end_play

    @cached_property
    def cheek(self) -> Any:
        """The radius of a lobe's collar. It guides the whole face of a needle cage."""
        return np.where(self.needles, self.cam.outside / 2 - RUNNING, self.cam.shoulder)

    @cached_property
    def collar(self) -> Any:
        """Its thickness. Those of two lobes meet half way between their discs."""
        return (self.thickness + self.gap - self.lobe) / 2

    @cached_property
    def washer(self) -> Any:
        """Its radius. It lies about the main axis, and nowhere reaches past a collar's circle."""
        return self.cheek - self.throw

    @cached_property
    def recess(self) -> Any:
        """How far a shaft bearing lies inside its plate, so that the washer is thick enough."""
        return np.maximum(self.wall + RUNNING + (FLOAT - self.gap) / 2 - self.collar, 0)

    @cached_property
    def mouth(self) -> Any:
        """The radius of that recess."""
        return np.maximum(self.shaft.outside / 2, self.washer + RUNNING)

    @cached_property
    def bore_reach(self) -> float:
        """The radius that the hollow or the motor's shaft takes out of the crank."""
        if not (self.motor and (shaft := self.motor.shaft_diameter)):
            return self.hollow / 2
        width, _, depth = parallel_key(shaft)
        return shaft / 2 if self.motor.shaft_flat else math.hypot(shaft / 2 + depth, width / 2)

    @cached_property
    def least_journal(self) -> float:
        return 2 * (self.bore_reach + self.wall + self.tail_flat * bool(self.hollow))

    @cached_property
    def is_split(self) -> Any:
        """Printed whole, it would need supports. And a third bearing could not reach its lobe."""
        return np.logical_or(self.discs == 3, np.logical_not(self.needles) * self.plastic)

    @cached_property
    def _joint_room(self) -> Any:
        """From the bore out to where a dowel between two pieces would leave too little lobe."""
        inside = self.cam.bore / 2 - self.wall
        beside = np.sqrt(np.maximum(inside**2 - self.throw**2, 0))
        return (inside - self.throw if self.discs == 3 else beside) - self._joint_start

    @property
    def _joint_start(self) -> Any:
        return np.maximum(self.bore_reach, self.cam.bore / 10) + self.wall

    @cached_property
    def joint_dowel(self) -> Any:
        """The diameter of the dowels that join the pieces of a split crank."""
        fits = np.minimum(0.97 * self._joint_room, self.cam.bore / 5)
        made = thickest_dowel(next_down(DOWEL_LENGTHS, 2 * self.joint_depth - RUNNING))
        return next_down(stock.DOWELS[1:], np.minimum(fits, made))

    @cached_property
    def joint_radius(self) -> Any:
        return self._joint_start + self.joint_dowel / 2

    @cached_property
    def joint_dowels(self) -> Any:
        """Two, or a pair on each side of the bore if a wall is left between and beyond them."""
        apart, throw = self.joint_dowel + self.wall, self.throw
        from_lobe = np.sqrt(self.joint_radius**2 + throw**2 + throw * apart)
        fits = from_lobe + self.joint_dowel / 2 + self.wall <= self.cam.bore / 2
        return np.where(fits, 2 if self.discs == 3 else 4, 2)

    @cached_property
    def joint_depth(self) -> Any:
        """The most that their holes may have: through a collar and its lobe."""
        return (self.lobe + (self.thickness + self.gap) * (self.discs > 1)) / 2

    @cached_property
    def joint_length(self) -> Any:
        longest = np.minimum(longest_dowel(self.joint_dowel), stock.LENGTHS[-1])
        return next_down(DOWEL_LENGTHS, np.minimum(2 * self.joint_depth - RUNNING, longest))

    # The base and the motor.

    @cached_property
    def motor_screw(self) -> tuple[Screw, float, float]:
        """Its size, its length, and how much of that lies in the base."""
        assert self.motor
        size = screw(nominal(stock.SCREWS, self.motor.bolt_diameter))
        flange = self.motor.flange_thickness
        if flange:
            length = float(size.length_over(flange + self.grip(size)))
            return size, length, length - flange
        most = max(self.motor.thread_depth - SPARE, SPARE)
        length = float(size.length_over(self.wall + min(size.thread, most)))
        return size, length, max(self.wall, length - most)

    @cached_property
    def floor(self) -> Any:
        """The base's thickness under the rear plate."""
        least = 1.5 * self.wall
        if self.motor:
            size, _, inside = self.motor_screw
            held = inside + (SPARE if self.motor.flange_thickness else size.head_height)
            least = max(least, self.motor.pilot_length * bool(self.motor.pilot_diameter))
            if self.motor.flange_thickness:  # a hole under the cup's edge needs a wall over it
                beyond = self.motor.bolt_circle_diameter / 2 - self.main.lip
                hole = self.thread_hole(size) / 2
                held = held + self.wall * ((beyond > -hole) & (beyond < hole + self.wall))
            least = np.maximum(least, held)
        sunk = self.under_bolt + self.bolt.head_height
        for_screws = np.where(self.has_rear_screws, sunk, self.bolt_depth + self.wall)
        deepest = np.maximum(for_screws + self.shelf, self.ring_hole_depth + self.wall)
        return np.maximum(least, deepest - self._cup)

    @property
    def _cup(self) -> Any:
        return self.plate + max(self.gap, RUNNING)

    @cached_property
    def motor_face(self) -> Any:
        """The height of the base's outer face."""
        return -(self._cup + self.floor)

    @cached_property
    def length(self) -> Any:
        """From the motor's face to the flange's."""
        return self.stack + self.plate - self.motor_face

    @property
    def has_tail(self) -> bool:
        """Whether the crank stands out of the base, because no shaft plugs into it."""
        return not (self.motor and self.motor.shaft_diameter)

    @cached_property
    def base_hole(self) -> Any:
        """Its radius."""
        if self.motor and self.motor.pilot_diameter:
            return self.motor.pilot_diameter / 2
        return self.passing + 2 * RUNNING

    @property
    def passing(self) -> Any:
        """The radius of what turns in that hole: the crank, or the motor's shaft with its key."""
        return self.shaft.bore / 2 if self.has_tail else self.bore_reach

    @cached_property
    def drive_span(self) -> tuple[Any, Any]:
        """The heights between which the motor's flat or key drives the crank's first piece."""
        assert self.motor
        end = self.motor_face + self.motor.shaft_length
        start = np.maximum(end - (self.motor.flat_length or self.motor.shaft_length), -self.plate)
        whole = self.stack + self.recess + self.shaft.width
        return start, np.minimum(
            end, np.where(self.is_split, self.stack / max(self.discs, 2), whole)
        )
