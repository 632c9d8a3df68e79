"""Write a candidate as a commented design file."""

import re
from dataclasses import fields
from importlib.resources import files
from string import Template
from typing import Any

from cycloidlib.design.synthesis.candidates import RACES, Candidates, Choices
from cycloidlib.reducer import Allowances, Duty, Motor
from cycloidlib.reducer.machine import USUAL_OUTPUT_SPEED

_NOTHING = "(nothing)"


def draft(
    candidates: Candidates, choice: Choices, clearances: tuple[float, float], why: str = ""
) -> str:
    """For one candidate. ``why`` says how its clearances were found."""
    wish, plan, own = candidates.wish, candidates.plan(choice), candidates.file_values(choice)
    process = wish.made_by
    values = choice._asdict() | own
    values |= {
        "ratio": wish.ratio,
        "outer_diameter": wish.outer_diameter,
        "equidistant": clearances[0],
        "hole_clearance": own["support"] and clearances[1],
        "gap": plan.gap,
        "bore": RACES[choice.cam].outside,
        "wall": plan.wall,
        "bolts": plan.bolts,
        "torque": wish.torque,
        "peak_torque": wish.peak_torque,
        "life": wish.life * (wish.life != Duty.life),
        "input_speed": wish.speed * wish.ratio * (wish.speed != USUAL_OUTPUT_SPEED),
        "play": candidates.play(choice),
        "ring_roller_bore": choice.ring_core * wish.has_rollers("ring"),
        "output_roller_bore": choice.output_core * wish.has_rollers("output"),
    }
    words = {
        "process": process.name or "your own process",
        "friction": f"{process.friction:g}",
        "why": why,
        "torques": wish.torques_in_words,
        "duty": f"{wish.life:g} hours at {wish.speed:g} rpm",
        "style": wish.style,
        "motor": _motor(wish.driven_by),
        "material": process.material,
        "housing_material": process.around,
        "pin_material": "steel" if wish.style == "dowels" else process.around,
        "allowances": _allowances(Allowances(name=process.name)) if process.name else "",
    }
    template = Template((files(__package__) / "sized.toml").read_text(encoding="utf-8"))
    filled = template.substitute({key: _value(x) for key, x in values.items()} | words)
    lines = (line.partition("  # ") for line in filled.splitlines() if _NOTHING not in line)
    text = "".join(f"{x:26}  # {remark}\n" if remark else f"{x}\n" for x, _, remark in lines)
    return re.sub(r"(?m)^\[.*\n\n", "", text)  # a section with no keys left


def _value(value: Any) -> str:
    """As a file has it. A table is its lines, and nothing takes its line out of the file."""
    if not value:
        return _NOTHING
    if isinstance(value, dict):
        return "\n".join(f"{key} = {_value(x)}" for key, x in value.items() if x)
    return f'"{value.removesuffix("ZZ")}"' if isinstance(value, str) else f"{value:.10g}"


def _motor(motor: Motor | None) -> str:
    if not motor:
        return ""
    if motor.name:
        return f'[motor]\nname = "{motor.name}"  # its flat is assumed: measure yours\n\n'
    sizes = {each.name: getattr(motor, each.name) for each in fields(motor)}
    return f"[motor]\n{_value(sizes)}\n\n"


def _allowances(usual: Allowances) -> str:
    head = f'[process]\nname = "{usual.name}"\n'
    if not (usual.fit or usual.kerf or usual.shrinkage):
        return head + "\n"
    return (
        f"{head}fit = {usual.fit:g}  # measure these three on the kit's test piece\n"
        f"kerf = {usual.kerf:g}\nshrinkage = {usual.shrinkage:g}\n\n"
    )
