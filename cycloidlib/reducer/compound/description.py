"""A compound drive as a mechanism."""

from dataclasses import replace

from cycloidlib.mechanics.flexes import tilt
from cycloidlib.mechanics.model import Body, Mechanism, Teeth
from cycloidlib.reducer.machine import Machine


def with_second_stage(single: Mechanism, machine: Machine) -> Mechanism:
    """Put a second ring in the place of a single stage's carrier.

    The meshes push in two planes, so the disc may tilt, and has a bearing in each of them.
    """
    reducer, friction, [ring], [cam] = (
        machine.reducer,
        machine.friction,
        single.pin_sets,
        single.supports,
    )
    second, [disc] = reducer.second_stage, ring.against
    assert second
    output, span = Body("carrier", 1 / machine.ratio), reducer.thickness + 2 * reducer.gap
    rise, roller_bore = reducer.thickness + reducer.gap, machine.second_roller_bore
    second_ring = replace(
        ring,
        name="output",
        on=output,
        shape=Teeth(second, (0.0,), (machine.second_errors,)),
        count=second.pins,
        diameter=2 * second.pin_radius,
        roller_bore=roller_bore,
        support="one_end" if roller_bore else "backed",
        span=span,
        rise=rise,
    )
    support = "one_end" if friction.ring_roller_bore else "backed"
    return replace(
        single,
        bodies=(disc, single.input, output, single.frame),
        output=output,
        pin_sets=(replace(ring, support=support, span=span), second_ring),
        supports=(
            replace(cam, place="cam, first stage"),
            replace(cam, place="cam, second stage", height=cam.height + rise),
        ),
        springs=(),
        flexes=(tilt(disc, reducer.stack_height),),
    )
