"""Print the book's single-page build as a PDF. Each scene appears as its first frame."""

import shutil
import sys
from pathlib import Path

import yaml
from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader

from chromium import MISSING, find_chromium, launch

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "_build"
PDF = BUILD / "cycloidal-gearing.pdf"
# Unfold the solutions and the checks, keep only the links that lead into the PDF or to the web,
# keep short tables whole, and add running heads and the contents, as yet without page numbers.
FOR_PAPER = """(parts) => {
  const folds = document.querySelectorAll(":is(.tag_hide-cell, .tag_checks) details");
  folds.forEach((fold) => (fold.open = true));
  for (const link of document.querySelectorAll("a[href]:not([href^=http])")) {
    const anchor = link.getAttribute("href").split("#").slice(1).pop();
    if (anchor) link.href = `#${anchor}`;
    else link.removeAttribute("href");
  }
  for (const table of document.querySelectorAll("table")) {
    if (table.rows.length <= 12) table.style.setProperty("break-inside", "avoid", "important");
  }
  const add = (parent, tag, properties) =>
    parent.appendChild(Object.assign(document.createElement(tag), properties));
  const groups = document.querySelectorAll("article .toctree-wrapper");
  const contents = groups[0].parentNode.insertBefore(document.createElement("div"), groups[0]);
  contents.className = "paper-contents";
  add(contents, "p", { textContent: "On paper each moving picture is a still. To move them, to use "
    + "the designer or to download the files, open the book's web pages." });
  [...groups].slice(0, parts.length).forEach((group, n) => {
    add(contents, "b", { textContent: parts[n] });
    for (const chapter of group.querySelectorAll(":scope > section")) {
      const title = chapter.querySelector("h2");
      title.id = `chapter-${chapter.id}`; // another chapter's section may have the same id
      chapter.style.page = title.id;
      // An anchor that stayed outside the chapter would get a blank page of its own.
      const anchor = chapter.previousElementSibling;
      if (anchor?.matches("span")) chapter.prepend(anchor);
      const head = JSON.stringify(`${parts[n]}  ·  ${title.firstChild.textContent}`);
      add(document.head, "style", { textContent: `@page ${title.id} { @top-center {
        content: ${head}; color: #555; font: 9px sans-serif; white-space: pre; } }` });
      const row = add(contents, "a", { href: `#${title.id}` });
      add(row, "span", { textContent: title.firstChild.textContent });
      add(row, "span", { textContent: "0" });
    }
  });
}"""
# A chapter's last lines bring those before them along, so that its last page is never nearly empty.
KEEP_ENDS = """(least) => {
  function keep(node, wanted) {
    for (const child of [...node.children].reverse().filter((each) => each.offsetHeight)) {
      if (child.offsetHeight > 2 * least) return keep(child, wanted);
      child.style.setProperty("break-inside", "avoid", "important");
      if ((wanted -= child.offsetHeight) <= 0) return;
      child.style.setProperty("break-before", "avoid", "important");
    }
  }
  document.querySelectorAll(".toctree-wrapper > section").forEach((each) => keep(each, least));
}"""
NUMBER = """(pages) => {
  for (const row of document.querySelectorAll(".paper-contents a")) {
    row.lastChild.textContent = pages[row.hash.slice(1)];
  }
}"""


def print_pages(page: Page) -> None:
    page.pdf(
        path=PDF,
        format="A4",
        scale=0.8,
        margin={"top": "18mm", "bottom": "20mm", "left": "20mm", "right": "20mm"},
        print_background=True,
        outline=True,
        tagged=True,
        display_header_footer=True,
        header_template="<span></span>",
        footer_template='<div class="pageNumber" style="font-size:9px;margin:auto"></div>',
    )


if not find_chromium():
    sys.exit(MISSING)
# Sphinx writes the page beside its source, but links its assets from the root.
whole = shutil.copy(BUILD / "singlehtml/book/index.html", BUILD / "singlehtml/whole.html")
parts = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))["parts"]
with sync_playwright() as playwright:
    page = launch(playwright).new_page(color_scheme="light", reduced_motion="reduce")
    page.goto(Path(whole).as_uri(), timeout=300_000)
    page.evaluate("MathJax.startup.promise")
    page.evaluate(FOR_PAPER, [part["caption"] for part in parts])
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 800, "height": 1220})  # the printed area, at its scale
    page.evaluate(KEEP_ENDS, 300)
    # Chromium cannot look up a link's page, so the first print finds them for the second.
    print_pages(page)
    draft = PdfReader(PDF)
    numbers = {
        name.lstrip("/"): (draft.get_destination_page_number(place) or 0) + 1
        for name, place in draft.named_destinations.items()
    }
    page.evaluate(NUMBER, numbers)
    print_pages(page)
print(PDF)
