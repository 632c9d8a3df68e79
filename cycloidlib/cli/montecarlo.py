"""``cycloidlib montecarlo``: many drives, made within the tolerances."""

import math
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from cycloidlib.cli.printing import ARCMIN, print_result
from cycloidlib.cli.usage import UsageError
from cycloidlib.design import Design, read_design
from cycloidlib.design.review.checks import coupling_of
from cycloidlib.meshing import Estimate, _work, tolerance_study
from cycloidlib.meshing.study import share_of, what_the_angles_miss
from cycloidlib.reducer import output_study
from cycloidlib.reducer.study import _work_per_reducer

MOST_PIN_POSITIONS = 200_000  # angles times pins
MOST_WORK = _work.MOST_WORK
_TRIAL_SAMPLES = 300  # searched in full, to see whether a given --angles is enough


def montecarlo(call: Namespace) -> None:
    design = read_design(call.file)
    _refuse_too_much(design, call.samples, call.angles)
    tolerances = design.tolerances, design.output_tolerances
    whole = output_study(design.machine, *tolerances, call.samples, call.angles, call.seed)
    study, turns = whole.first_disc, ~whole.output.jammed
    result: dict[str, Any] = {"samples": call.samples, "angles": study.crank_angles.size}
    result |= {"searched": call.angles is None, "seed": call.seed}
    rows = [["", "value", "95 % interval"]]

    def add_rate(name: str, title: str, rate: Estimate) -> None:
        result.update({name: rate.value, f"{name}_interval": [rate.low, rate.high]})
        rows.append([f"{title} (%)", *_estimate(rate, 0.01)])

    def add_percentiles(name: str, percentile: Callable[[float], Estimate]) -> None:
        found = {f"p{percent}": percentile(percent) for percent in (5, 50, 95)}
        result[f"{name}_arcmin"] = {key: x.value / ARCMIN for key, x in found.items()}
        result[f"{name}_interval_arcmin"] = {
            key: [x.low / ARCMIN, x.high / ARCMIN] for key, x in found.items()
        }
        title = name.replace("_", " ").capitalize() + ", mean of a cycle," * ("backlash" in name)
        rows.extend([f"{title} {key} (arcmin)", *_estimate(x, ARCMIN)] for key, x in found.items())

    add_percentiles("output_backlash", whole.output.backlash_percentile)
    parts = {"teeth": whole.from_teeth, coupling_of(design.reducer): whole.from_holes}
    shares = {
        name: x[turns].mean() / ARCMIN if turns.any() else math.nan for name, x in parts.items()
    }
    result["output_backlash_shares_arcmin"] = shares | {"bearing": whole.from_bearing / ARCMIN}
    for name, share in result["output_backlash_shares_arcmin"].items() if turns.any() else ():
        rows.append([f"  from the {name.replace('_', ' ')}, on average", f"{share:z.3f}", ""])
    add_rate("output_jam_rate", "Reducers that jam", whole.output.jam_rate)
    if design.reducer.cranks or design.reducer.second_stage:
        add_percentiles("output_transmission_error", whole.output.transmission_error_percentile)
    if whole.strained is not None:
        add_rate("strained_rate", "Cranks that misfit beyond their play", share_of(whole.strained))
    rows += [
        ["", "", ""],
        [
            "The first mesh alone:" if design.reducer.second_stage else "The first disc alone:",
            "",
            "",
        ],
    ]
    add_rate("jam_rate", "Jam rate", study.jam_rate)
    add_percentiles("backlash", study.backlash_percentile)
    add_percentiles("transmission_error", study.transmission_error_percentile)
    print_result(call, result, rows)
    if not any(each.bands for each in tolerances) and not call.json:
        print("The file has no [tolerances], so all the assemblies are alike.")
    if call.angles:
        count = min(call.samples, _TRIAL_SAMPLES)
        searched = tolerance_study(design.drive, design.tolerances, count, seed=call.seed)
        if missed := what_the_angles_miss(study, searched):
            print(
                f"cycloidlib: warning: --angles {call.angles} is too few. {missed} "
                "Leave --angles out to search each assembly's whole period.",
                file=sys.stderr,
            )


def _refuse_too_much(design: Design, samples: int, angles: int | None) -> None:
    """The numbers that a refusal names are accepted together."""
    output = design.reducer.output
    pins = max(design.drive.pins, output.pins if output else 0)
    most_angles = angles and min(angles, MOST_PIN_POSITIONS // pins)
    most_samples = _most_samples(design, most_angles)
    reasons, options = [], []
    if angles != most_angles:
        reasons.append(f"angles x pins may be {MOST_PIN_POSITIONS:,} at most")
        options.append(f"--angles {most_angles}")
    if samples > most_samples:
        reasons.append("the study would take more than about a quarter of an hour")
        options.append(f"--samples {most_samples}")
    if options:
        raise UsageError(
            f"That is over the limits for this design: {', and '.join(reasons)}. "
            f"Ask for {' '.join(options)}, or fewer."
        )


def _most_samples(design: Design, angles: int | None) -> int:
    each = _work_per_reducer(design.machine, design.tolerances, angles)
    trial = _work.work_per_disc(design.drive, design.tolerances, None) if angles else 0
    # Only the first assemblies are also searched as a trial.
    most = int(max(MOST_WORK / (each + trial), (MOST_WORK - _TRIAL_SAMPLES * trial) / each))
    return round(most, 2 - len(str(most)))  # it is good for two digits at best


def _estimate(estimate: Estimate, unit: float) -> list[str]:
    value, low, high = (f"{x / unit:.3f}" for x in estimate)
    return ["-", "all jam"] if math.isnan(estimate.value) else [value, f"{low} to {high}"]
