"""An index of the book's sections for ``search.js``. Sphinx's own knows only whole pages."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from doctrees import plain_text
from teaching import chapter_pages, lessons

_ENTRIES = nodes.section | addnodes.desc
_CODE = nodes.literal_block | nodes.doctest_block


def write_search_index(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.name != "html":
        return
    chapters = chapter_pages(app.env)
    entries = []
    for page in [*chapters, *sorted(app.env.found_docs - {*chapters})]:
        title = plain_text(app.env.titles[page])
        for entry in _entries(app.env.get_doctree(page)):
            entry["teaches"] = entry.get("teaches") or [
                term
                for term, lesson in lessons(app.env).items()
                if (lesson.page, lesson.anchor) == (page, entry["anchor"])
            ]
            kind = "lesson" if page in chapters else "reference"
            entries.append({"page": page, "chapter": title, "kind": kind} | entry)
    data = json.dumps(entries, ensure_ascii=False, separators=(",", ":"))
    index = Path(app.outdir) / "_static/search-index.js"
    index.write_text(f"const SEARCH_INDEX = {data};\n", encoding="utf-8")


def _entries(doctree: nodes.document) -> Iterator[dict[str, Any]]:
    for section in doctree.findall(nodes.section):
        title = plain_text(section[0])
        yield {"anchor": section["ids"][0], "title": title} | _body(section)
    for glossary in doctree.findall(addnodes.glossary):
        for item in glossary.findall(nodes.definition_list_item):
            term = next(item.findall(nodes.term))
            entry = {"anchor": term["ids"][0], "title": term.astext(), "kind": "term"}
            yield entry | {"teaches": [term.astext()]} | _body(item)
    for description in doctree.findall(addnodes.desc):
        signature = next(description.findall(addnodes.desc_signature))
        for name in signature["ids"][:1]:
            yield {"anchor": name, "title": name, "kind": "api"} | _body(description)


def _body(entry: nodes.Element) -> dict[str, Any]:
    """What follows its heading. Code can be found, but is kept out of the excerpts."""
    blocks = [block for child in entry.children[1:] for block in _blocks(child)]
    code = [block for block in blocks if isinstance(block, _CODE)]
    names = re.findall(r"[^\W\d]\w{2,}", " ".join(block.astext() for block in code))
    prose = (plain_text(x) for x in blocks if not isinstance(x, _CODE))
    return {
        "text": " ".join(filter(None, prose)),
        "bold": [
            plain_text(x) for block in blocks for x in block.findall(nodes.strong)
        ],
        "code": " ".join(sorted({*names})),
    }


def _blocks(node: nodes.Node) -> Iterator[nodes.Node]:
    if isinstance(
        node, _ENTRIES | addnodes.glossary | nodes.math_block | nodes.comment
    ):
        return
    if isinstance(node, nodes.TextElement):
        yield node
    else:
        for child in node.children:
            yield from _blocks(child)
