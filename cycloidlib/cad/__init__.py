"""The parts of a reducer, and their export as DXF, SVG, CSV, STL and STEP."""

from cycloidlib.cad.errors import ExportError
from cycloidlib.cad.parts import Circle, Part
from cycloidlib.cad.reducer import OutputPins, Reducer
from cycloidlib.cad.writing import export

__all__ = ["Circle", "ExportError", "OutputPins", "Part", "Reducer", "export"]
