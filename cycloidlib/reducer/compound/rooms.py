"""Whether the parts of a compound gearbox fit: the room that each has left, in mm, by name."""

from typing import Any

import numpy as np

from cycloidlib.reducer.caged import rooms as caged
from cycloidlib.reducer.caged.plan import RUNNING
from cycloidlib.reducer.caged.rooms import Room
from cycloidlib.reducer.compound.plan import CompoundPlan

_OF_OUTPUT_PINS = (
    "output_pin",
    "tie",
    "shaft_bearing",
    "main_bore",
    "main_outside",
    "load_screws",
    "spacer",
)
ROOMS = caged.ROOMS | {
    "second_ring": Room(
        "the second ring does not fit inside the main bearing",
        "make the second stage's pin circle smaller, or name a larger main_bearing",
    ),
    "first_ring": Room(
        "the first ring's pins do not pass the main bearing's seat",
        "make the first stage's pin circle smaller, or name a larger main_bearing",
    ),
    "parting": Room(
        "the spacer between the rings does not cover their pins",
        "make the second stage's pin circle the smaller one, and its pins thicker",
    ),
    "counterweight": Room(
        "the counterweight has no room round the crank's cam",
        "make the first stage's pin circle larger, or name a smaller cam_bearing",
    ),
    "disc_web": Room(
        "the eccentric bearings leave too little of the disc inside the second stage's lobes",
        "name a smaller cam_bearing",
    ),
    "flange": Room(
        "the flange's screws do not fit between the shaft bearing and the second ring",
        "use a smaller load_screw_diameter or shaft_bearing, or make the drive larger",
    ),
}


def rooms(plan: CompoundPlan) -> dict[str, Any]:
    """Each is negative if its part does not fit. The names are those of ``ROOMS``."""
    first, second, wall, (hub, sector) = plan.first, plan.second, plan.wall, plan.weight_radii
    shared = {name: x for name, x in caged.rooms(plan).items() if name not in _OF_OUTPUT_PINS}
    over_second = second.circle + second.core / 2 - RUNNING if second.has_pins else first.circle
    return shared | {
        "second_ring": plan.main.bore / 2 - wall - second.radii[1],
        "first_ring": plan.main.lip - np.maximum(first.radii[1], first.radii[0] + 2 * RUNNING),
        "parting": np.minimum(over_second, first.circle) - plan.parting,
        "counterweight": np.minimum(sector - hub - wall, plan.chamber - plan.shaft.outside / 2),
        "disc_web": second.inside - plan.throw - plan.cam.outside / 2 - wall,
        "flange": np.minimum(
            plan.load_radius - plan.least_load_radius,
            (plan.main.outside - plan.front.outside) / 2 - wall,
        ),
    }
