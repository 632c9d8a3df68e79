"""Figures, tables, explorers and claims that read well in Jupyter and in the built book."""

from cycloidlib.display.claims import Claims
from cycloidlib.display.drawing import (
    draw_angle,
    draw_circle,
    draw_dimension,
    draw_drive,
    draw_frame,
    draw_outline,
    draw_pins,
    draw_point,
    label,
    set_view,
)
from cycloidlib.display.explorer import Slider, explore
from cycloidlib.display.interaction import interact
from cycloidlib.display.publish import figure, offer, say, show, table
from cycloidlib.display.style import CONTACT, DISC, GUIDE, INK, LIMIT, PATH, PINS, SERIES

__all__ = [
    "CONTACT",
    "DISC",
    "GUIDE",
    "INK",
    "LIMIT",
    "PATH",
    "PINS",
    "SERIES",
    "Claims",
    "Slider",
    "draw_angle",
    "draw_circle",
    "draw_dimension",
    "draw_drive",
    "draw_frame",
    "draw_outline",
    "draw_pins",
    "draw_point",
    "explore",
    "figure",
    "interact",
    "label",
    "offer",
    "say",
    "set_view",
    "show",
    "table",
]
