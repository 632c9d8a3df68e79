"""The check of a design file against the sections and keys that there are."""

import json
import math
from typing import Any

from cycloidlib.design.file.keys import (
    KEYS,
    MATERIAL_KEYS,
    keys_of,
    may_be_list,
    standard_word,
    words_of,
)
from cycloidlib.design.file.name_advice import key_advice, suggest, twice_advice
from cycloidlib.design.file.quantities import plain
from cycloidlib.design.file.text import DesignFileError
from cycloidlib.design.file.units import DIAMETERS, MILLIMETRES, Terms, is_length
from cycloidlib.design.file.value_advice import FileUnits, value_advice

Settings = dict[str, dict[str, Any]]
FORMAT = 1
MOST_PINS = 2000
LARGEST_NUMBER = 1e12
LENGTH_RANGE = (1e-4, 1e5)  # mm, for the three sizes that set the scale

_MOST_FAULTS = 20
_REQUIRED = {"drive": KEYS["drive"][:5], "output": KEYS["output"][:3], "load": ("torque",)}
_REQUIRED |= {"second_stage": KEYS["second_stage"], "cranks": KEYS["cranks"][:5]}


def check_settings(document: dict[str, Any]) -> Settings:
    """Return a parsed file in lower case, millimetres and radii, or refuse it.

    No key is passed over, and a refusal names every fault.
    """
    return read_settings(document)[0]


def read_settings(document: dict[str, Any], whole: bool = True) -> tuple[Settings, Terms]:
    """The same, with the terms that the file itself used.

    :param whole: False if some lines could not be read. A key may be on one, so none is missed.
    """
    sections = _lower_case(document, "the file")
    version = sections.pop("format", FORMAT)
    _check_numbers("format", "", "format", version, FileUnits())
    if version != FORMAT:
        raise DesignFileError(
            f"format = {version!r} is unknown. This cycloidlib reads format = {FORMAT}; "
            "a later file needs a later cycloidlib."
        )
    unit = _check_word("units", sections.pop("units", "mm"), words_of("", "units"))
    settings: Settings = {}
    faults, diameters = [], []
    for section, table in sections.items():
        if fault := _misplaced(section, table, unit):
            faults.append(fault)
            continue
        keys, settings[section] = _lower_case(table, f"[{section}]"), {}
        context = FileUnits(unit, standard_word(str(keys.get("law", ""))))
        for key, value in keys.items():
            radius = DIAMETERS.get(section, {}).get(key)
            try:
                if key not in keys_of(section):
                    raise DesignFileError(key_advice(section, key, value, unit, beside=keys))
                if radius and radius in keys:
                    raise DesignFileError(
                        f"[{section}] has both {radius} and {key}. {twice_advice(section, radius)}"
                    )
                checked = _check_value(section, key, value, context)
            except DesignFileError as error:
                faults.append(str(error))
                checked = 0
            settings[section][radius or key] = checked / 2 if radius else checked
            diameters += [(radius, key)] if radius else []
    for section, required in _REQUIRED.items():
        missing = [key for key in required if key not in settings.get(section, {})]
        if section == "load" and "peak_torque" in settings.get(section, {}):
            continue
        # A key that was misspelt or misplaced has had its message.
        if missing and (section == "drive" or section in settings) and whole and not faults:
            faults.append(
                f"[{section}] is missing {', '.join(missing)}. Add a line '{missing[0]} = ...'."
            )
    if faults:
        raise DesignFileError("\n".join(faults[:_MOST_FAULTS]))
    return settings, Terms(unit, tuple(diameters))


def settings_text(settings: Settings) -> str:
    """The settings as the text of a design file."""
    blocks = [
        "\n".join([f"[{section}]", *(f"{key} = {_value_text(x)}" for key, x in table.items())])
        for section, table in settings.items()
        if table or section == "housing"  # even an empty one makes a gearbox
    ]
    return "\n\n".join([f"format = {FORMAT}", *blocks]) + "\n"


def _value_text(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {json.dumps(x)}" for key, x in value.items()) + " }"
    return json.dumps(value)


