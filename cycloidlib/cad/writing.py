"""One function for every shape and every format."""

import importlib.util
import math
import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from cycloidlib.cad.atomic import atomic_path
from cycloidlib.cad.errors import ExportError
from cycloidlib.cad.flat import shaped_loops, write_csv, write_dxf, write_svg
from cycloidlib.cad.solid import finest_stl_tolerance, write_3mf, write_step, write_stl
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import lower_limit, require_length
from cycloidlib.geometry.gerotor import Gerotor, Plate
from cycloidlib.geometry.plane import Floats
from cycloidlib.reducer.parts import Circle, Part, Profile
from cycloidlib.reducer.sizes import Reducer

FINEST_TOLERANCE = 1e-6  # mm
SOLID_SUFFIXES = (".3mf", ".step", ".stl", ".stp")
_WRITERS = {
    ".3mf": write_3mf,
    ".csv": write_csv,
    ".step": write_step,
    ".stl": write_stl,
    ".stp": write_step,
    ".svg": write_svg,
}


class _Assumed(float):
    """A default, which can be told from the same number when a caller gives it."""


_THICKNESS = _Assumed(10)  # mm


class HasOutline(Protocol):
    """A drive, a chamber or a rotor."""

    def outline(self, tolerance: float = ...) -> Floats: ...


def export(
    shape: HasOutline | Sequence[Part],
    path: str | os.PathLike[str],
    *,
    tolerance: float = 1e-3,
    spline: bool = False,
    thickness: float = _THICKNESS,
) -> None:
    """Write a shape in millimetres, in the format that the file's suffix names.

    The file appears whole or not at all, and an older one survives a failure.

    :param shape: a list of parts, or anything with ``outline(tolerance)``. A chamber's solid is the
        space inside its wall.
    :param path: ending in ``.dxf``, ``.svg``, ``.csv``, ``.stl``, ``.3mf``, ``.step`` or ``.stp``.
    :param tolerance: the most that any curve may stray from the true one, in mm.
    :param spline: in a DXF, write each outline as one light spline instead of a polyline.
    :param thickness: of the solid, in mm, for a shape that is not yet a part. A solid without it,
        and parts with it, give a warning.
    """
    target = Path(path)
    suffix = target.suffix.lower()
    parts = _as_parts(shape, thickness)
    if suffix == ".csv" and len(parts) == 1 and parts[0].layer.startswith("DISC"):
        parts = [replace(parts[0], holes=(), added=())]  # without windows or a second stage
    _check_request(parts, suffix, tolerance, spline)
    given = not isinstance(thickness, _Assumed)
    if isinstance(shape, Sequence) and given:
        warnings.warn("Parts have their own thickness, so thickness= is not used.", stacklevel=2)
    if not isinstance(shape, Sequence) and not given and suffix in SOLID_SUFFIXES:
        message = f"{target.name} is made {thickness:g} mm thick. Give your own as thickness=."
        warnings.warn(message, stacklevel=2)
    with atomic_path(target) as draft:
        if suffix == ".dxf":
            write_dxf(parts, draft, tolerance, spline)
        else:
            _WRITERS[suffix](parts, draft, tolerance)


def _as_parts(shape: HasOutline | Sequence[Part], thickness: float) -> list[Part]:
    if isinstance(shape, Drive):
        return Reducer(shape, thickness=thickness).parts("disc")
    if isinstance(shape, Gerotor):
        raise ExportError("Export a gerotor's parts one at a time: its inner, outer or ports.")
    if isinstance(shape, Plate):
        loops: list[Circle | Profile] = [Circle(0, 0, shape.rim)] if shape.rim else []
        loops += [*map(Profile, shape.curves), *([Circle(0, *shape.bore)] if shape.bore else [])]
        return [
            Part(shape.name, loops[0], tuple(loops[1:]), require_length("thickness", thickness))
        ]
    if isinstance(shape, Sequence) and shape:
        return list(shape)
    if isinstance(shape, Sequence) or not hasattr(shape, "outline"):
        raise ExportError("Export a drive, a chamber, a rotor, or the result of Reducer.parts().")
    return [Part("OUTLINE", Profile(shape.outline), (), require_length("thickness", thickness))]


def check_tolerance(parts: list[Part], suffix: str, tolerance: float) -> None:
    """Refuse one that a file of those parts cannot keep."""
    finest = max(FINEST_TOLERANCE, finest_stl_tolerance(parts) if suffix in (".stl", ".3mf") else 0)
    if not finest <= tolerance < math.inf:
        raise ExportError(
            f"A tolerance of {tolerance:g} mm cannot be kept: for this {suffix} file it must be "
            f"a finite length of at least {lower_limit(finest)}."
        )


def _check_request(parts: list[Part], suffix: str, tolerance: float, spline: bool) -> None:
    if suffix == ".zip":
        raise ExportError("A .zip file is the whole kit: use --part all, or export_kit in Python.")
    if suffix not in (".dxf", *_WRITERS):
        raise ExportError(
            f"The suffix {suffix!r} names no format: end the file's name in .dxf, "
            f"{', '.join(_WRITERS)}."
        )
    check_tolerance(parts, suffix, tolerance)
    if spline and suffix not in (".dxf", ".step", ".stp"):
        raise ExportError(f"A {suffix} file has no splines: use .dxf, or leave the option out.")
    if suffix == ".csv" and len(parts) > 1 and any(p.layer.startswith("DISC") for p in parts):
        raise ExportError("A CSV file holds one outline: export a single disc, or use .dxf.")
    if suffix == ".csv" and (count := len(shaped_loops(parts))) > 1:
        raise ExportError(f"A CSV file holds one outline, and there are {count}: use .dxf.")
    if suffix == ".csv" and _lacks_teeth(parts):
        raise ExportError("A CSV file holds a toothed outline, and this part has none: use .dxf.")
    if suffix in (".step", ".stp") and not importlib.util.find_spec("build123d"):
        raise ExportError(
            'STEP export needs the "step" extra. Install it with: pip install build123d '
            '(in a copy of the project: pip install ".[step]", which is cycloidlib[step]).'
        )


def _lacks_teeth(parts: list[Part]) -> bool:
    """Whether it is a part of a gearbox with neither teeth nor pins to list."""
    body = parts[0]
    if body.added:
        return not (body.layer == "HOUSING" and isinstance(body.holes[0], Profile))
    return bool(body.name) and not shaped_loops(parts) and not body.layer.endswith("PINS")
