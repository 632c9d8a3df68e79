"""The RV reducer and the compound drive, by routes that share no code with their descriptions."""

import math
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely

from cycloidlib import DesignError, Drive
from cycloidlib.cad import export
from cycloidlib.design import Design, Wish, size
from cycloidlib.mechanics.bearings import loaded_bearings
from cycloidlib.meshing import Band, Errors, LinearSprings
from cycloidlib.reducer import (
    Bearing,
    Cranks,
    Friction,
    Machine,
    OutputErrors,
    Reducer,
    balance,
    loaded_cycle,
    output_play,
    output_study,
)
from cycloidlib.reducer.cycle import cycle_angles
from cycloidlib.reducer.description import describe
from two_stages import COMPOUND, RV, random_reducer

each_kind = pytest.mark.parametrize("kind", ["rv", "compound"])
each_seed = pytest.mark.parametrize("seed", range(5))


def machine_of(text, **changes):
    return replace(Design.from_text(text).machine, **changes)


def drawn(parts, path):
    """The loops of a DXF file by layer: a polygon, or a circle's centre and radius."""
    export(parts, path, tolerance=2e-4)
    found = {}
    for each in ezdxf.readfile(path).modelspace():
        is_circle = each.dxftype() == "CIRCLE"
        loop = (complex(*each.dxf.center.vec2), each.dxf.radius) if is_circle else None
        loop = loop or np.array(each.get_points("xy")) @ [1, 1j]
        found.setdefault(each.dxf.layer, []).append(loop)
    return found


def polygon(points):
    return shapely.Polygon(np.c_[points.real, points.imag])


def gaps(outline, centres, radius):
    shape, points = polygon(outline), shapely.points(centres.real, centres.imag)
    return shapely.distance(shape, points) - radius


def free_turn(outline, pins, radius, turn_pins):
    """From stop to stop, by bisection. ``turn_pins`` gives their centres at a further turn."""

    def stop(way):
        low, high = 0.0, 0.03
        for _ in range(22):
            middle = (low + high) / 2
            is_free = gaps(outline, turn_pins(pins, way * middle), radius).min() > 0
            low, high = (middle, high) if is_free else (low, middle)
        return low

    return stop(1) + stop(-1)


@each_seed
def test_a_compound_drives_exported_outlines_touch_both_rings_through_a_period(seed, tmp_path):
    reducer = random_reducer("compound", seed)
    first, second = reducer.stages
    loops = drawn(reducer.parts(), tmp_path / "all.dxf")
    throw, counts = first.eccentricity, (first.pins, first.lobes, second.pins, second.lobes)
    # Each mesh is a pair of gears in the crank's frame.
    disc_spin = 1 - counts[0] / counts[1]
    ring_spin = 1 - counts[0] / counts[1] * counts[3] / counts[2]
    assert reducer.ratio == pytest.approx(1 / ring_spin)
    for crank in np.linspace(0, 2 * np.pi / ring_spin, 23) + 0.37 * seed:
        for layer, pins, spin in [("DISC_1", "RING_PINS", 0), ("DISC_2", "OUTPUT_PINS", ring_spin)]:
            outline = (loops[layer][0] - 1j * throw) * np.exp(1j * crank * disc_spin)
            centres = np.array([x for x, _ in loops[pins]]) * np.exp(1j * crank * spin)
            found = gaps(outline + 1j * throw * np.exp(1j * crank), centres, first.pin_radius)
            assert abs(found.min()) < 1e-3
            assert (abs(found) < 1e-3).mean() > (0.99 if first.tooth_difference == 1 else 0.3)


