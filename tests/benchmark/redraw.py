"""Time every scene of the built book in Chromium, while all its controls move at once."""

import sys
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "tools")]

from chromium import launch  # noqa: E402
from drawn import controls, random_stop  # noqa: E402

FRAMES, WARM_UP = 120, 10
# One redraw to a frame of the display. Asking for a size forces the style and layout work.
TIME = """async (scene, frames) => {
  scene.scrollIntoView({ block: "center", behavior: "instant" });
  const times = [];
  for (const values of frames) {
    const now = await new Promise(requestAnimationFrame);
    const start = performance.now();
    scene.scene.set(values);
    scene.offsetHeight;
    times.push([performance.now() - start, now]);
  }
  return times;
}"""

if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser, random = launch(playwright), np.random.default_rng(0)
        page = browser.new_page(viewport={"width": 1280, "height": 900}, reduced_motion="reduce")
        print(f"Chromium {browser.version}\n{'scene':24}median ms   95 % ms   frames/s")
        for path in sorted(ROOT.glob("_build/html/book/**/*.html")):
            page.goto(path.as_uri())
            page.evaluate("window.MathJax?.startup?.promise")
            # The designer is a form, which works out some of its controls from the others.
            for scene in page.locator(".scene:not(#designer)").all():
                settings = controls(scene)
                frames = [
                    {each["name"]: random_stop(each, random) for each in settings}
                    for _ in range(WARM_UP + FRAMES)
                ]
                spent, clock = np.transpose(scene.evaluate(TIME, frames)[WARM_UP:])
                median, slow = np.percentile(spent, [50, 95])
                rate = 1000 / np.diff(clock).mean()
                print(f"{scene.get_attribute('id'):24}{median:9.1f}{slow:10.1f}{rate:11.0f}")
