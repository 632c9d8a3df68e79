"""Seeded caged gearboxes, judged on their solids. ``CAGED_SEEDS=0:200`` tries many more."""

import math
import os
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

import caged_solids as judge
from caged_designs import EXAMPLES, sized, written
from caged_solids import ISO_4762, ISO_8734, Assembly, numbers
from cycloidlib.cad.mesh import mesh_of
from cycloidlib.design import Design, size
from cycloidlib.reducer.inertia import masses
from cycloidlib.reducer.parts import Circle, slab

FIRST, LAST = map(int, os.environ.get("CAGED_SEEDS", "0:0").split(":"))
SIZED = [f"example {n}" for n in range(3)] + [f"sized {n}" for n in (5, *range(FIRST, LAST))]
ALL = SIZED + [f"written {n}" for n in (2, 9, *range(FIRST, LAST))]
SIDEWAYS = 0.5  # mm: more than any running clearance


@cache
def design_of(case):
    kind, seed = case.split()[0], int(case.split()[1])
    if kind == "example":
        return size(EXAMPLES[seed]).design
    return Design.from_text(sized(seed, 2)[seed // 15 % 2] if kind == "sized" else written(seed))


@cache
def assembly_of(case):
    return Assembly(design_of(case).gearbox.pieces())


def end_play(gearbox, box):
    """What is designed: the crank floats by 0.2 mm, and each spacer is up to 0.2 mm thin."""
    reducer = gearbox.reducer

    def allowed(name):
        if name.endswith("dowel"):  # it must still bridge its joint
            return box.pieces[box.names.tolist().index(name)].part.thickness / 2
        if name.startswith(("disc", "spacer")):
            return 0.2 * (reducer.disc_count + 1)
        if name.endswith(("ring pin", "roller")):
            return max(reducer.gap, 0.3)
        return 0.4 if any(x in name for x in ("crank", "washer", "eccentric")) else 0

    return allowed


def walls(design, pieces):
    drive = design.drive
    wall = design.housing.wall or max(2, round(drive.pin_circle_radius / 15, 1))
    return judge.thin_walls(pieces, wall, drive.pin_circle_radius + drive.pin_radius)


@pytest.mark.parametrize("case", ALL)
def test_nothing_overlaps_through_a_turn_of_the_output(case):
    gearbox = design_of(case).gearbox
    period = 2 * math.pi * gearbox.reducer.drive.lobes
    assert judge.overlaps(assembly_of(case)) == []
    for angle in np.random.default_rng(int(case.split()[1])).uniform(0, period, 3 if LAST else 1):
        assert judge.overlaps(Assembly(gearbox.pieces(angle))) == []


@pytest.mark.parametrize("case", ALL)
def test_it_goes_together_by_its_steps_and_stays_together(case):
    gearbox, box = design_of(case).gearbox, assembly_of(case)
    assert judge.blocked_steps(box, gearbox.steps) == []
    assert judge.loose_pieces(box, end_play(gearbox, box), SIDEWAYS) == []
    assert judge.rubbed_bearings(box, near=0.19) == []
    assert judge.bad_screws(box, gearbox.material.is_plastic) == []


@pytest.mark.parametrize("case", ALL)
def test_each_part_can_be_made(case):
    design, box = design_of(case), assembly_of(case)
    made = [x for x in box.pieces if not x.order and x.part.name != "motor"]
    # A disc's walls are drawn by whoever writes the file.
    assert walls(design, [x for x in made if case in SIZED or x.made_of != "disc"]) == []
    # Needles run on the crank itself, which is then of steel.
    has_needles = any(row[1] == "needle bearing" for row in design.gearbox.bought)
    for piece in made:
        mesh = mesh_of(piece.part, 0.03)
        assert mesh.is_volume and mesh.body_count == 1, piece.part.name
        if design.gearbox.material.is_plastic and not (has_needles and piece.made_of == "crank"):
            assert judge.overhangs(piece, box.layers[box.pieces.index(piece)]) == []


@pytest.mark.parametrize("case", SIZED)
def test_all_that_is_bought_is_standard(case):
    for _, what, words, place in design_of(case).gearbox.bought:
        if what == "screw":
            thread, length, _ = numbers(words)
            assert ISO_4762[thread][2] <= length <= ISO_4762[thread][3]
            assert length in (3, 4, 5, 6, 8, 10, 12, 16) or length % (5 if length < 70 else 10) == 0
        elif what == "dowel":
            diameter, length = numbers(words)[:2]
            shortest, longest = ISO_8734.get(diameter, (0, 0))
            # A pin in a roller needs a running fit, which that standard does not have.
            assert shortest <= length <= longest or "roller runs" in words, (words, place)
            assert length % (2 if length < 35 else 5) == 0 or length in (3, 5)
        else:
            assert "not a stock size" not in words, place


def test_a_ground_ring_can_be_cut_right_through_and_its_crank_takes_a_key():
    box = assembly_of("example 2")
    housing, crank = (box.layers[box.names.tolist().index(x)] for x in ("housing", "crank"))
    openings = [max(map(shapely.Polygon, x[2].interiors), key=shapely.area) for x in housing]
    assert all(each.buffer(0.02).covers(openings[-1]) for each in openings)
    tail = crank[0][2]
    assert tail.convex_hull.area - tail.area == pytest.approx(12 * 4.8, rel=0.2)


def marks(box):
    """The centres of the dimples, and of the grooves on the outside, by their pieces' names."""
    found = {}
    for name, layers in zip(box.names, box.layers, strict=True):
        if name.startswith("disc") or name in ("crank", "front crank"):
            gone = layers[-2][2] - layers[-1][2]
        elif name in ("base", "housing", "cover"):
            outline = shapely.Polygon(shapely.union_all([x[2] for x in layers]).exterior)
            gone = outline.convex_hull - outline
        else:
            continue
        found[name] = [
            complex(*x.centroid.coords[0]) for x in shapely.get_parts(gone) if x.area > 0.05
        ]
    return found


@pytest.mark.parametrize("case", ALL)
def test_the_timing_marks_lie_on_one_line(case):
    found, discs = marks(assembly_of(case)), design_of(case).reducer.disc_count
    assert [len(found[f"disc {n + 1}"]) for n in range(discs)] == list(range(1, discs + 1))
    assert len(found) == discs + 4 and all(found.values())
    line = found["housing"][0] / abs(found["housing"][0])
    along = np.concatenate(list(found.values())) / line
    assert along.real.min() > 0 and abs(along.imag).max() < 0.03


def changed(box, name, change):
    """With the pieces of one name spoiled."""
    return [x._replace(part=change(x.part)) if x.part.name == name else x for x in box.pieces]


def test_a_disc_meshes_only_with_its_dimples_between_the_right_pins():
    box, gearbox = assembly_of("example 1"), design_of("example 1").gearbox
    pins = gearbox.reducer.output.pins

    def turned_by(pitches):
        def change(disc):
            pose = disc.edge.pose
            turned = replace(pose, rotation=pose.rotation + 2 * math.pi * pitches / pins)
            return replace(disc, edge=replace(disc.edge, pose=turned), cut=())

        return judge.overlaps(Assembly(changed(box, "disc 2", change)))

    assert turned_by(pins) == []
    assert all("disc 2 overlaps ring roller" in turned_by(pitches) for pitches in (1, 3))


def test_the_checks_find_spoiled_pieces():
    design, box = design_of("example 0"), assembly_of("example 0")
    gearbox, play = design.gearbox, end_play(design.gearbox, box)

    def spoiled(name, change):
        return Assembly(changed(box, name, change))

    def with_cut(radius):
        return lambda part: replace(part, cut=(*part.cut, slab("", radius, -99, 99)))

    def wider(part):
        return replace(part, edge=part.edge._replace(radius=part.edge.radius + 0.05))

    assert judge.overlaps(spoiled("ring pin", wider)) == ["housing overlaps ring pin"]

    *first, last = gearbox.steps
    early = judge.blocked_steps(box, [*first[:-2], last, *first[-2:]])
    assert {"cover cannot pass flange", "front main bearing cannot pass flange"} & {*early}
    assert "flange is left on the bench" in judge.blocked_steps(box, first)
    lid = spoiled("flange", lambda x: replace(x, cut=[c for c in x.cut if c.thickness < 2.5]))
    assert "front pin screw cannot pass flange" in judge.blocked_steps(lid, gearbox.steps)

    seat = box.pieces[box.names.tolist().index("front main bearing")].part.edge.radius
    shelfless = judge.loose_pieces(spoiled("housing", with_cut(seat)), play, SIDEWAYS)
    assert any(x.startswith("rear main bearing slides") for x in shelfless)
    slack = spoiled("spacer 2", lambda x: replace(x, holes=(Circle(0, 0, x.edge.radius - 1),)))
    inside = spoiled("rear washer", lambda x: replace(x, added=(replace(x.added[0], edge=x.edge),)))
    assert "spacer 2 slides sideways" in judge.loose_pieces(slack, play, 0.2)
    assert judge.rubbed_bearings(inside, 0.19) == ["rear washer rubs on the rear crank bearing"]

    def longer(screw):
        shank = replace(
            screw.added[0], base=screw.added[0].base - 0.3, thickness=screw.added[0].thickness + 0.3
        )
        return replace(screw, added=(shank,))

    assert judge.bad_screws(spoiled("rim screw", longer), True) == ["rim screw bottoms"]

    def sunk(base):
        return replace(base, cut=(*base.cut, slab("", 15, base.base + 1.8, 0)))

    for name, change in [("rear plate", with_cut(15.5)), ("base", sunk)]:
        assert walls(design, [x for x in changed(box, name, change) if x.part.name == name])


@pytest.mark.parametrize("case", ALL[:4])
def test_the_tolerances_along_the_axis_suit_the_end_play(case):
    fits = {
        (x.part, x.feature): (x.size, *numbers(x.tolerance)) for x in design_of(case).gearbox.fits
    }
    box, plates = assembly_of(case), "flange, rear plate"

    def chain(*links):
        sizes, errors = np.transpose([fits[part, feature] for _, part, feature in links])
        counts = np.array([count for count, *_ in links])
        return counts @ sizes, abs(counts) @ errors

    def width(name):
        return box.pieces[box.names.tolist().index(name)].part.thickness

    pins = (1, "output pins", "length"), (-2, plates, "depth of the output pins' seats")
    casing = (-1, "housing", "height"), (-1, "cover", "shelf under the bearing")
    room, error = chain(*pins, *casing, (2, plates, "inner face to shoulder"))
    assert room == pytest.approx(2 * width("rear main bearing"), abs=0.003) and error < 0.08
    crank = (-1, "crank", "length over the cams"), (-2, "washers", "thickness over the rim")
    room, error = chain(*pins, *crank, (2, plates, "depth of the crank bearing's seat"))
    rise, fall = judge.end_plays(box)
    drawn = (rise + fall)[np.char.endswith(box.names, "crank")].max()
    assert room - 2 * width("rear crank bearing") == pytest.approx(drawn, abs=0.003)
    assert error < drawn


@pytest.mark.parametrize(("case", "kilograms"), [("example 0", 0.35), ("example 1", 1)])
def test_the_examples_stay_short_and_light(case, kilograms):
    assert design_of(case).gearbox.length <= 45
    assert masses(design_of(case).machine).mass <= kilograms
