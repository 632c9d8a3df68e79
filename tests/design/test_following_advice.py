"""Advice is right if following it gives what was meant. The sizes of units are NIST SP 811's."""

import math
import random
import re

import pytest

from cycloidlib import DesignError
from cycloidlib.cli.arguments import build_parser
from cycloidlib.design import Design, DesignFileError, example_text
from cycloidlib.design.file.keys import KEYS, choices
from cycloidlib.design.file.settings import check_settings
from cycloidlib.design.file.text import parse_toml, unit_advice
from cycloidlib.design.file.units import length_with_unit

DRIVE = "[drive]\npins=21\nlobes=20\npin_circle_radius=38.1\npin_radius=2.54\neccentricity=1.27\n"
INCHES = (
    'units="in"\n[drive]\npins=21\nlobes=20\n'
    "pin_circle_diameter=3\npin_diameter=0.2\neccentricity=0.05\n"
)
NEEDED = {
    "load": {"torque": "1"},
    "output": {"pins": "6", "pin_diameter": "0.2", "circle_radius": "0.7"},
    "second_stage": {"pins": "20", "lobes": "19", "pin_circle_radius": "1", "pin_radius": "0.1"},
    "cranks": dict.fromkeys(("count", "sun_teeth", "planet_teeth", "module", "bore_diameter"), "3"),
    "drive": dict(line.split("=") for line in DRIVE.split()[1:]),
}
NUMBERS = [
    (section, key)
    for section, keys in KEYS.items()
    for key in keys
    if section != "material" and not choices(section, key)
]


def file_with(section, key, value, start="", **more):
    tables = {"drive": NEEDED["drive"], section: NEEDED.get(section, {}) | {key: value} | more}
    return start + "".join(
        f"[{name}]\n" + "".join(f"{key} = {x}\n" for key, x in table.items())
        for name, table in tables.items()
    )


def refusal(text):
    with pytest.raises(DesignFileError) as refused:
        Design.from_text(text)
    return str(refused.value)


def offers(message):
    found = re.search(r"[Ww]rite (\w+ = .*)", message)
    return found[1].split(" or ") if found else []


def followed(section, key, value, start="", **more):
    """The key's value, as the package holds it, after each replacement that is offered."""
    text = file_with(section, key, value, start, **more)
    mended = [text.replace(f"{key} = {value}\n", f"{line}\n") for line in offers(refusal(text))]
    return [check_settings(parse_toml(each))[section][key] for each in mended]


@pytest.mark.parametrize(
    ("place", "typed", "meant", "named"),
    [
        ("load.torque", "2,000", [2000, 2], "thousands or decimals"),
        ("load.input_speed", "1,500", [1500, 1.5], "thousands or decimals"),
        ("load.input_speed", "1.500 U/min", [1.5, 1500], "in rpm"),
        ("load.torque", "1,250 kN m", [1_250_000, 1250], "in N m"),
        ("load.torque", "2 000", [2000], "thousands separator"),
        ("load.torque", "2,000.0", [2000], "thousands separator"),
        ("load.torque", "2.000,5", [2000.5], "thousands separator"),
        ("load.torque", "2'000 Nm", [2000], "in N m"),
        ("load.torque", "20 kg·cm", [1.96133], "in N m"),
        ("load.torque", "500 mNm", [0.5], "in N m"),
        ("load.torque", "2,", [2], "follows a value"),
        ("load.youngs_modulus", "210 GPa", [210_000], "in MPa"),
        ("load.youngs_modulus", "2.1 x 10^5 N/mm²", [210_000], "in MPa"),
        ("load.youngs_modulus", "30,000,000 psi", [206_842.7], "in MPa"),
        ("bearing.dynamic_rating", "9.95 kN", [9950], "in N."),
        ("drive.eccentricity", '2-1/2"', [63.5], "in mm"),
        ("disc.thickness", "1½ in", [38.1], "fraction"),
        ("tolerances.feed", "0,016", [0.016], "decimal point"),
        ("tolerances.feed", "±0.016", [0.016], "±"),
        ("tolerances.feed", '"+/- 16 µm"', [0.016], "±"),
        ("tolerances.feed", "[-0,016, 0,016]", [[-0.016, 0.016]], "decimal point"),
        ("tolerances.feed", "[-0,016,0,016]", [[-0.016, 0.016]], "decimal point"),
        ("tolerances.feed", "[-0,5; 0,25]", [[-0.5, 0.25]], "commas part"),
        ("tolerances.feed", "[-4,4 um]", [[-0.004, 0.004], [-4, 0.004]], "in mm"),
        ("tolerances.indexing", "[-3, 6] arcmin", [[-0.05, 0.1]], "in degrees"),
        ("tolerances.indexing", '36"', [0.01], "in degrees"),
        ("errors.pin_position", "[\n1 um, # first\n2 um,\n]", [[0.001, 0.002]], "in mm"),
        ("material.disc", "mild steel", ["mild_steel"], "quotes"),
    ],
)
def test_following_the_advice_gives_what_was_meant(place, typed, meant, named):
    assert followed(*place.split("."), typed) == [pytest.approx(x) for x in meant]
    assert named in refusal(file_with(*place.split("."), typed))


