"""What a gearbox weighs, and what its motor must accelerate, from the solids themselves."""

import math
from typing import Any, NamedTuple

import numpy as np

from cycloidlib.geometry.errors import DesignError
from cycloidlib.geometry.plane import to_complex
from cycloidlib.mechanics.materials import MATERIALS, Material
from cycloidlib.reducer.caged.build import CagedBuild
from cycloidlib.reducer.caged.structure import crank_material
from cycloidlib.reducer.gearbox import Gearbox
from cycloidlib.reducer.machine import Machine
from cycloidlib.reducer.parts import Part
from cycloidlib.reducer.pieces import Component
from cycloidlib.reducer.slices import slices

_TOLERANCE = 0.004  # mm, of the outlines' chords
_RING_SHARE = 0.4  # of a bearing's mass, assumed to turn with its inner ring
# For what a bearing moves with: what its inner ring turns with, and its outer.
_RINGS = {
    "disc": ("crank", "disc"),
    "crank": ("crank", "carrier"),
    "carrier": ("carrier", "housing"),
    "housing": ("crank", "housing"),
}


class Masses(NamedTuple):
    """Of a gearbox without its motor and its grease."""

    #: In kg.
    mass: float
    #: Of all that moves, as the input feels it, in kg·m².
    input_inertia: float
    #: The mass that goes round with the crank, times its distance from the axis, in g·mm.
    unbalance: float
    #: The couple of those masses about the middle of the discs, in g·mm².
    couple: float
    #: The mass of all pieces of each name, in kg.
    by_part: dict[str, float]


class _Solid(NamedTuple):
    """The integrals over a volume of 1, x + iy, (x + iy)·z and x² + y²."""

    volume: float
    moment: complex
    couple: complex
    polar: float


def masses(machine: Machine) -> Masses:
    """A print weighs less by its infill, inside its shell. Bearings weigh what catalogues say."""
    if not machine.housing:
        raise DesignError("Only a whole gearbox has a mass: give the machine a housing.")
    around = machine.housing_material or machine.disc
    gearbox = Gearbox(
        machine.reducer,
        machine.housing,
        machine.friction,
        machine.bearing,
        material=around,
        disc_material=machine.disc,
    )
    carrier, disc = 1 / machine.reducer.ratio, 1 / machine.drive.reduction_ratio()
    held = 0.0 if machine.fixed == "pins" else carrier
    speeds = {"housing": 0.0, "carrier": carrier, "disc": disc, "crank": 1.0}
    spin = {name: (speed - held) / (1 - held) for name, speed in speeds.items()}
    by_part: dict[str, float] = {}
    inertia, unbalance, couple, middle = 0.0, 0j, 0j, machine.reducer.stack_height / 2
    for piece in (each for each in gearbox.pieces() if each.part.name != "motor"):
        solid, material = _integrals(piece.part), material_of(piece, machine, gearbox)
        grams = piece.grams or 1e-6 * material.density * _filled(piece.part, material, solid.volume)
        by_part[piece.part.name] = by_part.get(piece.part.name, 0.0) + float(grams) / 1000
        centre, about_axis = solid.moment / solid.volume, solid.polar / solid.volume
        # A disc and its bearing go round with the crank, and spin about their own centre.
        orbit = abs(centre) ** 2 * (piece.moves_with == "disc")
        inner, outer = _RINGS[piece.moves_with] if piece.grams else (piece.moves_with,) * 2
        spins = _RING_SHARE * spin[inner] ** 2 + (1 - _RING_SHARE) * spin[outer] ** 2
        inertia += grams * (orbit + (about_axis - orbit) * spins)
        if piece.moves_with in ("disc", "crank"):
            unbalance += grams * centre
            couple += grams * (solid.couple / solid.volume - centre * middle)
    mass, inertia = sum(by_part.values()), 1e-9 * float(inertia)
    return Masses(mass, inertia, float(abs(unbalance)), float(abs(couple)), by_part)


def material_of(piece: Component, machine: Machine, gearbox: Gearbox) -> Material:
    """What a piece is made of. An insert's brass is taken as steel."""
    around, steel, build = gearbox.material, MATERIALS["steel"], gearbox.build
    return {
        "disc": machine.disc,
        "pins": machine.pins,
        "output_pins": machine.output_pins,
        "housing": around,
        "crank": crank_material(build.plan, around) if isinstance(build, CagedBuild) else around,
        "spacer": around if around.is_plastic else steel,
        "hardware": steel,
    }[piece.made_of]


def _integrals(part: Part) -> _Solid:
    """By Green's theorem, round each ring of each slice."""
    import shapely

    total = np.zeros(4, dtype=complex)
    for low, high, region in slices(part, _TOLERANCE):
        for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))):
            points = to_complex(shapely.get_coordinates(ring))
            a, b = points[:-1], points[1:]
            area = (a.conj() * b).imag / 2
            moment = (area * (a + b)).sum() / 3
            polar = (area * (abs(a) ** 2 + (a.conj() * b).real + abs(b) ** 2)).sum() / 6
            total += (high - low) * np.array([area.sum(), moment, moment * (low + high) / 2, polar])
    return _Solid(total[0].real, total[1], total[2], total[3].real)


def _filled(part: Part, material: Material, volume: float) -> float:
    """The volume of plastic. The inside is what lies a shell's thickness from every face."""
    if material.infill == 1:
        return volume
    import shapely

    shell, layers = material.shell, list(slices(part, 10 * _TOLERANCE))
    cores: list[tuple[float, float, Any]] = [(a, b, x.buffer(-shell)) for a, b, x in layers]
    low, high = layers[0][0] + shell, layers[-1][1] - shell
    if high <= low:
        return volume
    count = math.ceil(2 * (high - low) / shell)
    heights = low + (high - low) * (np.arange(count) + 0.5) / count
    near = ([x for a, b, x in cores if a < z + shell and b > z - shell] for z in heights)
    inside = sum(shapely.intersection_all(each).area for each in near) * (high - low) / count
    return float(volume - inside * (1 - material.infill))
