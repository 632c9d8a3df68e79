"""A reference to an equation leads to that equation, or is no link at all."""

import re

import pytest
from playwright.sync_api import expect

from equation_links import Context, Equation, candidates

NUMBERS = {"lai/cusp": "2 4 7", "lai/bezier": "12", "lai/rounding": "1 2", "chen/meshing": "2 9"}
NUMBERS |= {"clearance/gaps": "1 2", "reducer/play": "1 2 4"}
BOOK = {
    f"book/{name}": {number: Equation(name, number) for number in numbers.split()}
    for name, numbers in NUMBERS.items()
}


@pytest.mark.parametrize(
    ("page", "sentence", "meant"),
    [
        ("reducer/play", "By [equation 2] in mm", "reducer/play"),
        ("reducer/play", "By [eq. 2]", "reducer/play"),
        ("reducer/play", "By [equation 2] of the load chapter", None),
        ("reducer/play", "In the last chapter, [equation 2] gave", None),
        ("reducer/play", "Wang's [equation 2]", None),
        ("clearance/gaps", "As [equation 2] shows, the article", "clearance/gaps"),
        ("clearance/gaps", "The article's [equation 2]", None),
        ("clearance/gaps", "That is its [equation 2]", None),
        ("lai/rounding", "By [equation 2]", "lai/rounding"),
        ("lai/rounding", "By [eq. 2]", None),
        ("lai/bezier", "The paper's [eq. 2]", "lai/cusp"),
        ("lai/bezier", "The last chapter's [eq. 7]", "lai/cusp"),
        ("lai/bezier", "The next chapter's [equation 2]", None),
        ("lai/bezier", "The paper's [eq. 1]", None),
        ("lai/bezier", "Chen's [eq. 2]", None),
        ("lai/bezier", "By [eq. 9]", None),
    ],
)
def test_a_number_is_linked_only_where_it_is_clear_whose_it_is(page, sentence, meant):
    before, reference, after = re.split(r"[][]", sentence)
    known = candidates(BOOK, reference, Context(f"book/{page}", before, after))
    found = known.get(reference.split()[-1])
    assert (found and found.page) == meant


def test_every_link_to_an_equation_shows_a_number_that_the_equation_has(built):
    pages = {path: path.read_text(encoding="utf-8") for path in built.glob("book/**/*.html")}
    link = r'<a class="reference internal" href="([^"#]*)#([\w-]+-equation-\d+)">(.*?)</a>'
    links = [(path, *each) for path, text in pages.items() for each in re.findall(link, text, re.S)]
    assert len(links) > 100
    for path, address, anchor, words in links:
        there = pages[(path.parent / address).resolve() if address else path]
        maths = there.partition(f'id="{anchor}"')[2].partition("</div>")[0]
        numbers = re.findall(r"\d+", " ".join(re.findall(r"\\tag\{(.*?)\}", maths)))
        assert re.search(r"(?:^|[Ee]q\S*\s)(\d+)", words)[1] in numbers, (path.name, words)


def test_a_claims_card_links_its_equation(built):
    page = (built / "book/chen/contact.html").read_text(encoding="utf-8")
    assert re.search(r'<b><a [^>]*href="#contact-equation-20">eq\.\s20</a>:</b>', page)


def test_the_ledgers_number_lands_on_the_equation(built, visit):
    page = visit((built / "book/ledger.html").as_uri())
    page.get_by_role("link", name=re.compile(r"^eqs?\.\s50$", re.I)).first.click()
    page.wait_for_url("**/curvature.html#*")
    page.evaluate("MathJax.startup.promise")
    expect(page.locator("div.math:target")).to_contain_text("(50)")
    expect(page.locator("div.math:target")).to_be_in_viewport(ratio=0.99)
