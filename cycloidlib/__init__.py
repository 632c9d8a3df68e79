"""Cycloidal gearing. Lengths are in millimetres and angles in radians."""

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError
from cycloidlib.geometry.trochoid import Trochoid

__all__ = [
    "DesignError",
    "Drive",
    "Trochoid",
]
