"""The commands and their arguments."""

import argparse
import math
import re
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from cycloidlib.cli.check import check as run_check
from cycloidlib.cli.clearance import clearance as run_clearance
from cycloidlib.cli.equations import equations as run_equations
from cycloidlib.cli.export import USUAL_TOLERANCE
from cycloidlib.cli.export import export as run_export
from cycloidlib.cli.init import init as run_init
from cycloidlib.cli.load import load as run_load
from cycloidlib.cli.montecarlo import montecarlo as run_montecarlo
from cycloidlib.cli.report import report as run_report
from cycloidlib.cli.size import size as run_size
from cycloidlib.design import PROCESSES
from cycloidlib.design.equations import PROGRAMS
from cycloidlib.design.file.keys import KEYS, standard_word
from cycloidlib.design.file.quantities import (
    ARCMINUTES,
    COUNT,
    DEGREES,
    HOURS,
    LENGTHS,
    NEWTON_METRES,
    RPM,
    Unit,
    UnreadableError,
    mend_number,
)
from cycloidlib.design.synthesis.wish import ROLLERS
from cycloidlib.geometry.errors import DesignError
from cycloidlib.reducer import MATERIALS, MOTORS, Duty, Motor
from cycloidlib.reducer.gearbox import GEARBOX_PARTS
from cycloidlib.reducer.layout import HOUSING_STYLES
from cycloidlib.reducer.machine import USUAL_OUTPUT_SPEED
from cycloidlib.reducer.motors import motor_of
from cycloidlib.reducer.sizes import PART_NAMES

MOST_SAMPLES = 10_000_000
MOST_ANGLES = 3600
_DEFAULT = "default: %(default)s"
_UNITS = {"HOURS": HOURS, "RPM": RPM, "MM": LENGTHS["mm"], "NM": NEWTON_METRES, "DEG": DEGREES}
_UNITS["ARCMIN"] = ARCMINUTES


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # The shell makes two words of '3 in', and just dropping the second would give 3 mm.
        if re.match("unrecognized arguments: [^-]", message):
            message += (
                ". If that is part of a number, convert it: lengths are in mm, torques in N m "
                "and angles in degrees, with no unit or space"
            )
        super().error(message)


def build_parser() -> argparse.ArgumentParser:
    """The commands and their arguments."""
    parser = _Parser(
        prog="cycloidlib", description="Size, check, analyse and export a cycloid drive."
    )
    parser.add_argument("--version", action="version", version=version("cycloidlib"))
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[argparse.Namespace], None], summary: str) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(run.__name__, help=summary, description=summary)
        sub.set_defaults(run=run)
        if run not in (run_init, run_size):
            sub.add_argument("file", type=Path, metavar="FILE", help="the design file")
        return sub

    init = command(run_init, "write a commented example design file")
    init.add_argument(
        "file", type=Path, nargs="?", default=Path("drive.toml"), metavar="FILE", help=_DEFAULT
    )
    size = command(run_size, "turn a specification into a design file for a whole gearbox")
    _add_wish(size)
    check = command(run_check, "give the backlash, strength, margins and walls of a design")
    clearance = command(run_clearance, "give the backlash and every pin's gap")
    load = command(
        run_load, "give the forces, stiffness, efficiency, ratings and each part's margin"
    )
    montecarlo = command(run_montecarlo, "assemble many drives within the tolerances")
    for flag, letter, low, high, default, meaning in [
        ("--samples", "N", 1, MOST_SAMPLES, 10_000, "assemblies"),
        ("--seed", "S", 0, 2**53, 0, "of the random numbers"),
    ]:
        montecarlo.add_argument(
            flag,
            type=_whole(low, high),
            default=default,
            metavar=letter,
            help=f"{meaning}; {_DEFAULT}",
        )
    montecarlo.add_argument(
        "--angles",
        type=_whole(1, MOST_ANGLES),
        metavar="M",
        help="measure each at only this many crank angles; default: search its whole period",
    )
    export = command(run_export, "write a part as DXF, SVG, CSV, STL, 3MF or STEP, or a kit")
    export.add_argument(
        "--part",
        type=standard_word,
        choices=(*PART_NAMES, *GEARBOX_PARTS, "all"),
        default="disc",
        help=f"all is the whole kit, as a .zip file; {_DEFAULT}",
    )
    export.add_argument(
        "--tolerance",
        type=_number("MM"),
        default=USUAL_TOLERANCE,
        metavar="MM",
        help=f"of the curves; {_DEFAULT}, and 0.01 for a kit's STL files",
    )
    export.add_argument("--spline", action="store_true", help="in a DXF, splines for polylines")
    equations = command(run_equations, "print the flank for a CAD program's equation-driven curve")
    equations.add_argument(
        "--for", dest="program", type=standard_word, choices=PROGRAMS, help="default: all three"
    )
    report = command(run_report, "write everything as one HTML page")
    for sub in (clearance, export):
        sub.add_argument(
            "--crank-angle", type=_number("DEG"), default=0.0, metavar="DEG", help=_DEFAULT
        )
    for sub in (check, clearance, load, montecarlo):
        sub.add_argument("--json", action="store_true", help="print JSON instead of a table")
    for sub in (size, export, report):
        sub.add_argument(
            "-o", "--output", type=Path, required=True, metavar="OUT", help="the file to write"
        )
    return parser


