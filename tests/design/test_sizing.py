import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cycloidlib import DesignError
from cycloidlib.design import PROCESSES, Design, Process, Wish, check_design, size
from cycloidlib.design.review.as_made import rate_as_made
from cycloidlib.design.synthesis.search import Search
from cycloidlib.reducer import Motor, loaded_cycle, stock

WISHES = [
    Wish(20, 80, 1, "fdm", 5),
    Wish(30, 120, 5, "sla", 4, style="moulded"),
    Wish(15, 100, 10, "laser", style="pinless", discs=3),
    Wish(11, 120, 4, "cnc", 9.525, discs=1),
    Wish(40, 160, 200, "ground"),
]
sized = cache(size)
each_wish = pytest.mark.parametrize("wish", WISHES, ids=lambda wish: wish.process)


@each_wish
def test_the_file_meets_the_wish_with_stock_parts(wish):
    design = Design.from_text(sized(wish).text)
    checks = check_design(design)
    assert checks["reduction_ratio"] == -wish.ratio
    assert checks["torque"] == pytest.approx(wish.torque)
    assert checks["overloaded"] is False
    assert 0.94 * wish.outer_diameter < checks["outer_diameter"] <= wish.outer_diameter
    assert min(checks["walls"].values()) >= PROCESSES[wish.process].wall - 0.02
    assert 2 * design.drive.pin_radius in (
        [wish.pin_diameter] if wish.pin_diameter else stock.DOWELS
    )
    assert not any("not a stock" in row[2] for row in design.gearbox.bought)


OUTRUNNER = Motor(bolt_circle_diameter=32, bolt_diameter=4)
STEEL_DISCS = replace(PROCESSES["cnc"], material="steel")


def test_the_printed_joint_meets_its_aims():
    checks = check_design(sized(Wish(20, 80, peak_torque=3, motor="nema17", backlash=100)).design)
    assert checks["peak_torque_capacity"] >= 3
    assert checks["length"] <= 45
    assert checks["mass_kg"] <= 0.35
    assert checks["output_backlash_arcmin"] <= 100


def test_the_leg_actuator_meets_its_aims_even_as_made():
    wish = Wish(11, 100, None, STEEL_DISCS, peak_torque=30, rollers=True, hollow=8, motor=OUTRUNNER)
    found = size(wish)
    checks, cycle = check_design(found.design), loaded_cycle(found.design.machine, 30)
    assert checks["length"] <= 45
    assert checks["mass_kg"] <= 1
    assert cycle.backdrive_efficiency > 0.7
    assert found.holds_as_made
    assert rate_as_made(found.design)["peak_torque_capacity"] >= 30
    assert found.design.housing.motor == OUTRUNNER
    assert found.design.housing_material.name == "aluminium"
    assert sum(row[1] == "roller" and "IR" in row[2] for row in found.design.gearbox.bought) == 2


def test_the_ground_reducer_meets_its_aims_and_says_that_its_pins_must_be_placed_better():
    found = size(Wish(59, 190, 400, "ground", life=6000, speed=15, backlash=2))
    assert found.rating.torque >= 400
    assert check_design(found.design)["output_backlash_arcmin"] < 2
    assert check_design(found.design)["output_backlash_shares_arcmin"]["bearing"] > 0.2
    assert found.holds_as_made is False
    assert rate_as_made(found.design)["torque_capacity"] < 400


def test_the_ground_reducer_holds_as_made_with_half_the_error_of_place():
    finer = replace(PROCESSES["ground"], place=PROCESSES["ground"].place / 2)
    assert size(Wish(59, 190, 400, finer, life=6000, speed=15, backlash=2)).holds_as_made


@pytest.mark.parametrize("seed", range(6))
def test_any_wish_gets_a_gearbox_that_meets_it_or_a_refusal_with_a_way_out(seed):
    random = np.random.default_rng(seed)
    diameter, process = int(random.integers(70, 160)), str(random.choice(list(PROCESSES)))
    strength = {"ground": 30, "cnc": 2}.get(process, 1) * (diameter / 80) ** 3
    wish = Wish(
        int(random.integers(8, 36)),
        diameter,
        None,
        process,
        discs=int(random.integers(1, 4)),
        peak_torque=round(random.uniform(1, 4) * strength, 1),
        motor=[None, "nema14", "nema17", "nema23"][random.integers(4)],
        length=[None, 0.7 * diameter][random.integers(2)],
    )
    try:
        found = size(wish)
    except DesignError as refusal:
        assert "It needs" in str(refusal)
        return
    gearbox = found.design.gearbox
    assert found.peak_rating.torque >= wish.peak_torque
    assert gearbox.length <= (wish.length or diameter)
    assert gearbox.outer_diameter <= diameter
    assert not any("not a stock" in row[2] or "to length" in row[2] for row in gearbox.bought)


