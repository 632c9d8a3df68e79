"""The caged gearbox as far as it deflects or breaks."""

from typing import Any

from cycloidlib.mechanics.materials import MATERIALS, Material
from cycloidlib.mechanics.members import Annulus, Screws, Seat, Tube
from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer.caged.choice import ball_race
from cycloidlib.reducer.caged.crank import crank_ends, joints
from cycloidlib.reducer.caged.plan import Plan
from cycloidlib.reducer.fasteners import parallel_key
from cycloidlib.reducer.structure import Joint, Mount, Structure


def crank_material(plan: Plan, housing: Material) -> Material:
    """It is printed with a printed housing, unless needles must run on it."""
    return housing if plan.plastic and not plan.needles else MATERIALS["steel"]


def coupling_pressure(plan: Plan) -> float:
    """That of the motor's flat or key on the crank, for each N·mm of torque. It takes arrays."""
    if not (plan.motor and (shaft := plan.motor.shaft_diameter)):
        return 0.0
    start, end = plan.drive_span
    if flat := plan.motor.shaft_flat:  # the pressure rises evenly across half of the flat
        return 3 / (flat * (shaft - flat) * (end - start))  # type: ignore[no-any-return]
    return 4 / (shaft * parallel_key(shaft)[1] * (end - start))  # type: ignore[no-any-return]


def crank_structure(plan: Plan, cam: Race, material: Material) -> dict[str, Any]:
    """The fields of a structure that describe its crank."""
    stack, crank, journal = plan.stack, crank_material(plan, material), float(plan.shaft.bore)
    inside_lobes = max(cam.bore - 2 * plan.throw, 1.01 * journal)
    plug, tubes = plan.motor.shaft_diameter if plan.motor else None, []
    low, high = crank_ends(plan)
    if plug:
        start = float(plan.drive_span[0])
        tubes.append(
            Tube(float(plan.motor_face), start, plug, plan.hollow, MATERIALS["mild_steel"])
        )
    tubes.append(Tube(low, high, journal, plug or plan.hollow, crank))
    dowels = float(plan.joint_dowel), float(plan.joint_length) / 2, float(plan.joint_radius)
    return {
        "shaft": (*tubes, Tube(0, stack, inside_lobes, journal, crank)),
        "cam": Tube(0, plan.thickness, cam.bore, 0, crank),
        "cam_bearing": cam,
        "cam_rows": int(plan.cam_rows),
        "coupling": float(coupling_pressure(plan)),
        "joints": tuple(
            Joint(height, *dowels, int(plan.joint_dowels)) for height, _ in joints(plan)
        ),
    }


def caged_structure(plan: Plan, cam: Race, material: Material) -> Structure:
    """It is mounted by the holes in its rim, and the load by the threads in its flange."""
    stack, crank = plan.stack, crank_material(plan, material)
    wall = Tube(0, stack, 2 * float(plan.outer_radius), 2 * float(plan.opening), material)
    ring_seat, output_seat = (Seat(float(x), material) for x in (plan.ring_seat, plan.output_seat))
    load = float(plan.load.thread), float(plan.load_radius), float(plan.load_depth)
    rim = float(plan.bolt.thread), float(plan.bolt_radius), float(plan.cover)
    return Structure(
        material=material,
        **crank_structure(plan, cam, material),
        bearings=_mounts(plan, crank, material),
        wall=wall,
        ring_seats=(ring_seat, ring_seat) if plan.style == "rollers" else None,
        moulded_teeth=plan.style not in ("dowels", "rollers"),
        output_seats=(output_seat, output_seat),
        output_thread=float(plan.tie.thread),
        carrier=(
            Annulus(float(plan.plate), 2 * plan.output_circle, 2 * load[1], material),
            Screws(plan.output_pins, *load, material),
        ),
        housing=(
            wall._replace(low=float(plan.motor_face), high=stack / 2),
            Screws(plan.bolts, *rim, material),
        ),
    )


def _mounts(plan: Plan, crank: Material, material: Material) -> tuple[Mount, ...]:
    small, main = ball_race(plan.shaft), ball_race(plan.main)
    to_small, to_main = float(plan.recess) + small.width / 2, float(plan.shelf) + main.width / 2
    return (
        Mount("crank, in the rear plate", small, -to_small, "crank", "carrier", crank),
        Mount("crank, in the flange", small, plan.stack + to_small, "crank", "carrier", crank),
        Mount("rear plate", main, -to_main, "carrier", "pin wheel", material),
        Mount("flange", main, plan.stack + to_main, "carrier", "pin wheel", material),
    )
