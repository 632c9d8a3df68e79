"""The figures that a designer looks at first."""

import math
import re
from dataclasses import astuple, replace
from decimal import ROUND_DOWN, Context
from typing import Any

import numpy as np

from cycloidlib.design.file.model import Design
from cycloidlib.design.review.preload import (
    designed_gaps,
    just_touching,
    preload_of,
    require_assembly,
)
from cycloidlib.design.review.warnings import CORNERS, lost_share, overloads, warnings
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError
from cycloidlib.geometry.plane import to_complex
from cycloidlib.meshing.factors import Errors
from cycloidlib.meshing.study import tolerance_study
from cycloidlib.reducer import OutputErrors, Play, Rating, Reducer, output_play, output_study, rate
from cycloidlib.reducer.cycle import cycle_angles
from cycloidlib.reducer.inertia import masses
from cycloidlib.reducer.rating import PEAK_GUESS

Ratings = tuple[Rating | None, Rating | None]


def check_design(design: Design, *, ratings: Ratings = (None, None)) -> dict[str, Any]:
    """What ``cycloidlib check --json`` prints. A disc that overlaps its pins raises DesignError.

    Lengths are in mm, and a limit that does not exist is infinite.

    :param ratings: its lasting and its peak rating, if they are known already.
    """
    require_assembly(design)
    drive = design.drive
    flanks = (piece for piece in drive.half_tooth.pieces if piece.curve is not drive.tip)
    phase = np.hstack([np.linspace(piece.start, piece.stop, 2001) for piece in flanks])
    # The disc's point moves square to its radius, and the pin pushes along the normal.
    to_radius = np.angle(
        to_complex(drive.flank.normal(phase)) / to_complex(drive.flank.point(phase))
    )
    pressure = np.degrees(np.arccos(np.abs(np.sin(to_radius))))
    hollow = -float(drive.flank.curvature(phase).min()) if drive.is_trochoidal else _hollow(drive)
    ratio = design.ratio
    backlash = 60 * math.degrees(designed_backlash(drive))
    jams = jams_with_errors(design)
    return {
        **_output_backlash(design),
        "output_jams_with_errors": jams,
        **check_load(design, jams, ratings),
        "reduction_ratio": ratio,
        "direction": "same" if ratio > 0 else "opposite",
        "curtate_ratio": drive.curtate_ratio,
        "contact_ratio": drive.contact_ratio,
        "pressure_angle_deg": {"least": float(pressure.min()), "mean": float(pressure.mean())},
        "root_radius": drive.root_radius,
        "tip_radius": drive.tip_radius,
        "undercut_limit": drive.undercut_limit,
        "undercut_margin": drive.undercut_limit - drive.pin_radius,
        "pin_overlap_margin": drive.pin_overlap_limit - drive.pin_radius,
        "largest_cutter_diameter": 2 / hollow if hollow > 0 else math.inf,
        "backlash_arcmin": backlash,
        "jams_with_errors": jams and design.errors != Errors() and _jams(drive, design.errors),
        "preload": preload_of(drive),
        "lost_flank": lost_share(drive),
        "hole_diameter": design.reducer.hole_diameter,
        "walls": design.reducer.walls,
        "second_stage": _second_stage(design.reducer.second_stage),
        "crank_circle_radius": design.reducer.cranks and design.reducer.cranks.circle_radius,
        "outer_diameter": design.housing and design.gearbox.outer_diameter,
        "length": design.housing and design.gearbox.length,
        **_masses(design),
    }


def _second_stage(drive: Drive | None) -> dict[str, float] | None:
    if not drive:
        return None
    return {
        "curtate_ratio": drive.curtate_ratio,
        "undercut_margin": drive.undercut_limit - drive.pin_radius,
        "pin_overlap_margin": drive.pin_overlap_limit - drive.pin_radius,
    }


def _masses(design: Design) -> dict[str, float | None]:
    found = masses(design.machine) if design.housing else None
    return {
        "mass_kg": found.mass if found else None,
        "input_inertia_kg_m2": found.input_inertia if found else None,
    }


def check_load(design: Design, jams: bool, ratings: Ratings = (None, None)) -> dict[str, Any]:
    """The file's torques beside the design's ratings. What is unknown is None.

    :param jams: the result of :func:`jams_with_errors`, which is slow to find.
    """
    machine, guess = design.machine, None
    found: dict[str, Any] = {"torque": design.torque, "peak_torque": design.peak_torque}
    for kind, known in zip(("", "peak_"), ratings, strict=True):
        try:
            if jams:
                raise DesignError(
                    "The file's [errors] jam the reducer, so it has no rating: add clearance."
                )
            results: Any = astuple(known or rate(machine, guess=guess, peak=bool(kind)))
            guess = PEAK_GUESS * results[0]
        except DesignError as error:  # the rest of a check is still of use
            results = None, None, str(error)
        keys = (f"{kind}{key}" for key in ("torque_capacity", "limited_by", "limit"))
        found |= dict(zip(keys, results, strict=True))
    lasting, peak = found["torque_capacity"], found["peak_torque_capacity"]
    if lasting and peak is not None and peak < lasting:  # a sharp tip can be met at just one torque
        found |= {key: found[f"peak_{key}"] for key in ("torque_capacity", "limited_by", "limit")}
        lasting = peak
    return found | {
        "life_hours": machine.duty.life,
        "input_speed": machine.input_speed,
        "overloaded": None if lasting is None else bool(overloads(design, lasting, peak)),
        "warnings": warnings(design, lasting, peak),
    }