@pytest.mark.parametrize(
    ("change", "words", "pattern"),
    [
        ({"length": 30}, "do not fit in that length", r"a length of (\d+)"),
        ({"backlash": 20}, "arcmin of backlash", r"a backlash of ([\d.]+)"),
        ({"outer_diameter": 66, "motor": "nema23"}, "do not fit", r"It needs (\d+) mm"),
    ],
)
def test_a_limit_that_cannot_be_kept_gets_one_that_can(change, words, pattern):
    wish = replace(Wish(20, 80, peak_torque=2), **change)
    with pytest.raises(DesignError, match=words) as refusal:
        size(wish)
    offered = float(re.search(pattern, str(refusal.value))[1])
    size(replace(wish, **{next(iter(change)): offered}))


@pytest.mark.parametrize(
    "wish",
    [Wish(20, 50, 0.32, "sla"), Wish(8, 50, 0.02, "laser"), Wish(20, 36, 0.02, "cnc", discs=1)],
)
def test_a_diameter_too_small_for_a_cage_gets_the_overhung_gearbox_of_earlier_releases(wish):
    found = size(wish)
    assert found.design.reducer.output.support == "one_end"
    assert found.rating.torque >= wish.torque
    assert found.design.gearbox.outer_diameter <= wish.outer_diameter
    with pytest.raises(DesignError, match="cannot be had"):
        size(replace(wish, motor="nema14"))


@pytest.mark.parametrize("ratio", [3, 5, 7])
def test_a_low_ratio_gets_standard_ring_pins(ratio):
    bought = size(Wish(ratio, 140, None, "cnc", peak_torque=10)).design.gearbox.bought
    assert "ISO 8734" in next(words for _, _, words, place in bought if place == "ring pins")


@pytest.mark.parametrize(
    "wish",
    [
        Wish(144, 80, peak_torque=2, motor="nema17", stages=2),
        Wish(990, 150, 50, "ground", stages=2),
        Wish(121, 120, None, "cnc", peak_torque=20, stages=2, rollers=True, hollow=8),
    ],
    ids=lambda wish: wish.ratio,
)
def test_two_stages_meet_the_wish(wish):
    design = Design.from_text(size(wish).text)
    checks, (first, second) = check_design(design), design.reducer.stages
    assert first.lobes * second.pins == wish.ratio * abs(first.lobes - second.lobes)
    assert abs(checks["reduction_ratio"]) == wish.ratio
    assert checks["overloaded"] is False
    assert checks["outer_diameter"] <= wish.outer_diameter
    assert any("Power circulates" in warning for warning in checks["warnings"])


def test_a_ratio_that_two_stages_cannot_give_gets_the_nearest():
    with pytest.raises(DesignError, match="152:1 and 145:1"):
        size(Wish(149, 100, peak_torque=2, stages=2))
    assert abs(size(Wish(152, 100, peak_torque=2, stages=2)).design.ratio) == 152


def test_a_refused_single_stage_is_offered_two_only_if_they_work():
    with pytest.raises(DesignError, match=r"compound drive \(--stages 2\)"):
        size(Wish(144, 80, peak_torque=2, motor="nema17"))
    with pytest.raises(DesignError) as refusal:
        size(Wish(144, 80, peak_torque=30, motor="nema17"))
    assert "compound" not in str(refusal.value)


def test_a_motor_whose_shaft_would_close_the_hollow_is_named():
    with pytest.raises(DesignError, match=r"close the hollow.*by its screws alone"):
        size(Wish(20, 100, peak_torque=2, motor="nema17", hollow=8))


def test_the_released_search_still_lays_out_and_chooses():
    search = Search(20, 80, 0.3, (4, 5), PROCESSES["fdm"], 2, "dowels", (0.2, 0.4))
    best = search.best(0)
    assert (best.shortfall, best.torque >= 0.3, 0.5 < best.efficiency < 1) == (0, True, True)
    thin, thick = search.judge(np.transpose([[1, 9, 3, 3, x, 0.7] for x in (6, 12)])).torque
    assert thick > thin > 0


