"""A design under its load, as figures for programs."""

import math
from dataclasses import astuple
from typing import Any

import numpy as np

from cycloidlib.design.file.model import Design
from cycloidlib.design.review.as_made import rate_as_made
from cycloidlib.design.review.checks import backlash_shares
from cycloidlib.design.review.preload import idle_figures, just_touching
from cycloidlib.geometry.errors import DesignError
from cycloidlib.mechanics.bearings import loaded_bearings
from cycloidlib.mechanics.capacity import load_cases
from cycloidlib.mechanics.margins import weakest_first
from cycloidlib.reducer import (
    LoadedCycle,
    Margin,
    Play,
    Reducer,
    balance,
    efficiency_map,
    loaded_cycle,
    locking_factor,
    margins,
    output_play,
)
from cycloidlib.reducer.cycle import cycle_angles
from cycloidlib.reducer.description import describe

_ARCMIN = 60 * math.degrees(1)
_STRESSES = ("ring_contact", "output_contact", "output_pin_bending", "ring_pin_bending")
_TORQUES, _SPEEDS = np.array([0.1, 0.25, 0.5, 1]), np.array([0.1, 1, 4])  # times the file's


def load_figures(design: Design, cycle: LoadedCycle) -> dict[str, Any]:
    """What ``cycloidlib load --json`` adds to the rating. What does not exist is NaN."""
    machine, life = cycle.machine, cycle.bearing_life
    driving, compliance = margins(machine, cycle.driving), sum(cycle.compliance.values())
    speed = machine.input_speed if design.reducer.cranks else design.input_speed
    turns_an_hour, moment = 60 * (speed or math.nan), 1000 * design.tilting_moment
    return {
        "kind": _kind(design.reducer),
        "ring_pin_force": cycle.ring_pin_force,
        "output_pin_force": cycle.output_pin_force,
        "bearing_force": {"mean": cycle.bearing_force.mean(), "peak": cycle.bearing_force.max()},
        "bearing_life_turns": life,
        "bearing_life_hours": life / turns_an_hour,
        "bearings": [
            {
                "place": each.support.place,
                "name": each.support.race.name,
                "count": each.support.side_by_side,
                "force": float(each.force.max()),
                "static_rating": each.support.race.static_rating,
                "dynamic_rating": each.support.race.dynamic_rating,
                "life_turns": each.life,
                "life_hours": each.life / turns_an_hour,
            }
            for each in loaded_bearings(describe(machine), cycle.driving, moment)
        ],
        "stress": {
            x.part: {"peak": x.demand, "limit": x.limit} for x in driving if x.part in _STRESSES
        },
        "margins": _listed(_at(cycle, cycle.torque) or driving),
        "peak_margins": _listed(_at(cycle, design.peak_torque, peak=True)),
        "as_made": rate_as_made(design),
        "corner_contact": bool(cycle.driving.on_corner.any()),
        "disc_shares": cycle.driving.disc_share.mean(axis=0).tolist(),
        "stiffness_nm_per_arcmin": cycle.stiffness / _ARCMIN,
        "compliance_shares": {name: x / compliance for name, x in cycle.compliance.items()},
        "lost_motion_arcmin": cycle.lost_motion * _ARCMIN,
        "lost_motion_shares_arcmin": _lost_motion_shares(cycle),
        "transmission_error_arcmin": cycle.transmission_error * _ARCMIN,
        **_running(cycle),
        "measured": _beside_the_model(design, cycle),
    }


def _kind(reducer: Reducer) -> str:
    return "rv" if reducer.cranks else "compound" if reducer.second_stage else "single"


def _lost_motion_shares(cycle: LoadedCycle) -> dict[str, float]:
    """The mean backlash by its sources, and the deflection that makes up the rest."""
    machine = just_touching(cycle.machine)
    play = output_play(machine, cycle_angles(machine, 16))
    shares = backlash_shares(Play(*np.mean(astuple(play), axis=1)), machine.reducer)
    return shares | {"deflection": cycle.lost_motion * _ARCMIN - sum(shares.values())}


def _listed(judged: list[Margin]) -> list[dict[str, Any]]:
    return [each._asdict() | {"factor": each.factor} for each in judged]


def _at(cycle: LoadedCycle, torque: float | None, peak: bool = False) -> list[Margin]:
    """The worst of both directions, driving and driven, as for a rating."""
    machine = cycle.machine
    if not torque:
        return []
    cases = [(sign * torque, motion) for sign, motion, _ in load_cases(machine.is_symmetric)]
    try:
        found = [balance(machine, x, cycle.crank_angles, y, elastic=False) for x, y in cases]
    except DesignError:  # far over the rating, which a warning says
        return []
    return weakest_first(x for each in found for x in margins(machine, each, peak=peak))


def _running(cycle: LoadedCycle) -> dict[str, Any]:
    machine, idle, starting = cycle.machine, idle_figures(cycle.machine), cycle.backdrive_torque
    if idle["preload_drag"]:
        # A preload's friction hardly grows with the torque, so it is a drag and cannot lock.
        eased = just_touching(machine)
        returned = 1 - balance(eased, cycle.torque, cycle.crank_angles, -1).loss.sum(axis=-1).mean()
        starting = loaded_cycle(eased, cycle.torque).backdrive_torque
        starting += abs(machine.ratio) * idle["preload_drag"] / max(returned, 1e-9)
    torques, speeds = cycle.torque * _TORQUES, machine.input_speed * _SPEEDS
    return idle | {
        "efficiency": cycle.efficiency,
        "losses": cycle.losses,
        "input_torque": cycle.input_torque,
        "efficiency_map": {
            "torques": torques.tolist(),
            "input_speeds": speeds.tolist(),
            "efficiencies": efficiency_map(machine, torques, speeds).tolist(),
        },
        "backdrive_efficiency": cycle.backdrive_efficiency,
        "backdrive_torque": starting,
        "self_locking": math.isinf(starting),
        "locking_factor": _locking_factor(cycle),
        "circulating_power": circulating_power(machine.reducer),
    }


def circulating_power(reducer: Reducer) -> float:
    """What a compound drive's second mesh passes as the crank sees it, over the output's power."""
    return abs(reducer.ratio - 1) if reducer.second_stage else math.nan


def _beside_the_model(design: Design, cycle: LoadedCycle) -> dict[str, dict[str, float]]:
    measured, found = design.measured, {}
    if measured.stiffness is not None:
        both = measured.stiffness / _ARCMIN, cycle.stiffness / _ARCMIN
        found["stiffness_nm_per_arcmin"] = dict(zip(("built", "model"), both, strict=True))
    if measured.backlash is not None:
        play = output_play(just_touching(cycle.machine), cycle.crank_angles).backlash.mean()
        found["backlash_arcmin"] = {"built": measured.backlash * _ARCMIN, "model": play * _ARCMIN}
    return found


def _locking_factor(cycle: LoadedCycle) -> float:
    try:
        return locking_factor(just_touching(cycle.machine), cycle.torque)
    except DesignError:  # that is a rougher machine than the file's, so the rest still holds
        return math.nan
