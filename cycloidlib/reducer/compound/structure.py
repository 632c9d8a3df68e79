"""The compound gearbox as far as it deflects or breaks."""

from cycloidlib.mechanics.materials import Material
from cycloidlib.mechanics.members import Annulus, Screws, Seat, Tube
from cycloidlib.reducer.caged.choice import ball_race, cam_race
from cycloidlib.reducer.caged.structure import crank_material, crank_structure
from cycloidlib.reducer.compound.plan import CompoundPlan
from cycloidlib.reducer.layout import Layout
from cycloidlib.reducer.structure import Mount, Structure


def compound_structure(plan: CompoundPlan, layout: Layout, material: Material) -> Structure:
    """It is mounted by the holes in its rim, and the load by the threads in its flange."""
    first, second, span = plan.first, plan.second, plan.thickness + 2 * plan.gap
    wall = Tube(0, span, 2 * float(plan.outer_radius), 2 * float(first.radii[0]), material)
    cup = Tube(0, span, float(plan.main.bore), 2 * float(second.radii[0]), material)
    seats = [
        None if x.is_backed else (None, Seat(float(x.seat), material)) for x in (first, second)
    ]
    threads = plan.output_pins, float(plan.load.thread), float(plan.load_radius)
    rim = float(plan.bolt.thread), float(plan.bolt_radius), float(plan.cover)
    return Structure(
        material=material,
        **crank_structure(plan, cam_race(layout), material),
        bearings=_mounts(plan, material),
        wall=wall,
        ring_seats=seats[0],
        moulded_teeth=layout.housing.style != "dowels",
        output_seats=seats[1],
        output_wall=cup,
        carrier=(
            cup._replace(high=span / 2),
            Annulus(float(plan.deck), 2 * second.circle, 2 * threads[2], material),
            Screws(*threads, float(plan.grip(plan.tie)), material),
            Screws(*threads, float(plan.load_depth), material),
        ),
        housing=(
            wall._replace(low=float(plan.motor_face), high=span / 2),
            Screws(plan.bolts, *rim, material),
        ),
    )


def _mounts(plan: CompoundPlan, material: Material) -> tuple[Mount, ...]:
    small, main, front = map(ball_race, (plan.shaft, plan.main, plan.front))
    crank, top = crank_material(plan, material), float(plan.faces[1])
    below, above = -plan.chamber_depth - small.width / 2, plan.stack + plan.recess + small.width / 2
    return (
        Mount("crank, in the housing", small, float(below), "crank", "pin wheel", crank),
        Mount("crank, in the output ring", small, float(above), "crank", "carrier", crank),
        Mount(
            "output ring", main, plan.main_seat + main.width / 2, "carrier", "pin wheel", material
        ),
        Mount("flange", front, top + front.width / 2, "carrier", "pin wheel", material),
    )
