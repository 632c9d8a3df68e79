"""Built drives, and the loops that JelmerV measured on one. See LICENSE.md beside this file."""

import csv
from importlib.resources import files

import numpy as np

from cycloidlib.reducer.loop import HysteresisLoop
from cycloidlib.reducer.measured.drives import UNKNOWNS, built_drive
from cycloidlib.reducer.measured.rv import rv_80e, rv_80e_machine

__all__ = ["UNKNOWNS", "built_drive", "measured_loops", "rv_80e", "rv_80e_machine"]


def measured_loops() -> dict[tuple[str, int, str], HysteresisLoop]:
    """The loops by build, position of the output's lock, and size.

    The output was held, and the torque was taken from the motor's current. The zero of twist is
    arbitrary.

    >>> measured_loops()["onyx", 1, "large"].torque.max().round()
    np.float64(25.0)
    """
    points: dict[tuple[str, int, str], list[tuple[float, float]]] = {}
    with (files(__name__) / "hysteresis.csv").open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines):
            point = float(row["torque_nm"]), np.radians(float(row["angle_deg"]))
            points.setdefault((row["build"], int(row["position"]), row["loop"]), []).append(point)
    return {key: HysteresisLoop(*np.transpose(each)) for key, each in points.items()}