def jams_with_errors(design: Design) -> bool:
    """Whether the file's fixed errors jam the whole reducer anywhere in its period.

    With a preload they only change its force.
    """
    errors = design.errors, design.output_errors
    if errors == (Errors(), OutputErrors()) or preload_of(design.drive):
        return False
    return bool(output_study(design.machine, *errors, 1, progress=False).output.jammed[0])


def coupling_of(reducer: Reducer | None) -> str:
    """What adds its backlash to that of the teeth and the bearings."""
    if reducer and reducer.cranks:
        return "gears"
    return "second_ring" if reducer and reducer.second_stage else "holes"


def backlash_shares(play: Play, reducer: Reducer | None = None) -> dict[str, float]:
    """Where the backlash at one position comes from, in arcmin."""
    parts = {
        "teeth": play.from_teeth,
        coupling_of(reducer): play.from_holes,
        "bearing": play.from_bearing,
    }
    return {name: 60 * math.degrees(part) for name, part in parts.items()}


def describe_shares(shares: dict[str, float]) -> str:
    """The same for people."""
    return ", ".join(f"{name.replace('_', ' ')} {share:z.2f}" for name, share in shares.items())


def typeset(text: object) -> str:
    """Put a terminal's plain units as a page has them.

    >>> typeset("2 N m/arcmin, 3 arcmin, 5 x 32 mm")
    '2 N·m/arcmin, 3′, 5 × 32 mm'
    """
    signs = {" arcmin": "′", " deg": "°", "N m": "N·m", " x ": " × ", "K1": "K₁", "g cm2": "g·cm²"}
    signs |= {"g mm2": "g·mm²", "g mm": "g·mm", "N mm": "N·mm"}
    return re.sub(rf"(?:{'|'.join(signs)})(?![a-z])", lambda found: signs[found[0]], str(text))


def describe_load(checks: dict[str, Any]) -> list[tuple[str, str, str]]:
    """The rows of :func:`check_load` for people."""
    duty = f"for {checks['life_hours']:g} h at {checks['input_speed']:.4g} rpm of the input"
    cornered = set(checks.get("warnings", ())) & set(CORNERS.values())
    rows = []
    for kind, name, asked, use in [
        ("", "Lasting rating", "Torque", duty),
        ("peak_", "Peak rating", "Peak torque", "for a moment"),
    ]:
        torque, capacity, limit = (checks[kind + x] for x in ("torque", "torque_capacity", "limit"))
        if capacity is None:
            rows.append((name, "unknown", limit))
            continue
        remark = f"{use}; limited by {limit}"
        remark = f"NOT VALID, since a corner is loaded; otherwise {remark}" if cornered else remark
        rows.append((name, f"{rounded_down(capacity)} N m", remark))
        if torque:
            share = (
                f"{100 * abs(torque) / capacity:,.0f} % of its rating"
                if capacity
                else "no torque is left"
            )
            rows.append(
                (asked, f"{torque:g} N m", "OVERLOADED: " * (abs(torque) > capacity) + share)
            )
    return rows


def designed_backlash(drive: Drive) -> float:
    """The largest backlash without errors. An overlap that is no preload is refused."""
    preload_of(drive)
    return float(np.nan_to_num(designed_gaps(drive).backlash).max())


