import os
import re
import threading
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from chromium import MISSING, find_chromium, launch

HTML = Path(__file__).parents[2] / "_build/html"
OUTSIDE = re.compile(r"^(?!file:|data:|blob:|http://127\.0\.0\.1:)")


def cannot_run(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(f"Skipped the browser tests. {reason}")


@pytest.fixture(scope="module")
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
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def handle(self):
            with suppress(ConnectionError):  # a page was closed while it was still loading
                super().handle()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=built)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Open a page. Its `faults` are script errors, failed loads and aborted outside requests."""
    with visits(browser) as visit:
        yield visit


@pytest.fixture(scope="module")
def chapter(browser, built, request):
    """A built page from disk, without its maths, for several tests in a row to share."""
    with visits(browser) as visit:
        yield visit((built / request.param).as_uri(), maths=False)


@contextmanager
def visits(browser):
    contexts = []

    def visit(url, maths=True, **options):
        contexts.append(browser.new_context(**{"reduced_motion": "reduce"} | options))
        page = contexts[-1].new_page()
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
    for context in contexts:
        context.close()
