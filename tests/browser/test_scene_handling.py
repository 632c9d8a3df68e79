"""The built book's scenes under a real pointer, in a seeded random order."""

import json
import os
import re
from random import Random

import pytest

from cycloidlib.display.output import asset
from lifted_scenes import lifted_scenes

TRIALS = int(os.environ.get("SCENE_TRIALS", "1"))
SIDES = [("x", "width"), ("y", "height")]
SHOW = """(markup) => {
  for (const old of document.querySelectorAll(".scene")) old.scene.stop();
  document.body.innerHTML = `${markup}<div hidden>${markup.replaceAll(" id=", " data-id=")}</div>`;
  document.querySelectorAll(".scene").forEach((scene) => connectScene(scene));
  return new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
}"""
# What a reader sees, where the pointer can act, and what a second copy says at the same values.
LOOK = """() => {
  const [scene, twin] = document.querySelectorAll(".scene");
  const all = (selector, root = scene) => [...root.querySelectorAll(selector)];
  const box = (node) => node?.getBoundingClientRect().toJSON();
  const values = scene.scene.values();
  twin.scene.set(values);
  return {
    values,
    said: [scene, twin].map((each) => each.querySelector(".explorer-readout").textContent),
    labels: all(".scene-label text").map((text) => text.textContent),
    broken: /NaN|Infinity|undefined/.test(scene.querySelector(".scene-panels").innerHTML),
    handles: all(".scene-handle circle + circle")
      .map((ring) => [ring, ring.closest(".scene-panels > svg")].map(box)),
    rows: all(".explorer-controls > div").map((row) => ({
      slider: box(row.querySelector("input")),
      thumb: row.querySelector("input")?.valueAsNumber,
      reading: row.querySelector(".explorer-value")?.textContent,
      buttons: all("button", row).map(box),
      pressed: all("button", row).map((button) => button.getAttribute("aria-pressed") === "true"),
    })),
  };
}"""
# Of many settings, takes the one whose readout has the largest number, or one that is none.
SET_WORST = """(settings) => {
  const { scene } = document.querySelector(".scene");
  const { program } = JSON.parse(document.querySelector(".scene script").textContent);
  const formulas = scene.run(`const formulas = (() => {${program}})(); return () => formulas;`);
  const sizes = settings.map((values) => {
    const shown = formulas(Object.values(values))[1].filter(([isShown]) => isShown);
    return Math.max(0, ...shown.flat().map((x) => (Number.isNaN(x) ? Infinity : Math.abs(x))));
  });
  scene.set(settings[sizes.indexOf(Math.max(...sizes))]);
}"""
# A scene shows NaN as a dash that stands alone.
NONSENSE = re.compile(r"NaN|undefined|\d{8,}|(?<![\w)])–(?!\w)")


@pytest.fixture
def stage(tab, tmp_path):
    (tmp_path / "stage.html").write_text(
        f'<!doctype html><meta charset="utf-8"><style>{asset("explorer.css")}</style>'
        f"<script>{asset('live/scene.js')}</script>",
        encoding="utf-8",
    )
    tab.set_viewport_size({"width": 800, "height": 1000})
    tab.goto((tmp_path / "stage.html").as_uri())
    return tab


def middle(box):
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(mouse, start, *places):
    mouse.move(*start)
    mouse.down()
    for place in places:
        mouse.move(*place)
    mouse.up()


