"""Inches and diameters: a file may use them, and its messages then do too."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from cycloidlib.design.file.quantities import LENGTHS, UnreadableError, read_number, typed_unit
from cycloidlib.geometry.errors import Fault, Key, Length
from cycloidlib.meshing.factors import ANGLES

MILLIMETRES = {"mm": 1.0, "in": 25.4}
#: For each section, the diameters that may stand for a radius.
DIAMETERS = {
    "drive": {"pin_diameter": "pin_radius", "pin_circle_diameter": "pin_circle_radius"},
    "second_stage": {"pin_diameter": "pin_radius", "pin_circle_diameter": "pin_circle_radius"},
    "output": {"circle_diameter": "circle_radius"},
}
_LENGTHS = ("radius", "diameter", "clearance", "thickness", "bore", "width", "flat", "wall", "gap")
_LENGTHS_TOO = ("eccentricity", "equidistant", "shift", "rounding", "play", "relief", "shell")
_LENGTHS_OF_MAKING = ("length", "depth", "kerf", "fit", "module")
_KEYS_IN_FILES = {"tip_rounding": "[tip] rounding", "tip_style": "[tip] style"}
_ROUNDING = {"below": ROUND_FLOOR, "above": ROUND_CEILING, "": ROUND_HALF_EVEN}


def is_length(section: str, key: str) -> bool:
    """Whether a key's value is a length."""
    if section in ("errors", "tolerances"):
        return key not in (*ANGLES, "crank_phase", "grinding")
    return key.endswith(_LENGTHS + _LENGTHS_TOO + _LENGTHS_OF_MAKING)


def length_with_unit(text: str, unit: str) -> float | None:
    """A length like ``3/16 in`` or ``1,2 cm`` in the given unit. None for anything else."""
    try:
        return read_number(text, LENGTHS[unit], "")[1][-1] if typed_unit(text) else None
    except UnreadableError:
        return None


@dataclass(frozen=True)
class Terms:
    """The unit of a file, and the diameters that it gives in place of radii."""

    unit: str = "mm"
    diameters: tuple[tuple[str, str], ...] = ()  # each radius, with the key that stood for it

    def translate(self, message: object) -> str:
        """Put a fault's keys and lengths in these terms, so that they can be typed in."""
        if isinstance(message, Fault):
            return message.template.format(*map(self.translate, message.values))
        if isinstance(message, Key):
            return str((_KEYS_IN_FILES | dict(self.diameters)).get(message, message))
        if isinstance(message, Length) and (message.unit == "mm" or is_length("", message.key)):
            return self._converted(message) + f" {self.unit}" * bool(message.unit)
        return str(message)

    def _converted(self, length: Length) -> str:
        millimetres = format(length.value, length.spec)
        factor = 2 if length.key in dict(self.diameters) else 1
        if (factor, self.unit) == (1, "mm"):
            return millimetres
        rounded = Context(prec=5, rounding=_ROUNDING[length.safe])
        number = rounded.divide(factor * Decimal(millimetres), Decimal(str(MILLIMETRES[self.unit])))
        return f"{number.normalize():f}"