@pytest.mark.parametrize("modulus", ["2,4 GPa", '"2.4 GPa"'])
@pytest.mark.parametrize("strength", ["5.8 ksi", "'5800 psi'"])
def test_a_materials_table_is_converted_whole(modulus, strength):
    table = f"{{ youngs_modulus = {modulus}, poisson_ratio = 0.37, strength = {strength} }}"
    meant = {"youngs_modulus": 2400, "poisson_ratio": 0.37, "strength": 39.98959}
    assert followed("material", "disc", table) == [pytest.approx(meant)]


def test_a_quoted_length_is_converted_to_inches_though_the_units_line_is_faulty():
    message = refusal(INCHES.replace('"in"', "in") + '[disc]\nthickness = "12.7 mm"')
    assert re.search(r'(?s)units = "in"\n.*in inches. Write thickness = 0.5$', message)


LENGTH = {"mm": 1, "cm": 10, "µm": 1e-3, "microns": 1e-3, "in": 25.4, '"': 25.4, "thou": 0.0254}
ANGLE = {"°": 1, "deg": 1, "arcmin": 1 / 60, "′": 1 / 60, "arcsec": 1 / 3600, "rad": 57.29578}
FORCE = {"N": 1, "kN": 1000, "lbf": 4.448222, "kgf": 9.80665, "daN": 10}
TORQUE = {"N·m": 1, "nm": 1, "N mm": 1e-3, "kNm": 1000, "kg cm": 0.0980665, "lb ft": 1.355818}
TORQUE |= {"ft-lbs": 1.355818, "in.lbf": 0.1129848, "oz-in": 7.061552e-3, "Ncm": 0.01}
STRESS = {"MPa": 1, "GPa": 1000, "N/mm^2": 1, "psi": 6.894757e-3, "ksi": 6.894757}
STRESS |= {"kgf/cm2": 0.0980665}
SPEED = {"rpm": 1, "RPM": 1, "r/min": 1, "rad/s": 9.549297, "rev/s": 60}
LINEAR = {"N/mm": 1, "N/µm": 1000, "kN/mm": 1000, "N/m": 1e-3, "lbf/in": 0.1751268}
TORSION = {"N m/rad": 1, "Nm/arcmin": 3437.747, "N m per degree": 57.29578, "lb ft/rad": 1.355818}
UNITS = {
    "torque|peak_torque|tilting_moment|drag": TORQUE,
    "life": {"h": 1, "days": 24},
    "viscosity": {"cSt": 1, "mm²/s": 1},
    "stiffness": LINEAR,
    "youngs_modulus": STRESS,
    "input_speed": SPEED,
    r"\w+_rating": FORCE,
    "poisson_ratio|ring_pins|output_pins|bearing|infill|shrinkage": {"%": 0.01, "percent": 0.01},
    r"backlash|indexing|\w+_(phase|angle|direction)": ANGLE,
    r"pins|lobes|count|bolts|\w+_teeth": {},
}
SPELLINGS = {"3": 3, "0.25": 0.25, "0,125": 0.125, ".5": 0.5, "12,5": 12.5, "3/16": 0.1875}
SPELLINGS |= {"2-1/2": 2.5, "1 3/4": 1.75, "1.5e-1": 0.15, "2E1": 20, "1 200": 1200}


