"""``cycloidlib clearance``: the backlash and every pin's gap."""

import math
from argparse import Namespace
from typing import Any

from cycloidlib.cli.printing import ARCMIN, print_result
from cycloidlib.design import read_design
from cycloidlib.design.review.checks import backlash_shares, coupling_of, describe_shares
from cycloidlib.geometry.errors import DesignError
from cycloidlib.meshing import Contacts
from cycloidlib.meshing import clearance as solve_clearance
from cycloidlib.reducer import output_play


def clearance(call: Namespace) -> None:
    design = read_design(call.file)
    gaps = solve_clearance(design.drive, math.radians(call.crank_angle), design.errors)
    play = output_play(design.machine, math.radians(call.crank_angle))
    shares = backlash_shares(play, design.reducer)
    output: dict[str, Any] = {"output_backlash_arcmin": float(play.backlash) / ARCMIN}
    output |= {"output_backlash_shares_arcmin": shares, "output_jammed": bool(play.jammed)}
    if gaps.jammed:
        result = {"backlash_arcmin": None, "jammed": True, "overlap": float(gaps.overlap)}
        print_result(call, output | result, [])
        raise DesignError(
            f"Jammed at crank angle {call.crank_angle:g} deg, with an overlap of "
            f"{gaps.overlap:.4f} mm: add clearance under [modification]."
            + " For a preload, 'cycloidlib load' gives the forces."
            * (design.drive.equidistant < 0)
        )
    left, right = _contacts(gaps.counter_clockwise), _contacts(gaps.clockwise)
    result = {"backlash_arcmin": float(gaps.backlash) / ARCMIN, "jammed": False, "overlap": 0.0}
    if not call.json:
        if play.jammed:
            cause = "cranks" if design.reducer.cranks else coupling_of(design.reducer)
            print(f"The output is JAMMED, by its {cause.replace('_', ' ')}", end=" ")
            print("or another disc: add clearance.")
        else:
            print(f"Backlash at the output {play.backlash / ARCMIN:.3f} arcmin, from", end=" ")
            print(f"{describe_shares(shares)}.")
        print(f"\nThe first {'stage' if design.reducer.second_stage else 'disc'} alone:")
        print(f"Backlash {result['backlash_arcmin']:.3f} arcmin. Gaps in mm with the disc turned")
        print(f"counter-clockwise (ccw) to pin {left['first_pin']}, ", end="")
        print(f"and clockwise (cw) to pin {right['first_pin']}.")
        print("D_N is the further turn to contact, as an arc; 'never' if the pin clears its tooth.")
        print("D_F is the shortest distance from pin to disc.\n")
    columns = [side[kind] for side in (left, right) for kind in ("tangential_gaps", "normal_gaps")]
    rows = [
        [str(pin), *(f"{gap:z.4f}" if math.isfinite(gap) else "never" for gap in row)]
        for pin, row in enumerate(zip(*columns, strict=True), start=1)
    ]
    header = ["pin", "D_N ccw", "D_F ccw", "D_N cw", "D_F cw"]
    print_result(
        call,
        output | result | {"counter_clockwise": left, "clockwise": right},
        [header, *rows],
        ">>>>>",
    )


def _contacts(contacts: Contacts) -> dict[str, Any]:
    return {
        "first_pin": int(contacts.first_pin),
        "angles_arcmin": (contacts.angles / ARCMIN).tolist(),
        "tangential_gaps": contacts.tangential_gaps().tolist(),
        "normal_gaps": contacts.normal_gaps.tolist(),
    }
