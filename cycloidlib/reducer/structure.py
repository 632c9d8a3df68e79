"""All that holds the discs and the pins, as far as it deflects or breaks.

Heights are those of the discs and pins, which stand between 0 and the stack's height. The carrier
is above them, and the motor below.
"""

from dataclasses import dataclass
from typing import NamedTuple

from cycloidlib.mechanics.materials import MATERIALS, Material
from cycloidlib.mechanics.members import Annulus, Screws, Seat, Tube
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer.layout import Layout

Member = Tube | Annulus | Screws


class Mount(NamedTuple):
    """A bearing, between two of ``"crank"``, ``"carrier"`` and ``"pin wheel"``."""

    place: str
    race: Race
    height: float
    inner: str
    outer: str
    journal: Material  # that its inner ring sits on
    takes_tilt: bool = False


class Joint(NamedTuple):
    """Dowels across a split in the crank, each as deep in either piece."""

    height: float
    diameter: float
    depth: float
    circle_radius: float
    dowels: int = 2


@dataclass(frozen=True, kw_only=True)
class Structure:
    """The parts on the torque's way from the motor to the ground."""

    material: Material  # round the bearings
    shaft: tuple[Tube, ...]  # those that overlap bend together
    cam: Tube  # under one disc. Its bore is that for the shaft, if it has one.
    cam_bearing: Race
    cam_rows: int = 1
    shaft_flat: float = 0.0
    coupling: float = 0.0  # the pressure of the motor's flat or key, for each N·mm
    joints: tuple[Joint, ...] = ()
    bearings: tuple[Mount, ...]
    wall: Tube  # behind the ring pins
    ring_seats: tuple[Seat | None, Seat] | None = None  # for pins that the wall does not back
    moulded_teeth: bool = False
    output_seats: tuple[Seat | None, Seat] | None  # a lower plate is held by the pins alone
    output_wall: Tube | None = None  # behind the pins of a compound drive's second ring
    output_thread: float = 0.0  # that is tapped into the ends of the output pins
    ring_rollers: tuple[Race, int] | None = None  # a rolling bearing, and how many meet each disc
    output_rollers: tuple[Race, int] | None = None
    carrier: tuple[Member, ...]  # from the output pins to the load
    housing: tuple[Member, ...]  # from the ring pins to the ground

    def wall_behind(self, pins: str) -> Tube | None:
        """Of the ``"ring"`` or the ``"output"`` pins."""
        return self.wall if pins == "ring" else self.output_wall


def structure_of(layout: Layout, material: Material) -> Structure:
    """The overhung gearbox's. Its shaft is hardened, and it is mounted by its cover's screws."""
    reducer, steel = layout.reducer, MATERIALS["steel"]
    stack, shaft, throw = reducer.stack_height, layout.shaft_diameter, reducer.drive.eccentricity
    small, main, lobe = layout.shaft_bearing.race, layout.main_bearing.race, layout.cam_bearing.bore
    wall = Tube(0, stack, 2 * layout.outer_radius, 2 * layout.opening_radius, material)
    ring_seat = Seat(layout.ring_dowel[1], material)
    moulded = 2 * layout.output_core * (not layout.output_dowel[1])
    pin_circle = 2 * reducer.output.circle_radius if reducer.output else main.bore
    main_height = layout.flange_top + reducer.gap + main.width / 2
    return Structure(
        material=material,
        shaft=(
            Tube(-layout.floor - 3 * shaft, stack + small.width, shaft, 0, steel),
            Tube(0, stack, max(lobe - 2 * throw, 1.01 * shaft), shaft, material),
        ),
        cam=Tube(0, reducer.thickness, lobe, shaft, material),
        cam_bearing=layout.cam_bearing.race,
        cam_rows=layout.bearing_rows,
        shaft_flat=layout.housing.shaft_flat,
        bearings=(
            Mount("shaft, in the floor", small, -small.width / 2, "crank", "pin wheel", steel),
            Mount(
                "shaft, in the flange", small, stack + small.width / 2, "crank", "carrier", steel
            ),
            Mount("flange", main, main_height, "carrier", "pin wheel", material, takes_tilt=True),
        ),
        wall=wall,
        ring_seats=(ring_seat, ring_seat) if layout.ring_style == "rollers" else None,
        moulded_teeth=not ring_seat.depth,
        output_seats=(None, Seat(layout.output_dowel[1], material, collar=moulded)),
        carrier=(
            Annulus(layout.flange_top - stack, pin_circle, main.bore, material),
            Tube(layout.flange_top, layout.hub_face, main.bore, 0, material),
            Screws(4, *layout.hub_screws, layout.hub_face - layout.flange_top, material),
        ),
        housing=(
            wall._replace(low=-layout.floor, high=stack / 2),
            Screws(
                layout.housing.bolts,
                layout.bolt_diameter,
                layout.bolt_radius,
                layout.floor,
                material,
            ),
        ),
    )
