"""Time the tolerance study, against two other routes: ``make bench``."""

import importlib.util
import math
import os
import platform
import subprocess
import sys
import timeit
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

TESTS = Path(__file__).parents[1]
sys.path.append(str(TESTS))
from article import Placed  # noqa: E402
from cycloidlib import DesignError, Drive  # noqa: E402
from cycloidlib.design import example_text  # noqa: E402
from cycloidlib.meshing import Band, tolerance_study  # noqa: E402
from cycloidlib.meshing.article import BANDS, MODIFIED  # noqa: E402
from designs import random_drive  # noqa: E402

SAMPLES, ANGLES = 10_000, 12
RUN = """
import resource, sys, timeit
from cycloidlib import Drive
from cycloidlib.meshing import Band, Errors, tolerance_study
work = lambda: tolerance_study({drive!r}, {errors!r}, {samples}, {angles}, progress=False)
seconds = min(timeit.repeat(work, number=1, repeat={repeats}))
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))
"""
TIPS = {
    "plain teeth, 26/25": MODIFIED,
    "cusps, 36/33": Drive(36, 33, 90, 7, 4, equidistant=0.1),
    "rounded, 36/33": Drive(36, 33, 90, 7, 4, equidistant=0.1, tip_rounding=1),
}


def run(drive=MODIFIED, samples=SAMPLES, angles=ANGLES, repeats=5):
    """Seconds and peak megabytes in a new process."""
    code = RUN.format(drive=drive, errors=BANDS, samples=samples, angles=angles, repeats=repeats)
    return [*map(float, subprocess.check_output([sys.executable, "-c", code]).split())]


def best_time(work, repeats=5):
    return min(timeit.repeat(work, number=1, repeat=repeats))


def scalar_search():
    placed = [Placed(MODIFIED, BANDS.middle(), crank) for crank in np.linspace(0, 1, ANGLES)]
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


def throughput():
    ours = run()[0] / SAMPLES / ANGLES
    print(
        f"\n{SAMPLES:,} assemblies at {ANGLES} angles\ncycloidlib {1e6 * ours:17.2f} µs a position"
    )
    others = {"scalar search": scalar_search}
    if importlib.util.find_spec("cycloidgen"):
        others["cycloidgen 8.0.0"] = peer
    else:
        print("cycloidgen is not installed, so it is left out")
    for name, measure in others.items():
        each = measure()
        print(f"{name:18} {1e6 * each:9.2f} µs a position, {each / ours:.1f} times as long")


def tips():
    print(f"\nSeconds for {SAMPLES:,} assemblies: searched, and at 12 angles")
    for name, drive in TIPS.items():
        times = [run(drive, angles=count, repeats=2)[0] for count in (None, ANGLES)]
        print(f"{name:20}", *(f"{seconds:7.2f}" for seconds in times))


def default_study(folder):
    Path(folder, "drive.toml").write_text(example_text())
    command = [sys.executable, "-m", "cycloidlib", "montecarlo", Path(folder, "drive.toml")]
    seconds = best_time(lambda: subprocess.run(command, capture_output=True, check=True), 3)
    print(f"\ncycloidlib montecarlo on the example, start-up included: {seconds:.1f} s")
    for samples, angles in [(10**4, None), (10**5, None), (10**4, 12), (10**6, 12)]:
        seconds, peak = run(samples=samples, angles=angles, repeats=1)
        way = f"at {angles} angles" if angles else "searched"
        print(f"{samples:>9,} assemblies, {way:12}: {seconds:6.2f} s, peak memory {peak:.0f} MB")


def accuracy():
    """Random designs, with little enough clearance that some assemblies jam."""
    ratios, jams = [], np.zeros(4, dtype=int)
    for seed in range(24):
        drive, size = random_drive(seed), (0.02, 0.05, 0.15)[seed % 3]
        errors = replace(BANDS, pin_position=Band.plus_minus(size))
        angles = min(48 * math.lcm(drive.pins, drive.lobes), 20_000) + 1
        try:
            searched, dense, twelve = (
                tolerance_study(
                    replace(drive, equidistant=0.02 + size), errors, 64, n, progress=False
                )
                for n in (None, angles, 12)
            )
        except DesignError:
            continue
        turns = ~searched.jammed & ~dense.jammed
        both = [study.transmission_error[turns] for study in (searched, twelve)]
        ratios.append(np.array(both) / dense.transmission_error[turns])
        missed = [np.sum(dense.jammed & ~study.jammed) for study in (searched, twelve)]
        jams += [turns.size, dense.jammed.sum(), *missed]
    print(f"\n{len(ratios)} designs against dense angles: {jams[1]} of {jams[0]} assemblies jam")
    ways = zip(["searched", "12 angles"], np.hstack(ratios), jams[2:], strict=True)
    for name, found, missed in ways:
        worst, median = np.percentile(100 * found, [0, 50])
        print(f"{name:10} misses {missed} jams, and finds {median:.1f} % of the", end=" ")
        print(f"transmission error; {worst:.1f} % at worst")


if __name__ == "__main__":
    print(f"Python {platform.python_version()}, numpy {np.__version__}, {os.cpu_count()} cores")
    throughput()
    tips()
    with TemporaryDirectory() as temporary:
        default_study(temporary)
    accuracy()
