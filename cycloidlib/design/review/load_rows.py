"""The figures of a design under its load, as rows for people: a name, a value and a remark."""

import math
from typing import Any

import numpy as np

from cycloidlib.design.review.checks import describe_shares, rounded_down

Row = tuple[str, str, str]
#: What the springs and the places of friction are called.
WORDS = {
    "ring_contacts": "teeth",
    "output_contacts": "holes",
    "output_pin_bending": "output pins",
    "ring_pin_bending": "ring pins",
    "bearing": "eccentric bearings",
    "shaft": "shaft and cam",
    "shaft_bearing": "shaft bearings",
}
_OF_SECOND_RING = {
    "output_contacts": "second stage's teeth",
    "output_pin_bending": "second ring's pins",
    "output_pins": "second ring's pins",
}
_MANY = 100  # a margin beyond which the number says nothing more


def describe_figures(figures: dict[str, Any]) -> list[Row]:
    """The figures for people: a name, a value and a remark for each."""
    return [
        *_as_made(figures["as_made"]),
        *describe_forces(figures),
        *describe_margins(figures),
        *describe_service(figures),
    ]


def describe_margins(figures: dict[str, Any], most: int | None = None) -> list[Row]:
    """Those for a moment, and then those for the life, each with its weakest part first."""
    peak, lasting = figures["peak_margins"][:most], figures["margins"][:most]
    return _margins("Peak margin", peak) + _margins("Margin", lasting)


def describe_service(figures: dict[str, Any]) -> list[Row]:
    """The stiffness, the accuracy and the losses."""
    return [*_twist(figures), *describe_idling(figures), *_running(figures)]


def describe_idling(figures: dict[str, Any]) -> list[Row]:
    """The drag, and any preload."""
    rows = [
        ("Preload", f"{_plain(figures['preload_force'])} N", "on a ring pin, without a load"),
        ("Drag", f"{_plain(figures['drag_torque'], 2)} N m", "on the input, without a load"),
    ]
    return rows if figures["preload_force"] else rows[1:]


def describe_circulation(power: float) -> list[Row]:
    """Nothing, unless it is a compound drive's."""
    remark = "the output's power passes through each mesh, which is why so much is lost"
    return [("Circulating power", f"{_plain(power, 3)} times", remark)] * math.isfinite(power)


def describe_lost_motion(figures: dict[str, Any]) -> Row:
    """With its sources."""
    sources = describe_shares(figures["lost_motion_shares_arcmin"])
    remark = f"within 3 % of the torque; from {sources}"
    return "Lost motion", f"{figures['lost_motion_arcmin']:.2f} arcmin", remark


def _as_made(found: dict[str, Any] | None) -> list[Row]:
    if not found:
        return []
    if found["torque_capacity"] is None:
        return [("Ratings as made", "unknown", found["limit"])]
    remark = "of one assembly, with its pins and holes scattered within [tolerances]"
    return [
        (f"{name} rating as made", f"{rounded_down(found[key])} N m", remark)
        for name, key in [("Lasting", "torque_capacity"), ("Peak", "peak_torque_capacity")]
    ]


def describe_forces(figures: dict[str, Any]) -> list[Row]:
    """On the pins and the bearings."""
    bearing, has_pins = figures["bearing_force"], "output_contact" in figures["stress"]
    rows = [("Ring pin force", f"{_plain(figures['ring_pin_force'])} N", "at its peak")]
    is_compound, of_cranks = figures["kind"] == "compound", figures["kind"] == "rv"
    if has_pins:
        name = "Second ring's pin force" if is_compound else "Output pin force"
        rows.append((name, f"{_plain(figures['output_pin_force'])} N", "at its peak"))
    remark = f"on average, and up to {_plain(bearing['peak'])}"
    remark += "; the file has no [output], which would add to it" * (not (has_pins or of_cranks))
    remark += "; on the worst of the cranks' bearings" * of_cranks
    remark += "; the two below, added as vectors" * is_compound
    rows.append(("Bearing force", f"{_plain(bearing['mean'])} N", remark))
    for each in figures["bearings"]:
        if remark := _describe_bearing(each) or "at its peak" * is_compound:
            rows.append((f"Bearing: {each['place']}", f"{_plain(each['force'])} N", remark))
    if len(shares := figures["disc_shares"]) > 1:
        rows.append(("Discs' shares", " : ".join(f"{100 * x:.0f}" for x in shares), "in %"))
    return rows


