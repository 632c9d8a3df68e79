"""A file's peak torque, life, print and measurements, and what the commands say of them."""

import json

import pytest

from cycloidlib.cli import main
from cycloidlib.design import Design, check_design
from cycloidlib.design.file.settings import settings_text
from cycloidlib.design.review import checks
from cycloidlib.mechanics.settling import NoBalanceError

BARE = """[drive]
pins = 21
lobes = 20
pin_circle_radius = 34
pin_radius = 2.5
eccentricity = 1.2
[modification]
equidistant = 0.1
[disc]
bore_diameter = 21
[output]
pins = 6
pin_diameter = 5
circle_radius = 20
hole_clearance = 0.2
[material]
disc = "petg"
"""
HOUSED = f"{BARE}[housing]\n"


@pytest.fixture
def load(tmp_path, capsys):
    def load(text, *flags, code=0):
        (path := tmp_path / "drive.toml").write_text(text)
        assert main(["load", str(path), *flags]) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if flags else printed.out + printed.err

    return load


def checked(more):
    return check_design(Design.from_text(HOUSED + more))


def test_each_torque_is_held_against_its_own_rating():
    usual = checked("")
    assert 2 * usual["torque_capacity"] < usual["peak_torque_capacity"]
    assert (usual["life_hours"], usual["input_speed"]) == (1000, 300)
    for lines, overloaded in [
        ("peak_torque = 4", False),
        ("peak_torque = 7", True),
        ("torque = 4", True),
        ("torque = -1\npeak_torque = 4", False),
    ]:
        assert checked(f"[load]\n{lines}")["overloaded"] is overloaded


def test_only_the_count_of_turns_sets_the_lasting_rating():
    slow, fast, short = (
        checked(f"[load]\ntorque = 1\nlife = {life}\ninput_speed = {speed}")["torque_capacity"]
        for life, speed in [(2000, 500), (500, 2000), (5, 500)]
    )
    assert slow == pytest.approx(fast, rel=1e-3)
    assert short > 1.5 * slow


def test_a_housing_brings_its_springs_and_a_file_without_one_says_what_is_rigid(load):
    bare, housed = (load(f"{x}[load]\ntorque = 1", "--json") for x in (BARE, HOUSED))
    assert housed["stiffness_nm_per_arcmin"] < bare["stiffness_nm_per_arcmin"] / 5
    assert sum(housed["compliance_shares"].values()) == pytest.approx(1)
    assert "taken as rigid" in " ".join(bare["warnings"])
    assert "taken as rigid" not in " ".join(housed["warnings"])
    assert 0 < bare["backdrive_torque"] < housed["backdrive_torque"]


def test_the_margins_are_printed_weakest_first_with_their_basis(load):
    text = f"{HOUSED}[load]\ntorque = 1\npeak_torque = 4"
    found, lines = load(text, "--json"), load(text).splitlines()
    for key, start in [("margins", "Margin: "), ("peak_margins", "Peak margin: ")]:
        rows = [line for line in lines if line.startswith(start)]
        for row, each in zip(rows, found[key], strict=True):
            assert each["what"] in row
            assert row.endswith("(assumed)") == each["assumed"]
    assert found["peak_margins"][0]["part"] == found["peak_limited_by"]


def test_measurements_stand_beside_the_model_and_change_no_rating(load):
    text = f"{HOUSED}[load]\ntorque = 1\n"
    more = "[measured]\nstiffness = 343.77\nbacklash = 1.5\ndrag = 0.02"
    before, after = load(text, "--json"), load(text + more, "--json")
    assert after["measured"]["stiffness_nm_per_arcmin"] == pytest.approx(
        {"built": 0.1, "model": before["stiffness_nm_per_arcmin"]}, rel=1e-4
    )
    assert after["measured"]["backlash_arcmin"]["built"] == pytest.approx(90)
    assert after["drag_torque"] == pytest.approx(0.02)
    assert after["input_torque"] - before["input_torque"] == pytest.approx(
        0.02 - before["drag_torque"]
    )
    assert after["torque_capacity"] == before["torque_capacity"]
    assert "Measured backlash" in load(text + more)