@each_seed
def test_an_rvs_exported_discs_follow_its_gears_and_clear_its_posts(seed, tmp_path):
    reducer = random_reducer("rv", seed)
    drive, cranks, loops = reducer.drive, reducer.cranks, drawn(reducer.parts(), tmp_path / "a.dxf")
    (_, sun_radius), *planets = loops["GEARS"]
    axes, pins = np.array([x for x, _ in planets]), np.array([x for x, _ in loops["RING_PINS"]])
    assert abs(axes) == pytest.approx(sun_radius + planets[0][1])
    for carrier in np.linspace(0, 2 * np.pi, 19) + 0.1 * seed:
        # The spur gears roll on each other, and that alone turns the cranks.
        crank = carrier - (reducer.ratio - 1) * carrier * sun_radius / planets[0][1]
        turned = np.exp(1j * carrier)
        for n in range(1, reducer.disc_count + 1):
            outline, (centre, hole), *holes = loops[f"DISC_{n}"]
            cams = axes * turned + (np.array([x for x, _ in loops[f"CAM_{n}"]]) - axes) * np.exp(
                1j * crank
            )

            def moved(points, centre=centre, crank=crank, turned=turned):
                return (points - centre) * turned + centre * np.exp(1j * crank)

            assert moved(np.array([x for x, _ in holes[: cranks.count]])) == pytest.approx(cams)
            assert abs(gaps(moved(outline), pins, drive.pin_radius).min()) < 1e-3
            assert hole > abs(centre) + sun_radius
            for window, post in zip(holes[cranks.count :], loops["CARRIER"], strict=True):
                assert polygon(moved(window)).buffer(-0.2).contains(polygon(post * turned))
                assert polygon(moved(outline)).buffer(-2).contains(polygon(moved(window)))


@pytest.mark.parametrize("seed", range(3))
def test_a_compound_drives_backlash_is_what_the_outlines_allow(seed):
    reducer = random_reducer("compound", seed, equidistant=0.08)
    (first, second), crank = reducer.stages, 0.3 + seed
    parts = reducer.parts("assembly", crank)
    centre = 1j * first.eccentricity * np.exp(1j * crank)
    lobes = [each.edge.outline(1e-5) @ [1, 1j] for each in parts[0].pieces]
    held, free = (
        np.array([complex(*x.edge[:2]) for x in parts if x.layer == layer])
        for layer in ("RING_PINS", "OUTPUT_PINS")
    )
    of_disc = [
        free_turn(
            outline, pins, first.pin_radius, lambda x, a: centre + (x - centre) * np.exp(1j * a)
        )
        for outline, pins in zip(lobes, (held, free), strict=True)
    ]
    of_ring = free_turn(lobes[1], free, first.pin_radius, lambda x, a: x * np.exp(1j * a))
    play = output_play(Machine(reducer), crank)
    assert play.from_holes == pytest.approx(of_ring, rel=0.01)
    assert play.from_teeth == pytest.approx(of_disc[0] * of_ring / of_disc[1], rel=0.01)
    assert second.equidistant == 0.08


@each_kind
@each_seed
def test_the_backlash_is_the_twist_between_two_slight_torques(kind, seed):
    reducer = random_reducer(kind, seed, equidistant=0.02)
    fixed = "disc" if kind == "rv" and seed == 2 else "pins"
    errors = Errors(pin_radius=0.003, eccentricity=0.002)
    machine = Machine(reducer, fixed=fixed, errors=errors, bearing=Bearing(play=0.004 * (seed % 2)))
    cranks = np.linspace(0, 9, 7)
    left, right = balance(machine, [[1e-3], [-1e-3]], cranks, 0).twist
    assert output_play(machine, cranks).backlash == pytest.approx(left - right, rel=0.03)


@pytest.mark.parametrize(
    "errors",
    [
        {"crank_eccentricity": (0.004, -0.002, 0.001)},
        {"crank_position": (0.004, -0.003, 0.0)},
        {"crank_phase": (0.002, 0.0, -0.001)},
    ],
    ids=lambda errors: next(iter(errors)),
)
def test_the_cranks_errors_move_the_output_as_the_full_balance_has_it(errors):
    machine = machine_of(
        RV + "[modification]\nequidistant = 0.02", output_errors=OutputErrors(**errors)
    )
    perfect = replace(machine, output_errors=OutputErrors())
    study, ideal = (output_study(x, Errors(), x.output_errors, 1, 60) for x in (machine, perfect))
    twist = balance(machine, 0.5, study.output.crank_angles, 0).twist
    assert study.output.transmission_error[0] == pytest.approx(np.ptp(twist), rel=0.25)
    assert study.output.transmission_error[0] > 3 * ideal.output.transmission_error[0]
    assert study.strained.all() and not ideal.strained.any()


