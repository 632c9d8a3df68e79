"""Nabtesco's RV-80E. All its sizes are at second hand, or unknown."""

from collections.abc import Mapping
from typing import NamedTuple

from cycloidlib.geometry.drive import Drive
from cycloidlib.mechanics.capacity import Rating
from cycloidlib.reducer.cycle import loaded_cycle
from cycloidlib.reducer.machine import Duty, Friction, Machine
from cycloidlib.reducer.measured.drives import UNKNOWNS, chosen
from cycloidlib.reducer.rating import rate
from cycloidlib.reducer.rv.cranks import Cranks
from cycloidlib.reducer.sizes import Reducer

_RATED, _ANGLES = 784, 23


class RVPrediction(NamedTuple):
    """The result of :func:`rv_80e`."""

    #: The twist that each spring adds for a further N·m, at three quarters of 784 N·m, in radians.
    compliance: dict[str, float]
    #: For a moment.
    peak: Rating
    #: For the catalogue's 6000 hours at 15 rpm of the output.
    lasting: Rating


def rv_80e(firmness: float | Mapping[str, float] = 0.5) -> RVPrediction:
    """What the model says of its teeth, discs, cranks and their bearings. The rest is rigid.

    :param firmness: as for :func:`built_drive`.
    """
    machine = rv_80e_machine(firmness)
    return RVPrediction(
        loaded_cycle(machine, 0.75 * _RATED, _ANGLES).compliance,
        *(rate(machine, _ANGLES, guess=_RATED, peak=peak) for peak in (True, False)),
    )


def rv_80e_machine(firmness: float | Mapping[str, float] = 0.5) -> Machine:
    """That reducer itself, for its catalogue's 6000 hours at 15 rpm of the output."""
    value = chosen(UNKNOWNS["rv-80e"], firmness)
    radius = value["pin radius"]
    drive = Drive(40, 39, 81.5 - radius, radius, 1.5, equidistant=value["clearance"])
    cranks = Cranks(3, 10, 38, 1.75, value["crank bore"], needle_diameter=value["needles"])
    reducer = Reducer(drive, disc_count=2, thickness=12, cranks=cranks)
    return Machine(reducer, friction=Friction(0.05), duty=Duty(life=6000))
