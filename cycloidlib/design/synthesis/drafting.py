"""Write a candidate as a commented design file."""

from dataclasses import fields
from importlib.resources import files
from string import Template
from typing import Any

from cycloidlib.design.synthesis.candidates import RACES, Candidates, Choices
from cycloidlib.reducer import Allowances, Duty, Motor
from cycloidlib.reducer.machine import USUAL_OUTPUT_SPEED


def draft(
    candidates: Candidates, choice: Choices, clearances: tuple[float, float], why: str = ""
) -> str:
    """For one candidate. ``why`` says how its clearances were found."""
    wish, plan = candidates.wish, candidates.plan(choice)
    process, cam = wish.made_by, RACES[choice.cam]
    usual = Allowances(name=process.name) if process.name else None
    numbers = choice._asdict() | {
        "outer_diameter": wish.outer_diameter,
        "lobes": wish.ratio,
        "pins": wish.ratio + 1,
        "equidistant": clearances[0],
        "hole_clearance": clearances[1],
        "discs": wish.discs,
        "gap": plan.gap,
        "bore": cam.outside,
        "wall": plan.wall,
        "bolts": plan.bolts,
        "friction": process.friction,
    }
    optional = {
        "torque": wish.torque,
        "peak_torque": wish.peak_torque,
        "life": wish.life * (wish.life != Duty.life),
        "input_speed": wish.speed * wish.ratio * (wish.speed != USUAL_OUTPUT_SPEED),
        "play": candidates.play(choice),
        "ring_roller_bore": choice.ring_core * wish.has_rollers("ring"),
        "output_roller_bore": choice.output_core * wish.has_rollers("output"),
    }
    words = {
        **{key: f"{float(x):.10g}" if x else '""' for key, x in optional.items()},
        "housing": _lines(candidates.housing_keys(choice)),
        "support": candidates.support,
        "bearing": "[bearing]" if optional["play"] else '= ""',
        "process": process.name or "your own process",
        "why": why,
        "torques": wish.torques_in_words,
        "duty": f"{wish.life:g} hours at {wish.speed:g} rpm",
        "style": wish.style,
        "motor": _motor(wish.driven_by),
        "material": process.material,
        "housing_material": process.around,
        "pin_material": "steel" if wish.style == "dowels" else process.around,
        "allowances": _allowances(usual) if usual else "",
        "tolerances": "\n".join(f"{key} = {x:g}" for key, x in process.tolerances.items()),
    }
    template = Template((files(__package__) / "sized.toml").read_text(encoding="utf-8"))
    filled = template.substitute({key: f"{float(x):.10g}" for key, x in numbers.items()} | words)
    lines = (line.partition("  # ") for line in filled.splitlines() if '= ""' not in line)
    text = "".join(f"{x:26}  # {remark}\n" if remark else f"{x}\n" for x, _, remark in lines)
    return text.replace("\n\n\n", "\n\n")


def _lines(keys: dict[str, Any]) -> str:
    def value(x: Any) -> str:
        return f'"{x.removesuffix("ZZ")}"' if isinstance(x, str) else f"{x:.10g}"

    return "\n".join(f"{key} = {value(x)}" for key, x in keys.items() if x)


def _motor(motor: Motor | None) -> str:
    if not motor:
        return ""
    if motor.name:
        return f'[motor]\nname = "{motor.name}"  # its flat is assumed: measure yours\n\n'
    sizes = {each.name: getattr(motor, each.name) for each in fields(motor)}
    return f"[motor]\n{_lines(sizes)}\n\n"


def _allowances(usual: Allowances) -> str:
    head = f'[process]\nname = "{usual.name}"\n'
    if not (usual.fit or usual.kerf or usual.shrinkage):
        return head + "\n"
    return (
        f"{head}fit = {usual.fit:g}  # measure these three on the kit's test piece\n"
        f"kerf = {usual.kerf:g}\nshrinkage = {usual.shrinkage:g}\n\n"
    )