@each_kind
def test_a_study_without_bands_gives_the_one_machine(kind):
    machine = Machine(random_reducer(kind, 1, 0.03), bearing=Bearing(play=0.01))
    study = output_study(machine, Errors(), samples=2, angles=40)
    play = output_play(machine, study.output.crank_angles)
    assert study.output.backlash == pytest.approx(play.backlash.mean(), rel=0.01)
    assert study.from_teeth == pytest.approx(play.from_teeth.mean())
    assert study.from_bearing == pytest.approx(play.from_bearing.mean(), rel=0.05)


def test_each_stage_of_a_compound_drive_is_drawn_on_its_own():
    machine = Machine(random_reducer("compound", 0, 0.02))
    study = output_study(machine, Errors(generating_pin_radius=Band(-0.04, 0.04)), samples=2000)
    assert study.first_disc.jam_rate.value == pytest.approx(0.25, abs=0.03)
    assert study.output.jam_rate.value == pytest.approx(1 - 0.75**2, abs=0.03)


def test_the_gears_backlash_is_the_suns_free_turn_over_the_ratio():
    play = output_play(machine_of(RV + "gear_clearance = 0.1"))
    assert play.backlash == pytest.approx(0.1 / 8.75 / 153, rel=1e-3)
    assert play.from_holes == pytest.approx(play.backlash, rel=1e-3)


def test_a_compound_drive_has_the_forces_of_plain_statics():
    machine = machine_of(COMPOUND, springs=LinearSprings(1e6), friction=Friction(0, 0, 0))
    cycle = loaded_cycle(machine, 20, 331)
    assert machine.ratio == pytest.approx(121)
    assert cycle.driving.force.max() == pytest.approx(283.3, rel=5e-3)
    assert cycle.bearing_force.mean() == pytest.approx(504.6, rel=5e-3)
    slight = loaded_cycle(replace(machine, friction=Friction(1e-5, 0, 0, viscosity=0)), 20, 331)
    assert 1 / slight.efficiency - 1 == pytest.approx(37.54e-5, rel=5e-3)
    # Each bearing lies in the plane of one mesh, and so takes just that mesh's force.
    pushes = np.split(cycle.driving.push[:, 0], [12], axis=1)
    for bearing, push in zip(
        loaded_bearings(describe(machine), cycle.driving), pushes, strict=True
    ):
        assert bearing.force == pytest.approx(np.linalg.norm(push.sum(axis=1), axis=-1), rel=1e-3)


def test_an_rv_reducers_crank_bearings_take_the_force_and_the_moment_of_the_pins():
    machine = machine_of(RV, friction=Friction(0, 0, 0))
    cycle, across = loaded_cycle(machine, 784), 784e3 * (1 - 1 / 153) / (2 * 40 * 1.5)
    on_disc = cycle.driving.push.sum(axis=-2)[:, 0] @ [1, 1j] * np.exp(-1j * cycle.crank_angles)
    assert machine.ratio == 153 and replace(machine, fixed="disc").ratio == -152
    assert np.abs(on_disc.real).mean() == pytest.approx(across, rel=2e-3)
    peak = np.abs(on_disc).max() / 3 + across * 39 * 1.5 / (3 * 42)
    assert cycle.bearing_force.max() == pytest.approx(peak, rel=0.05)


def assert_power_balances(machine, torque, rel):
    cranks = cycle_angles(machine, 150)
    for motion in (1, -1):
        found = balance(machine, torque, cranks, motion)
        given = -found.input_torque.mean() * machine.ratio / torque
        lost = found.loss.sum(axis=-1).mean()
        assert lost > 0.02
        assert given == pytest.approx(1 + motion * lost, abs=rel * (1 + lost))


@each_kind
@each_seed
def test_the_power_that_goes_in_comes_out_or_is_lost(kind, seed):
    fixed = "disc" if kind == "rv" and seed == 2 else "pins"
    bearing = Bearing(play=0.004 * (seed % 2))
    machine = Machine(
        random_reducer(kind, seed, 0.01), fixed=fixed, bearing=bearing, friction=Friction(0.05)
    )
    assert_power_balances(machine, 100, 0.01)


def test_the_power_balances_in_a_printed_gearbox_whose_disc_tilts():
    machine = size(Wish(144, 80, peak_torque=2, motor="nema17", stages=2)).design.machine
    assert_power_balances(machine, 1, 0.03)
    assert math.isinf(loaded_cycle(machine, 1).backdrive_torque)