def _margins(name: str, judged: list[dict[str, Any]]) -> list[Row]:
    return [
        (
            f"{name}: {each['part'].replace('_', ' ')}",
            f"over {_MANY}" if each["factor"] > _MANY else f"{each['factor']:.2f}",
            f"{each['what']}, {_plain(each['demand'], 3)} of "
            f"{_plain(each['limit'], 3)} {each['unit']}"
            f" for {each['failure']}{' (assumed)' * each['assumed']}",
        )
        for each in judged
    ]


def _twist(figures: dict[str, Any]) -> list[Row]:
    shares = dict(sorted(figures["compliance_shares"].items(), key=lambda each: -each[1]))
    rows = [
        (
            "Stiffness",
            f"{_plain(figures['stiffness_nm_per_arcmin'])} N m/arcmin",
            f"the twist is in: {_shares(shares, WORDS | _words_for(figures))}",
        ),
        describe_lost_motion(figures),
        ("Transmission error", f"{figures['transmission_error_arcmin']:.3f} arcmin", "under load"),
    ]
    for key, each in figures["measured"].items():
        name, _, unit = key.replace("nm_per_", "N m/").partition("_")
        remark = f"the model gives {_plain(each['model'])}"
        rows.append((f"Measured {name}", f"{_plain(each['built'])} {unit}", remark))
    return rows


def _running(figures: dict[str, Any]) -> list[Row]:
    factor, table = figures["locking_factor"], figures["efficiency_map"]
    locking = f"it would lock at {factor:.1f} times this friction" if math.isfinite(factor) else ""
    lost = _shares(figures["losses"], {"bearing": "bearings"} | _words_for(figures))
    rows = [("Efficiency", f"{100 * figures['efficiency']:.1f} %", f"lost in: {lost or 'nothing'}")]
    rows += describe_circulation(figures["circulating_power"])
    speeds = ", ".join(_plain(each, 3) for each in table["input_speeds"])
    for torque, row in zip(table["torques"], table["efficiencies"], strict=True):
        values = ", ".join(f"{100 * each:.0f}" for each in row)
        rows.append((f"Efficiency at {_plain(torque, 3)} N m", f"{values} %", f"at {speeds} rpm"))
    rows.append(("Input torque", f"{_plain(figures['input_torque'])} N m", "on average"))
    back = "Driven backward", f"{100 * figures['backdrive_efficiency']:.1f} %"
    if figures["self_locking"]:
        return [*rows, (*back, "it LOCKS itself")]
    starting = f"{_plain(figures['backdrive_torque'], 2)} N m"
    return [*rows, (*back, locking), ("Back-driving torque", starting, "starts the free input")]


def _words_for(figures: dict[str, Any]) -> dict[str, str]:
    """A compound drive's second ring stands where the output pins do."""
    return _OF_SECOND_RING if figures["kind"] == "compound" else {}


def _describe_bearing(bearing: dict[str, Any]) -> str:
    """All that is known of it, which may be nothing."""
    name, hours, turns = bearing["name"], bearing["life_hours"], bearing["life_turns"]
    parts = [f"on each of {bearing['count']} x {name or 'yours'}" if bearing["count"] > 1 else name]
    if math.isfinite(bearing["static_rating"]):
        parts.append(f"{_plain(bearing['static_rating'])} N is allowed")
    if math.isfinite(hours):
        parts.append(f"rated life {_plain(hours, 2)} hours")
    elif math.isfinite(turns):
        parts.append(f"rated life {turns:.2g} input turns")
    return "; ".join(filter(None, parts))


def _shares(shares: dict[str, float], words: dict[str, str]) -> str:
    named = ((words.get(name, name.replace("_", " ")), x) for name, x in shares.items())
    return ", ".join(f"{name} {100 * x:.1f} %" for name, x in named if x >= 0.0005)


def _plain(value: float, digits: int = 4) -> str:
    """Without an exponent."""
    return np.format_float_positional(value, digits, unique=False, fractional=False, trim="-")
