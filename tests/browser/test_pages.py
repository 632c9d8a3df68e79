import re
from functools import cache
from html.parser import HTMLParser
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np
import pytest
import yaml
from axe_playwright_python.sync_playwright import Axe
from matplotlib.colors import to_hex
from matplotlib.image import imread
from playwright.sync_api import expect

from cycloidlib.display import DISC, PINS
from ledger import chapters, records

ROOT = Path(__file__).parents[2]
CONTENTS = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [CONTENTS["root"], *(c["file"] for part in CONTENTS["parts"] for c in part["chapters"])]
WHOLE = {"book/index", "book/chen/contact", "book/reference/installing"}
PHONE = {"width": 375, "height": 740}
# The prose, without code and without what MathJax has typeset.
PROSE = """() => {
  const copy = document.querySelector("article").cloneNode(true);
  copy.querySelectorAll("pre, code, .sig, script, mjx-container").forEach((node) => node.remove());
  return copy.textContent;
}"""
CLIPPED_FORMS = """() => [...document.querySelectorAll(".claim-forms mjx-math")]
  .filter((maths) => maths.offsetWidth > maths.closest("div").clientWidth - 12)
  .map((maths) => maths.closest(".claim").querySelector(".claim-title").textContent)"""
SLIDING_EQUATIONS = """() => [...document.querySelectorAll("div.math")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.textContent)"""
# The matches of a pattern that stand at the start of a line of prose.
FIRST_OF_EACH_LINE = """(pattern) => [...document.querySelectorAll("article p")].flatMap((p) => {
  const found = [], range = new Range(), left = p.getBoundingClientRect().left;
  const texts = document.createTreeWalker(p, NodeFilter.SHOW_TEXT);
  for (let text; p.checkVisibility() && (text = texts.nextNode()); ) {
    for (let at = 0; at < text.length; at++) {
      if (!text.data.slice(at).match(pattern)) continue;
      range.setStart(text, at);
      range.setEnd(text, at + 1);
      if (range.getBoundingClientRect().left < left + 1) found.push(text.data.slice(at, at + 30));
    }
  }
  return found;
})"""
# Which scenes have been redrawn since the last call. The pictures are too large to send out.
REDRAWN = """() => [...document.querySelectorAll(".scene .scene-panels")].map((panels) => {
  const before = panels.before;
  panels.before = panels.innerHTML;
  return before !== panels.before;
})"""
# Contrast is slow to measure, and a page has thousands of texts in a few dozen looks. A look is a
# text's own style and all that lies behind it. This marks the first few texts of each.
MARK_EACH_LOOK = """() => {
  const behind = new Map([[null, ""]]), counts = new Map();
  for (const node of document.querySelectorAll("html, body, body :not(mjx-container *)")) {
    const style = getComputedStyle(node);
    const own = [node.tagName, style.backgroundColor, style.backgroundImage, style.opacity];
    behind.set(node, `${behind.get(node.parentElement)} ${own}`);
    const hasWords = [...node.childNodes].some((x) => x.nodeType === 3 && /\\w\\w/.test(x.data));
    const look = `${behind.get(node)} ${style.color} ${style.fontSize} ${style.fontWeight}`;
    const shows = hasWords && node.checkVisibility({ visibilityProperty: true });
    if (shows) counts.set(look, (counts.get(look) ?? 0) + 1);
    node.toggleAttribute("data-sample", shows && counts.get(look) <= 2);
  }
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-sample]" }] });
}"""
# Most of a page's elements are typeset maths and folded code, which axe would only walk through.
FLATTEN = """() => document
  .querySelectorAll("mjx-math, mjx-assistive-mml math, details:not([open]) pre")
  .forEach((node) => node.replaceChildren(node.textContent))"""