def test_rollers_spare_a_compound_drive_most_of_its_loss():
    sliding, rolling = (
        loaded_cycle(
            machine_of(COMPOUND, friction=Friction(0.1, 0.1, 0, ring_roller_bore=x, viscosity=0)),
            20,
        )
        for x in (None, 2)
    )
    assert sliding.efficiency == pytest.approx(0.2, abs=0.02) and sliding.backdrive_efficiency == 0
    assert 1 / rolling.efficiency - 1 == pytest.approx((1 / sliding.efficiency - 1) / 3, rel=0.03)


def teeth_mesh(count, sun, planet):
    """With equal planets that all point one way, one turn of the sun must suit them all."""
    angles = 2 * np.pi * np.arange(count) / count
    return np.allclose(np.exp(1j * (sun * angles + planet * angles)), 1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("planet_teeth = 38", "planet_teeth = 39"), "multiple of 3"),
        (("module = 1.75", "module = 2.5"), "wall from cranks to root"),
        (("module = 1.75", "module = 0.9"), "do not fit"),
        (("sun_teeth = 10\nplanet_teeth = 38", "sun_teeth = 6\nplanet_teeth = 48"), "run into"),
    ],
)
def test_cranks_that_cannot_work_get_teeth_that_do(change, words):
    text = RV.replace(*change)
    with pytest.raises(DesignError, match=words) as refusal:
        Design.from_text(text)
    for key, value in re.findall(r"(\w+_teeth) = (\d+)", str(refusal.value)):
        text = re.sub(rf"{key} = \d+", f"{key} = {value}", text)
    reducer = Design.from_text(text).reducer
    assert teeth_mesh(reducer.cranks.count, reducer.cranks.sun_teeth, reducer.cranks.planet_teeth)
    assert min(reducer.walls.values()) > 2.5


def test_equal_stages_get_counts_that_work():
    text = COMPOUND.replace("pins = 11\nlobes = 10", "pins = 12\nlobes = 11")
    with pytest.raises(DesignError, match="stages are equal") as refusal:
        Design.from_text(text)
    offers = re.findall(r"pins = (\d+) and lobes = (\d+) give (\d+):1", str(refusal.value))
    assert len(offers) == 2
    for pins, lobes, ratio in offers:
        other = COMPOUND.replace("pins = 11\nlobes = 10", f"pins = {pins}\nlobes = {lobes}")
        assert abs(Design.from_text(other).ratio) == int(ratio)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (RV + "[housing]", "No housing is drawn"),
        (RV + "[output]\npins = 6\npin_diameter = 5\ncircle_radius = 30", "just one of"),
        (RV.replace("count = 3", "count = 4"), "2 or 3"),
        (RV.replace("bore_diameter = 36", "bore_diameter = 8"), "go round its journal"),
        (RV + "[errors]\ncrank_position = [0.01, 0]", "give one, or all 3"),
        (RV + "[errors]\ncrank_eccentricity = 1.5", "departure from a size"),
        (RV + "[errors]\nhole_position = 0.01", "need output pins"),
        (COMPOUND + "[errors]\ncrank_phase = 0.01", "cranks of an RV"),
        (COMPOUND + "[disc]\ncount = 2", "one disc"),
        (COMPOUND.replace("eccentricity = 2.4", 'eccentricity = 2.4\nfixed = "disc"'), "is held"),
        (COMPOUND.replace("= 37", "= 24"), r"\[second_stage\] "),
        (COMPOUND + "[disc]\nbore_diameter = 66", "bore to root"),
        (
            COMPOUND + "[disc]\nbore_diameter = 32\n[housing]\nmain_bearing = '6808'",
            "second ring does not fit",
        ),
    ],
    ids=lambda x: x[:20] if len(x) < 40 else "",
)
def test_refusals(text, words):
    with pytest.raises(DesignError, match=words):
        Design.from_text(text)


def test_stages_on_one_crank_have_one_eccentricity():
    with pytest.raises(DesignError, match="same eccentricity"):
        Reducer(Drive(12, 11, 40, 3, 2.4), second_stage=Drive(11, 10, 37, 3, 2))
    assert Cranks(3, 12, 36, 1.75, 36).ratio(Drive(40, 39, 77.5, 4, 1.5)) == 121
