"""The plan of one compound gearbox. Bearings that its housing does not name come from the stock."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from cycloidlib.mechanics.materials import Material
from cycloidlib.reducer import stock
from cycloidlib.reducer.caged.choice import THINNEST, cam_race, plan_of, thinnest
from cycloidlib.reducer.caged.plan import RUNNING, Plan
from cycloidlib.reducer.compound.plan import CompoundPlan
from cycloidlib.reducer.layout import Layout


def as_compound(
    plan: Plan, second_style: str, disc: Material, housing: Material, cam_grams: Any
) -> CompoundPlan:
    """From a caged gearbox's plan that has the second ring's sizes for those of its output pins."""
    sizes = {each.name: getattr(plan, each.name) for each in fields(Plan)}
    return CompoundPlan(
        **sizes | {"discs": 2, "output_pins": 4 if plan.bolts <= 6 else 6},
        second_style=second_style,
        disc_density=disc.density,
        housing_density=housing.density,
        cam_grams=cam_grams,
    )


def compound_plan(layout: Layout, housing: Material, disc: Material) -> CompoundPlan:
    """For a layout with a second stage."""
    roller_bore = layout.output_roller_bore or layout.ring_roller_bore
    style = "rollers" if roller_bore else layout.housing.style
    plan = as_compound(
        plan_of(layout, housing), style, disc, housing, stock.grams(cam_race(layout))
    )
    plan = replace(plan, output_core=roller_bore or plan.output_diameter)
    if layout.housing.main_bearing:
        return plan
    lip = np.maximum(plan.first.radii[1], plan.first.radii[0] + 2 * RUNNING)
    bores = (x.bore for x in THINNEST if thinnest(x.bore).lip >= lip - 1e-9)
    least = max(2 * (plan.second.radii[1] + plan.wall), next(bores, THINNEST[-1].bore))
    return replace(plan, main=thinnest(least))