def describe_checks(checks: dict[str, Any]) -> list[tuple[str, str, str]]:
    """The checks for people: a name, a value and a remark for each."""
    pressure, backlash = checks["pressure_angle_deg"], checks["backlash_arcmin"]
    way = "with" if checks["direction"] == "same" else "against"
    play = "without errors" if backlash > 1e-3 else "none: a real disc would jam; add clearance"
    if checks["preload"]:
        play = f"none: the teeth are preloaded by {checks['preload']:.3g} mm"
    if checks["jams_with_errors"]:
        play += "; JAMS with the file's [errors]"
    sharing = "pins on a flank; with clearance, fewer carry load"
    if checks["contact_ratio"] < 1:
        sharing = "below 1: at times no pin is on a flank; leave more of the tooth"
    # Where no pin can undercut the tooth, the limit is the pin that leaves no disc at all.
    vanishes = checks["undercut_margin"] >= checks["root_radius"] - 1e-9
    undercut = math.inf if vanishes else checks["undercut_margin"]
    shares = describe_shares(checks["output_backlash_shares_arcmin"])
    at_output = f"at its largest, without errors; from {shares}"
    if checks["output_jams_with_errors"]:
        at_output += "; JAMS with the file's [errors]"
    rows = [
        ("Backlash at the output", f"{checks['output_backlash_arcmin']:.2f} arcmin", at_output),
        *describe_load(checks),
        ("Ratio", f"{abs(checks['reduction_ratio']):.6g}:1", f"the output turns {way} the input"),
        ("Curtate ratio K1", f"{checks['curtate_ratio']:.3f}", _judge(checks["curtate_ratio"])),
        ("Contact ratio", f"{checks['contact_ratio']:.2f}", sharing),
        (
            "Pressure angle",
            f"{pressure['least']:.1f} deg",
            f"at best; {pressure['mean']:.1f} on average",
        ),
        ("Root radius", _length(checks["root_radius"]), "the outline's smallest"),
        ("Tip radius", _length(checks["tip_radius"]), "the outline's largest"),
        ("Margin to undercut", _length(undercut), "of pin radius"),
        ("Margin to pin overlap", _length(checks["pin_overlap_margin"]), "of pin radius"),
        (
            "Largest cutter",
            _length(checks["largest_cutter_diameter"]),
            "diameter that fits a tooth space",
        ),
        ("Backlash of one disc", f"{backlash:.2f} arcmin", play),
    ]
    if second := checks.get("second_stage"):
        margins = map(_length, (second["undercut_margin"], second["pin_overlap_margin"]))
        remark = "its pins' radius has {} to undercut, and {} to overlap".format(*margins)
        rows.append(("Second stage's K1", f"{second['curtate_ratio']:.3f}", remark))
    if circle := checks.get("crank_circle_radius"):
        rows.append(("Cranks' circle", _length(circle), "radius, which the spur gears set"))
    if checks["lost_flank"]:
        rows.append(
            ("Lost flank", f"{100 * checks['lost_flank']:.1f} %", "of a contact's time, trimmed")
        )
    if checks["outer_diameter"]:
        rows.append(
            (
                "Housing",
                _length(checks["outer_diameter"]),
                f"across, and {checks['length']:.1f} mm long",
            )
        )
    if checks.get("mass_kg"):
        inertia = (
            f"its inertia at the input is {three_digits(1e7 * checks['input_inertia_kg_m2'])} g cm2"
        )
        rows.append(
            ("Mass", f"{three_digits(checks['mass_kg'])} kg", f"without a motor; {inertia}")
        )
    if checks["hole_diameter"]:
        rows.append(("Output holes", _length(checks["hole_diameter"]), "diameter"))
    walls = checks["walls"].items()
    return rows + [(f"Wall, {name.replace('_', ' ')}", _length(wall), "") for name, wall in walls]


def _output_backlash(design: Design) -> dict[str, Any]:
    """The largest over a cycle without errors, and where it comes from."""
    perfect = replace(just_touching(design.machine), errors=Errors(), output_errors=OutputErrors())
    play = output_play(perfect, cycle_angles(perfect))
    widest = Play(*(each[np.argmax(play.backlash)] for each in astuple(play)))
    return {
        "output_backlash_arcmin": 60 * math.degrees(widest.backlash),
        "output_backlash_shares_arcmin": backlash_shares(widest, design.reducer),
    }


def three_digits(value: float) -> str:
    """A number rounded to three digits, without an exponent up to a million."""
    return f"{float(f'{value:.3g}'):g}"


def rounded_down(capacity: float) -> str:
    """The same, but never more than the number, so that what is printed can be asked for.

    >>> rounded_down(1.1096), rounded_down(2000), rounded_down(0)
    ('1.1', '2000', '0')
    """
    return f"{float(Context(3, ROUND_DOWN).create_decimal(repr(float(capacity)))):g}"


def _hollow(drive: Drive) -> float:
    """The curvature of the largest cutter that comes within a micrometre of a whole outline."""
    points, normals = (each[::8, None] for each in drive.half_tooth.rows[2:4])
    offsets = np.append(points, -np.conj(points)) - points
    bends = 2 * (offsets * np.conj(normals)).real / (np.abs(offsets) ** 2 + 1e-12)
    # Of the largest circle that touches at each point, and enters the material nowhere.
    bend = bends.max(axis=1, keepdims=True, initial=1 / drive.pin_circle_radius)
    reaches = np.abs(points + normals / bend - points.T) < 1 / bend + 1e-3
    return float(np.where(reaches, bend, np.inf).min(axis=0).max())


def _jams(drive: Drive, errors: Errors) -> bool:
    return bool(tolerance_study(drive, errors, samples=1, progress=False).jammed[0])


def _length(value: float) -> str:
    return f"{value:.3f} mm" if math.isfinite(value) else "no limit"


def _judge(curtate_ratio: float) -> str:
    if curtate_ratio < 0.4:
        return "shallow teeth: short moment arms, high pin forces"
    if curtate_ratio <= 0.85:
        return "a good balance of moment arm and smoothness"
    return "deep teeth: sharp shoulders, close to looping at 1"
