"""What each part of a candidate can carry, by formulas that are quick enough to try thousands.

They only have to rank candidates: the full model corrects each part's estimate, and has the last
word. Torques are in N·m, by the parts' names in :func:`~cycloidlib.reducer.margins`.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from cycloidlib.design.synthesis.candidates import RACE_TABLE, Candidates, Choices, bearing_limits
from cycloidlib.design.synthesis.clearances import HERTZ_LOGARITHM
from cycloidlib.geometry.trochoid import trace
from cycloidlib.mechanics.endurance import contact_limit, cyclic_limit, steady_limit
from cycloidlib.mechanics.materials import Material, hertz_contact
from cycloidlib.mechanics.webs import web_stress
from cycloidlib.reducer import MATERIALS, Friction, stock
from cycloidlib.reducer.caged.choice import THINNEST
from cycloidlib.reducer.caged.plan import RUNNING, Plan
from cycloidlib.reducer.caged.structure import coupling_pressure
from cycloidlib.reducer.fasteners import DOWEL_LENGTHS, shortest_dowel

_STEEL = MATERIALS["steel"]
_PHASES = (np.arange(4)[:, None, None] + 0.5) / 4
_SHAFT_SAFETY = 1.6  # on the force, where there is room for it
# What the full model usually gives, over these formulas. Starting there saves trials.
_USUAL_TRUST = dict.fromkeys(("ring_contact", "output_contact", "webs", "output_pin_bending"), 0.7)
_USUAL_TRUST |= {"shaft_bearing": 0.85, "ring_pin_seats": 0.7, "screws": 0.5}
_SLACKS = np.linspace(0, 1, 21)


@dataclass(frozen=True)
class QuickModel:
    """For candidates, and for the wish's lasting torque or its peak."""

    candidates: Candidates
    choices: Choices

    @cached_property
    def plan(self) -> Plan:
        return self.candidates.plan(self.choices)

    @cached_property
    def efficiency(self) -> Any:
        plan, (ring, output), pins = self.plan, self._rubbing, self.candidates.wish.ratio + 1
        loss = (
            ring * (plan.circle - plan.pin) / self._arm
            + output * pins * plan.throw / plan.output_circle
        )
        bearing = Friction().bearing * self._bearing_force * plan.cam.outside / 2 * pins
        return 1 / (1 + np.abs(4 / math.pi * loss + bearing))

    def backlash(self, clearances: tuple[float, float]) -> Any:
        """In arcmin, at its largest: with no pin at the longest lever."""
        plan = self.plan
        holes = clearances[1] / plan.output_circle / np.cos(math.pi / plan.output_pins)
        between = np.cos(
            math.pi / (self.candidates.wish.ratio + 1) / np.sqrt(1 - self.choices.curtate_ratio**2)
        )
        teeth = 2 * clearances[0] / self._arm / np.maximum(between, 0.3)
        return 60 * np.degrees(
            teeth + holes + self.candidates.play(self.choices) * self._bearing_force
        )

    @cached_property
    def grams(self) -> Any:
        plan, around, disc = self.plan, self._around.density, self._disc.density
        main = np.interp(plan.main.outside, *_main_masses())
        rim = (plan.outer_radius**2 - plan.opening**2) * plan.stack
        ends = (plan.outer_radius**2 - plan.main.lip**2) * (plan.length - plan.stack - plan.floor)
        plates = plan.outer_radius**2 * plan.floor + plan.main.bore**2 * plan.plate / 2
        discs = ((plan.circle - plan.pin) ** 2 - plan.cam.outside**2 / 4) * plan.stack
        pins = plan.output_pins * plan.output_diameter**2 / 4 * plan.output_length
        if plan.style in ("dowels", "rollers"):
            pins = pins + (self.candidates.wish.ratio + 1) * plan.pin**2 * plan.stack
        pins = pins + plan.bolts * plan.bolt.thread**2 * plan.bolt_length / 3
        crank = plan.cam.bore**2 / 4 * plan.stack * (around if plan.plastic else _STEEL.density)
        made = around * (rim + ends + plates) + disc * discs + _STEEL.density * pins + crank
        small = plan.discs * plan.cam_rows * RACE_TABLE[5, self.choices.cam]
        return 1e-6 * math.pi * made + 2 * main + small + 2 * RACE_TABLE[5, self.choices.shaft]

    @property
    def has_special_pins(self) -> Any:
        """Whether the ring's dowels are of no standard length. Thick ones are made only long."""
        plan, length = self.plan, np.round(self.plan.ring_pin_length, 6)
        listed = np.isin(length, DOWEL_LENGTHS) & (length <= 100)
        is_special = ~listed | (length < shortest_dowel(plan.ring_core))
        return is_special & (plan.style in ("dowels", "rollers"))

    def with_shafts(self) -> Choices:
        """The slimmest ball bearing that fits and carries the wish, or else the strongest."""
        plan, wish = self.plan, self.candidates.wish
        thickest = 2 * np.minimum(plan.washer - plan.wall, plan.cam.bore / 2 - plan.throw)
        widest = self._widest_shaft_bearing
        if plan.has_tail and plan.motor:
            thickest = np.minimum(thickest, _thickest_tail(plan))
        bore, outside, width = RACE_TABLE[:3, : len(stock.CATALOGUE)]
        usable = np.flatnonzero((bore >= plan.least_journal) & (bore <= thickest.max()))
        usable = usable[np.argsort(width[usable] + outside[usable] / 100)]
        best, reserve = np.full(thickest.shape, np.argmax(bore >= plan.least_journal)), 0 * thickest
        reach = plan.stack + 2 * plan.recess
        for n in usable:
            carries = [
                self._on_shaft(n, reach + width[n], peak) / x for peak, x in wish.torques.items()
            ]
            # A journal under a third of the lobe would bend too much.
            own = np.minimum(
                np.min(carries, axis=0), _SHAFT_SAFETY * np.minimum(3 * bore[n] / plan.cam.bore, 1)
            )
            better = (own > reserve) & (bore[n] <= thickest) & (outside[n] <= widest)
            best, reserve = np.where(better, n, best), np.where(better, own, reserve)
        return self.choices._replace(shaft=best)

    def torques(self, peak: bool) -> dict[str, Any]:
        plan, turns, ratio = self.plan, self.candidates.turns(peak), self.candidates.wish.ratio
        crank = self._around if plan.plastic else _STEEL
        in_crank, in_housing = (steady_limit(x, turns).value for x in (crank, self._around))
        on_lobe = self._bearing_force / self._driving / plan.discs  # for each N·mm
        on_input = 1 / (ratio * self.efficiency)
        span = plan.stack + 2 * plan.recess + plan.shaft.width
        bending = on_lobe * self._on_journal(span) * (span - plan.stack + plan.thickness) / 2
        section = 0.1 * (plan.shaft.bore**4 - (2 * plan.bore_reach) ** 4) / plan.shaft.bore
        dowels = 8 / math.pi * (on_lobe + on_input / plan.joint_radius)
        dowels /= plan.joint_dowel * plan.joint_length * plan.joint_dowels / 4
        threads = plan.output_pins * plan.load_radius * plan.load.thread**2
        found = {
            **self._of_ring(turns),
            **self._of_output(turns),
            "bearing": plan.cam_rows * bearing_limits(turns)[self.choices.cam] / on_lobe,
            "shaft_bearing": 1000 * self._on_shaft(self.choices.shaft, span, peak),
            "shaft": in_crank * np.abs(section) / np.hypot(bending, 0.87 * on_input),
            "cam": in_crank * plan.cam.bore * plan.lobe * math.pi / 4 / on_lobe,
            **{part: x / on_input for part, x in self._coupling(in_crank, turns).items()},
            "crank_joint": np.where(plan.is_split, in_crank / dowels, 1e12),
            "screws": threads * min(2 * in_housing, 200),
        }
        return {
            part: np.broadcast_to(x * _USUAL_TRUST.get(part, 1) / 1000, on_lobe.shape)
            for part, x in found.items()
            if part not in self.candidates.unlike
        }

    def left_as_made(self, peak: bool) -> Any:
        """The share of the teeth's torque that is left when one pin stands proud of the others."""
        turns, proud = self.candidates.turns(peak), self.candidates.wish.made_by.place
        return self._of_ring(turns, proud)["ring_contact"] / self._of_ring(turns)["ring_contact"]

    @property
    def _disc(self) -> Material:
        return MATERIALS[self.candidates.wish.made_by.material]

    @property
    def _around(self) -> Material:
        return MATERIALS[self.candidates.wish.made_by.around]

    @cached_property
    def _widest_shaft_bearing(self) -> Any:
        plan = self.plan
        return 2 * (
            np.minimum(
                plan.output_circle - plan.station,
                plan.load_radius - plan.thread_hole(plan.load) / 2,
            )
            - plan.wall
        )

    @cached_property
    def _arm(self) -> Any:
        return self.plan.throw * self.candidates.wish.ratio

    @cached_property
    def _rubbing(self) -> tuple[Any, Any]:
        plan, friction = self.plan, self.candidates.wish.made_by.friction
        return friction * plan.ring_core / (
            2 * plan.pin
        ), friction * plan.output_core / plan.output_diameter

    @cached_property
    def _driving(self) -> Any:
        """While the crank drives, friction makes the ring pins push harder."""
        return np.maximum(1 - self._rubbing[0] / self.choices.curtate_ratio, 0.1)

    @cached_property
    def _bearing_force(self) -> Any:
        """For each N·mm, with the ring pins' radial push taken as K₁/2."""
        radial = (
            4 / (math.pi * self.plan.output_circle) - self.choices.curtate_ratio / 2 / self._arm
        )
        return np.hypot(1 / self._arm, radial)

    def _coupling(self, pressure: float, turns: float | None) -> dict[str, Any]:
        """The input torque that the motor's shaft bears, and its hole in the crank, in N·mm."""
        motor = self.plan.motor
        if not (motor and motor.shaft_diameter):
            return {}
        section = 0.11 * (motor.shaft_diameter**4 - self.plan.hollow**4) / motor.shaft_diameter
        twisted = steady_limit(MATERIALS["mild_steel"], turns).value * section
        return {"motor_shaft": twisted, "coupling": pressure / coupling_pressure(self.plan)}

    def _on_journal(self, span: Any) -> Any:
        """A shaft bearing's force over a lobe's. The discs are taken to share a little unevenly."""
        plan = self.plan
        couple = (plan.thickness + plan.gap) * (0, 1, math.sqrt(3))[plan.discs - 1] / span
        return np.hypot(couple, 0.5 if plan.discs == 1 else 0.15)

    def _on_shaft(self, place: Any, span: Any, peak: bool) -> Any:
        force = self._bearing_force / self._driving / self.plan.discs * self._on_journal(span)
        return bearing_limits(self.candidates.turns(peak))[place] / force / 1000

    def _of_ring(self, turns: float | None, proud: float = 0.0) -> dict[str, Any]:
        """Worked out once for each ring and thickness, which many candidates share."""
        plan, wish = self.plan, self.candidates.wish
        key = (
            plan.circle
            + 1e3 * plan.throw * math.pi
            + 1e3 * plan.thickness * math.e
            + 1e2 * plan.pin * plan.ring_core**0.5
        )
        _, first, back = np.unique(key, return_index=True, return_inverse=True)
        circle, throw, radius, width, core, height = (
            x[first]
            for x in (plan.circle, plan.throw, plan.pin, plan.thickness, plan.ring_core, plan.stack)
        )
        pins, k1 = wish.ratio + 1, throw * (wish.ratio + 1) / circle
        angle = 2 * math.pi / pins * (np.arange(pins // 2)[:, None] + _PHASES)
        path = trace(circle, throw, pins / wish.ratio, angle)
        lever = throw * wish.ratio * np.sin(angle) / np.sqrt(1 + k1**2 - 2 * k1 * np.cos(angle))
        relative = radius * np.maximum(1 - radius * path.spin / path.speed, 1e-3)
        pin = _STEEL if plan.style in ("dowels", "rollers") else self._around
        contact, give = self._contact(pin, relative, width, turns, self._rubbing[0].mean())
        seat = steady_limit(self._around, turns).value
        give = give + 1 / (self._around.youngs_modulus * width)
        limits = {"ring_contact": contact / (1 + k1 * proud / (contact * give))}
        if plan.style == "rollers":
            give = give + height**3 / (3 * _STEEL.youngs_modulus * core**4)
            limits["ring_pin_bending"] = cyclic_limit(pin, turns).value * core**3 / (2 * height)
            limits["ring_pin_seats"] = seat * core * plan.ring_seat[first] / 3
        elif plan.style == "dowels":
            limits["ring_pin_seats"] = seat * core * width * math.pi / 4
        else:
            limits["ring_pin_bending"] = cyclic_limit(pin, turns).value * core * width / 3
        gap, share = self.candidates.clearances[0], plan.discs * self._driving
        return {part: share * _carried(lever, gap, x, give)[back] for part, x in limits.items()}

    def _of_output(self, turns: float | None) -> dict[str, Any]:
        plan, around = self.plan, self._around
        hole, pin, core, width = (
            self.candidates.hole(self.choices),
            plan.output_diameter,
            plan.output_core,
            plan.thickness,
        )
        relative = hole * pin / 2 / (hole - pin)
        contact, give = self._contact(_STEEL, relative, width, turns, self._rubbing[1].mean())
        give = (
            give
            + 3 / (self._disc.youngs_modulus * width)
            + 2 / (around.youngs_modulus * plan.output_seat)
        )
        give = give + plan.stack**3 / (6 * _STEEL.youngs_modulus * core**4)
        walls = (
            plan.output_circle - (hole + plan.cam.outside) / 2,
            plan.circle - plan.pin - plan.throw - plan.output_circle - hole / 2,
            2 * plan.output_circle * np.sin(math.pi / plan.output_pins) - hole,
        )
        web = web_stress(hole, *(np.maximum(x, plan.wall) for x in walls))
        # A pin bends in a deep seat, so only the part near its mouth bears.
        stiffer = (_STEEL.youngs_modulus / around.youngs_modulus) ** 0.25
        bearing_depth = np.minimum(plan.output_seat, stiffer * core / 2)
        limits = {
            "output_contact": contact,
            "webs": width * cyclic_limit(self._disc, turns).value / web,
            "output_pin_bending": cyclic_limit(_STEEL, turns).value * core**3 / (1.6 * plan.stack),
            "output_pin_seats": steady_limit(around, turns).value
            * core
            * bearing_depth
            / (2 + 0.6 * plan.stack / plan.output_seat),
        }
        gap, table = self.candidates.clearances[1] / 2, _pins_at_work()
        found = {}
        for part, force in limits.items():
            slack = np.round(gap / (gap + force * give) * (len(_SLACKS) - 1)).astype(int)
            at_work = table[plan.output_pins.astype(int), slack]
            found[part] = plan.discs * force * plan.output_circle * at_work
        return found

    def _contact(
        self, pin: Material, relative_radius: Any, width: Any, turns: float | None, friction: float
    ) -> tuple[Any, Any]:
        """The force at which a contact reaches its limit, and its approach for each N."""
        squared = hertz_contact(1, self._disc, pin).stress(np.ones(()), np.ones(())) ** 2  # E*/π
        limit = min(contact_limit(x, friction, turns).value for x in (self._disc, pin))
        give = HERTZ_LOGARITHM / (math.pi**2 * squared * width)
        return limit**2 * relative_radius * width / squared, give


def _thickest_tail(plan: Plan) -> float:
    """That passes the motor's pilot, and leaves a wall inside the motor's screws."""
    assert plan.motor
    if plan.motor.pilot_diameter:
        return plan.motor.pilot_diameter - 2 * RUNNING
    head = float(plan.motor_screw[0].counterbore)
    return plan.motor.bolt_circle_diameter - head - 2 * plan.wall - 4 * RUNNING


def _carried(lever: Any, gap: float, most: Any, give: Any) -> Any:
    """The torque in N·mm when a pin reaches its limit, at the worst phase."""
    lever = np.maximum(lever, 1e-9)
    twist = ((gap + most * give) / lever).min(axis=1, keepdims=True)
    return (np.maximum(twist * lever - gap, 0) / give * lever).sum(axis=1).min(axis=0)


@cache
def _pins_at_work() -> Any:
    """The torque over the worst pin's force and radius, by the pins' count and by their slack."""
    table, slack = np.ones((37, len(_SLACKS))), np.minimum(_SLACKS, 0.999)
    for count in range(3, len(table)):
        angle = np.minimum(2 * math.pi / count * (np.arange(18)[:, None] + _PHASES), math.pi)
        table[count] = _carried(np.sin(angle), 1, 1, (1 - slack) / np.maximum(slack, 1e-3))
    return table


@cache
def _main_masses() -> Any:
    return np.transpose([(x.outside, stock.grams(x.race)) for x in THINNEST])
