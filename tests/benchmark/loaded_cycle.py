"""Time a whole loaded cycle of the example: ``python tests/benchmark/loaded_cycle.py``."""

import importlib.util
import subprocess
import sys
import timeit
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from cycloidlib.design import Design, Wish, example_text, size
from cycloidlib.reducer import Bearing, Housing, balance, loaded_cycle, rate, share_load
from cycloidlib.reducer.measured import rv_80e_machine


def peer_work(design):
    from cycloidgen.analysis.efficiency import analyse_efficiency
    from cycloidgen.analysis.mechanics import analyse_contacts
    from cycloidgen.analysis.stiffness import analyse_stiffness, analyse_transmission_error
    from cycloidgen.core.spec import GearSpec

    drive, output = design.drive, design.reducer.output
    spec = GearSpec(
        pin_circle_radius=drive.pin_circle_radius,
        pin_radius=drive.pin_radius,
        eccentricity=drive.eccentricity,
        lobes=drive.lobes,
        disc_count=2,
        disc_thickness=design.reducer.thickness,
        profile_clearance=drive.equidistant,
        output_pin_count=output.pins,
        output_pin_diameter=output.pin_diameter,
        output_bolt_circle_radius=output.circle_radius,
        output_torque_Nm=design.torque,
    )
    steps = analyse_contacts, analyse_stiffness, analyse_transmission_error, analyse_efficiency
    return lambda: [step(spec) for step in steps]


if __name__ == "__main__":
    design, cranks = Design.from_text(example_text()), np.linspace(0, 1, 60)
    machine = design.machine
    floating = replace(machine, bearing=Bearing(play=0.02, stiffness=5e5))
    housed, folder = replace(machine, housing=Housing()), TemporaryDirectory()
    (file := Path(folder.name, "housed.toml")).write_text(f"{example_text()}[housing]\n")
    check = [sys.executable, "-m", "cycloidlib", "check", file]
    rv = rv_80e_machine()
    compound = size(Wish(144, 80, peak_torque=2, motor="nema17", stages=2)).design.machine
    work = {
        "loaded_cycle": lambda: loaded_cycle(machine, design.torque),
        "the same, on bearings that yield": lambda: loaded_cycle(floating, design.torque),
        "the same, with a housing's springs": lambda: loaded_cycle(housed, design.torque),
        "the same, for the RV-80E": lambda: loaded_cycle(rv, 784),
        "the same, for the printed 144:1": lambda: loaded_cycle(compound, 2),
        "balance, 60 angles": lambda: balance(machine, design.torque, cranks),
        "rate": lambda: rate(machine),
        "rate, with a housing": lambda: rate(housed),
        "the command check, with a housing": lambda: subprocess.check_output(check),
        "share_load, 60 angles of one disc": lambda: share_load(
            design.drive, 1000, design.springs, cranks
        ),
    }
    if importlib.util.find_spec("cycloidgen"):
        work["cycloidgen 8.0.0"] = peer_work(design)
    else:
        print("cycloidgen is not installed, so it is left out")
    for name, each in work.items():
        print(f"{name:36}{min(timeit.repeat(each, number=1, repeat=5)):7.3f} s")