@pytest.mark.parametrize(
    "wish",
    [
        Wish(20, 80, peak_torque=3),
        Wish(20, 80, 0.3, peak_torque=5),
        Wish(30, 110, 20, "ground", peak_torque=30, life=6000, speed=40),
    ],
)
def test_the_file_carries_each_torque_that_is_asked_for_as_long_as_is_asked(wish):
    checks = check_design(Design.from_text(size(wish).text))
    assert (checks["life_hours"], checks["input_speed"]) == (wish.life, wish.speed * wish.ratio)
    assert checks["peak_torque_capacity"] >= checks["peak_torque"] == wish.peak_torque
    assert checks["torque"] == pytest.approx(wish.torque)
    assert checks["overloaded"] is False


def test_a_peak_takes_a_far_shorter_gearbox_than_the_same_torque_for_a_life():
    peak, lasting = (size(Wish(20, 80, **{x: 1})).design for x in ("peak_torque", "torque"))
    assert peak.reducer.thickness < lasting.reducer.thickness / 2


def test_a_peak_that_cannot_be_had_gets_one_that_can():
    wish = Wish(10, 80, 0.1, peak_torque=25)
    with pytest.raises(DesignError, match="for a moment") as refusal:
        size(wish)
    offered = re.search(r"a torque of 0.1 N m with a peak of ([\d.]+)", str(refusal.value))
    assert size(replace(wish, peak_torque=float(offered[1]))).peak_rating.torque >= float(
        offered[1]
    )


def test_the_same_seed_gives_the_same_file():
    assert size(WISHES[0]).text == sized(WISHES[0]).text


@pytest.mark.parametrize(
    ("wish", "ways"),
    [
        (Wish(20, 64, 0.2, "sla", 8), {"outer_diameter", "pin_diameter"}),
        (Wish(10, 80, 5), {"outer_diameter", "torque"}),
        (Wish(30, 150, 45, "cnc", None, 3), {"outer_diameter", "torque"}),
    ],
)
def test_an_impossible_wish_gets_near_ones_that_work(wish, ways):
    with pytest.raises(DesignError, match="cannot be had") as refusal:
        size(wish)
    advice = str(refusal.value).split("It needs")[1]
    patterns = {
        "outer_diameter": r"(\d+) mm[,.]",
        "pin_diameter": r"([\d.]+) mm pins",
        "torque": r"of ([\d.]+) N m",
    }
    offered = {
        key: float(found[1]) for key, text in patterns.items() if (found := re.search(text, advice))
    }
    assert offered.keys() == ways
    for key, value in offered.items():
        size(replace(wish, **{key: value}))
    with pytest.raises(DesignError):
        size(replace(wish, outer_diameter=0.9 * offered["outer_diameter"]))


def test_a_refusal_never_says_that_the_best_carries_enough():
    wish = replace(WISHES[0], torque=3)
    with pytest.raises(DesignError) as refusal:
        size(wish)
    best = float(re.search(r"carries about ([\d.]+) N m", str(refusal.value))[1])
    assert best < 3
    assert size(replace(wish, torque=0.9 * best)).rating.torque >= 0.9 * best


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Wish(20.5, 80, 1), "whole number"),
        (lambda: Wish(500, 80, 1), "--stages 2"),
        (lambda: Wish(1500, 80, 1, stages=2), "two gearboxes"),
        (lambda: Wish(50, 80, 1, stages=3), "1 or 2"),
        (lambda: Wish(20, 80, 0), "above 0"),
        (lambda: Wish(20, 80), "a peak torque, or both"),
        (lambda: Wish(20, 80, 2, peak_torque=1), "at least the lasting"),
        (lambda: Wish(20, 80, 1, life=0, speed=-1), "life.*\n.*speed"),
        (lambda: Wish(20, 80, 1, "lathe"), "fdm, sla"),
        (lambda: Wish(2, 0, -1, discs=4), "ratio.*\n.*diameter.*\n.*torque.*\n.*disc count"),
        (lambda: Wish(20, 80, 1, motor="nema99"), "nema14, nema17"),
        (lambda: Wish(20, 80, 1, rollers=True, style="moulded"), "output pins only"),
        (lambda: Wish(20, 80, 1, "cnc", 7, rollers=True), "stock roller's: one of 8"),
        (lambda: Wish(20, 80, 1, hollow=-1, backlash=0), "hollow.*\n.*backlash"),
        (lambda: Process(0.1, 0.1, "oak", 2, 0.1), "petg"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(DesignError, match=words):
        make()


def test_the_shaft_bears_the_inputs_torque():
    shaft = stock.CATALOGUE[size(Wish(5, 300, 500, "ground")).design.housing.shaft_bearing].bore
    assert 16 * 500e3 / 5 / (3.14 * shaft**3) < 200


def test_a_refusal_names_the_room_that_is_lacking():
    with pytest.raises(DesignError, match="no room between the ring pins"):
        size(Wish(20, 60, 0.2, "sla", 8))