@pytest.mark.parametrize(("section", "key"), NUMBERS)
def test_every_key_converts_its_own_kind_of_unit_and_no_other(section, key):
    pick = random.Random(section + key).choice
    own = next((units for keys, units in UNITS.items() if re.fullmatch(keys, key)), LENGTH)
    own = TORSION if (section, key) == ("measured", "stiffness") else own
    for _ in range(8):
        start, more, units = pick(["", 'units = "in"\n']), {}, own
        if (section, key) == ("load", "stiffness"):
            law, units = pick([('"linear"', LINEAR), ('"torsion"', TORSION)])
            more = {"law": law}
        digits, form = pick(list(SPELLINGS)), pick(["{} {}", "{}{}", "'{} {}'"])
        if units:
            unit = pick(list(units))
            typed, meant = form.format(digits, unit), SPELLINGS[digits] * units[unit]
            if section == "tolerances" and pick([True, False]):
                typed, meant = f"[0, {typed}]", [0, meant]
            found = followed(section, key, typed, start, **more)
            assert found == [pytest.approx(meant, rel=2e-6)], typed
        others = [x for kind in (*UNITS.values(), LENGTH, TORSION) for x in kind if x not in units]
        wrong = pick([x for x in others if x != '"'] + ["kW", "k", "furlongs"] * 5)
        message = refusal(file_with(section, key, form.format(digits, wrong), start, **more))
        assert repr(wrong) in message
        assert offers(message) == []


@pytest.mark.parametrize(
    ("place", "typed", "named"),
    [
        ("load.stiffness", "5 N/µm", "depends on the law"),
        ("load.torque", "NaN", "one number, in N m"),
        ("load.torque", "5-", "no known unit"),
        ("load.torque", "1,20,0", "one decimal point"),
        ("load.youngs_modulus", "2×10⁵", "in MPa"),
        ("disc.count", "two", "whole number"),
        ("housing.bolts", "M3", "whole number"),
        ("drive.eccentricity", "1.27 ± 0.02", "under [tolerances]"),
        ("errors.feed", "±0.02", "under [tolerances]"),
        ("errors.feed", "[-0.02, 0]", "under [tolerances]"),
        ("tolerances.feed", "+0.02/-0.01", "[low, high]"),
        ("tolerances.feed", "[-0,5, 0,5]", "decimal point"),
        ("tolerances.feed", "[0, 1\n\n[disc]", "Line 8, 'feed"),
        ("material.disc", "mild stel", "Did you mean mild_steel?"),
    ],
)
def test_what_has_no_safe_reading_gets_its_cause_and_no_replacement(place, typed, named):
    message = refusal(file_with(*place.split("."), typed))
    assert named in message
    assert offers(message) == []


@pytest.mark.parametrize("word", ["nan", "-nan", "inf", "-inf"])
def test_no_number_may_be_nan_or_infinite(word):
    table = f"{{ youngs_modulus = 2400, poisson_ratio = 0.3, strength = {word} }}"
    places = [(*place, word) for place in NUMBERS] + [("material", "disc", table)]
    places += [("tolerances", "feed", f"[0, {word}]"), ("errors", "pin_position", f"[{word}]")]
    for place in places:
        assert re.search(f"{place[1]}.* must be a finite number", refusal(file_with(*place)))


@pytest.mark.parametrize("value", ["-0.01", "0.01", "10 um", "[-0.02, 0]"])
def test_an_error_outside_its_section_is_sent_there(value):
    text = example_text().replace("# pin_radius = -0.01", f"pin_radius = {value}")
    assert refusal(text).endswith("It belongs under [errors] or [tolerances].")


@pytest.mark.parametrize(
    ("more", "ending"),
    [
        ("[errors]\npin_diameter = 5", "It belongs under [drive] or [output] or [second_stage]."),
        ("[tolerances]\npin_diameter = [-0.02, 0]", "write pin_radius = [-0.01, 0]"),
        ("[disc]\nbore_radius = 0.5 in", "write bore_diameter = 25.4"),
        ("[output]\nhole_diameter = 9", "not the size."),
        ("[ring]\nthickness = 5", "Here, choose from plate_thickness."),
        ("pin_radius = -0.01", "belongs under [errors] or [tolerances]."),
    ],
)
def test_a_key_is_moved_or_converted_only_as_its_value_allows(more, ending):
    assert refusal(DRIVE + more).endswith(ending)


