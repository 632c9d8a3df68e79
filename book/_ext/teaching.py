"""Find the section that teaches each word of the glossary, and link the entry to it."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

from doctrees import enclosing, plain_text
from glossary_links import glossary_terms, pattern_of
from ledger import chapters


class Lesson(NamedTuple):
    """A section of a chapter. Its ``name`` has the titles of both."""

    page: str
    anchor: str
    name: str


def chapter_pages(env: BuildEnvironment) -> list[str]:
    """In reading order."""
    root = Path(env.srcdir)
    return [
        path.relative_to(root).with_suffix("").as_posix() for path in chapters(root)
    ]


@cache
def lessons(env: BuildEnvironment) -> dict[str, Lesson]:
    """For each term, the first section that sets it in bold.

    Failing that, it is the first with the term in its title, or within a bold phrase, and at last
    the first that uses it at all.
    """
    pages = [page for page in chapter_pages(env) if page != env.config.root_doc]
    passages = [each for page in pages for each in _passages(env, page)]
    terms = glossary_terms(Path(env.srcdir))
    found = {}
    for term in terms:
        word = pattern_of(term)
        # "Ratio" is not taught where "contact ratio" is.
        longer = [pattern_of(x) for x in terms if x != term and word.search(x)]
        uses = [
            (0 if kind == "bold" and word.fullmatch(text) else _RANKS[kind], lesson)
            for kind, text, lesson in passages
            if len(word.findall(text)) > sum(len(x.findall(text)) for x in longer)
        ]
        if uses:
            found[term] = min(uses, key=lambda use: use[0])[1]
        else:
            logging.getLogger(__name__).info("No chapter uses the glossary's %r.", term)
    return found


_RANKS = {"title": 1, "bold": 2, "prose": 3}


def _passages(env: BuildEnvironment, page: str) -> Iterator[tuple[str, str, Lesson]]:
    chapter = plain_text(env.titles[page])
    kinds = {nodes.strong: "bold", nodes.title: "title", nodes.paragraph: "prose"}
    for node in env.get_doctree(page).findall(nodes.TextElement):
        kind, section = kinds.get(type(node)), enclosing(node, nodes.section)
        if kind == "title" and node.parent is not section:
            kind = "prose"  # a table's caption
        if kind and section:
            title = plain_text(section[0])
            name = chapter if title == chapter else f"{chapter} › {title}"
            text = re.sub(r"[.,:]$", "", plain_text(node))
            yield kind, text, Lesson(page, section["ids"][0], name)


def link_to_lessons(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for glossary in doctree.findall(addnodes.glossary):
        for entry in glossary.findall(nodes.definition_list_item):
            term = entry[0].astext().replace("’", "'")
            if lesson := lessons(app.env).get(term):
                name = nodes.Text(lesson.name)
                link = make_refnode(app.builder, page, lesson.page, lesson.anchor, name)
                line = nodes.paragraph("", "See ", link, classes=["glossary-lesson"])
                next(entry.findall(nodes.definition)).append(line)
