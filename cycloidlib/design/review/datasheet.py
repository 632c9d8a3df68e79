"""The figures that a catalogue would give for a design, on one page."""

import math
from dataclasses import replace
from typing import Any

from cycloidlib.design.file.model import Design
from cycloidlib.design.review.checks import (
    check_design,
    describe_checks,
    describe_load,
    rounded_down,
    three_digits,
)
from cycloidlib.design.review.load_rows import describe_circulation, describe_lost_motion
from cycloidlib.design.review.loading import circulating_power, load_figures
from cycloidlib.design.review.preload import just_touching
from cycloidlib.geometry.errors import DesignError
from cycloidlib.meshing import Errors
from cycloidlib.reducer import (
    Machine,
    OutputErrors,
    balance,
    loaded_cycle,
    margins,
    masses,
    output_play,
)
from cycloidlib.reducer.cycle import cycle_angles

_SOME_PLAY = 0.01  # mm
Row = tuple[str, str, str]


def working_torque(design: Design, checks: dict[str, Any]) -> float | None:
    """That at which a design is shown: the file's lasting one, or else its rating, in N·m."""
    return design.torque or float(rounded_down(checks["torque_capacity"] or 0)) or None


def working_load(design: Design, checks: dict[str, Any]) -> tuple[dict[str, Any] | None, str]:
    """The figures of ``cycloidlib load`` at that torque, or else why there are none."""
    if checks["output_jams_with_errors"]:
        return None, "The file's errors jam the reducer."
    if not (torque := working_torque(design, checks)):
        return None, ""
    try:
        return load_figures(design, loaded_cycle(design.machine, torque)), ""
    except DesignError as error:
        return None, str(error)


def datasheet(design: Design, checks: dict[str, Any], load: dict[str, Any] | None) -> list[Row]:
    """A name, a value and its conditions for each line.

    :param checks: from :func:`check_design`.
    :param load: the figures of ``cycloidlib load`` at the working torque, if there are any.
    """
    backlash = f"{three_digits(checks['output_backlash_arcmin'])} arcmin"
    rows = [
        *(row for row in describe_checks(checks) if row[0] == "Ratio"),
        *(row for row in describe_load(checks) if row[0].endswith("rating")),
        ("Life", f"{checks['life_hours']:g} h", "at the lasting rating, without wear and heat"),
        *(_as_made(design, load["as_made"]) if load and load["as_made"] else []),
        ("Backlash", backlash, "at the output, as it is drawn"),
        *describe_play(design),
        *(_precision(load) if load and design.reducer.cranks else []),
        *(_running(working_torque(design, checks), checks, load) if load else []),
    ]
    return rows + _of_gearbox(design, checks) if design.housing else rows


def whole_datasheet(design: Design) -> list[Row]:
    """The same from the design alone, with its warnings."""
    checks = check_design(design)
    load, _ = working_load(design, checks)
    return datasheet(design, checks, load) + [("Warning", "", x) for x in checks["warnings"]]


def describe_play(design: Design) -> list[Row]:
    """What play in the eccentric bearings would add to the backlash, if the file has none."""
    if (
        design.bearing.play
        or not (design.housing or design.reducer.cranks)
        or design.drive.eccentricity <= _SOME_PLAY
    ):
        return []
    perfect = replace(just_touching(design.machine), errors=Errors(), output_errors=OutputErrors())
    loose = replace(perfect, bearing=replace(perfect.bearing, play=_SOME_PLAY))
    added = 60 * math.degrees(output_play(loose, cycle_angles(loose, 8)).from_bearing.max())
    remark = f"for each {_SOME_PLAY:g} mm of play in the eccentric bearings, which is not counted"
    return [("Further backlash", f"{added:.2g} arcmin", remark)]


