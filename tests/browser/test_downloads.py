"""Files are saved, not shown, even when the book is read from disk."""

from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest

MIDDLE = """(selector) => {
  const found = document.querySelector(selector);
  found.scrollIntoView({ block: "center", behavior: "instant" });
  const { x, y, width, height } = found.getClientRects()[0] ?? {};
  return width ? [x + width / 2, y + height / 2] : false;
}"""
SOURCE = "a.btn-download-source-button"


def click(tab, selector):
    tab.wait_for_function(MIDDLE, arg=selector)
    tab.mouse.click(*tab.evaluate(MIDDLE, selector))


def test_a_notebook_and_the_files_that_it_offers_are_saved_from_disk(built, tab):
    address = (built / "book/stages/rv.html").as_uri()
    tab.goto(address)
    tab.evaluate("window.MathJax?.startup?.promise.then(() => true)")
    for link in [SOURCE, 'a.download[href$=".toml"]', 'a.download[href$=".dxf"]']:
        if link == SOURCE:
            click(tab, ".dropdown-download-buttons > button")
        with tab.expect_download() as download:
            click(tab, link)
        href = tab.evaluate("(link) => document.querySelector(link).href", link)
        original, saved = Path(url2pathname(urlparse(href).path)), download.value
        assert Path(saved.path()).read_bytes() == original.read_bytes()
        assert getattr(saved, "suggested_filename", Path(saved.path()).name) == original.name
    assert tab.evaluate("location.href") == address
    assert tab.faults == []


@pytest.mark.parametrize("name", ["notation.ipynb", "glossary.md"])
def test_a_source_is_saved_from_a_server_too(site, visit, name):
    page = visit(f"{site}/book/{Path(name).stem}.html", maths=False)
    click(page, ".dropdown-download-buttons > button")
    with page.expect_download() as download:
        click(page, SOURCE)
    assert download.value.suggested_filename == name
