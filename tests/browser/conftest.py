import os
import re
import threading
from contextlib import closing, contextmanager, suppress
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import firefox
from chromium import MISSING, find_chromium, launch
from cycloidlib.design import Design
from cycloidlib.display.output import asset
from cycloidlib.studio.gearbox_page import gearbox_page
from cycloidlib.studio.page import page_designer

ROOT = Path(__file__).parents[2]
HTML = ROOT / "_build/html"
DESIGN = """
drive = { pins = 21, lobes = 20, pin_circle_radius = 30.1, pin_radius = 2.5, eccentricity = 1 }
modification = { equidistant = 0.3 }
disc = { count = 2, bore_diameter = 15 }
output = { pins = 6, pin_diameter = 5, circle_radius = 17, hole_clearance = 0.4 }
"""
OUTSIDE = re.compile(r"^(?!file:|data:|blob:|http://127\.0\.0\.1:)")


def cannot_run(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(f"Skipped the browser tests. {reason}")


# Playwright holds an event loop, so it must end before the tests that run kernels.
@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        cannot_run(MISSING)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def built():
    if not (HTML / "book/index.html").exists():
        cannot_run("The book is not built: run make book.")
    return HTML


@pytest.fixture(scope="session")
def site(built):
    with serving(built) as address:
        yield address


@pytest.fixture(scope="session")
def designer_page(tmp_path_factory):
    """The address of the disc's designer alone, with sizes of its own."""
    yield from alone(page_designer(Design.from_text(DESIGN)), tmp_path_factory.mktemp("disc"))


@pytest.fixture(scope="session")
def gearbox_designer(tmp_path_factory):
    """The address of the book's designer alone. It loads far faster than the book's page."""
    yield from alone(gearbox_page(), tmp_path_factory.mktemp("gearbox"))


def alone(designer, folder):
    starter = (ROOT / "book/_static/explorer.js").read_text(encoding="utf-8")
    (folder / "index.html").write_text(
        '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'
        f"<style>{asset('explorer.css')} body {{ padding-bottom: 100vh }}</style>"
        f"<script>{asset('live/scene.js')}{asset('live/designer.js')}{starter}</script>"
        f'<a href="#designer">The designer</a>{designer}',
        encoding="utf-8",
    )
    (folder / "elsewhere.html").write_text('<link rel="icon" href="data:,">', encoding="utf-8")
    with serving(folder) as address:
        yield f"{address}/index.html"


@contextmanager
def serving(folder):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def handle(self):
            with suppress(ConnectionError):  # a page was closed while it was still loading
                super().handle()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Open a page. Its `faults` are script errors, failed loads and aborted outside requests."""
    with visits(browser) as visit:
        yield visit


@pytest.fixture(scope="session")
def stock_firefox():
    if not firefox.find_firefox():
        cannot_run(firefox.MISSING)
    with firefox.launch() as running:
        yield running


@pytest.fixture(params=["chromium", "firefox"])
def tab(request):
    """A blank page in each browser in turn. Use only the calls that `firefox.Page` has."""
    if request.param == "chromium":
        yield request.getfixturevalue("visit")("about:blank", maths=False)
        return
    with closing(request.getfixturevalue("stock_firefox").new_page()) as page:
        page.set_viewport_size({"width": 1280, "height": 720})
        yield page


@pytest.fixture(scope="module")
def any_page(browser, built):
    """A short page of the book from disk, for several tests in a row to show their scenes in."""
    with visits(browser) as visit:
        yield visit((built / "book/notation.html").as_uri(), maths=False)


@cache
def usual_context(browser):
    """A new one opens a window, which takes longer than a short page does."""
    context = browser.new_context(reduced_motion="reduce")
    context.new_page()
    return context


@contextmanager
def visits(browser):
    opened = []

    def visit(url, maths=True, **options):
        if options:
            opened.append(browser.new_context(**{"reduced_motion": "reduce"} | options))
        page = (opened[-1] if options else usual_context(browser)).new_page()
        opened.append(page)
        page.faults = []

        def refuse(route):
            page.faults.append(f"outside request: {route.request.url}")
            route.abort()

        page.route(OUTSIDE, refuse)
        if not maths:  # typesetting takes most of the time to load a page
            page.route("**/tex-chtml.js*", lambda route: route.fulfill(body=""))
        page.on("pageerror", lambda error: page.faults.append(f"script error: {error}"))
        page.on(
            "response", lambda r: r.status >= 400 and page.faults.append(f"{r.status}: {r.url}")
        )
        page.goto(url)
        return page

    yield visit
    for each in reversed(opened):
        each.close()
