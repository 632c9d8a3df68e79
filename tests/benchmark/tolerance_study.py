"""Time the exact tolerance study against two other routes, in one run: ``make bench``."""

import importlib.util
import platform
import subprocess
import sys
import timeit
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1]))
from article import BANDS, DRIVE, Placed
from cycloidlib.meshing import tolerance_study

SAMPLES, ANGLES = 10_000, 12
LARGE_RUN = """
import resource, sys, time
from article import BANDS, DRIVE
from cycloidlib.meshing import tolerance_study
start = time.perf_counter()
tolerance_study(DRIVE, BANDS, int(sys.argv[1]), progress=False)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def best_time(work, repeats=5):
    return min(timeit.repeat(work, number=1, repeat=repeats))


def scalar_search():
    placed = [Placed(DRIVE, BANDS.middle(), crank) for crank in np.linspace(0, 1, ANGLES)]
    return best_time(lambda: [p.free_turn(1) + p.free_turn(-1) for p in placed]) / ANGLES


def peer():
    from cycloidgen.analysis.stiffness import analyse_stiffness
    from cycloidgen.core.spec import GearSpec

    spec = GearSpec(
        pin_circle_radius=195,
        pin_radius=13.5,
        eccentricity=6,
        lobes=25,
        profile_clearance=0.375,
        position_tolerance=0.032,
        output_bolt_circle_radius=120,
        output_torque_Nm=1000,
    )
    rings = 60
    return best_time(lambda: analyse_stiffness(spec, steps=ANGLES, samples=rings)) / rings / ANGLES


def main():
    print(f"Python {platform.python_version()}, numpy {np.__version__}, {platform.machine()}")
    total = best_time(lambda: tolerance_study(DRIVE, BANDS, SAMPLES, ANGLES, progress=False))
    ours = total / SAMPLES / ANGLES
    print(f"cycloidlib         {1e6 * ours:8.2f} µs a position, {total:.3f} s in all")
    others = {"scalar search": scalar_search}
    if importlib.util.find_spec("cycloidgen"):
        others["cycloidgen 8.0.0"] = peer
    else:
        print("cycloidgen is not installed, so it is left out")
    for name, measure in others.items():
        each = measure()
        print(f"{name:18} {1e6 * each:8.0f} µs a position, {each / ours:.0f} times as long")
    for samples in (10_000, 100_000, 1_000_000):
        command = [sys.executable, "-c", LARGE_RUN, str(samples)]
        seconds, peak = map(float, subprocess.check_output(command, cwd=sys.path[-1]).split())
        print(f"{samples:>9,} assemblies: {seconds:6.2f} s, peak memory {peak:.0f} MB")


if __name__ == "__main__":
    main()
