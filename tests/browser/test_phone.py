"""On a phone, a reader sees a scene's picture while moving its controls."""

from lifted_scenes import SHOW, lifted_scenes

# The worst of a scene's start, and of its controls all at one end and all at the other.
MEASURE = """() => {
  const element = document.querySelector(".cell_output .scene"), { scene } = element;
  const { controls } = JSON.parse(element.querySelector("script").textContent);
  const [heights, letters] = [[], [99]];
  for (const end of ["start", "low", "high"]) {
    scene.set(Object.fromEntries(controls.map((control) => [control.name, control[end]])));
    heights.push(element.offsetHeight);
    for (const text of element.querySelectorAll("text, tspan, label, span")) {
      const { a, b } = text.getScreenCTM?.() ?? { a: 1, b: 0 };
      letters.push(parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b));
    }
  }
  const panels = [...element.querySelectorAll(".scene-panels > svg")];
  const panel = Math.min(...panels.map((svg) => svg.clientHeight));
  return { height: Math.max(...heights), letters: Math.min(...letters), panel };
}"""


def test_every_scene_fits_one_screen_and_can_be_read(built, visit):
    phone = {"viewport": {"width": 390, "height": 664}, "is_mobile": True}
    page = visit((built / "book/notation.html").as_uri(), maths=False, **phone)
    room = 664 - page.locator(".bd-header-article").bounding_box()["height"]
    found = {}
    for name, html in lifted_scenes(built).items():
        page.evaluate(SHOW, html)
        found[name] = page.evaluate(MEASURE)
    assert {name: x for name, x in found.items() if x["height"] > room} == {}
    assert {name: x for name, x in found.items() if x["letters"] < 9.95} == {}
    assert {name: x for name, x in found.items() if x["panel"] < 100} == {}
    assert page.faults == []