@pytest.mark.parametrize(
    "place",
    [
        "load.output_speed",
        "load.input_torque",
        "load.torque_lbft",
        "load.shear_modulus",
        "drive.pitch_radius",
        "disc.inner_diameter",
        "disc.thickness_in",
        "housing.pitch_circle_diameter",
        "errors.dressing_z",
    ],
)
def test_a_key_of_another_meaning_is_not_proposed(place):
    assert "Choose from" in refusal(file_with(*place.split("."), "1"))


@pytest.mark.parametrize(
    ("more", "key", "limit"),
    [
        ("[bearing]\nplay = {}", "play", 0.05),
        ("[friction]\nring_roller_bore = {}", "ring_roller_bore", 0.2),
        ("[tip]\naddendum_radius = {}", "addendum_radius", 1.45),
    ],
)
def test_a_limit_is_in_the_files_inches(more, key, limit):
    with pytest.raises(DesignError) as refused:
        Design.from_text(INCHES + more.format(9))
    given = float(re.search(rf"{key} must be .*?([\d.]+) in\b", str(refused.value))[1])
    assert given == pytest.approx(limit, rel=1e-3)
    Design.from_text(INCHES + more.format(given * 0.9999))


@pytest.mark.parametrize(
    ("value", "words"),
    [("-0.2", "pin_diameter must be above 0 in, not -0.2"), ("5000", "to 3937.008 in")],
)
def test_a_refused_diameter_is_named_as_the_file_has_it(value, words):
    with pytest.raises(ValueError, match=words):
        Design.from_text(INCHES.replace("0.2", value))


def test_a_length_can_be_converted_alone():
    assert length_with_unit('2-1/2"', "mm") == pytest.approx(63.5)
    assert unit_advice("gap", "1e1 mm", "in").endswith("gap = 0.3937008")
    assert length_with_unit("2", "mm") is unit_advice("gap", "2 kN", "mm") is None


SIZE = ["size", "--ratio", "20", "--outer-diameter", "80", "--torque", "1", "-o", "a.toml"]
EXPORT = ["export", "a.toml", "-o", "a.dxf"]


def option(command, flag, value):
    call = build_parser().parse_args([*command, f"{flag}={value}"])
    return getattr(call, flag[2:].replace("-", "_"))


@pytest.mark.parametrize(
    ("command", "flag", "typed", "meant"),
    [
        (SIZE, "--material", "aluminum", "aluminium"),
        (SIZE, "--material", "Acetal", "pom"),
        (SIZE, "--material", "Mild steel", "mild_steel"),
        (SIZE, "--material", "hardened-steel", "steel"),
        (SIZE, "--style", "molded", "moulded"),
        (SIZE, "--style", "DOWEL", "dowels"),
        (EXPORT, "--part", "Housing", "housing"),
    ],
)
def test_the_command_line_takes_the_words_of_a_file(command, flag, typed, meant):
    assert option(command, flag, typed) == meant


@pytest.mark.parametrize(
    ("command", "flag", "typed", "meant"),
    [
        (SIZE, "--torque", "2,000", [2000, 2]),
        (SIZE, "--torque", "20kgcm", [1.96133]),
        (SIZE, "--torque", "80mm", []),
        (SIZE, "--outer-diameter", "80mm", [80]),
        (SIZE, "--pin-diameter", '3/16"', [4.7625]),
        (SIZE, "--edge-error", "0,016", [0.016]),
        (SIZE, "--seed", "1,234,567,891", [1_234_567_891]),
        (SIZE, "--seed", "1,500", [1500]),
        (EXPORT, "--crank-angle", "-1rad", [-180 / math.pi]),
        (EXPORT, "--tolerance", "5um", [0.005]),
    ],
)
def test_following_the_command_lines_advice_gives_what_was_meant(
    command, flag, typed, meant, capsys
):
    with pytest.raises(SystemExit):
        option(command, flag, typed)
    message = capsys.readouterr().err.splitlines()[-1]
    offered = message.partition("Write ")[2].split(" or ") if meant else []
    assert [option(command, flag, x) for x in offered] == pytest.approx(meant, abs=1e-5)
    assert meant or message.endswith("takes one number, in N m.")


def test_a_unit_that_the_shell_split_off_is_not_just_dropped(capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args([*SIZE, "--pin-diameter", "0.2", "in"])
    assert "convert it: lengths are in mm" in capsys.readouterr().err
