"""Controls on a reader's own function."""

import pytest

from cycloidlib import Drive
from cycloidlib.display import interact, interaction


@pytest.fixture
def panels(monkeypatch, shown):
    made = []
    monkeypatch.setattr(interaction, "widget_view", lambda panel: made.append(panel) or {})
    return made


def decorate():
    @interact(pins=(5, 20), eccentricity=(1.0, 3.0, 0.5), fixed=["pins", "disc"])
    def describe(pins=12, eccentricity=4, fixed="pins"):
        drive = Drive(pins, pins - 1, 90, 7, eccentricity)
        print(f"{drive.curtate_ratio:.2f} {drive.reduction_ratio(fixed):+g}")

    return describe


def printed(panel):
    return panel.children[-1].outputs[0]["text"]


def test_each_control_runs_the_function_again(panels, shown):
    decorate()
    pins, eccentricity, fixed, _ = panels[0].children
    assert shown[0]["text/plain"] == printed(panels[0]) == "0.53 -11\n"
    pins.value, eccentricity.value, fixed.value = 18, 2.5, "disc"
    assert printed(panels[0]) == "0.50 +18\n"


def test_a_range_grows_to_hold_the_default(panels):
    decorate()
    slider = panels[0].children[1]
    assert (slider.min, slider.max, slider.value, slider.step) == (1, 4, 4, 0.5)


def test_a_refused_design_shows_its_reason_and_can_be_left(panels):
    decorate()
    pins = panels[0].children[0]
    pins.max = pins.value = 30
    assert "eccentricity" in printed(panels[0])
    pins.value = 12
    assert printed(panels[0]) == "0.53 -11\n"


def test_the_book_gets_a_still_and_the_function_is_kept(book_mode, shown, capsys):
    decorate()(pins=9)
    assert capsys.readouterr().out == "0.53 -11\n0.40 -8\n" and not shown
