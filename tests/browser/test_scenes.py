"""Every scene of the built book, opened from disk and held against the package."""

import re
from pathlib import Path

import numpy as np
import pytest

from drawn import Drawn, controls, random_stop
from ledger import chapters
from lifted_scenes import SHOW, lifted_scenes
from scene_oracles import oracle_of

ROOT = Path(__file__).parents[2]
SCENES = {
    anchor: path.relative_to(ROOT).with_suffix(".html")
    for path in chapters(ROOT)
    for anchor in re.findall(r"<explorer ([\w-]+):", path.read_text(encoding="utf-8"))
    if not anchor.startswith("viewer-")  # the 3D viewer is no scene, and has its own tests
}
STORED = {"gaps-over-a-pitch", "load-sharing", "jam-or-rattle"}
STORED |= {"discs-at-work", "soft-bearing", "locking-up", "open-loop", "edge-load"}
STORED |= {"shares-of-twist", "torque-for-a-life"}
SLIDERS = "(all) => all.map((input) => [input.min, input.max, input.step, input.ariaValueText])"


def in_view(page, anchor):
    found = page.locator(f"#{anchor}")
    found.evaluate("(scene) => scene.scrollIntoView({block: 'center', behavior: 'instant'})")
    return found


@pytest.fixture
def scene(built, visit):
    def scene(anchor, **options):
        page = visit((built / SCENES[anchor]).as_uri(), maths=False, **options)
        return in_view(page, anchor)

    return scene


def values(scene):
    return scene.evaluate("(scene) => scene.scene.values()")


def middle(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


@pytest.mark.parametrize("anchor", SCENES)
def test_a_scene_draws_the_packages_numbers(anchor, built, any_page):
    any_page.faults.clear()
    any_page.evaluate(SHOW, lifted_scenes(built)[anchor])
    found, random = in_view(any_page, anchor), np.random.default_rng(list(anchor.encode()))
    oracle, compared, settings = oracle_of(anchor), 0, controls(found)
    for _ in range(3 if anchor == "jam-or-rattle" else 12):
        chosen = {each["name"]: random_stop(each, random) for each in settings}
        print(chosen)
        compared += oracle(Drawn(found, chosen), **chosen) is not False
    assert compared >= 2, "nearly all of the values were past a limit"

    for *ends, reading in found.locator("input").evaluate_all(SLIDERS):
        low, high, step = map(float, ends)
        is_count = step == 1 and reading.lstrip("−").isdigit()
        assert (high - low) / step >= (12 if is_count or anchor in STORED else 100)
    assert found.page.faults == []


def test_an_oracle_notices_a_slightly_wrong_picture(scene):
    drawn = Drawn(scene("front-drive"), {"crank": 42})
    with pytest.raises(AssertionError, match="gear"):
        oracle_of("front-drive")(drawn, 45)


@pytest.mark.parametrize(
    ("chosen", "shape", "reason"),
    [
        ({"k1": 1.15}, "folds", "path loops"),
        ({"k1": 0.95, "radius": 14}, "folds", "Undercut"),
        ({"pins": 30, "radius": 11}, "overlaps", "overlap each other"),
    ],
)
def test_past_a_limit_the_failure_is_drawn_with_its_reason(scene, chosen, shape, reason):
    found, sound = scene("tooth-difference"), {"pins": 12, "difference": 1, "k1": 0.6, "radius": 6}
    before, after = Drawn(found, sound), Drawn(found, sound | chosen)
    assert (before.limit, before.lines(shape), len(before.centres(shape))) == ("", [], 0)
    assert reason in after.limit
    assert after.lines("gear")
    assert after.lines(shape) or len(after.centres(shape))


def test_the_rolling_circle_goes_round_without_moving_its_pen_along_the_arm(scene):
    found = scene("rolling-circle")
    found.evaluate("(scene) => scene.scene.set({rolled: 0})")
    mouse, axis = found.page.mouse, middle(found.locator(".scene-panels > svg"))
    start = middle(found.locator(".scene-handle").first)
    reach = np.linalg.norm(start - axis)
    mouse.move(*start)
    mouse.down()
    for angle in np.radians(np.arange(15, 301, 15)):
        mouse.move(*(axis - reach * np.array([np.sin(angle), np.cos(angle)])))
    mouse.up()
    assert (values(found)["rolled"], values(found)["k1"]) == (pytest.approx(300, abs=2), 0.6)


@pytest.mark.parametrize(
    ("anchor", "chosen", "words"),
    [
        ("singularity-explorer", {"share": 100}, "at the limit"),
        ("bezier-tip", {"join": 95, "x": 10, "y": 78}, r"by [-+]1[0-7]\d\.\d°"),
        ("tooth-difference", {"k1": 1}, r"^(?!.*below 0\.0+\s*mm).*cusp"),
    ],
)
def test_a_readout_makes_sense_at_a_limit(anchor, chosen, words, built, any_page):
    any_page.evaluate(SHOW, lifted_scenes(built)[anchor])
    assert re.search(words, Drawn(in_view(any_page, anchor), chosen).said, re.S)


def test_the_crank_is_dragged_round_and_round(scene):
    found = scene("front-drive")
    mouse, axis = found.page.mouse, middle(found.locator(".scene-panels > svg"))
    mouse.move(*middle(found.locator(".scene-handle")))
    mouse.down()
    for angle in np.radians(np.arange(40, 461, 20)):
        mouse.move(*(axis - 90 * np.array([np.sin(angle), np.cos(angle)])))
    mouse.up()
    assert values(found)["crank"] == pytest.approx(460, abs=1)
    assert float(found.locator("input").input_value()) == pytest.approx(100, abs=1)
    found.locator("input").press("Home")
    assert values(found) == {"crank": 0}


def test_a_finger_drags_a_control_point_without_scrolling_the_page(scene):
    found = scene("bezier-tip", has_touch=True, viewport={"width": 375, "height": 740})
    handle, page = found.locator(".scene-handle").last, found.page
    start, scrolled = middle(handle), page.evaluate("scrollY")
    touch = page.context.new_cdp_session(page)
    for kind, share in [("Start", 0), ("Move", 0.5), ("Move", 1)]:
        x, y = start + share * np.array([30, 24])
        touch.send(
            "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": y}]}
        )
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert middle(handle) - start == pytest.approx([30, 24], abs=1)
    assert page.evaluate("scrollY") == scrolled


def test_motion_is_smooth_and_stops_off_screen_and_on_request(scene):
    found = scene(
        "front-drive", reduced_motion="no-preference", viewport={"width": 900, "height": 600}
    )
    over_frames = """async (scene) => {
      const seen = [];
      while (seen.length < 16) {
        await new Promise(requestAnimationFrame);
        seen.push(scene.querySelector('[data-name="gear"]').innerHTML);
      }
      return new Set(seen.slice(6)).size;
    }"""
    assert found.evaluate(over_frames) == 10
    found.page.evaluate("scrollTo({top: 1e5, behavior: 'instant'})")
    assert found.evaluate(over_frames) == 1
    found.page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
    assert found.evaluate(over_frames) == 10
    found.get_by_role("button").press("Enter")
    assert found.evaluate(over_frames) == 1
    assert found.get_by_role("button").get_attribute("aria-pressed") == "false"


def test_nothing_moves_for_a_reader_who_prefers_that(scene):
    found = scene("front-drive", reduced_motion="reduce")
    found.page.wait_for_timeout(300)
    assert values(found) == {"crank": 30}
