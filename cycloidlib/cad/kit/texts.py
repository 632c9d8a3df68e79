"""The kit's lists and instructions, as plain text."""

import csv
import io
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from cycloidlib.cad.kit.bed import CHAMFER, overhangs
from cycloidlib.cad.kit.items import Item
from cycloidlib.reducer import Material
from cycloidlib.reducer.allowances import Allowances
from cycloidlib.reducer.caged.build import CagedBuild
from cycloidlib.reducer.gearbox import Gearbox

_WIDTH = 88
_TO_BUY = ("Count", "What", "Size", "Where")


def page(title: str, paragraphs: Iterable[str]) -> bytes:
    """A paragraph that starts with a space is laid out already."""
    blocks = [f"{title}\n{'=' * len(title)}"]
    for text in paragraphs:
        hang = " " * len(number[0]) if (number := re.match(r"\d+\. ", text)) else ""
        filled = textwrap.fill(text, _WIDTH, subsequent_indent=hang, break_on_hyphens=False)
        blocks.append(text if text.startswith(" ") else filled)
    return ("\n\n".join(blocks) + "\n").encode()


def overview(
    gearbox: Gearbox, process: Allowances | None, made: list[Item], files: Sequence[str]
) -> Iterator[str]:
    """What it is, what to make, and what to buy."""
    ratio = abs(gearbox.reducer.ratio)
    yield (
        f"A cycloidal gearbox of {ratio:.4g}:1 with its housing held, {gearbox.outer_diameter:.4g} "
        f"mm across and {gearbox.length:.4g} mm long. All sizes are in mm."
    )
    yield (
        "It has been checked by computation only. None has been built. Test yours before you "
        "trust it with a load."
    )
    contents = {
        "test-piece.txt": "start here: it finds the corrections for your machine",
        "datasheet.txt": "what it can carry, and the warnings: read this",
        "buy.csv": "the list to buy, for a spreadsheet",
        "assembly.txt": "how it goes together, step by step",
        "fits.txt": "the tolerances, for the machinist",
        "design.toml": "the design file that all this was made from",
    }
    yield _table([row for row in contents.items() if row[0] in files])
    yield "TO MAKE"
    rows = [(x.count, x.part.name, x.material.name, ", ".join(_files_of(x, files))) for x in made]
    yield _table(rows, ("Count", "Part", "Material", "Files"))
    materials = {x.material.name: x.material for x in made}.values()
    yield " ".join(map(_grade, materials))
    yield from _making(process, made)
    yield "TO BUY"
    yield _table(gearbox.bought, _TO_BUY)
    yield (
        "Screws are rated as class 8.8. Steel pins and rollers are rated as hardened, to about 60 "
        "HRC, unless the design file gives them another material."
    )
    yield _own_screws(gearbox)


def to_buy(gearbox: Gearbox) -> bytes:
    """In ASCII where it can be, since a spreadsheet guesses a CSV file's encoding."""
    text = io.StringIO()
    csv.writer(text).writerows([[x.lower() for x in _TO_BUY], *gearbox.bought])
    return text.getvalue().replace("×", "x").encode()


def assembly(gearbox: Gearbox) -> list[str]:
    """The numbered steps."""
    return [f"{n}. {step.text}" for n, step in enumerate(gearbox.steps, 1)]


def fits(gearbox: Gearbox, limits: Sequence[tuple[str, float, float]]) -> list[str]:
    """The machinist's tables."""
    rows = [(x.part, x.feature, f"{x.size:g}", x.tolerance) for x in gearbox.fits]
    found = [
        "These are for the parts that are machined. Sizes are nominal, in mm, and the classes are "
        "those of ISO 286. Other sizes may be within ±0.1. A hole for a thread is drawn at its "
        "tapping size in metal, and for an insert in plastic.",
        _table(rows, ("Part", "Feature", "Size", "Tolerance")),
    ]
    if limits:
        found += [
            "These decide whether it turns: the clearances allow for no more. Take every place "
            "from the axis of the main bearings' seats, so finish those seats and the ring pins' "
            "with the casing dowelled together.",
            _table(
                [(x, f"{low:+g}", f"{high:+g}") for x, low, high in limits],
                ("Feature", "Least", "Most"),
            ),
        ]
    return found


