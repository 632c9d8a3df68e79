from dataclasses import replace

import numpy as np
import pytest
import shapely

from cycloidlib import DesignError, Drive
from cycloidlib.geometry.bezier import Bezier
from cycloidlib.geometry.rounding import join_phase, tip_curve
from cycloidlib.geometry.tip_measures import measure_tip

DISC = Drive(22, 20, 90, 7, 4)
both = pytest.mark.parametrize("sharp", [DISC, Drive(20, 22, 90, 7, 5)], ids=["disc", "ring"])


@both
@pytest.mark.parametrize("style", ["smooth", "cusp", "interpolated"])
def test_measures_agree_with_shapely_on_the_outlines(sharp, style):
    drive = replace(sharp, tip_rounding=4, tip_style=style)
    measures = measure_tip(sharp, drive.tip.curve)
    before, after = (shapely.Polygon(each.outline(1e-5)) for each in (sharp, drive))
    removed = before.symmetric_difference(after).area / sharp.lobes
    assert measures.area_removed == pytest.approx(removed, rel=1e-3)

    flank = shapely.LineString(sharp.flank.point(np.linspace(0, sharp.flank_end, 500)))
    even = shapely.line_interpolate_point(flank, (np.arange(300) + 0.5) / 300, normalized=True)
    cut = [drive.flank.point(np.linspace(0, drive.flank_end, 500))]
    cut = shapely.LineString(np.concatenate([*cut, drive.tip.point(np.linspace(0, 1, 500))]))
    rms = np.sqrt(np.mean(shapely.distance(even, cut) ** 2))
    assert measures.rms_deviation == pytest.approx(rms, rel=1e-3)
    assert measures.largest_deviation == pytest.approx(flank.hausdorff_distance(cut), rel=1e-4)

    steps = np.diff(drive.tip.point(np.linspace(0, 1, 2000)) @ [1, 1j])
    radii = np.abs(steps[1:] / np.angle(steps[1:] / steps[:-1]))
    assert measures.smallest_radius == pytest.approx(radii.min(), rel=1e-3)
    assert measures.contact_ratio == pytest.approx(drive.contact_ratio)
    assert measures.interference == pytest.approx(0, abs=1e-9)
    assert (measures.kink > 0.01) if style == "cusp" else (abs(measures.kink) < 1e-6)


@both
def test_a_flat_top_is_a_ridge_with_no_radius(sharp):
    ends = tip_curve(sharp.flank, join_phase(sharp.flank, 3), "cusp").control[[0, -1]]
    measures = measure_tip(sharp, Bezier(ends))
    normal = sharp.flank.normal(join_phase(sharp.flank, 3))
    across = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    assert measures.kink == pytest.approx(np.arcsin(abs(normal @ across)))
    assert measures.smallest_radius == np.inf


@both
def test_a_proud_tip_is_a_groove_and_meets_the_pins(sharp):
    curve = tip_curve(sharp.flank, 0.05, "cusp")
    path = shapely.LineString(sharp.flank.pin_centre(np.linspace(0, np.pi, 2000)))
    closest = path.distance(shapely.LineString(curve.point(np.linspace(0, 1, 2000))))
    measures = measure_tip(sharp, curve)
    assert measures.interference == pytest.approx(sharp.pin_radius - closest, abs=1e-4)
    assert measures.kink < 0 < measures.interference


@pytest.mark.parametrize("setbacks", [(2, 13), (13, 2)])
def test_the_worse_side_of_a_lopsided_tip_counts(setbacks):
    left, right = (tip_curve(DISC.flank, join_phase(DISC.flank, s), "cusp") for s in setbacks)
    curve = Bezier([*left.control[:2], *right.control[2:]])
    measures = measure_tip(DISC, curve)
    longer = measure_tip(DISC, left if setbacks[0] > setbacks[1] else right)
    assert (measures.kink, measures.contact_ratio) == pytest.approx(
        (longer.kink, longer.contact_ratio), abs=1e-6
    )
    tip = shapely.points(curve.point(np.linspace(0, 1, 300)))
    proud = shapely.distance(shapely.Polygon(DISC.outline(1e-4)), tip).max()
    assert measures.interference == pytest.approx(proud, abs=2e-4) and proud > 0.1


def test_a_curve_that_is_no_tip_is_refused():
    control = replace(DISC, tip_rounding=3).tip.curve.control
    for wrong in (control * 1.01, control * [-1, 1], control[::-1], control[:-1]):
        with pytest.raises(DesignError, match="start and end on the tooth's flanks"):
            measure_tip(DISC, Bezier(wrong))