def describe_price(design: Design, torque: float) -> list[Row]:
    """What a compound drive's ratio costs, at a torque in N·m."""
    cycle = loaded_cycle(design.machine, torque, 16)
    motor = f"at {torque:g} N m, for which the motor gives {three_digits(cycle.input_torque)} N m"
    motor += "; a stronger motor can break it, so limit its current"
    back = f"{100 * cycle.backdrive_efficiency:.0f} %", "efficient"
    return [
        *describe_circulation(circulating_power(design.reducer)),
        ("Efficiency", f"{100 * cycle.efficiency:.0f} %", motor),
        (
            "Driven backward",
            *(("no", "it LOCKS itself") if math.isinf(cycle.backdrive_torque) else back),
        ),
    ]


def tilting_capacity(machine: Machine) -> tuple[float, str]:
    """The moment that the output bears briefly without any torque, in N·m, and what limits it."""
    tilted = replace(machine, duty=replace(machine.duty, tilting_moment=1e3))
    slight = 1e-5 * machine.drive.disc_pitch_radius
    found = balance(tilted, slight, cycle_angles(machine, 4), 0, elastic=False)
    weakest = margins(tilted, found, peak=True)[0]
    return 1e3 * weakest.factor, weakest.what


def _as_made(design: Design, made: dict[str, Any]) -> list[Row]:
    if made["torque_capacity"] is None:
        return [("Ratings as made", "unknown", made["limit"])]
    both = " and ".join(rounded_down(made[f"{kind}torque_capacity"]) for kind in ("", "peak_"))
    remark = (
        "lasting and peak, for one assembly with its pins and holes scattered by the tolerances"
    )
    remark += "; plastic may bed in and do better" * design.materials[0].is_plastic
    return [("Ratings as made", f"{both} N m", remark)]


def _precision(load: dict[str, Any]) -> list[Row]:
    return [
        describe_lost_motion(load),
        (
            "Transmission error",
            f"{load['transmission_error_arcmin']:.3f} arcmin",
            "under load, with the file's fixed errors",
        ),
    ]


def _running(torque: float | None, checks: dict[str, Any], load: dict[str, Any]) -> list[Row]:
    at, back = f"at {torque:g} N m", ("none", "it locks itself")
    if not load["self_locking"]:
        returned = f"{100 * load['backdrive_efficiency']:.0f} % efficient backward {at}"
        back = (
            f"{three_digits(load['backdrive_torque'])} N m",
            f"to start it, at the least; {returned}",
        )
    stiffness, speed = (
        three_digits(load["stiffness_nm_per_arcmin"]),
        f"{checks['input_speed']:.4g} rpm",
    )
    motor = f"the motor gives {three_digits(load['input_torque'])} N m"
    return [
        ("Stiffness", f"{stiffness} N m/arcmin", at),
        ("Efficiency", f"{100 * load['efficiency']:.0f} %", f"{at} and {speed}; {motor}"),
        ("Back-driving torque", *back),
        *describe_circulation(load["circulating_power"]),
    ]


def _of_gearbox(design: Design, checks: dict[str, Any]) -> list[Row]:
    found = masses(design.machine)
    rows = []
    if checks["torque_capacity"] and not checks["preload"]:
        moment, limit = tilting_capacity(design.machine)
        remark = f"briefly, and without a torque; limited by {limit}"
        rows.append(("Tilting moment", f"{rounded_down(moment)} N m", remark))
    solid = "" if any(x.infill < 1 for x in design.materials) else ", with every part solid"
    return [
        *rows,
        (
            "Size",
            f"{checks['outer_diameter']:.4g} x {checks['length']:.4g} mm",
            "diameter and length",
        ),
        ("Mass", f"{three_digits(found.mass)} kg", f"without the motor{solid}"),
        ("Inertia", f"{three_digits(1e7 * found.input_inertia)} g cm2", "at the input"),
        (
            "Unbalance",
            f"{found.unbalance:.1f} g mm",
            f"with a couple of {three_digits(found.couple)} g mm2",
        ),
    ]
