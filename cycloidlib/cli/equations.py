"""``cycloidlib equations``: the flank as text for a CAD program."""

from argparse import Namespace

from cycloidlib.design import read_design
from cycloidlib.design.equations import PROGRAMS, flank_equations
from cycloidlib.design.review.preload import require_assembly


def equations(call: Namespace) -> None:
    design = read_design(call.file)
    require_assembly(design)
    drive, programs = design.drive, [call.program] if call.program else PROGRAMS
    texts = [flank_equations(drive, program) for program in programs]
    print("# One tooth space, about the disc's centre.", end=" ")
    print(f"Repeat it {drive.lobes} times round the origin.")
    if drive.tip:
        print("# It ends where the tip begins. Take the tip from the DXF that 'export' writes.")
    for text in texts:
        print(f"\n{text}")
    if second := design.reducer.second_stage:
        print(f"\n# The second stage. Repeat it {second.lobes} times round the origin.")
        for program in programs:
            print(f"\n{flank_equations(second, program)}")
