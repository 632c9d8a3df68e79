"""Diameters, inches and units, and refusals whose advice can be followed."""

import pickle
import re

import numpy as np
import pytest

from cycloidlib import DesignError
from cycloidlib.design import Design, DesignFileError, example_text
from cycloidlib.design.file.settings import KEYS
from cycloidlib.design.file.units import Terms, is_length
from cycloidlib.geometry.errors import Fault, Length, joined, must_be_below, value_of

DRIVE = (
    "[drive]\npins = 21\nlobes = 20\n"
    "pin_circle_radius = 38.1\npin_radius = 2.54\neccentricity = 1.27\n"
)
IN_INCHES = """units = "in"
[drive]
pins = 21
lobes = 20
pin_circle_diameter = 3
pin_diameter = 0.2
eccentricity = 0.05
[output]
pins = 6
pin_diameter = 0.25
circle_diameter = 1.5
[tolerances]
pin_radius = [-0.001, 0]
indexing = 0.01
[bearing]
play = 0.001
stiffness = 20000
[load]
torque = 2
"""
IN_MM = f"""{DRIVE}[output]
pins = 6
pin_diameter = 6.35
circle_radius = 19.05
[tolerances]
pin_radius = [-0.0254, 0]
indexing = 0.01
[bearing]
play = 0.0254
stiffness = 20000
[load]
torque = 2
"""


def test_inches_and_diameters_give_the_same_design():
    assert Design.from_text(IN_INCHES) == Design.from_text(IN_MM)


def test_a_fault_is_worded_from_its_data_even_when_joined_and_pickled():
    limits = Fault("from {} to {}", Length(1, safe="above"), Length(1, safe="below"))
    values = Fault("{} and {}", value_of("pins", 6), value_of("gap", 12.7))
    error = DesignError(
        joined([must_be_below("pin_radius", 2.549), limits, values, "{3 mm}"], "; ")
    )
    assert str(error) == "pin_radius must be below 2.54 mm; from 1 mm to 1 mm; 6 and 12.7; {3 mm}"
    terms = Terms("in", (("pin_radius", "pin_diameter"),))
    assert terms.translate(pickle.loads(pickle.dumps(error)).fault) == (
        "pin_diameter must be below 0.2 in; from 0.039371 in to 0.03937 in; 6 and 0.5; {3 mm}"
    )
    assert terms.translate(str(error)) == str(error)


def test_only_these_keys_are_not_lengths():
    others = {key for section, keys in KEYS.items() for key in keys if not is_length(section, key)}
    words = """pins lobes fixed style count support grinding torque law stiffness youngs_modulus
    poisson_ratio input_speed dynamic_rating static_rating kind ring_pins output_pins bearing disc
    output_style bolts indexing indexing_phase feed_phase clamping_phase mounting_angle
    disc_offset_direction wheel_offset_direction shaft_bearing main_bearing undercut
    peak_torque life tilting_moment viscosity housing infill backlash drag cam_bearing name
    shrinkage sun_teeth planet_teeth crank_phase"""
    assert others == set(words.split())


@pytest.mark.parametrize(
    ("start", "value", "advice"),
    [
        ("", "0.1 in", "pin_radius = 2.54$"),
        ("", '3/32"', "pin_radius = 2.38125$"),
        ("", "1 1/2 inch", "pin_radius = 38.1$"),
        ("", "0,25 cm", "pin_radius = 2.5$"),
        ("", '"0.1 in"', "pin_radius = 2.54$"),
        ('units = "in"\n', "2.54mm", "pin_radius = 0.1$"),
    ],
)
def test_a_length_with_a_unit_gets_its_converted_value(start, value, advice):
    with pytest.raises(DesignFileError, match=advice):
        Design.from_text(start + DRIVE.replace("2.54", value))


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("pin_diameter = 5", "both pin_radius and pin_diameter"),
        ("pin_circle_diamter = 5", "Did you mean pin_circle_diameter"),
        ("[disc]\nbore_radius = 5", "write bore_diameter = 10"),
        ("[tip]\naddendum_diameter = 70", "write addendum_radius = 35"),
        ('units = "in"', "top of the file"),
        ("[disk]\n[load]\ntorq = 1\nlaw = 'hooke'", "(?s)disc.*torque.*hertz"),
        ("[disc]\nthickness = 5 mm\ngap = 0,5\ncount = two", "(?s)= 5\n.*= 0.5\n.*whole number"),
    ],
)
def test_a_refusal_names_every_fault_and_never_swaps_radius_for_diameter(more, words):
    with pytest.raises(DesignFileError, match=words):
        Design.from_text(DRIVE + more)


def with_value(text, section, key, value):
    head, start, rest = text.partition(f"\n[{section}]")
    return head + start + re.sub(rf"(?m)^{key} = \S+", f"{key} = {value}", rest, count=1)


@pytest.mark.parametrize("seed", range(24))
def test_one_refusal_is_enough_to_shrink_the_example(seed):
    random, unit = np.random.default_rng(seed), (1, 25.4)[seed % 2]
    pins, radius = int(random.integers(8, 40)), random.uniform(25, 190)
    text = 'units = "in"\n' * (seed % 2) + example_text()
    text = re.sub(
        r"(?m)^((?:\w+_(?:radius|diameter|clearance|position)"
        r"|eccentricity|equidistant|shift) = )(\S+)",
        lambda x: f"{x[1]}{float(x[2]) / unit:.6f}",
        text,
    )
    for key, value in [("pins", pins), ("lobes", pins - 1), ("pin_circle_radius", radius / unit)]:
        text = with_value(text, "drive", key, value)
    if seed % 3 == 0:
        text = text.replace(f"pin_radius = {13.5 / unit:.6f}", f"pin_diameter = {27 / unit:.6f}")
    try:
        Design.from_text(text)
    except DesignError as refusal:
        for key, limit in re.findall(r"(\w+) must be below ([\d.]+)", str(refusal)):
            text = with_value(text, "drive", key, float(limit) * random.choice([0.9999, 0.8]))
        for section, key, value in re.findall(r"\[(\w+)\] (\w+) = ([\d.]+)", str(refusal)):
            text = with_value(text, section, key, value)
    assert Design.from_text(text).drive.pins == pins


@pytest.mark.parametrize(
    ("more", "phrases"),
    [
        ("[disc]\nthickness = 3/16", ["thickness = 0.1875"]),
        ("[housing]\nbolt_diameter = M3", ["bolt_diameter = 3"]),
        ("[tolerances]\npin_radius = [-4 thou, 0 mm]", ["pin_radius = [-0.1016, 0]"]),
        ("[disc]\nthickness = 1 cm\ncuont = 2", ["thickness = 10", "count"]),
    ],
)
def test_other_ways_to_write_a_length_get_their_value(more, phrases):
    with pytest.raises(ValueError, match="Line") as refusal:
        Design.from_text(DRIVE + more)
    assert [x for x in phrases if x not in str(refusal.value)] == []


def test_the_housings_limits_work_together():
    def text(cam_diameter=23, shaft_diameter=21, shaft_flat=12):
        sizes = f"{cam_diameter=}\n{shaft_diameter=}\n{shaft_flat=}"
        return f"{DRIVE}[disc]\nbore_diameter = 22\n[housing]\n{sizes}"

    with pytest.raises(DesignError) as refusal:
        Design.from_text(text())
    limits = dict(re.findall(r"(\w+) must be below ([\d.]+)", str(refusal.value)))
    assert len(limits) == 3
    Design.from_text(text(**{key: float(x) - 0.01 for key, x in limits.items()}))