def test_a_preload_makes_a_drive_hard_to_turn_back_but_does_not_lock_it(load):
    text = f"{HOUSED}[load]\ntorque = 0.05"
    free, tight = (load(text.replace("= 0.1", f"= {x}"), "--json") for x in (0.1, -0.02))
    assert tight["backdrive_efficiency"] == 0
    assert not tight["self_locking"]
    assert tight["backdrive_torque"] > 20 * tight["preload_drag"] > 5 * free["backdrive_torque"]


def test_scattered_pins_lower_the_ratings_as_made(load):
    text = f"{HOUSED}[load]\ntorque = 1\n"
    assert load(text, "--json")["as_made"] is None
    slight, wide = (load(f"{text}[tolerances]\npin_position = {x}", "--json") for x in (1e-5, 0.08))
    for key in ("torque_capacity", "peak_torque_capacity"):
        assert slight["as_made"][key] == pytest.approx(slight[key], rel=0.02)
    assert wide["as_made"]["torque_capacity"] < 0.8 * wide["torque_capacity"]


def test_the_margins_agree_with_the_rating_whichever_case_sets_it(load):
    text = f"{HOUSED}[load]\nlife = 200\ninput_speed = 600\ntorque = "
    rated = load(f"{text}1", "--json")
    assert "driven backward" in rated["limit"]
    weakest = load(f"{text}{rated['torque_capacity']}", "--json")["margins"][0]
    assert weakest["factor"] == pytest.approx(1, abs=5e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HOUSED + "[load]\ntorque = 1\npeak_torque = 1000", "a peak of 1000"),
        (HOUSED + "[load]\ntorque = 1\ntilting_moment = 500", "Lower the tilting_moment"),
        (HOUSED + "wall = 0.5", "cover's screws"),
        (BARE.split("[output]")[0], "bore and their roots"),
    ],
)
def test_what_is_far_overloaded_or_not_judged_is_named(load, text, words):
    assert words in " ".join(load(text, "--json")["warnings"])


def test_a_print_is_for_the_plastic_parts_and_survives_saving():
    text = HOUSED.replace('"petg"', '"steel"\nhousing = "pla"') + "[print]\ninfill = 0.4\nshell = 2"
    design = Design.from_text(text)
    assert (design.machine.disc.infill, design.housing_material.infill) == (1, 0.4)
    assert Design.from_text(settings_text(design.settings)) == design


def test_a_rating_that_is_not_found_is_an_error_and_no_number(load, monkeypatch):
    def rate(machine, guess, peak, real=checks.rate):
        if peak:
            raise NoBalanceError
        return real(machine)

    monkeypatch.setattr(checks, "rate", rate)
    assert checked("")["peak_torque_capacity"] is None
    assert "The peak rating was not found. No balance" in load(HOUSED, code=1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HOUSED + "[load]\ntorque = 3\npeak_torque = 2", "below torque"),
        (HOUSED + "[load]\npeak_torque = 0", "peak_torque must be"),
        (HOUSED + "[load]\nlife = 100", "missing torque"),
        (HOUSED + "[load]\ntorque = 1\nlife = -1", "life must be"),
        (HOUSED + "[load]\ntorque = 1\ninput_speed = 0", "input_speed must be"),
        (BARE + "[load]\ntorque = 1\ntilting_moment = 2", r"without a \[housing\]"),
        (BARE + 'housing = "pla"', r"without a \[housing\]"),
        (BARE + "[print]\ninfill = 40", "0.4 for 40 %"),
        (BARE + "[print]\nshell = 2", "without infill"),
        (BARE.replace("petg", "steel") + "[print]\ninfill = 0.4", "no part is of plastic"),
        (BARE + "[measured]\nstiffness = 0", "measured stiffness"),
        (HOUSED + "load_screw_diameter = 12", "break out of the hub"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(ValueError, match=words):
        Design.from_text(text)
