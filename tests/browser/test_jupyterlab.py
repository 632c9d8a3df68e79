import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two downloaded chapters, and a slow one as far as its first scene."""
    folder = tmp_path_factory.mktemp("lab")
    for name in ("design/designer", "chen/meshing"):
        shutil.copy(ROOT / f"book/{name}.ipynb", folder)
    slow = nbformat.read(ROOT / "book/design/your-drive.ipynb", 4)
    last = next(n for n, cell in enumerate(slow.cells) if "resize-design" in cell.source)
    del slow.cells[last + 1 :]
    nbformat.write(slow, folder / "your-drive.ipynb")
    return folder


@pytest.fixture(scope="module")
def lab(browser, folder):
    """A JupyterLab of its own, on loopback."""
    private = {
        f"JUPYTER{name}_DIR": str(folder / name)
        for name in ("_RUNTIME", "_CONFIG", "LAB_WORKSPACES", "LAB_SETTINGS")
    }
    # JupyterLab 4.2 hides the cells that are off screen, and Playwright cannot scroll to those.
    settings = folder / "LAB_SETTINGS/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True)
    settings.write_text(json.dumps({"windowingMode": "none"}))
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=folder, env=os.environ | private) as server:
        try:
            for _ in range(600):
                found = [path.read_text() for path in folder.glob("_RUNTIME/jpserver-*.json")]
                if any(found):
                    break
                time.sleep(0.1)
            about = json.loads(found[0])
            yield (
                lambda name: (
                    f"{about['url']}lab/workspaces/{name}/tree/{name}.ipynb?token={about['token']}"
                )
            )
        finally:
            server.terminate()


def run_all(page):
    page.set_default_timeout(90_000)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    return page


def test_a_slider_redraws_and_the_designer_saves(lab, visit, folder):
    page = run_all(visit(lab("your-drive")))
    scene = page.locator("#resize-design")
    before = scene.locator(".scene-panels").inner_html()
    scene.get_by_label("Eccentricity").fill("0.86")
    expect(scene.locator(".explorer-readout")).to_contain_text(re.compile("K1 = 0.6[45]"))
    assert scene.locator(".scene-panels").inner_html() != before
    # Python hears the slider, and the picture hears Python.
    code = "scene.widget.values = {'pin_radius': 2 * scene.widget.values['eccentricity']}"
    kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
    page.evaluate(f"(code) => {kernel}.requestExecute({{code}}).done", code)
    expect(scene.get_by_label("Pin radius")).to_have_value("1.72", timeout=90_000)
    assert [fault for fault in page.faults if fault.startswith("outside")] == []

    page = run_all(visit(lab("designer")))
    field = page.get_by_role("textbox", name="eccentricity")
    field.fill("0.95")
    field.press("Enter")
    page.get_by_role("button", name="Save design file").click()
    page.get_by_text("my-drive.toml", exact=False).last.wait_for()
    assert "eccentricity = 0.95" in (folder / "my-drive.toml").read_text()
    assert [fault for fault in page.faults if fault.startswith("outside")] == []


def test_a_readers_own_function_follows_its_sliders(lab, visit):
    page = run_all(visit(lab("meshing")))
    panel = page.locator(".widget-vbox", has_text="ratio with the pins held")
    expect(panel).to_be_visible(timeout=90_000)
    for name, value in [("N", "21"), ("n", "20"), ("R", "100"), ("e", "2")]:
        label = page.locator(".widget-label", has_text=re.compile(f"^{name}$"))
        readout = page.locator(".widget-slider", has=label).locator(".widget-readout")
        readout.fill(value)
        readout.press("Enter")
    panel = page.locator(".widget-vbox", has_text="K1 = 0.420")
    expect(panel).to_contain_text("ratio with the pins held: -20", timeout=60_000)
