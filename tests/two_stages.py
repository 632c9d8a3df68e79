"""Design files of an RV reducer and a compound drive, and seeded machines of both kinds."""

from dataclasses import replace

import numpy as np

from cycloidlib import DesignError, Drive
from cycloidlib.reducer import Cranks, Reducer

RV = """
[drive]
pins = 40
lobes = 39
pin_circle_radius = 77.5
pin_radius = 4
eccentricity = 1.5
[disc]
count = 2
thickness = 12
[load]
torque = 784
[cranks]
count = 3
sun_teeth = 10
planet_teeth = 38
module = 1.75
bore_diameter = 36
"""
COMPOUND = """
[drive]
pins = 12
lobes = 11
pin_circle_radius = 40
pin_radius = 3
eccentricity = 2.4
[load]
torque = 20
[second_stage]
pins = 11
lobes = 10
pin_circle_radius = 37
pin_radius = 3
"""


def random_reducer(kind, seed, equidistant=0.0):
    """The first of some guesses that is accepted. Some have a tooth difference of 2."""
    random = np.random.default_rng(seed)
    while True:
        difference = 1 + (seed % 4 == 3)
        lobes = difference * int(random.integers(7, 16))
        throw = random.uniform(0.45, 0.8) * 60 * difference / (lobes + difference)
        try:
            drive = Drive(lobes + difference, lobes, 60, random.uniform(2, 4), throw)
            drive = replace(drive, equidistant=equidistant)
            if kind == "compound":
                other = lobes + int(random.choice([-3, -2, -1, 1, 2]))
                sizes = {"lobes": other, "pin_circle_radius": random.uniform(50, 66)}
                second = replace(drive, pins=other + difference, **sizes)
                return Reducer(drive, second_stage=second, bore_diameter=30)
            teeth = map(int, random.integers([8, 20], [20, 45]))
            cranks = Cranks(2 + seed % 2, *teeth, 1.25, random.uniform(24, 32))
            return Reducer(drive, disc_count=2 + (seed % 5 == 4), cranks=cranks)
        except DesignError:
            continue
