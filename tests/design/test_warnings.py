import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from cycloidlib.cli import main
from cycloidlib.design import Design, check_design, read_design
from cycloidlib.design.review.warnings import PERFECT_PARTS, REAL_DRIVES, RIGID
from cycloidlib.reducer import (
    balance,
    demands,
    rate,
)
from cycloidlib.reducer.cycle import cycle_angles

FAULTS = Path(__file__).with_name("faults")


def text_of(name):
    return (FAULTS / f"{name}.toml").read_text(encoding="utf-8")


def warned(text):
    return " ".join(check_design(Design.from_text(text))["warnings"])


def printed(capsys, *arguments):
    assert main(list(map(str, arguments))) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("clockwise", "overloaded"),
        ("corner", "sharp corner"),
        ("moulded", "The discs share"),
        ("no-rating", "no known rating"),
    ],
)
def test_check_and_load_give_the_same_warnings(name, words, capsys):
    path = FAULTS / f"{name}.toml"
    check, load = (json.loads(printed(capsys, x, path, "--json")) for x in ("check", "load"))
    assert check["warnings"] == load["warnings"]
    assert check["torque_capacity"] > 0
    assert words in " ".join(check["warnings"])
    shown = " ".join(printed(capsys, "check", path).split())
    assert all(each in shown for each in [*check["warnings"], REAL_DRIVES])


def test_size_gives_them_too(tmp_path, capsys):
    wish = ["--ratio", "30", "--outer-diameter", "100", "--torque", "60", "--process", "ground"]
    said = printed(capsys, "size", *wish, "-o", tmp_path / "g.toml")
    assert REAL_DRIVES in " ".join(said.split())


def test_a_sound_gearbox_is_warned_only_of_the_model():
    sound = read_design(Path(__file__).parents[1] / "released/1ea3c88/sized.toml")
    sound = replace(sound, life=100)
    assert check_design(sound)["warnings"] == [PERFECT_PARTS, REAL_DRIVES]
    sound = replace(sound, tolerances=sound.errors, output_tolerances=sound.output_errors)
    assert check_design(sound)["warnings"] == [REAL_DRIVES]
    assert check_design(replace(sound, housing=None))["warnings"][-2:] == [RIGID, REAL_DRIVES]


@pytest.mark.parametrize(
    ("words", "name", "old", "new"),
    [
        ("sharp corner", "corner", "addendum_radius=31.2", ""),
        ("The discs share", "clockwise", "pin_diameter=5", "pin_diameter=10"),
        ("no known rating", "corner", "[tip]", "[bearing]\nstatic_rating=5000\n[tip]"),
        ("overloaded", "clockwise", "-12", "-7"),
    ],
)
def test_a_warning_goes_when_its_advice_is_followed(words, name, old, new):
    assert words in warned(text_of(name))
    assert words not in warned(text_of(name).replace(old, new))


def test_no_clearance_is_warned_of_and_a_rating_that_is_printed_can_be_asked_for(tmp_path, capsys):
    text = text_of("clockwise").split("[errors]")[0].replace("equidistant=0.1", "")
    assert "no clearance" in warned(text)
    (path := tmp_path / "d.toml").write_text(text)
    most = re.search(r"Lasting rating +([\d.]+)", printed(capsys, "check", path))[1]
    assert "overloaded" not in warned(text.replace("-12", most))


@pytest.mark.parametrize("name", ["clockwise", "corner", "no-rating"])
def test_a_rating_holds_in_both_directions_driving_or_driven(name):
    machine = read_design(FAULTS / f"{name}.toml").machine
    torque = rate(machine).torque
    found = balance(machine, [[[torque]], [[-torque]]], cycle_angles(machine), [[1], [-1]])
    used = max(peak / limit for peak, limit in demands(machine, found).values())
    assert used == pytest.approx(1, abs=3e-3)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", ["PLA", "PLA"]),
        ('output_style="moulded"', "", ["PLA", "hardened steel"]),
        ('\nstyle="moulded"', "", ["hardened steel", "PLA"]),
        ('\nstyle="moulded"', '\nstyle="pinless"', ["PLA", "PLA"]),
        ('disc="pla"', 'disc="pla"\npins="pom"\noutput_pins="nylon"', ["POM", "nylon"]),
    ],
)
def test_moulded_pins_are_of_the_discs_material_unless_one_is_named(old, new, expected):
    machine = Design.from_text(text_of("moulded").replace(old, new)).machine
    assert [machine.pins.name, machine.output_pins.name] == expected


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('output_pins="steel"', "output pins are moulded, but are judged as hardened steel"),
        ("[friction]\nring_roller_bore=3", "cannot wear rollers"),
    ],
)
def test_a_file_that_is_analysed_as_what_it_does_not_build_is_warned(more, words):
    assert words not in warned(text_of("moulded"))
    assert words in warned(f"{text_of('moulded')}\n{more}")