def _add_wish(size: argparse.ArgumentParser) -> None:
    size.set_defaults(json=False)
    meaning = "for N:1; a sign is ignored, and the result says which way the output turns"
    size.add_argument("--ratio", type=_ratio, required=True, metavar="N", help=meaning)
    for flag, letters, required, meaning in [
        ("--outer-diameter", "MM", True, "the most that the housing may measure"),
        ("--torque", "NM", False, "lasting, on the output, in N m; give this or a peak, or both"),
        ("--peak-torque", "NM", False, "for a moment, in N m"),
        ("--backlash", "ARCMIN", False, "the most at the output; default: what the process needs"),
        ("--length", "MM", False, "the most from the motor's face to the flange's"),
        ("--pin-diameter", "MM", False, "of the ring pins; default: the best stock dowel"),
        ("--edge-error", "MM", False, "how far an edge strays; default: the process's"),
        ("--place-error", "MM", False, "how far a feature strays; default: the process's"),
    ]:
        size.add_argument(
            flag, type=_number(letters), required=required, metavar=letters, help=meaning
        )
    for flag, letters, default, meaning in [
        ("--life", "HOURS", Duty.life, "that the lasting torque is for"),
        ("--speed", "RPM", USUAL_OUTPUT_SPEED, "of the output, during that life"),
    ]:
        size.add_argument(
            flag,
            type=_number(letters),
            default=default,
            metavar=letters,
            help=f"{meaning}; {_DEFAULT}",
        )
    size.add_argument(
        "--process", type=standard_word, choices=PROCESSES, default="fdm", help=_DEFAULT
    )
    for flag, parts in [("--material", "discs"), ("--housing-material", "housing and carrier")]:
        meaning = f"of the {parts}; default: the process's"
        size.add_argument(flag, type=standard_word, choices=MATERIALS, help=meaning)
    size.add_argument(
        "--motor",
        type=_motor,
        help=f"{', '.join(MOTORS)}, or the keys of [motor] as in bolt_circle_diameter=32,bolts=4",
    )
    size.add_argument(
        "--hollow",
        type=_number("MM"),
        nargs="?",
        const=True,
        metavar="MM",
        help="a hole along the axis; without a size, a twelfth of the outer diameter",
    )
    size.add_argument(
        "--rollers",
        type=standard_word,
        choices=ROLLERS,
        nargs="?",
        const="both",
        help="the pins that wear rollers; without a word, both sets",
    )
    size.add_argument(
        "--style", type=standard_word, choices=HOUSING_STYLES, default="dowels", help=_DEFAULT
    )
    size.add_argument("--discs", type=_whole(1, 3), default=2, metavar="N", help=_DEFAULT)
    meaning = f"2 is a compound drive, for ratios up to 1000; {_DEFAULT}"
    size.add_argument("--stages", type=_whole(1, 2), default=1, metavar="N", help=meaning)
    size.add_argument("--seed", type=_whole(0, 2**53), default=0, metavar="S", help=_DEFAULT)


def _motor(text: str) -> Motor:
    """A name, sizes, or a name with some of its sizes changed."""
    given: dict[str, Any] = {}
    for item in filter(str.strip, text.split(",")):
        key, is_size, value = (word.strip() for word in item.partition("="))
        key, name = standard_word(key), standard_word(value if is_size else key)
        if (key == "name" or not is_size) and name in MOTORS:
            given["name"] = name
        elif is_size and key in KEYS["motor"][1:]:
            given[key] = _finite(value, COUNT if key == "bolts" else LENGTHS["mm"])
        else:
            raise argparse.ArgumentTypeError(
                f"{item!r} is no motor's name ({', '.join(MOTORS)}), and no size such as bolts=4. "
                f"The sizes are {', '.join(KEYS['motor'][1:])}"
            )
    try:
        return motor_of(**given)
    except DesignError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _ratio(text: str) -> float:
    return abs(_finite(text.removesuffix(":1"), COUNT))


def _number(letters: str) -> Callable[[str], float]:
    """A number in the unit that the help gives it by these letters."""
    return lambda text: _finite(text, _UNITS[letters])


def _finite(text: str, unit: Unit) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    try:
        advice = mend_number(text, unit, "this option").advice()
    except UnreadableError as error:
        advice = str(error)
    raise argparse.ArgumentTypeError(f"{text!r} is no finite number as it stands: {advice}")


def _whole(low: int, high: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        number = _finite(text, COUNT)
        if not (number.is_integer() and low <= number <= high):
            raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high:,}")
        return int(number)

    return convert
