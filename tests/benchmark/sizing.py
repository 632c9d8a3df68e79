"""Time the sizing of gearboxes: ``python tests/benchmark/sizing.py``."""

import importlib.util
import timeit
from dataclasses import replace
from functools import partial

from cycloidlib import DesignError
from cycloidlib.design import PROCESSES, Wish, size
from cycloidlib.reducer import Motor

JOINT = Wish(20, 80, peak_torque=3, motor="nema17", backlash=100)
OUTRUNNER = Motor(bolt_circle_diameter=32, bolt_diameter=4)
MILLED = replace(PROCESSES["cnc"], material="steel")
LEG = Wish(11, 100, None, MILLED, peak_torque=30, rollers=True, hollow=8, motor=OUTRUNNER)
REDUCER = Wish(59, 190, 400, "ground", life=6000, speed=15, backlash=2)


def refuse(wish):
    try:
        size(wish)
    except DesignError:
        return
    raise SystemExit(f"This was meant to be refused: {wish}")


def peer_work():
    from cycloidgen.design.optimize import Requirements, optimise

    return partial(optimise, Requirements(ratio=20, output_torque_Nm=1, max_outer_diameter_mm=80))


if __name__ == "__main__":
    work = {
        "the printed joint": partial(size, JOINT),
        "the leg actuator": partial(size, LEG),
        "the ground reducer": partial(size, REDUCER),
        "20:1, 80 mm, 1 N m lasting": partial(size, Wish(20, 80, 1)),
        "the printed 144:1": partial(size, Wish(144, 80, peak_torque=2, motor="nema17", stages=2)),
        "refused: the joint in 60 mm": partial(refuse, replace(JOINT, outer_diameter=60)),
        "refused: the joint for 3 N m lasting": partial(refuse, replace(JOINT, torque=3)),
        "refused: the reducer for 1000 N m": partial(refuse, replace(REDUCER, torque=1000)),
    }
    if importlib.util.find_spec("cycloidgen"):
        work["cycloidgen 8.0.0, normal effort"] = peer_work()
    else:
        print("cycloidgen is not installed, so it is left out")
    for name, each in work.items():
        print(f"{name:42}{min(timeit.repeat(each, number=1, repeat=3)):7.2f} s")