@cache
def ids_and_links(path):
    ids, links = set(), []

    class Collector(HTMLParser):
        def handle_starttag(self, tag, attributes):
            named = dict(attributes)
            ids.add(named.get("id"))
            links.extend(named[key] for key in ("href", "src") if named.get(key))

    Collector().feed(path.read_text(encoding="utf-8"))
    return ids, links


def serious_findings(page, within="html", **options):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    page.evaluate(MARK_EACH_LOOK)
    options = {"resultTypes": ["violations"], "preload": False} | options
    run = "async (call) => (await axe.run(...call)).violations"
    violations = page.evaluate(run, [within, options])
    return [
        f"{each['id']}: {each['nodes'][0]['html'][:150]} {each['nodes'][0]['failureSummary'][:260]}"
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_small_and_all_its_links_lead_somewhere(built, name):
    path = built / f"{name}.html"
    assert path.stat().st_size < 2_000_000
    for link in map(urlparse, ids_and_links(path)[1]):
        if not link.scheme:
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.is_file(), link.geturl()
            if link.fragment and target.suffix == ".html":
                assert unquote(link.fragment) in ids_and_links(target)[0], link.geturl()


def test_every_anchor_is_built_and_every_chapter_can_be_downloaded(built):
    ids = set().union(*(ids_and_links(built / f"{name}.html")[0] for name in PAGES))
    assert {record["anchor"] for record in records(ROOT)} <= ids
    for chapter in chapters(ROOT):
        relative = chapter.relative_to(ROOT)
        assert (built / "_sources" / relative).read_bytes() == chapter.read_bytes()
        links = ids_and_links(built / relative.with_suffix(".html"))[1]
        assert any(link.endswith(f"_sources/{relative.as_posix()}") for link in links)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works_offline_by_keyboard_on_a_phone_and_in_the_dark(site, visit, name):
    page = visit(f"{site}/{name}.html")
    page.evaluate("window.MathJax?.startup?.promise")
    ids = page.locator("article [id]").evaluate_all("all => all.map((node) => node.id)")
    assert sorted(ids) == sorted(set(ids))
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
    assert not re.findall(r".{0,30}(?:\$|\\[a-zA-Z(]|\*\*|```|\]\().{0,30}", page.evaluate(PROSE))
    assert page.locator("figure:not(:has(figcaption)), article img:not([alt])").count() == 0
    widths = "all => all.map((m) => m.getBoundingClientRect().width / m.closest('div').clientWidth)"
    assert max(page.locator("div.math mjx-math").evaluate_all(widths), default=0) <= 1
    assert page.evaluate(CLIPPED_FORMS) == []

    count = len(page.evaluate(REDRAWN))
    for index, scene in enumerate(page.locator(".scene").all()):
        if scene.get_attribute("id") == "designer":  # not every field shows in its picture
            scene.locator("summary").press("Enter")
            continue
        for control in scene.locator("input, .explorer-choice [aria-pressed=false]").all()[::-1]:
            if control.get_attribute("type") == "range":
                at_end = control.input_value() == control.get_attribute("max")
                control.press("PageDown" if at_end else "PageUp")
            elif control.get_attribute("type") == "text":
                control.fill(f"{float(control.input_value()) + 1:g}")
            else:
                control.press("Enter")
            only_this = [n == index for n in range(count)]
            assert page.evaluate(REDRAWN) == only_this, scene.get_attribute("id")

    desktop = page.viewport_size
    page.set_viewport_size(PHONE)
    page.add_style_tag(content="* { transition: none !important; }")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.evaluate(SLIDING_EQUATIONS) == []
    assert page.evaluate(CLIPPED_FORMS) == []

    page.evaluate(FLATTEN)
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    # Round the article, the pages differ only in their words.
    within = "html" if name in WHOLE else "article"
    assert serious_findings(page, within, runOnly=["color-contrast"]) == []
    page.set_viewport_size(desktop)
    page.evaluate("document.documentElement.dataset.theme = 'light'")
    assert serious_findings(page, within) == []
    assert page.faults == []


def test_a_link_from_the_ledger_opens_the_fold_that_holds_its_claim(site, visit):
    page = visit(f"{site}/book/chen/meshing.html", maths=False)
    assert not page.locator("#claim-chen-profile").is_visible()
    page = visit(f"{site}/book/ledger.html", maths=False)
    page.locator('a[href$="#claim-chen-profile"]').click()
    expect(page.locator("#claim-chen-profile")).to_be_in_viewport()
    fold = page.locator("details:has(#claim-chen-profile)")
    assert "2 printed results reproduced" in fold.locator("summary").inner_text()
    assert "def chen_profile" in fold.inner_text()


def test_a_words_first_use_leads_to_the_glossary(site, visit):
    page = visit(f"{site}/book/clearance/gaps.html", maths=False)
    link = page.get_by_role("link", name="backlash", exact=True)
    assert link.count() == 1
    link.click()
    expect(page.locator("dt:target")).to_contain_text("backlash")


def test_a_word_within_a_longer_name_does_not_lead_to_the_glossary(built):
    links = ids_and_links(built / "book/litvin/wankel.html")[1]
    terms = {link.partition("#term-")[2] for link in links}
    assert "displacement" in terms
    assert "ratio" not in terms  # the chapter's is the compression ratio


def test_a_line_never_starts_with_a_unit_or_a_comma_but_code_keeps_its_spaces(site, visit):
    page = visit(f"{site}/book/litvin/wankel.html", viewport=PHONE)
    page.evaluate("MathJax.startup.promise")
    assert page.evaluate(FIRST_OF_EACH_LINE, r"^(mm\b|[,.]\s)") == []
    assert page.evaluate(FIRST_OF_EACH_LINE, r"^the\b")
    assert "\N{NO-BREAK SPACE}" not in "".join(page.locator("pre").all_text_contents())


def test_only_side_by_side_panels_are_wider_than_a_phone(site, visit):
    page = visit(f"{site}/book/litvin/wankel.html", maths=False, viewport=PHONE)
    one, two = (page.locator(f"#litvin-fig-{n} img").bounding_box()["width"] for n in (3, 16))
    assert one < PHONE["width"] < 500 < two


@pytest.mark.parametrize(("scheme", "ink"), [("light", "#000000"), ("dark", "#ced6dd")])
def test_a_figure_keeps_its_colours_and_has_the_themes_ink(site, visit, scheme, ink):
    page = visit(f"{site}/book/notation.html", color_scheme=scheme, device_scale_factor=2)
    page.wait_for_load_state("networkidle")
    picture = imread(BytesIO(page.locator("#notation-drawing img").screenshot()))
    colours, counts = np.unique(picture[..., :3].reshape(-1, 3), axis=0, return_counts=True)
    assert {ink, DISC, PINS} <= set(map(to_hex, colours[counts > 200]))


def test_the_phone_menu_opens(site, visit):
    page = visit(f"{site}/book/index.html", viewport=PHONE)
    page.locator(".primary-toggle:visible").first.click()
    page.get_by_role("link", name="Notation", exact=True).click()
    assert page.url.endswith("notation.html")


def test_an_outside_request_would_be_noticed(site, visit):
    page = visit(f"{site}/book/bibliography.html")
    # The browser aborts this itself; the name is reserved and leads nowhere.
    page.evaluate("fetch('http://outside.invalid/').catch(() => null)")
    assert page.faults == ["outside request: http://outside.invalid/"]


@pytest.mark.parametrize("style", ["color: #bbb", "background: #444", "opacity: 0.3"])
def test_one_faint_paragraph_among_many_would_be_noticed(site, visit, style):
    page = visit(f"{site}/book/bibliography.html")
    paragraph = page.locator("article > section > p, article section > section > p").last
    paragraph.evaluate("(node, style) => (node.style = style)", style)
    assert [finding.split(":")[0] for finding in serious_findings(page)] == ["color-contrast"]
