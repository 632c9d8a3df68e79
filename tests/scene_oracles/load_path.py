"""The scenes of the load path: its springs, its life, and the built drives."""

from dataclasses import replace

import numpy as np
import pytest

from cycloidlib import Drive
from cycloidlib.mechanics.beams import pin_beam
from cycloidlib.mechanics.endurance import first_yield_pressure
from cycloidlib.mechanics.members import Seat
from cycloidlib.reducer import (
    MATERIALS,
    Duty,
    Housing,
    Machine,
    OutputPins,
    Reducer,
    efficiency_map,
    loaded_cycle,
    rate,
    stock,
)
from cycloidlib.reducer.description import describe
from cycloidlib.reducer.measured import built_drive, rv_80e
from machines import STIFF
from scene_oracles.reducer import shown_force

PETG = MATERIALS["petg"]


def gearbox(material=PETG, clearance=0.0, flat=0.0):
    drive = Drive(21, 20, 34, 2.5, 1.2, equidistant=clearance)
    reducer = Reducer(drive, bore_diameter=21, output=OutputPins(6, 5, 20, 2 * clearance))
    return Machine(reducer, disc=material, housing=Housing(shaft_flat=flat))


def light_load(drawn, speed, torque):
    machine = gearbox(clearance=0.03)
    machine = replace(machine, bearing=replace(machine.bearing, stiffness=2e4))
    expected = 100 * efficiency_map(machine, torque, speed).item()
    assert shown_force(drawn, "efficiency is") == pytest.approx(expected, abs=1)


def rocking_pin(drawn, depth, arm):
    pins = describe(gearbox()).pin_sets[1]
    pins = replace(
        pins, span=5.5 + arm, width=1e-3, material=STIFF, seats=(None, Seat(depth, PETG))
    )
    expected = 1e5 * pin_beam(pins).give[0]
    assert shown_force(drawn, "deflects by") == pytest.approx(expected, rel=0.01, abs=1)


def loaded_balls(drawn, force):
    coefficient, exponent = stock.CATALOGUE["6702"].race.law
    expected = 1000 * coefficient * force**exponent
    assert shown_force(drawn, "shift by") == pytest.approx(expected, rel=0.03)


def shares_of_twist(drawn, build, infill):
    plastic = replace(PETG, infill=infill / 100)
    disc, frame = [(plastic,) * 2, (plastic, MATERIALS["aluminium"]), (MATERIALS["steel"],) * 2][
        build
    ]
    cycle = loaded_cycle(replace(gearbox(disc), housing_material=frame), 2)
    assert shown_force(drawn, "stiffness is") == pytest.approx(cycle.stiffness, rel=0.02)


def under_the_contact(drawn, pressure):
    assert shown_force(drawn, "reaches") == pytest.approx(
        pressure / first_yield_pressure(0), abs=0.01
    )
    assert bool(drawn.limit) == (pressure > first_yield_pressure(0) + 1e-9)


def torque_for_a_life(drawn, made, decades):
    machine = [gearbox(PETG, 0.1, 0.5), gearbox(MATERIALS["steel"], 0.01, 0.5)][made]
    expected = rate(replace(machine, duty=Duty(life=10**decades)), 23).torque
    assert shown_force(drawn, "carries") == pytest.approx(expected, rel=0.08)


def duty_cycle(drawn, burst, share):
    machine = gearbox(MATERIALS["steel"], 0.01)
    lives = np.array([loaded_cycle(machine, x, 7).bearing_life for x in (burst, 4)]) / (60 * 300)
    expected = 1 / np.sum(np.array([share, 100 - share]) / 100 / lives)
    assert shown_force(drawn, "bearings last") == pytest.approx(expected, rel=0.15)


def twist_of_four(drawn, drive, firmness):
    name = ["onyx", "pc-cf", "roozing", None][drive]
    springs = (
        loaded_cycle(built_drive(name, firmness), 8, 7) if name else rv_80e(firmness)
    ).compliance
    contacts = (springs["ring_contacts"] + springs["output_contacts"]) / sum(springs.values())
    assert shown_force(drawn, "contacts hold") == pytest.approx(100 * contacts, abs=1.5)


def lever_and_dial(drawn, mass):
    """The chapter's invented readings lie on the picture's lines."""
    torque = shown_force(drawn, "torque is")
    assert torque == pytest.approx(mass * 9.81 * 0.2, abs=0.006)
    expected = np.polyval(np.polyfit([0.3, 0.6, 0.9], [1.40, 1.60, 1.79], 1), abs(mass))
    assert abs(shown_force(drawn, "dial reads")) == pytest.approx(expected, abs=0.03)
