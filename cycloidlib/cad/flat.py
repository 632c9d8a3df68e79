"""Write parts as drawings: DXF, SVG and CSV."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from cycloidlib.cad.spline import fit_splines, join_splines
from cycloidlib.reducer.parts import Circle, Part, Profile

LINE_WIDTH = 0.025  # mm; some laser drivers engrave, not cut, a line wider than 0.001 inch


def write_dxf(parts: list[Part], path: Path, tolerance: float, spline: bool) -> None:
    """One closed entity for each outline, true circles, and millimetres in the header."""
    from ezdxf import units, zoom
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.MM)
    space = document.modelspace()
    for layer, loops in _layers(parts).items():
        if layer not in document.layers:
            document.layers.add(layer)
        style = {"layer": layer}
        for loop in loops:
            if isinstance(loop, Circle):
                space.add_circle((loop.x, loop.y), loop.radius, style)
            elif spline:
                controls, knots = join_splines(fit_splines(loop, tolerance))
                # Its ends meet. Flagged as closed too, it would lose its knots in LibreCAD.
                space.add_open_spline(controls.tolist(), 3, knots.tolist(), style)
            else:
                line = space.add_lwpolyline([], close=True, dxfattribs=style)
                # Appending points one by one takes quadratic time. The zeros are widths and bulge.
                line.lwpoints.set(np.pad(loop.outline(tolerance), ((0, 0), (0, 3))))
    zoom.window(space, *(corner.tolist() for corner in _bounds(parts)))
    document.saveas(path)


def write_svg(parts: list[Part], path: Path, tolerance: float) -> None:
    """A drawing at true size: one unit is one millimetre. SVG's y points down, so y is negated."""
    low, high = _bounds(parts)
    width, height = high - low
    root = ElementTree.Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width:.0f}mm",
        height=f"{height:.0f}mm",
        viewBox=f"{low[0]:.0f} {-high[1]:.0f} {width:.0f} {height:.0f}",
    )
    style = {"fill": "none", "stroke": "black", "stroke-width": str(LINE_WIDTH)}
    for layer, loops in _layers(parts).items():
        group = ElementTree.SubElement(root, "g", style, id=layer)
        for loop in loops:
            if isinstance(loop, Circle):
                x, y, radius = (_number(value) for value in (loop.x, -loop.y, loop.radius))
                ElementTree.SubElement(group, "circle", cx=x, cy=y, r=radius)
            else:
                points = (f"{_number(x)},{_number(-y)}" for x, y in loop.outline(tolerance))
                ElementTree.SubElement(group, "path", d=f"M {' L '.join(points)} Z")
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def write_csv(parts: list[Part], path: Path, tolerance: float) -> None:
    """The points of the one shaped outline or, if there is none, the centres of the pins."""
    shaped = shaped_loops(parts)
    pins = [p.edge[:2] for p in parts if isinstance(p.edge, Circle) and p.layer.endswith("PINS")]
    points = shaped[0].outline(tolerance).tolist() if shaped else pins
    rows = "".join(f"{_number(x)},{_number(y)}\n" for x, y in points)
    path.write_text(f"x,y\n{rows}", encoding="ascii")


def shaped_loops(parts: list[Part]) -> list[Profile]:
    """The outlines that are not circles."""
    return [loop for part in parts for loop in part.loops if not isinstance(loop, Circle)]


def _layers(parts: list[Part]) -> dict[str, list[Profile | Circle]]:
    """Each step of a body has a layer. A loop that two steps share is drawn, and so cut, once."""
    layers: dict[str, list[Profile | Circle]] = {}
    for part in parts:
        seen: set[Profile | Circle] = set()
        for piece in part.pieces:
            layers.setdefault(piece.layer, []).extend(x for x in piece.loops if x not in seen)
            seen.update(piece.loops)
    return layers


def _number(value: float) -> str:
    return f"{value:z.9f}".rstrip("0").rstrip(".")


def _bounds(parts: list[Part]) -> tuple[np.ndarray, np.ndarray]:
    """Corners, in whole millimetres, of a box that holds the parts with a margin."""
    points = np.vstack([each.edge.outline(0.1) for part in parts for each in part.pieces])
    return np.floor(points.min(axis=0) - 1), np.ceil(points.max(axis=0) + 1)
