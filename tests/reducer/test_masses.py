"""The masses against trimesh's, and the inertia against the energy of the pieces as they move."""

import numpy as np
import pytest
import shapely
from scipy import ndimage

from caged_designs import toml
from caged_solids import layers_of
from cycloidlib.cad.mesh import mesh_of
from cycloidlib.design import Design
from cycloidlib.reducer import MATERIALS
from cycloidlib.reducer.inertia import masses

STEP = 1e-3  # of the crank, in radians


def design_of(discs=2, fixed="pins", housing="aluminium", infill=None):
    drive = {"pins": 9, "lobes": 8, "pin_circle_radius": 36, "pin_diameter": 6, "eccentricity": 1.5}
    sections = {
        "drive": drive | {"fixed": fixed},
        "disc": {"count": discs, "thickness": 6, "gap": 0.6, "bore_diameter": 27},
        "output": {"pins": 4, "pin_diameter": 5, "circle_radius": 20, "support": "both_ends"},
        "housing": {"wall": 1.5, "bolts": 3, "bolt_diameter": 3, "cam_bearing": "6704"},
        "material": {"disc": "pom", "housing": housing},
        "print": infill and {"infill": infill, "shell": 1.2},
    }
    return Design.from_text(toml(sections))


def pose(piece):
    """Two points that the piece carries with it, or one for a piece that is round."""
    loops = [x for each in piece.part.pieces for x in each.loops if hasattr(x, "radius")]
    points = np.array([complex(x.x, x.y) for x in loops])
    return points[0], points[np.argmax(abs(points - points[0]).round(6))]


def density(piece, housing):
    name = piece.part.name
    is_ours = name in ("base", "housing", "shelf", "cover", "flange", "rear plate")
    if not piece.order and (is_ours or housing == "petg") and not name.startswith("disc"):
        return MATERIALS[housing].density
    return MATERIALS["pom" if name.startswith("disc") else "steel"].density


@pytest.mark.parametrize(
    ("discs", "fixed", "housing"),
    [(1, "pins", "aluminium"), (2, "disc", "aluminium"), (3, "pins", "petg")],
)
def test_mass_inertia_and_unbalance(discs, fixed, housing):
    design = design_of(discs, fixed, housing)
    now, then = (design.gearbox.pieces(angle) for angle in (0, STEP))

    def turn_of(*names):
        pair = next(x for x in zip(now, then, strict=True) if x[0].part.name in names)
        (a, b), (c, d) = map(pose, pair)
        return np.angle((d - c) / (b - a))

    turns = {"disc": turn_of("disc 1"), "carrier": turn_of("flange"), "housing": 0}
    turns["crank"] = turn_of("crank", "rear crank")
    frame = turns["carrier"] if fixed == "disc" else 0
    mass = energy = unbalance = couple = 0
    for piece, later in zip(now, then, strict=True):
        mesh, name = mesh_of(piece.part, 0.002), piece.part.name
        mesh.density = piece.grams / mesh.volume if piece.grams else 1e-6 * density(piece, housing)
        centre, turn = complex(*mesh.center_mass[:2]), turns[piece.moves_with]
        moved = pose(later)[0] + (centre - pose(piece)[0]) * np.exp(1j * turn)
        spin = (turn - frame) ** 2
        if piece.grams:  # two fifths of a bearing turn with its inner ring
            inner, outer = ("carrier", "housing") if "main" in name else ("crank", "carrier")
            spin = 0.4 * (turns[inner] - frame) ** 2 + 0.6 * (turns[outer] - frame) ** 2
        mass += mesh.mass
        energy += mesh.mass * abs(moved * np.exp(-1j * frame) - centre) ** 2
        energy += mesh.moment_inertia[2, 2] * spin
        if piece.moves_with in ("crank", "disc"):
            arm = mesh.center_mass[2] - (discs * 6.6 + 0.6) / 2
            unbalance += mesh.mass * centre
            couple += mesh.mass * centre * arm - complex(*mesh.moment_inertia[2, :2])
    found = masses(design.machine)
    assert found.mass == pytest.approx(mass / 1000, rel=1e-3)
    assert found.input_inertia == pytest.approx(1e-9 * energy / (STEP - frame) ** 2, rel=2e-3)
    assert found.unbalance == pytest.approx(abs(unbalance), rel=2e-3, abs=0.02)
    assert found.couple == pytest.approx(abs(couple), rel=2e-3, abs=0.1)


def test_infill_lightens_only_what_lies_inside_the_shell():
    solid, light = (
        masses(design_of(housing="petg", infill=x).machine).by_part for x in (None, 0.2)
    )
    assert solid["output pin"] == light["output pin"] and solid["spacer 1"] == light["spacer 1"]
    pitch = 0.2
    for part in (x.part for x in design_of(housing="petg").gearbox.pieces()):
        if part.name in ("flange", "disc 1"):
            layers, line = layers_of(part), np.arange(-36.03, 36, pitch)
            faces = [shapely.contains_xy(x[2], line, line[:, None]) for x in layers]
            heights = np.arange(layers[0][0] + pitch / 2, layers[-1][1], pitch)
            index = np.searchsorted([x[1] for x in layers], heights)
            deep = np.array([ndimage.distance_transform_edt(x) > 6.3 for x in faces])[index]
            inside = ndimage.minimum_filter1d(deep, 13, axis=0, mode="constant").sum()
            share = 1 - 0.8 * inside / np.array(faces)[index].sum()
            assert light[part.name] / solid[part.name] == pytest.approx(share, abs=0.02)
            assert share < 0.75
