import re
from dataclasses import fields
from math import radians
from pathlib import Path

import pytest

from cycloidlib import Drive
from cycloidlib.cad import OutputPins, Reducer
from cycloidlib.design import Design, DesignFileError, example_text, read_design
from cycloidlib.design.file.settings import KEYS, settings_text
from cycloidlib.meshing import Band, Errors, HertzContact, LinearSprings, TorsionSprings
from cycloidlib.reducer import Bearing, Friction, OutputErrors

EXAMPLE = example_text().replace("shift = ", "shift = -")
ACCENTED = EXAMPLE + "# Größe für Köln\n"


def test_format_1_opens_whole():
    design = read_design(Path(__file__).with_name("format-1.toml"))
    drive = Drive(
        24, 22, 90, 7, 4, equidistant=0.1, shift=-0.02, tip_rounding=1, tip_style="interpolated"
    )
    assert design.reducer == Reducer(
        drive,
        disc_count=3,
        thickness=8,
        gap=1,
        bore_diameter=40,
        output=OutputPins(7, 12, 50, 0.05),
        plate_thickness=5,
    )
    fixed = {"pin_radius": -0.01, "indexing": radians(0.005), "grinding": "generating"}
    bands = {
        "pin_radius": Band(-0.015, -0.008),
        "feed": Band(-0.01, 0.01),
        "feed_phase": Band(radians(10), radians(20)),
    }
    assert (design.errors, design.tolerances) == (Errors(**fixed), Errors(**fixed | bands))
    assert (design.fixed, design.springs) == ("disc", HertzContact(8, 70000, 0.33))
    assert design.disc_torque == pytest.approx(360 * 22 / 24 / 3)
    assert Design.from_text(settings_text(design.settings)) == design


def test_the_other_options_are_reachable():
    ring = "[drive]\npins=15\nlobes=16\npin_circle_radius=120\npin_radius=10\neccentricity=5\n"
    design = Design.from_text(
        f"{ring}[tip]\naddendum_radius=126\n[disc]\nouter_diameter=300\n"
        f"[modification]\nradial_clearance=0.1\n[errors]\npin_position={[0.01] * 15}\n"
    )
    assert (design.drive.root_radius, design.reducer.outer_diameter) == (126, 300)
    assert design.drive.equidistant + design.drive.shift == pytest.approx(0.1)
    assert design.errors.pin_position == (0.01,) * 15
    for law, kind in [("linear", LinearSprings), ("Torsion", TorsionSprings)]:
        text = f'{ring}[load]\ntorque=1\nlaw="{law}"\nstiffness=5'
        assert Design.from_text(text).springs == kind(5)


def test_every_field_of_the_package_has_a_key():
    keys = {key for section in KEYS.values() for key in section}
    keys |= {"tip_rounding", "tip_style", "disc_count", "drive", "output", "width", "pin"}
    keys |= {"cranks", "second_stage"}
    for kind in (
        Drive,
        Reducer,
        OutputPins,
        Errors,
        HertzContact,
        LinearSprings,
        Bearing,
        Friction,
        OutputErrors,
    ):
        assert {field.name for field in fields(kind)} <= keys


