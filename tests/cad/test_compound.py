"""Seeded compound gearboxes, judged on their solids. ``CAGED_SEEDS=0:50`` tries many more."""

import math
import os
from dataclasses import replace
from functools import cache
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pytest
import trimesh

import caged_solids as judge
from caged_designs import OUTRUNNER, pick
from caged_solids import Assembly
from cycloidlib import DesignError
from cycloidlib.cad import export_kit
from cycloidlib.cad.mesh import mesh_of
from cycloidlib.design import PROCESSES, Design, Wish, size
from cycloidlib.design.synthesis.drafting import draft
from cycloidlib.design.synthesis.kinds import _searches
from cycloidlib.reducer import masses

FIRST, LAST = map(int, os.environ.get("CAGED_SEEDS", "0:0").split(":"))
EXAMPLE = Wish(144, 80, peak_torque=2, motor="nema17", stages=2)
each_case = pytest.mark.parametrize("case", ["example", 1, 3, *range(FIRST + 4, LAST)])


@cache
def design_of(case):
    if case == "example":
        return size(EXAMPLE).design
    random = np.random.default_rng(case)
    while True:
        motor = pick(random, None, "nema14", "nema17", "nema23", OUTRUNNER)
        style = pick(random, "dowels", "dowels", "moulded", "pinless")
        wish = Wish(
            pick(random, 49, 64, 99, 121, 144, 255, 400),
            int(random.integers(70, 200)),
            None,
            list(PROCESSES)[case % 5],
            style=style,
            peak_torque=1,
            motor=motor,
            hollow=pick(random, None, 6) if motor in (None, OUTRUNNER) else None,
            rollers=style == "dowels" and case % 3 == 0,
            stages=2,
        )
        try:
            trials = _searches(wish, case)[0]
            choice = trials.estimate.choices.take(random.integers(len(trials.costs)))
        except DesignError:
            continue
        return Design.from_text(draft(trials.candidates, choice, trials.candidates.clearances))


@cache
def assembly_of(case):
    return Assembly(design_of(case).gearbox.pieces())


@each_case
def test_nothing_overlaps_through_a_turn_of_the_output(case):
    design = design_of(case)
    assert judge.overlaps(assembly_of(case)) == []
    for share in np.random.default_rng(0).uniform(size=2):
        pieces = design.gearbox.pieces(2 * math.pi * design.ratio * share)
        assert judge.overlaps(Assembly(pieces)) == []


@each_case
def test_it_goes_together_by_its_steps_and_stays_together(case):
    gearbox, box = design_of(case).gearbox, assembly_of(case)

    def end_play(name):
        if name.endswith("dowel"):  # it must still bridge its joint
            return box.pieces[box.names.tolist().index(name)].part.thickness / 2
        if name.endswith(("pin", "roller")):
            return gearbox.reducer.gap
        return (
            0.4
            if any(x in name for x in ("crank", "washer", "eccentric", "weight", "disc", "spacer"))
            else 0
        )

    assert judge.blocked_steps(box, gearbox.steps) == []
    assert judge.loose_pieces(box, end_play, 0.5) == []
    assert judge.rubbed_bearings(box, near=0.19) == []
    assert judge.bad_screws(box, gearbox.material.is_plastic) == []


@each_case
def test_each_part_can_be_made_and_the_rest_bought(case):
    design, box = design_of(case), assembly_of(case)
    made = [x for x in box.pieces if not x.order and x.part.name != "motor"]
    ring = design.drive.pin_circle_radius + design.drive.pin_radius
    assert judge.thin_walls(made, design.housing.wall, ring) == []
    for piece in made:
        mesh = mesh_of(piece.part, 0.03)
        assert mesh.is_volume and mesh.body_count == 1, piece.part.name
        if design.gearbox.material.is_plastic:
            assert judge.overhangs(piece, box.layers[box.pieces.index(piece)]) == []
    assert not any("not a stock" in row[2] for row in design.gearbox.bought)


@each_case
def test_the_counterweight_cancels_the_unbalance(case):
    design = design_of(case)
    found = masses(design.machine)
    of_disc = 1000 * found.by_part["disc"] * design.drive.eccentricity
    assert found.unbalance < 0.08 * of_disc


def test_a_heavier_disc_gets_a_heavier_counterweight():
    design = design_of("example")
    heavier = replace(design.machine, disc=replace(design.materials[0], name="POM"))
    weights = [masses(x).by_part["counterweight"] for x in (design.machine, heavier)]
    assert weights[1] > weights[0]
    assert (
        masses(heavier).unbalance
        < 0.08 * 1000 * masses(heavier).by_part["disc"] * design.drive.eccentricity
    )


def test_the_kit_has_every_part_ready_to_print(tmp_path):
    export_kit(design_of("example"), tmp_path / "kit.zip")
    with ZipFile(tmp_path / "kit.zip") as kit:
        meshes = {x[4:-4]: kit.read(x) for x in kit.namelist() if x.endswith(".stl")}
        readme = " ".join(kit.read("README.txt").decode().split())
    assert {"disc", "housing", "output-ring", "flange", "counterweight", "base"} <= meshes.keys()
    for data in meshes.values():
        mesh = trimesh.load_mesh(BytesIO(data), "stl")
        assert mesh.is_volume and mesh.bounds[0, 2] == pytest.approx(0, abs=1e-5)
    assert "144:1" in readme and "No part needs support" in readme