def _lower_case(table: dict[str, Any], place: str) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for key, value in table.items():
        if key.lower() in lowered:
            raise DesignFileError(f"{key.lower()!r} is given twice in {place}. Keep one.")
        lowered[key.lower()] = value
    return lowered


def _misplaced(section: str, table: Any, unit: str) -> str | None:
    """What is wrong with an entry at the top of a file."""
    if isinstance(table, dict):
        if section in KEYS:
            return None
        return f"There is no section [{section}]. {suggest(section, KEYS)}"
    if section in KEYS:
        return f"{section} must be one section, headed [{section}]."
    return key_advice("", section, table, unit)


def _check_value(section: str, key: str, value: Any, context: FileUnits) -> Any:
    name = f"[{section}] {key}"
    if section == "material" and isinstance(value, dict):
        return _check_material(name, key, value, context)
    if words := words_of(section, key):
        return _check_word(name, value, words)
    if section == "tolerances" and isinstance(value, list) and len(value) != 2:
        commas = " Use a decimal point, not a comma." * all(isinstance(x, int) for x in value)
        raise DesignFileError(
            f"{name} must be one half-width, or two limits as [low, high].{commas}"
        )
    _check_numbers(name, section, key, value, context)
    if context.units == "mm" or not is_length(section, key):
        return value
    scale = MILLIMETRES[context.units]
    if isinstance(value, list):
        return [round(scale * number, 12) for number in value]
    return round(scale * value, 12)


def _check_word(name: str, value: Any, words: tuple[str, ...]) -> str:
    word = standard_word(str(value))
    if word not in words:
        raise DesignFileError(f"{name} cannot be {value!r}. {suggest(word, words)}")
    return word


def _check_material(name: str, part: str, value: dict[str, Any], context: FileUnits) -> Any:
    numbers = _lower_case(value, name)
    if set(numbers) != set(MATERIAL_KEYS):
        raise DesignFileError(
            f"{name} takes a name, or just these three numbers: "
            f"{{ {', '.join(f'{key} = ...' for key in MATERIAL_KEYS)} }}"
        )
    if any(isinstance(number, str) for number in numbers.values()):
        advice = value_advice("material", part, _as_typed(numbers), context)
        raise DesignFileError(f"{name} must hold numbers: {advice}")
    for key, number in numbers.items():
        _check_numbers(f"{name}'s {key}", f"material.{part}", key, number, context)
    return numbers


def _check_numbers(name: str, section: str, key: str, value: Any, context: FileUnits) -> None:
    """Check a number, or each of a list where a key takes one."""
    numbers = value if may_be_list(section, key) and isinstance(value, list) else [value]
    if any(isinstance(x, bool) or not isinstance(x, int | float) for x in numbers):
        advice = value_advice(section, key, _as_typed(value), context)
        raise DesignFileError(f"{name} must be a number, not {str(value)[:40]!r}: {advice}")
    low, high = (x / MILLIMETRES[context.units] for x in LENGTH_RANGE)
    for number in numbers:
        if isinstance(number, float) and not math.isfinite(number):
            raise DesignFileError(f"{name} must be a finite number, not {number}.")
        if key in ("pins", "lobes", "bolts") and number > MOST_PINS:
            raise DesignFileError(f"{name} is over the limit of {MOST_PINS}.")
        if (
            section in ("drive", "second_stage", "cranks")
            and key != "gear_clearance"
            and is_length(section, key)
            and (0 < number < low or number > high)
        ):
            raise DesignFileError(
                f"{name} is outside the limits of {plain(low)} to {plain(high)} {context.units}."
            )
        if abs(number) > LARGEST_NUMBER:
            raise DesignFileError(f"{name} is over the limit of {LARGEST_NUMBER:g}.")


def _as_typed(value: Any) -> str:
    """A parsed value as text again, so that it gets the advice of one that could not be parsed."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_as_typed(x)}" for key, x in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_typed, value)) + "]"
    return f'"{value}"' if isinstance(value, str) else str(value)