@pytest.mark.parametrize(
    "data",
    [
        *(
            ACCENTED.encode(e)
            for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850")
        ),
        (EXAMPLE + "# 減速機の表\n").encode("shift_jis"),
        EXAMPLE.replace("\n", "\r\n").encode(),
        EXAMPLE.replace("\n", "\r").encode(),
        EXAMPLE.replace("pins = 26", "pins = 26.0").replace("count = 2", "count = 2.0").encode(),
        EXAMPLE.upper().encode(),
        EXAMPLE.replace(" = -", "\u00a0= −").encode(),
    ],
    ids=lambda data: str(len(data)),
)
def test_a_file_as_people_save_it_gives_the_same_design(data, tmp_path):
    (tmp_path / "a.toml").write_bytes(data)
    assert read_design(tmp_path / "a.toml") == Design.from_text(EXAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("13.5", "13,5", "Line 9.*decimal point.*pin_radius = 13.5"),
        ("13.5", "13.5 mm", "Line 9.*no unit.*pin_radius = 13.5"),
        ("13.5", "13.5mm", "Line 9.*no unit"),
        ("13.5", '"13.5 mm"', "pin_radius must be a number.*quotes.*no unit"),
        ("13.5", "true", "pin_radius must be a number"),
        ("13.5", "[13, 5]", "pin_radius must be a number"),
        ("13.5", "", "Line 9.*no value"),
        ("0.375", ".375", "equidistant = 0.375"),
        ("pin_radius = 13.5", "pin_raduis = 13.5", "'pin_raduis'. Did you mean pin_radius"),
        ("pin_radius = 13.5", "pin radius = 13.5", "Write pin_radius = 13.5"),
        ("pin_radius = 13.5", "pin_radius: 13.5", "Line 9.*name = value"),
        ("pin_radius = 13.5", "", r"\[drive\] is missing pin_radius"),
        ("pins = 26", "pins = 26\nPins = 27", "'pins' is given twice"),
        ("pins = 26", "pins = 26\npins = 27", "Line 7.*twice"),
        ("pins = 26", "pins = 26\nshift = 1", r"belongs under \[modification\]"),
        ("pins = 26", "pins = 26\nfixed = disc", 'fixed = "disc"'),
        ("pins = 26", 'pins = 26\nfixed = "disk"', "Did you mean disc"),
        ("pins = 26", "pins = 2001", "limit of 2000"),
        ("pins = 26", "pins = " + "9" * 5000, "too long"),
        ("195", "1e300", "outside the limits"),
        ("[disc]", "[disk]", "Did you mean disc"),
        ("[disc]", "[[disc]]", "one section"),
        ("\n[drive]", "", r"'pins' stands before any section. Put it under \[drive\]"),
        ("format = 1", "format = 2", "later cycloidlib"),
        ("0.016", "-0.016", "half-width of 0 or more"),
        ("0.016", "[1, 2, 3]", "two limits"),
        ("0.375", "0.375\nradial_clearance = 0.1", "sets both"),
        ("[disc]", '[tip]\nstyle = "cusp"\n[disc]', "does nothing without rounding"),
        ("torque = 2000", "torque = 1\nstiffness = 1", "not used by"),
        ("torque = 2000", 'torque = 1\nlaw = "linear"', "missing stiffness"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_gets_one_message_with_the_way_out(old, new, message):
    with pytest.raises(DesignFileError, match=message):
        Design.from_text(EXAMPLE.replace(old, new, 1))


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "missing pins"), (b"#" * 1_000_001, "1 MB"), (b"PK\3\4\0\0" + b"x" * 99, "not text")],
    ids=["empty", "huge", "binary"],
)
def test_a_file_that_is_no_design_is_refused(data, message, tmp_path):
    (tmp_path / "a.toml").write_bytes(data)
    with pytest.raises(DesignFileError, match=message):
        read_design(tmp_path / "a.toml")


def test_the_reference_page_names_every_key():
    page = (Path(__file__).parents[2] / "book/reference/design-file.md").read_text("utf-8")
    named = set(re.findall(r"`\[?(\w+)\]?`", page))
    assert {*KEYS, *(key for section in KEYS.values() for key in section)} <= named


def test_a_material_may_be_given_by_its_numbers_and_saved_again():
    numbers = "{ youngs_modulus = 2400, poisson_ratio = 0.37, strength = 40 }"
    design = Design.from_text(f'{example_text()}[material]\ndisc = {numbers}\npins = "Mild steel"')
    assert [each.strength for each in design.materials] == [40, 235, 235]
    assert design.springs.pin == (210_000, 0.3)
    assert Design.from_text(settings_text(design.settings)) == design


def test_a_bare_modulus_gets_the_strength_of_its_like():
    design = Design.from_text(example_text().replace("[load]", "[load]\nyoungs_modulus = 3500"))
    assert (design.machine.disc.youngs_modulus, design.machine.disc.name) == (3500, "PLA")
