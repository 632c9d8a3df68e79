"""Going Back finds a page as it was left."""

import pytest

LOADED = "(name) => location.pathname.endsWith(name) && document.readyState === 'complete'"
SETTLED = """async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  await new Promise(requestAnimationFrame);
}"""
# Opens the first fold, and brings the last link to the glossary into view.
READ_ON = """() => {
  document.querySelector("article details").open = true;
  const words = [...document.querySelectorAll(".glossary-word")];
  const link = words.findLast((word) => word.checkVisibility());
  link.scrollIntoView({ block: "center", behavior: "instant" });
  const { x, y, width, height } = link.getClientRects()[0];
  addEventListener("unload", () => {}); // so that the browser does not keep the page alive
  window.isFirstVisit = true;
  return [x + width / 2, y + height / 2];
}"""
STATE = """[[...document.querySelectorAll("article details")].map((fold) => fold.open), scrollY]"""


def test_back_from_the_glossary_keeps_the_folds_and_the_place(built, tab):
    tab.goto(f"{(built / 'book/reducer/play.html').as_uri()}#exercises")
    tab.evaluate(SETTLED)
    link = tab.evaluate(READ_ON)
    folds, place = tab.evaluate(STATE)
    tab.mouse.click(*link)
    tab.wait_for_function(LOADED, arg="glossary.html")
    tab.go_back()
    tab.wait_for_function(LOADED, arg="play.html")
    tab.wait_for_function("(place) => Math.abs(scrollY - place) <= 2", arg=place)
    tab.evaluate(SETTLED)
    assert not tab.evaluate("window.isFirstVisit")
    assert tab.evaluate(STATE) == [folds, pytest.approx(place, abs=2)]
    assert tab.faults == []
