"""All that a design is warned of. Every command, the report and the designer take it from here."""

import math
from collections.abc import Iterator

import numpy as np

from cycloidlib.design.file.model import Design
from cycloidlib.design.review.as_made import scatter_of
from cycloidlib.design.review.preload import overlap_of
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError
from cycloidlib.mechanics.bearings import loaded_bearings
from cycloidlib.reducer import Balance, Cranks, Machine, balance
from cycloidlib.reducer.cycle import cycle_angles
from cycloidlib.reducer.description import describe, describe_bare

#: The figures behind this are on the limits page, where a test holds them.
REAL_DRIVES = (
    "This is a model. For three built drives and one from a catalogue it gave 0.86 to 2.2 times "
    "their stiffness, and they carried 1.4 to 4.8 times its peak rating. Wear and heat are not "
    "judged, and no printed drive's life has been tested against it."
)
RIGID = (
    "Without a [housing], these are taken as rigid: the discs' bodies, the seats of all pins, the "
    "shaft, the cam, every bearing without a given stiffness, the carrier and the housing. The "
    "true stiffness may be a tenth of this. Only the discs, pins and a rated bearing are judged."
)
OF_RV = (
    "The cranks' bearings are estimated from their bore, unless [bearing] gives their ratings. The "
    "carrier and the housing are taken as rigid. They, the main bearings and the spur gears' teeth "
    "are not judged."
)
COMPOUND = (
    "Power circulates between a compound drive's two meshes, so its efficiency is low without "
    "rollers, and it often locks itself. 'cycloidlib load' gives both. At such a ratio even a "
    "small motor can break the teeth against a stop, so limit its current."
)
PERFECT_PARTS = (
    "The ratings are for parts without scatter. Within the file's [tolerances], one pin can take "
    "the load alone, which can cut the ratings to a sixth. 'cycloidlib load' rates such an "
    "assembly."
)
_CORNER = "A sharp corner is loaded. Its stress has no bound, so the rating does not hold. "
#: By what made the corner.
CORNERS = {
    "trim": _CORNER + "Use pins that are thin enough not to undercut.",
    "addendum": _CORNER + "Add a tip_relief, or leave addendum_radius out.",
    "cusp": _CORNER + "Round the tips, or add a tip_relief.",
}
_THINNEST_ROLLER = 0.2  # mm of wall, our assumption
_FEWEST_STANDARD_TEETH = 17  # that a rack of 20° cuts without undercut
_FEW_ANGLES = 16
_IDLE = 0.5  # of an equal share of the torque


def overloads(design: Design, lasting: float | None, peak: float | None) -> list[str]:
    """A sentence for each of the file's torques that is above its rating."""
    return [
        f"It is overloaded: the file asks for {words}{torque:g} N m."
        for words, torque, capacity in [
            ("a peak of ", design.peak_torque, peak),
            ("", design.torque, lasting),
        ]
        if capacity is not None and abs(torque or 0) > capacity
    ]


def warnings(design: Design, capacity: float | None, peak: float | None = None) -> list[str]:
    """Whole sentences, the gravest first.

    :param capacity: the lasting rating in N·m, or None if that is not known.
    :param peak: the same for the peak rating.
    """
    drive, found = design.drive, overloads(design, capacity, peak)
    if found and (given := design.housing) and not (given.shaft_bearing and given.main_bearing):
        found.append(
            "Bearings that [housing] does not name are the smallest that fit, whatever the torque. "
            "If one limits the rating, name a larger shaft_bearing or main_bearing."
        )
    if capacity == 0:
        found.append(
            "A part is over its limit without any torque. Lower the tilting_moment, the preload or "
            "the [errors], whichever the file has, or strengthen that part."
        )
    if any(each.contact_ratio < 1 for each in design.reducer.stages):
        found.append("At times no pin is on a flank. Leave more of the tooth.")
    if not (drive.equidistant or drive.shift):
        found.append("The teeth have no clearance, so a real disc would jam. Add a [modification].")
    found += [*of_the_parts(design.machine), *_of_moulded_pins(design.machine)]
    if capacity:
        found += _under_load(design.machine, design.torque or capacity, capacity, peak or capacity)
    return [*found, *_left_out(design), REAL_DRIVES]


def _left_out(design: Design) -> Iterator[str]:
    if scatter_of(design):
        yield PERFECT_PARTS
    if cranks := design.reducer.cranks:
        yield from _of_cranks(cranks, design.reducer.walls)
        return
    if design.reducer.second_stage:
        yield COMPOUND
    elif design.reducer.bore_diameter and not design.reducer.output:
        yield "Without [output], the wall between the discs' bore and their roots is not judged."
    if not (layout := design.machine.layout):
        yield RIGID
    elif layout.wall < layout.bolt_diameter / 2:
        yield "The wall round the cover's screws is under half their diameter, and is not judged."


