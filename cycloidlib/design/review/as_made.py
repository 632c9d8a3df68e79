"""The ratings of one assembly whose pins and holes are scattered within their tolerances.

A pin that stands a little proud takes the load before its neighbours do. Errors that all the pins
share only change the clearance, and are left out.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from cycloidlib.design.file.model import Design
from cycloidlib.geometry.errors import DesignError
from cycloidlib.meshing.factors import Band
from cycloidlib.reducer import Machine, rate
from cycloidlib.reducer.holes import CRANK_FACTORS
from cycloidlib.reducer.rating import PEAK_GUESS

ANGLES = 120


def scatter_of(design: Design) -> dict[str, Band]:
    """The tolerances of single pins and holes."""
    bands = design.tolerances.bands | design.output_tolerances.bands
    single = (key for key in bands if key.endswith("_position") or key in CRANK_FACTORS)
    return {key: bands[key] for key in single if bands[key].high > bands[key].low}


def as_made(design: Design) -> Machine:
    """Always the same draw from those tolerances."""
    random, reducer = np.random.default_rng(0), design.reducer
    others = (
        reducer.output.pins if reducer.output else reducer.cranks.count if reducer.cranks else 0
    )
    drawn: dict[str, Any] = {
        key: random.uniform(x.low, x.high, design.drive.pins if key == "pin_position" else others)
        for key, x in scatter_of(design).items()
    }
    of_ring = {key: drawn.pop(key) for key in drawn.keys() & {"pin_position"}}
    errors: Any = replace(design.errors, **of_ring)
    if (second := reducer.second_stage) and of_ring:
        band = scatter_of(design)["pin_position"]
        errors = (
            errors,
            replace(errors, pin_position=tuple(random.uniform(band.low, band.high, second.pins))),
        )
    return replace(
        design.machine,
        errors=errors,
        output_errors=replace(design.output_errors, **drawn),
    )


def rate_as_made(design: Design) -> dict[str, Any] | None:
    """None without such tolerances. A rating that is not found is None, and has its cause."""
    if not scatter_of(design):
        return None
    try:
        machine = as_made(design)
        lasting = rate(machine, ANGLES)
        peak = rate(machine, ANGLES, guess=PEAK_GUESS * lasting.torque, peak=True)
    except DesignError as error:
        return {"torque_capacity": None, "peak_torque_capacity": None, "limit": str(error)}
    return {
        "torque_capacity": lasting.torque,
        "peak_torque_capacity": peak.torque,
        "limit": lasting.reason,
    }
