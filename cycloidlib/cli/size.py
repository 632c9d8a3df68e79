"""``cycloidlib size``: from a wish to a design file."""

import zlib
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from cycloidlib.cad.atomic import atomic_path
from cycloidlib.cli.printing import print_result
from cycloidlib.cli.usage import UsageError
from cycloidlib.design import PROCESSES, Wish, check_design
from cycloidlib.design import size as find_sizes
from cycloidlib.design.file.text import LARGEST_FILE
from cycloidlib.design.review.checks import describe_checks
from cycloidlib.design.review.datasheet import describe_play, describe_price
from cycloidlib.geometry.errors import DesignError

_SHOWN = (
    "Backlash at the output",
    "Peak rating",
    "Lasting rating",
    "Torque",
    "Peak torque",
    "Ratio",
    "Housing",
    "Mass",
)
_OVERHUNG = (
    "there is no room to hold the output pins at both ends, so it is longer and takes no motor"
)
_SCATTERED = "with its pins and holes scattered by those errors, "
_LOAD = "; 'cycloidlib load' gives the figures"
_AS_MADE = {
    True: ("holds", _SCATTERED + "it still carries the torque"),
    False: (
        "FALLS SHORT",
        f"{_SCATTERED}a proud pin is overloaded{_LOAD}. It needs a smaller --place-error, or a "
        "larger diameter",
    ),
    None: ("NOT COUNTED", f"{_SCATTERED}the teeth may dent at a sixth of the rating{_LOAD}"),
}


def size(call: Namespace) -> None:
    if call.output.exists() and not _is_untouched(call.output):
        raise UsageError(f"{call.output} exists already, and is left alone. Choose another name.")
    given = {"edge": call.edge_error, "place": call.place_error, "material": call.material}
    given["housing_material"] = call.housing_material
    changes = {key: value for key, value in given.items() if value is not None}
    try:
        process = replace(PROCESSES[call.process], **changes) if changes else call.process
        wish = Wish(
            call.ratio,
            call.outer_diameter,
            call.torque,
            process,
            call.pin_diameter,
            call.discs,
            call.style,
            peak_torque=call.peak_torque,
            life=call.life,
            speed=call.speed,
            backlash=call.backlash,
            length=call.length,
            motor=call.motor,
            hollow=max(round(call.outer_diameter / 12), 1) if call.hollow is True else call.hollow,
            rollers=call.rollers,
            stages=call.stages,
        )
    except DesignError as error:
        raise UsageError(str(error)) from None
    found = find_sizes(wish, call.seed)
    checks = check_design(found.design, ratings=(found.rating, found.peak_rating))
    with atomic_path(call.output) as draft:
        draft.write_bytes(found.text.encode() + _seal(found.text.encode()))
    made = wish.made_by
    rows = [row for row in describe_checks(checks) if row[0] in _SHOWN]
    if (output := found.design.reducer.output) and output.support == "one_end":
        rows.append(("Construction", "overhung", _OVERHUNG))
    materials = " in ".join(dict.fromkeys((made.material, made.around))).replace("_", " ")
    errors = f"edges within {made.edge:g} mm, and places within {made.place:g} mm"
    rows.append(("Assumed", materials, errors))
    rows.append(
        ("Teeth's clearance", f"{found.design.drive.equidistant:g} mm", found.clearance_rule)
    )
    rows += describe_play(found.design)
    if wish.stages == 2:
        rows += describe_price(found.design, max(wish.torques.values()))
    rows.append(("As made", *_AS_MADE[found.holds_as_made]))
    if motor := wish.driven_by:
        square = f", a square of {motor.bolt_circle_diameter / 2**0.5:.3g} mm" * (motor.bolts == 4)
        screws = f"{motor.bolts} x M{motor.bolt_diameter:g} on {motor.bolt_circle_diameter:g} mm"
        rows.append(("Motor", motor.name or "your own", screws + square))
    rows += [
        ("Buy", f"{count} x {what}", f"{sizes} ({place})")
        for count, what, sizes, place in found.design.gearbox.bought
    ]
    print_result(call, checks, rows)
    print(f"\nWrote {call.output}. Next:")
    print(f"  cycloidlib report {call.output} -o report.html")
    print(f"  cycloidlib export {call.output} --part all -o kit.zip")


def _seal(data: bytes) -> bytes:
    return f"\n# Until you edit it, 'size' may replace this file: {zlib.crc32(data):08x}\n".encode()


def _is_untouched(path: Path) -> bool:
    """Whether replacing a file would lose nobody's work."""
    if not path.is_file() or path.stat().st_size > LARGEST_FILE:
        return False
    data = path.read_bytes()
    body = data[: -len(_seal(b""))]
    return not data or data == body + _seal(body)
