"""The pages' two scripts, on pictures that are made for the test."""

import numpy as np
import pytest

from cycloidlib.display import Slider, explore, live, output
from cycloidlib.display.output import asset
from formulas import FORMULAS, a, b


@pytest.fixture
def page_of(visit, monkeypatch, tmp_path, request):
    """Show something as the book would, and open it from disk."""
    shown = []
    monkeypatch.setattr(output, "display", lambda bundle, **_: shown.append(bundle["text/html"]))
    monkeypatch.setenv(output.FIGURE_FOLDER_VARIABLE, str(tmp_path / "_build/figures"))
    starter = (request.config.rootpath / "book/_static/explorer.js").read_text(encoding="utf-8")

    def page_of():
        script = f"<script>{asset('live/scene.js')}{starter}</script>"
        head = f'<meta charset="utf-8"><style>{asset("explorer.css")}</style>{script}'
        (tmp_path / "page.html").write_text(head + "".join(shown), encoding="utf-8")
        return visit((tmp_path / "page.html").as_uri())

    return page_of


def test_javascript_gives_every_formula_its_plain_value(page_of):
    with live.Scene("formulas", "Numbers") as scene:
        scene.drawing(1)
        assert [scene.slider(name, name, 0, 2, 1) for name in "ab"] == [a, b]
        for formula, _ in FORMULAS.values():
            scene.say("{:.8f}", formula)
    found = page_of().locator(".scene")
    for values in np.random.default_rng(1).uniform(0.2, 2, (12, 2)):
        found.evaluate("(scene, [a, b]) => scene.scene.set({a, b})", values.tolist())
        said = found.locator(".explorer-readout").inner_text().replace("−", "-").split()
        expected = {name: plain(*values) for name, (_, plain) in FORMULAS.items()}
        assert dict(zip(FORMULAS, map(float, said), strict=True)) == pytest.approx(
            expected, abs=1e-6
        )


def test_a_scenes_text_stays_text(page_of):
    text = "</script><img src=x> & <b>bold</b>"
    with live.Scene("text", text) as scene:
        scene.choice("word", text, [text, "other"])
        scene.drawing(1).label((0, 0), text)
        scene.say(text)
    page = page_of()
    assert page.locator("img, b").count() == 0
    assert page.locator(".scene").inner_text().count(text) == 4


def test_a_released_explorer_still_steps_through_its_frames(page_of):
    def draw(ax, height):
        ax.plot([0, 1], [0, height])
        return f"height {height}"

    explore(draw, "steps", "A line", height=Slider("Height", [1, 2, 3], play=True))
    page = page_of()
    page.get_by_label("Height", exact=True).press("ArrowRight")
    assert page.locator(".explorer-readout").inner_text() == "height 2"
    page.get_by_role("button").click()
    page.get_by_text("height 3").wait_for()
    assert page.faults == []


@pytest.mark.parametrize(("played", "end"), [(400, 720), (-30, 0), (-400, -360)])
def test_an_endless_slider_held_at_its_end_adds_no_turns(page_of, played, end):
    with live.Scene("endless", "A crank") as scene:
        scene.drawing(1).dot(live.polar(1, scene.crank()))
    page = page_of()
    page.locator(".scene").evaluate("(scene, crank) => scene.scene.set({crank})", played)
    box = page.locator("input").bounding_box()
    right, y = box["x"] + box["width"], box["y"] + box["height"] / 2
    page.mouse.move(right - 60, y)
    page.mouse.down()
    page.mouse.move(right + 20, y, steps=40)
    page.mouse.up()
    assert page.locator(".scene").evaluate("(scene) => scene.scene.values()") == {"crank": end}
    assert page.locator(".explorer-value").inner_text() == "360°"


@pytest.mark.parametrize("cover", ["dot", "circle", "handle"])
def test_a_handle_is_grabbed_at_its_centre_whatever_is_drawn_after_it(page_of, cover):
    with live.Scene("covered", "A handle under something") as scene:
        x, other = scene.slider("x", "x", -1, 1, 0), scene.slider("other", "Other", -1, 1, 0.05)
        view = scene.drawing(1, size=400)
        view.handle((x, 0), x)
        if cover == "dot":
            view.dot((x, 0))
        elif cover == "circle":
            view.circle((0, 0), 0.5)
        else:
            view.handle((other, 0), other)
    page = page_of()
    box = page.locator(".scene-panels > svg").bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 100, box["y"] + 200)
    values = page.locator(".scene").evaluate("(scene) => scene.scene.values()")
    assert values == pytest.approx({"x": -0.5, "other": 0.05}, abs=0.01)
