"""The sections and keys of a design file, and the words or the unit that each key takes."""

import re
from dataclasses import fields

from cycloidlib.design.file import quantities
from cycloidlib.design.file.units import DIAMETERS, MILLIMETRES, is_length
from cycloidlib.geometry.drive import UNDERCUTS
from cycloidlib.geometry.rounding import TIP_STYLES
from cycloidlib.mechanics.materials import MATERIALS
from cycloidlib.meshing.factors import ANGLES, FACTORS
from cycloidlib.reducer.allowances import PROCESS_NAMES, Allowances
from cycloidlib.reducer.holes import CRANK_FACTORS, OUTPUT_FACTORS
from cycloidlib.reducer.layout import HOUSING_STYLES, Housing
from cycloidlib.reducer.machine import BEARING_KINDS, Friction, Measured
from cycloidlib.reducer.motors import MOTORS, Motor
from cycloidlib.reducer.rv.cranks import Cranks
from cycloidlib.reducer.sizes import SUPPORTS
from cycloidlib.reducer.stock import CATALOGUE, NEEDLES

DUTY_KEYS = ("torque", "peak_torque", "life", "input_speed", "tilting_moment")
KEYS: dict[str, tuple[str, ...]] = {
    "drive": (
        "pins",
        "lobes",
        "pin_circle_radius",
        "pin_radius",
        "eccentricity",
        "fixed",
        "undercut",
    ),
    "modification": ("equidistant", "shift", "radial_clearance", "tip_relief", "root_relief"),
    "tip": ("rounding", "style", "addendum_radius"),
    "disc": ("count", "thickness", "gap", "bore_diameter", "outer_diameter"),
    "output": ("pins", "pin_diameter", "circle_radius", "hole_clearance", "support"),
    "second_stage": ("pins", "lobes", "pin_circle_radius", "pin_radius"),
    "cranks": tuple(field.name for field in fields(Cranks)),
    "ring": ("plate_thickness",),
    "errors": (*FACTORS, *OUTPUT_FACTORS, "grinding"),
    "tolerances": (*FACTORS, *OUTPUT_FACTORS),
    "load": (*DUTY_KEYS, "law", "stiffness", "youngs_modulus", "poisson_ratio"),
    "bearing": ("play", "stiffness", "dynamic_rating", "static_rating", "kind"),
    "friction": tuple(field.name for field in fields(Friction)),
    "material": ("disc", "pins", "output_pins", "housing"),
    "print": ("infill", "shell"),
    "housing": tuple(field.name for field in fields(Housing) if field.name != "motor"),
    "motor": ("name", *(field.name for field in fields(Motor))),
    "process": tuple(field.name for field in fields(Allowances)),
    "measured": tuple(field.name for field in fields(Measured)),
}
MATERIAL_KEYS = ("youngs_modulus", "poisson_ratio", "strength")
#: The sections that hold departures from sizes, under some of the sizes' own names.
DEPARTURES = ("errors", "tolerances")
#: What a machinist would call the usual tolerances.
MEANINGS = {
    "generating_pin_radius": "the discs' flank, along its normal",
    "pin_position": "each ring pin, along the pin circle",
    "pin_circle_radius": "the radius of the pin circle",
    "eccentricity": "the crank's eccentricity",
    "clamping_eccentricity": "a disc's bore, off the centre of its teeth",
    "hole_diameter": "the diameter of the discs' holes",
    "hole_position": "the place of each of those holes",
    "output_pin_position": "the place of each output pin",
    "crank_eccentricity": "the eccentricity of each crank",
    "crank_position": "the place of each crank, along its circle",
}
CHOICES = {
    "fixed": ("pins", "disc"),
    "undercut": UNDERCUTS,
    "style": TIP_STYLES,
    "grinding": ("form", "generating"),
    "law": ("hertz", "linear", "torsion"),
    "support": SUPPORTS,
    "kind": BEARING_KINDS,
}
_HOUSING_CHOICES = {"style": HOUSING_STYLES, "output_style": HOUSING_STYLES[:2]}
_HOUSING_CHOICES |= dict.fromkeys(("shaft_bearing", "main_bearing"), tuple(CATALOGUE))
_HOUSING_CHOICES["cam_bearing"] = (*CATALOGUE, *NEEDLES)
_OWN_CHOICES = {
    "housing": _HOUSING_CHOICES,
    "motor": {"name": tuple(MOTORS)},
    "process": {"name": PROCESS_NAMES},
}
_OTHER_NAMES = {"hardened_steel": "steel", "aluminum": "aluminium", "acetal": "pom"}
_OTHER_NAMES |= {"molded": "moulded", "dowel": "dowels", "inch": "in", "inches": "in"}
# Of every number that is no length.
_UNITS = {
    **dict.fromkeys(
        ("format", "pins", "lobes", "count", "bolts", "sun_teeth", "planet_teeth"), quantities.COUNT
    ),
    **dict.fromkeys((*ANGLES, "backlash", "crank_phase"), quantities.DEGREES),
    **dict.fromkeys(("dynamic_rating", "static_rating"), quantities.NEWTONS),
    **dict.fromkeys(("youngs_modulus", "strength"), quantities.MEGAPASCALS),
    **dict.fromkeys(
        ("poisson_ratio", "ring_pins", "output_pins", "bearing", "infill", "shrinkage"),
        quantities.COEFFICIENT,
    ),
    **dict.fromkeys(("torque", "peak_torque", "tilting_moment", "drag"), quantities.NEWTON_METRES),
    "life": quantities.HOURS,
    "viscosity": quantities.CENTISTOKES,
    "input_speed": quantities.RPM,
    "stiffness": quantities.NEWTONS_PER_MM,
}
_STIFFNESS_BY_LAW = {
    "linear": quantities.NEWTONS_PER_MM,
    "torsion": quantities.NEWTON_METRES_PER_RADIAN,
}


