"""Gather a kit's files, and pack them so that the same design gives the same bytes."""

import importlib.util
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from cycloidlib.cad.atomic import atomic_path
from cycloidlib.cad.errors import ExportError
from cycloidlib.cad.kit import texts
from cycloidlib.cad.kit.bed import chamfered, on_bed
from cycloidlib.cad.kit.formats import dxf_bytes, step_bytes, stl_bytes
from cycloidlib.cad.kit.gauge import gauge_for
from cycloidlib.cad.kit.items import HasGearbox, Item, items
from cycloidlib.cad.mesh import mesh_of
from cycloidlib.cad.writing import check_tolerance
from cycloidlib.reducer.allowances import Allowances
from cycloidlib.reducer.gearbox import Gearbox

_OF_MESHES, _OF_CURVES = 0.01, 0.001  # mm, the usual tolerances
_COARSEST = 0.1  # mm
_NO_STEP = (
    "This kit has no STEP files. For a machinist, install them with: pip install build123d. Then "
    "run: cycloidlib export design.toml --part all -o kit.zip"
)


def export_kit(
    design: HasGearbox,
    path: str | os.PathLike[str],
    *,
    tolerance: float | None = None,
    design_text: str | None = None,
    step: bool = True,
    datasheet: Sequence[Sequence[str]] = (),
) -> None:
    """Write a zip file of all the parts to make, the list to buy, and the instructions.

    The file appears whole or not at all. The same design gives the same bytes.

    :param design: one without a housing gets the default one. It needs a bore and output pins.
    :param path: ending in ``.zip``.
    :param tolerance: the most that a curve may stray from the true one, in mm. By default it is
        0.01 for the STL files, and 0.001 for DXF and STEP.
    :param design_text: the design file's text, to go in as ``design.toml``.
    :param step: whether parts that are not printed get STEP files, if build123d is installed.
    :param datasheet: lines of a name, a value and a remark, to go in as ``datasheet.txt``.
    """
    target = Path(path)
    if target.suffix.lower() != ".zip":
        raise ExportError(f"A kit is many files: end its name in .zip, not {target.suffix!r}.")
    _require_whole(design.gearbox)
    if tolerance is not None:
        check_tolerance(design.gearbox.parts("housing"), ".stl", tolerance)
        if tolerance > _COARSEST:
            raise ExportError(
                f"Parts that stray by {tolerance:g} mm would not fit together: give a kit a "
                f"tolerance of at most {_COARSEST:g}."
            )
    step = step and importlib.util.find_spec("build123d") is not None
    with atomic_path(target) as draft:
        files = _files(design, tolerance, design_text, step, datasheet)
        with ZipFile(draft, "w") as archive:
            for name, data in files.items():
                entry = ZipInfo(name)  # its date is 1980
                entry.create_system, entry.external_attr = 3, 0o100644 << 16
                archive.writestr(entry, data, ZIP_DEFLATED)


def _require_whole(gearbox: Gearbox) -> None:
    needs = [
        (gearbox.reducer.bore_diameter, "give the disc a bore_diameter for its bearing"),
        (
            gearbox.reducer.output or gearbox.reducer.second_stage,
            "add an [output] section for its output pins",
        ),
    ]
    if lacks := [advice for has, advice in needs if not has]:
        raise ExportError(
            f"A kit is a whole gearbox: {', and '.join(lacks)}. Or export single parts."
        )


def _files(
    design: HasGearbox,
    tolerance: float | None,
    design_text: str | None,
    step: bool,
    datasheet: Sequence[Sequence[str]],
) -> dict[str, bytes]:
    gearbox, process = design.gearbox, design.allowances
    coarse, fine = tolerance or _OF_MESHES, tolerance or _OF_CURVES
    made = list(items(design, coarse))
    machined = [each for each in made if not each.is_printed]
    files = {
        "buy.csv": texts.to_buy(gearbox),
        "assembly.txt": texts.page("Assembly", texts.assembly(gearbox)),
    }
    if datasheet:
        lines = (
            f"{name}: {value}; {remark}" if value else f"{name}: {remark}"
            for name, value, remark in datasheet
        )
        files["datasheet.txt"] = texts.page("Datasheet", lines)
    if machined:
        files["fits.txt"] = texts.page("Fits", texts.fits(gearbox, design.limits))
    if design_text is not None:
        files["design.toml"] = design_text.encode()
    if len(machined) < len(made) or (process and process.name == "laser"):
        files |= _test_piece(gearbox, process or Allowances(fit=0, kerf=0, shrinkage=0), coarse)
    files |= {f"stl/{each.stem}.stl": stl_bytes(each.mesh) for each in made}
    files |= {f"dxf/{x.stem}.dxf": _drawing(x, fine) for x in machined if x.is_flat}
    files |= {f"step/{x.stem}.step": step_bytes(x.part, fine) for x in machined if step}
    words = [*texts.overview(gearbox, process, made, list(files))]
    words += [_NO_STEP] * bool(machined and not step)
    return {"README.txt": texts.page("Gearbox kit", words)} | files


def _drawing(item: Item, tolerance: float) -> bytes:
    dimples = tuple(replace(each, layer="DIMPLES") for each in item.part.cut)
    layer = item.part.name.upper().replace(" ", "_")
    return dxf_bytes(replace(item.part, layer=layer, cut=dimples), tolerance)


def _test_piece(gearbox: Gearbox, process: Allowances, tolerance: float) -> dict[str, bytes]:
    gauge = gauge_for(gearbox, process)
    files = {"test-piece.txt": texts.page("The test piece", gauge.instructions())}
    if not process.is_printed:
        return files | {"dxf/test-piece.dxf": dxf_bytes(gauge.part, tolerance)}
    mesh = chamfered(on_bed(mesh_of(gauge.part, tolerance), upside_down=False))
    return files | {"stl/test-piece.stl": stl_bytes(mesh)}
