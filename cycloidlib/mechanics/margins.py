"""How near a mechanism's contacts, pins and bearings are to their limits."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cycloidlib.mechanics.bearings import LoadedBearing, loaded_bearings
from cycloidlib.mechanics.endurance import Limit, contact_limit, cyclic_limit, steady_limit
from cycloidlib.mechanics.forces import Balance
from cycloidlib.mechanics.members import shell_stress
from cycloidlib.mechanics.model import Mechanism, Teeth

_BEARINGS = {
    "bearing": "the eccentric bearing",
    "shaft_bearing": "a bearing of the shaft",
    "main_bearing": "the main bearing",
    "ring_rollers": "a ring roller",
    "output_rollers": "an output roller",
}


class Margin(NamedTuple):
    """One part's load beside its limit."""

    #: A key such as ``"ring_contact"``.
    part: str
    #: What is compared, in words.
    what: str
    #: That quantity, in ``unit``.
    demand: float
    #: The most that it may be.
    limit: float
    #: What happens beyond the limit, in words.
    failure: str
    #: Whether the limit rests on an assumption of ours, and not on a source.
    assumed: bool
    #: ``"MPa"`` or ``"N"``.
    unit: str = "MPa"

    @property
    def factor(self) -> float:
        """How many times its force the part would bear. With clearance, torque is not as force."""
        ratio = self.limit / self.demand if self.demand else math.inf
        return ratio**2 if self.part.endswith("_contact") else ratio

    def __str__(self) -> str:
        return f"{self.what}, {float(f'{self.limit:.3g}'):g} {self.unit} for {self.failure}"


def margin(part: str, what: str, demand: float, limit: Limit, unit: str = "MPa") -> Margin:
    return Margin(part, what, float(demand), float(limit.value), *limit[1:], unit)


def weakest_first(judged: Iterable[Margin]) -> list[Margin]:
    """The worst of each kind of part."""
    worst: dict[str, Margin] = {}
    for each in sorted(judged, key=lambda each: each.factor):
        worst.setdefault(each.part, each)
    return list(worst.values())


def of_mechanism(
    mechanism: Mechanism, found: Balance, turns: float | None, tilting_moment: float = 0.0
) -> Iterator[Margin]:
    """For a moment, or for some turns of the input."""
    # A contact is loaded about once in each turn of the machine's angle.
    cycles = turns and turns / abs(mechanism.input.speed - mechanism.held.speed)
    for n, pins in enumerate(mechanism.pin_sets):
        name, both = pins.name, (pins.against[0].material, pins.material)
        on_teeth = "on the second stage's teeth" if n else "on the teeth"
        yield margin(
            f"{name}_contact",
            "contact pressure " + (on_teeth if isinstance(pins.shape, Teeth) else "in the holes"),
            found.flank_stress[..., mechanism.slices[name]].max(),
            min(contact_limit(each, pins.rubbing, cycles) for each in both),
        )
        force = found.force[..., mechanism.slices[name]].max()
        for material in both:
            if stress := force * shell_stress(material, pins.width):
                limit = cyclic_limit(material, cycles)
                yield margin("shell", "bending of the print's shell over its infill", stress, limit)
        bending, pressure = (found.pin_stress[..., n, each].max() for each in (0, 1))
        if bending:
            limit = cyclic_limit(pins.material, cycles)
            yield margin(f"{name}_pin_bending", f"bending of the {name} pins", bending, limit)
        if pins.seats and pressure:
            limit = steady_limit(pins.seats[1].material, cycles)
            yield margin(
                f"{name}_pin_seats", f"pressure in the {name} pins' seats", pressure, limit
            )
    for bearing in loaded_bearings(mechanism, found, tilting_moment):
        yield from _of_bearing(bearing, turns)


def _of_bearing(bearing: LoadedBearing, turns: float | None) -> Iterator[Margin]:
    race, kind = bearing.support.race, bearing.support.kind
    what, assumed = f"the force on {_BEARINGS.get(kind, 'a bearing')}", race.element is not None
    if math.isfinite(race.static_rating):
        limit = Limit(race.static_rating, "its static rating", assumed)
        yield margin(kind, what, bearing.force.max(), limit, "N")
    if turns and math.isfinite(race.dynamic_rating):
        most = race.dynamic_rating * (1e6 / (turns * bearing.turns)) ** (1 / race.life_exponent)
        yield margin(kind, what, bearing.equivalent_force, Limit(most, "its life", assumed), "N")