def _of_cranks(cranks: Cranks, walls: dict[str, float]) -> Iterator[str]:
    for name, wall in walls.items():
        if "crank" in name and wall < cranks.least_wall:
            yield f"The discs' wall from {name.replace('_', ' ')} is only {wall:.2g} mm."
    if (fewest := min(cranks.sun_teeth, cranks.planet_teeth)) < _FEWEST_STANDARD_TEETH:
        yield (
            f"A spur gear of {fewest} teeth is undercut unless its profile is shifted. Give its "
            "mate the opposite shift, so that the cranks' circle stays as it is."
        )
    yield OF_RV


def of_the_parts(machine: Machine) -> Iterator[str]:
    """Those that are about what gets made, and so go with an export too."""
    drive, layout = machine.drive, machine.layout
    if overlap := overlap_of(machine.reducer):
        yield (
            f"The teeth are preloaded: they overlap the pins by {overlap:.3g} mm, so the disc must "
            "be pressed in. 'cycloidlib load' gives the force and the drag."
        )
    if lost := lost_share(drive):
        yield (
            f"An undercut is trimmed away, with {100 * lost:.1f} % of the flank's time in contact. "
            "It leaves a sharp corner."
        )
    if layout and layout.ring_style == "rollers" and layout.housing.style != "dowels":
        yield f"A {layout.housing.style} housing cannot wear rollers, so this one has dowels."
    for pins in describe_bare(machine).pin_sets:
        if 0 < (wall := (pins.diameter - pins.core) / 2) < _THINNEST_ROLLER:
            yield f"The {pins.name} rollers' wall is only {wall:.2g} mm. Make their bore smaller."


def lost_share(drive: Drive) -> float:
    """The part of the flank's mesh phase that trimming has taken."""
    start, stop = drive.lost_flank or (0, 0)
    return (stop - start) / max(stop, drive.flank_end)


def _of_moulded_pins(machine: Machine) -> Iterator[str]:
    if not (layout := machine.layout):
        return
    for key, style, material in [
        ("pins", layout.ring_style, machine.pins),
        ("output_pins", layout.housing.output_style, machine.output_pins),
    ]:
        if style in ("moulded", "pinless") and material != (
            machine.housing_material or machine.disc
        ):
            yield (
                f"The {key.replace('_', ' ')} are moulded, but are judged as {material.name}. "
                f"If they are of the housing's material, leave [material] {key} out."
            )


def _under_load(machine: Machine, torque: float, capacity: float, peak: float) -> Iterator[str]:
    working = math.copysign(min(abs(torque), capacity), torque)
    try:
        torques = [[working], [peak], [-peak]][: 3 - machine.is_symmetric]
        drive = machine.drive  # only a corner can hide between a few positions
        smooth = (
            drive.is_trochoidal and abs(drive.tooth_difference) == 1 and not drive.addendum_radius
        )
        angles = cycle_angles(machine, _FEW_ANGLES if smooth and not drive.lost_flank else None)
        found = balance(machine, torques, angles, elastic=False)
    except DesignError as error:
        yield str(error)
        return
    if found.on_corner.any():
        yield CORNERS[
            "trim" if drive.lost_flank else "addendum" if drive.addendum_radius else "cusp"
        ]
    shares = found.disc_share[0].mean(axis=0)
    if shares.min() < _IDLE / shares.size:
        yield (
            f"The discs share the torque as {' : '.join(f'{100 * x:z.0f}' for x in shares)}, so "
            f"disc {shares.argmin() + 1} adds little. Shorter or thicker output pins bend less, "
            "and even that out."
        )
    yield from _unrated_bearings(machine, found)


def _unrated_bearings(machine: Machine, found: Balance) -> Iterator[str]:
    peaks: dict[str, float] = {}
    for support, force, _ in loaded_bearings(describe(machine), found):
        if math.isnan(support.race.static_rating):
            peaks[support.kind] = max(
                peaks.get(support.kind, 0), support.side_by_side * force.max()
            )
    ways = {
        "bearing": ("eccentric bearing", "Give [bearing] static_rating."),
        "shaft_bearing": ("shaft's bearing", "Name a shaft_bearing in place of shaft_diameter."),
        "main_bearing": ("main bearing", "Check that against its catalogue."),
    }
    for kind, peak in peaks.items():
        name, way = ways[kind]
        yield (
            f"The {name} has no known rating, so it is not judged. It takes {np.ceil(peak):,.0f} N "
            f"at the peak rating. {way}"
        )
