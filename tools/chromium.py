"""Find the installed Chromium, and start it so that it stays off the network."""

import os
import shutil

from playwright.sync_api import Browser, Playwright

MISSING = "Chromium was not found: install it, or set CHROMIUM to its path."
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium() -> str | None:
    names = [os.environ.get("CHROMIUM", ""), "chromium", "google-chrome", "chromium-browser"]
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