def _grade(material: Material) -> str:
    such_as = {
        "hardened steel": "a bearing steel at about 60 HRC",
        "aluminium": "6061-T6",
        "mild steel": "S235JR",
    }
    grade = f", as {such_as[material.name]} has" if material.name in such_as else ""
    return (
        f"The rating takes {material.name} to have a strength of {material.strength:g} MPa{grade}."
    )


def _files_of(item: Item, files: Sequence[str]) -> list[str]:
    return [name for name in files if f"/{item.stem}." in name]


def _making(process: Allowances | None, made: list[Item]) -> Iterator[str]:
    if printed := [each.material for each in made if each.is_printed]:
        infill, shell = max(x.infill for x in printed), max(x.shell for x in printed)
        inside = f"with walls {shell:g} mm thick and {100 * infill:g} % infill"
        yield (
            "Print each STL as it lies. The strength was worked out for parts that are printed "
            f"{inside if infill < 1 else 'solid, with 100 % infill'}. The face on the bed has a "
            f"chamfer of up to {CHAMFER:g} mm, so switch off your slicer's elephant foot "
            "compensation, and do not scale the parts."
        )
        propped = ", ".join(x.part.name for x in made if x.is_printed and overhangs(x.mesh))
        yield (
            f"These need support: {propped}. Print the others without."
            if propped
            else "No part needs support: there are only short bridges. Switch "
            "automatic support off, or it will fill some small holes."
        )
        if others := [each.part.name for each in made if not each.is_printed]:
            yield f"These are machined, not printed: {', '.join(others)}."
    if flat := [each for each in made if each.is_flat and not each.is_printed]:
        sizes = ", ".join(f"{each.part.name} {each.part.thickness:g} mm" for each in flat)
        yield f"The DXF files show the flat parts from above. Their thicknesses are: {sizes}."
        if any(each.part.cut for each in flat):
            yield "The layer DIMPLES has the timing marks. Mark them, and do not cut them."
    if process and (process.fit or process.kerf or process.shrinkage):
        which = {"laser": "discs and spacers"}.get(process.name, "parts")
        yield (
            f"The {'printed ' * process.is_printed}{which} are corrected for {process.name}: fit = "
            f"{process.fit:g} mm, kerf = {process.kerf:g} mm, shrinkage = {process.shrinkage:g}. "
            "Do not let your own software correct them again."
        )
    else:
        yield "Every size is nominal: nothing is added for a fit, a kerf or shrinkage."


def _own_screws(gearbox: Gearbox) -> str:
    build = gearbox.build
    if not isinstance(build, CagedBuild):
        return (
            "The lengths of the load's screws are your own choice. The cover's screws also mount "
            f"the gearbox, on a circle {2 * build.layout.bolt_radius:.5g} mm across, so lengthen "
            "them by the thickness of your bracket."
        )
    plan = build.plan
    return (
        "The screws for the load and for the mounting are your own, since their lengths depend on "
        f"what you bolt on. The load takes {plan.output_pins:g} of M{plan.load.thread:g}, on a "
        f"circle {2 * plan.load_radius:.5g} mm across, in holes {plan.load_depth:.3g} mm deep. "
        f"The mounting takes {plan.bolts:g} of M{plan.bolt.thread:g}, right through the rim, on a "
        f"circle {2 * plan.bolt_radius:.5g} mm across."
    )


def _table(rows: Sequence[Sequence[object]], head: Sequence[str] = ()) -> str:
    cells = [[str(cell) for cell in row] for row in ([head, *rows] if head else rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if head:
        cells.insert(1, ["-" * width for width in widths])
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