class Reader:
    """Uses one scene at random. Each action yields what it found wrong."""

    def __init__(self, page, markup, random):
        page.evaluate(SHOW, markup)
        self.controls = json.loads(re.search(r'json">(.*)</script>', markup, re.S)[1])["controls"]
        # As if it had been playing for a while.
        played = {
            x["name"]: x["high"] * random.uniform(0, 3) for x in self.controls if x["endless"]
        }
        page.evaluate("(values) => document.querySelector('.scene').scene.set(values)", played)
        self.page, self.random, self.seen = page, random, page.evaluate(LOOK)

    def faults(self):
        rows, handles = self.seen["rows"], range(len(self.seen["handles"]))
        actions = [(self.slide, n) for n, row in enumerate(rows) if row.get("slider")]
        actions += [(self.press, n) for n, row in enumerate(rows) if row["buttons"]]
        actions += [(self.pull, n) for n in handles]
        actions += [(self.strain, 150)]
        for action, n in self.random.sample(actions, len(actions)):
            for fault in [*action(n), *self.disagreements()]:
                yield f"{fault}, at {self.seen['values']}"

    def look(self):
        self.seen = self.page.evaluate(LOOK)
        return self.seen["values"]

    def slide(self, n):
        """To one end, and a little further."""
        control, box = self.controls[n], self.seen["rows"][n]["slider"]
        end, x, way = self.random.choice([("low", box["left"], -1), ("high", box["right"], 1)])
        y, before = middle(box)[1], self.seen["values"][control["name"]]
        drag(self.page.mouse, (x - 2 * way, y), (x + 2 * way, y), (x + 4 * way, y))
        after, span = self.look()[control["name"]], control["high"] - control["low"]
        if abs(self.seen["rows"][n]["thumb"] - control[end]) >= control["step"]:
            yield f"{control['name']} does not reach its {end} end"
        if control["endless"] and end == "high" and after - before > 1.5 * span:
            yield f"{control['name']} gains turns"

    def press(self, n):
        """A choice, or a play button. That stays on until something else stops it."""
        row = self.seen["rows"][n]
        which = self.random.randrange(len(row["buttons"]))
        self.page.mouse.click(*middle(row["buttons"][which]))
        self.look()
        wanted = not (row.get("slider") and row["pressed"][which])
        if self.seen["rows"][n]["pressed"][which] != wanted:
            yield f"a button of {self.controls[n]['name']} is dead"

    def pull(self, n):
        for ring, panel in self.seen["handles"][n : n + 1]:
            x, y = middle(ring)
            if panel["left"] < x < panel["right"] and panel["top"] < y < panel["bottom"]:
                place = [panel[a] + self.random.random() * panel[b] for a, b in SIDES]
                drag(self.page.mouse, (x, y), place)
        self.look()
        return []

    def strain(self, tries):
        """Formulas break down at the ends of their ranges, and where whole numbers coincide."""

        def stop(control):
            low, high, step = control["low"], control["high"], control["step"]
            anywhere = low + step * self.random.randint(0, round((high - low) / step))
            whole = round(anywhere) if low <= round(anywhere) <= high else anywhere
            return self.random.choice([low, high, anywhere, whole, whole])

        settings = [{each["name"]: stop(each) for each in self.controls} for _ in range(tries)]
        self.page.evaluate(SET_WORST, settings)
        self.look()
        return []

    def disagreements(self):
        said, afresh = self.seen["said"]
        yield from (f"it says {x!r}" for x in [said, *self.seen["labels"]] if NONSENSE.search(x))
        if said != afresh:
            yield f"it says {said!r} in place of {afresh!r}"
        if self.seen["broken"]:
            yield "its picture holds a NaN"
        for control, row in zip(self.controls, self.seen["rows"], strict=True):
            if not shows(row, control, self.seen["values"][control["name"]]):
                yield f"{control['name']} shows {row.get('reading') or row['pressed']}"


def shows(row, control, value):
    """Whether a row's thumb and number, or its buttons, are at this value but for whole turns."""
    if not row.get("slider"):
        return row["pressed"] == [n == value for n in range(len(row["pressed"]))]
    reading = float(re.match(r"[-\d.]+", row["reading"].replace("−", "-"))[0])
    span = control["high"] - control["low"]
    misses = [value - shown for shown in (reading, row["thumb"])]
    if control["endless"]:
        misses = [miss - span * round(miss / span) for miss in misses]
    return max(map(abs, misses)) <= control["step"]


def test_scenes_make_sense_however_they_are_used(built, stage, request):
    """The two browsers share the scenes, and swap them in each further trial."""
    second = request.node.callspec.params["tab"] == "firefox"
    scenes, faults = lifted_scenes(built), {}
    for trial in range(TRIALS):
        for name in sorted(scenes)[(trial + second) % 2 :: 2]:
            reader = Reader(stage, scenes[name], Random(f"{name} {trial}"))
            if found := [*reader.faults(), *stage.faults]:
                faults[name] = found[0]
                stage.faults.clear()
    assert faults == {}, "\n".join(f"{name}: {fault}" for name, fault in faults.items())