def keys_of(section: str) -> tuple[str, ...]:
    """The keys of a section, of a material's table such as ``material.disc``, or of the top."""
    if section.startswith("material."):
        return MATERIAL_KEYS
    if not section:
        return ("format", "units")
    return (*KEYS.get(section, ()), *DIAMETERS.get(section, {}))


def choices(section: str, key: str) -> tuple[str, ...]:
    """The words that a key takes, or none if it takes a number."""
    return _OWN_CHOICES.get(section, CHOICES).get(key, ())


def words_of(section: str, key: str) -> tuple[str, ...]:
    """The same, with the names of the materials and of the file's units."""
    if section == "material":
        return tuple(MATERIALS)
    return tuple(MILLIMETRES) if key == "units" else choices(section, key)


def standard_word(typed: str) -> str:
    """A word as the package spells it, whether it comes from a file or the command line."""
    word = "_".join(typed.lower().replace("-", " ").split())
    if bearing := re.fullmatch(r"(\d+)_?(zz|2z|2rs)", word):  # shields and seals carry no load
        return bearing[1]
    if needles := re.fullmatch(r"(h?k)_?(\d[\dx]+)", word.replace("×", "x")):
        return needles[1].upper() + needles[2]
    if word.startswith("nema"):
        return word.replace("_", "")
    return _OTHER_NAMES.get(word, word)


def unit_of(section: str, key: str, units: str, law: str) -> quantities.Unit | None:
    """The unit of a key's number. A contact's stiffness has none until a law gives it one."""
    if (section, key) == ("load", "stiffness"):
        return _STIFFNESS_BY_LAW.get(law)
    if (section, key) == ("measured", "stiffness"):
        return quantities.NEWTON_METRES_PER_RADIAN
    return quantities.LENGTHS[units] if is_length(section, key) else _UNITS[key]


def may_be_list(section: str, key: str) -> bool:
    """Whether a key takes a band, or one value for each pin or crank."""
    return section == "tolerances" or (
        section == "errors" and (key.endswith("_position") or key in CRANK_FACTORS)
    )
