"""Finding where a word is taught, in the book as it is read from disk."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

HITS = "#search-results li"


@pytest.fixture
def search(built, visit):
    page = visit("about:blank", viewport={"width": 390, "height": 664})

    def search(query):
        page.goto(f"{(built / 'search.html').as_uri()}?{urlencode({'q': query})}")
        return page

    return search


def places(page):
    links = page.locator(f"{HITS} > a").evaluate_all("all => all.map((a) => a.pathname + a.hash)")
    return [link.rpartition("/book/")[2] for link in links]


def test_the_lesson_comes_first_and_opens_with_the_word_marked(search):
    page = search("backlash")
    found = places(page)
    lessons = found[: found.index("glossary.html#term-backlash")]
    assert any(place.startswith("clearance/gaps") for place in lessons)
    assert len(lessons) <= 3
    is_api = ["api.html#cycloidlib" in place for place in found]
    assert any(is_api)
    assert not any(is_api[:10])
    page.locator(f"{HITS} > a").first.click()
    page.wait_for_load_state()
    page.evaluate("MathJax.startup.promise")
    expect(page.locator("section:target strong mark").first).to_be_in_viewport()
    assert page.locator("section:target strong mark").first.inner_text().lower() == "backlash"
    assert page.url.endswith(found[0])
    assert page.faults == []


def test_accents_and_endings_are_forgiven(search):
    page = search("Beziers")
    assert places(page)[0].startswith("lai/")
    assert "Bézier" in page.locator(f"{HITS} mark").all_inner_texts()


def test_the_start_of_a_word_and_a_programs_name_are_found(search):
    assert "glossary.html#term-gerotor" in places(search("gerot"))
    assert re.fullmatch(r"reference/api.html#.*\.read_design", places(search("read_design"))[0])


def test_all_that_an_excerpt_can_show_is_prose(search):
    page = search("curvature")
    shown = page.locator(f"{HITS} p").all_text_contents()
    assert len(shown) > 10
    texts = "\n".join([*shown, *page.evaluate("SEARCH_INDEX.map((entry) => entry.text)")])
    assert re.findall(r"\\[a-z(]\w*|</\w+|import \w+ as|from cycloidlib\S* import", texts) == []


def test_a_search_that_finds_nothing_says_so(search):
    page = search("<img src=x> (* zzyzx")
    assert page.locator("#search-results").inner_text().startswith("No section")
    assert page.faults == []


def test_each_glossary_entry_leads_to_its_lesson(built, visit):
    page = visit((built / "book/glossary.html").as_uri(), maths=False)
    entries = page.locator(".glossary dd")
    assert entries.filter(has=page.locator(".glossary-lesson a")).count() >= 0.95 * entries.count()
    page.locator("#term-backlash + dd .glossary-lesson a").click()
    expect(page.locator("section:target strong").filter(has_text="backlash").first).to_be_visible()
