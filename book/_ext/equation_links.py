"""Link "equation 3" and "eqs. 50, 51" to the equations, where there is no doubt which are meant.

A chapter either counts its own equations from 1, or uses the numbers of the paper in whose
folder it stands. A paper's numbers hold throughout its chapters, and in its part of the ledger.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.nodes import make_refnode

from doctrees import enclosing, replace_node
from ledger import PAPERS
from teaching import chapter_pages

_NUMBER = r"\d+(?![.,]?\d|\w)"
_REFERENCE = re.compile(
    rf"\beq(?:s\.|uations)\s{_NUMBER}(?:(?:,\s|–){_NUMBER})*(?:,?\s(?:and|or|to)\s{_NUMBER})?"
    rf"|\beq(?:\.|uation)\s{_NUMBER}(?:\sor\s{_NUMBER})?",
    re.IGNORECASE,
)
_SOURCE = r"\b(?:paper|article|Chen|Litvin|Lai)\b"
_LINK = "\N{OBJECT REPLACEMENT CHARACTER}"  # stands for a link to another page
_OWNED_BEFORE = re.compile(
    r"(?:['’]s|\b[Ii]ts|\b[Tt]heir|\b[Hh]is|\b[Hh]er)\s(?:own\s)?$"
)
_OWNED_AFTER = re.compile(
    rf"\s(?:there\b|(?:of|in|from)\s(?:[A-Z{_LINK}]|(?:\S+\s){{0,4}}(?:chapter|paper|article)))"
)
_NOT_PROSE = nodes.FixedTextElement | nodes.literal | nodes.math | nodes.raw


class Equation(NamedTuple):
    page: str
    anchor: str


class Context(NamedTuple):
    """Where a reference stands, and the words of its sentence to each side."""

    page: str
    before: str
    after: str
    linked_page: str = ""
    ledger_paper: str = ""


Numbered = dict[str, dict[str, Equation]]


def name_equations(app: Sphinx, doctree: nodes.document) -> None:
    """The PDF is one page, so an anchor holds its chapter's name."""
    chapter = PurePosixPath(app.env.docname).name
    seen: Counter[str] = Counter()
    for block in doctree.findall(nodes.math_block):
        for number in _numbers(block)[:1]:
            seen[number] += 1
            again = f"-{seen[number]}" if seen[number] > 1 else ""
            block["ids"].append(f"{chapter}-equation-{number}{again}")


def _numbers(block: nodes.math_block) -> list[str]:
    tags = re.findall(r"\\tag\{([\d, ]+)\}", block.astext())
    return re.findall(r"\d+", " ".join(tags))


@cache
def _equations(env: BuildEnvironment) -> Numbered:
    return {
        page: _unique(
            [
                (number, Equation(page, block["ids"][-1]))
                for block in env.get_doctree(page).findall(nodes.math_block)
                for number in _numbers(block)
            ]
        )
        for page in chapter_pages(env)
    }


def _unique(pairs: list[tuple[str, Equation]]) -> dict[str, Equation]:
    counts = Counter(number for number, _ in pairs)
    return {number: equation for number, equation in pairs if counts[number] == 1}


def candidates(book: Numbered, reference: str, context: Context) -> dict[str, Equation]:
    """The equations that a reference's numbers can safely be taken to mean."""
    page, before, after, linked_page, ledger_paper = context
    owner = _OWNED_AFTER.match(after)
    sentence = before + (after if owner else "")
    if linked_page:
        there = book.get(linked_page, {})
        is_own = "1" in there
        return {} if is_own and re.search(_SOURCE, before[-30:] + after[:30]) else there

    folder = ledger_paper or PurePosixPath(page).parent.name
    is_short = "." in reference
    if not ledger_paper and (folder not in PAPERS or "1" in book.get(page, {})):
        elsewhere = re.search(rf"{_SOURCE}|(?<![Tt]his )chapter", sentence)
        may_be_papers = is_short and folder in PAPERS
        if owner or elsewhere or may_be_papers or _OWNED_BEFORE.search(before):
            return {}
        return book.get(page, {})

    named = {name.lower() for name in re.findall(_SOURCE, sentence)}
    if named - {"paper", folder}:
        return {}
    chapters = [
        x for name, x in book.items() if PurePosixPath(name).parent.name == folder
    ]
    papers = _unique([pair for x in chapters if "1" not in x for pair in x.items()])
    if "chapter" in sentence or (owner and _LINK in owner[0]):
        # It may be a number of our own, in the chapter that is spoken of.
        rivals = chapters if is_short else list(book.values())
        ours = {number for x in rivals if "1" in x for number in x}
        return {n: equation for n, equation in papers.items() if n not in ours}
    return {} if ledger_paper and not is_short else papers


class LinkEquations(SphinxPostTransform):
    default_priority = 5  # before MyST resolves the links to other chapters

    def run(self, **_: Any) -> None:
        for text in list(self.document.findall(nodes.Text)):
            if _REFERENCE.search(text) and _is_prose(text):
                link = enclosing(text, addnodes.pending_xref)
                if link is None:
                    replace_node(text, list(self._linked(text)))
                elif link.get("refdomain") == "doc":
                    self._retarget(link, text)
        for raw in self.document.findall(nodes.raw):
            if 'class="claim-title"' in raw.astext() and "</b>" in raw.astext():
                self._link_card(raw)

    def _link_card(self, card: nodes.raw) -> None:
        """A claim's card is HTML already, and its title has the paper's own numbers."""
        page = self._page(card)
        context = Context(page, "", "", ledger_paper=PurePosixPath(page).parent.name)

        markup = card.astext()
        start, end = markup.index("<b>"), markup.index("</b>")
        for found in reversed(list(_REFERENCE.finditer(markup, start, end))):
            for left, right, equation in reversed(self._spans(found, context)):
                link = self._link(equation, [])
                address = link.get("refuri") or f"#{link['refid']}"
                opening = f'<a class="reference internal" href="{address}">'
                markup = (
                    f"{markup[:left]}{opening}{markup[left:right]}</a>{markup[right:]}"
                )
        card[:] = [nodes.Text(markup)]

    def _spans(
        self, found: re.Match[str], context: Context
    ) -> list[tuple[int, int, Equation]]:
        """Where each link of a reference begins and ends. The first takes in the word before it."""
        known, at = candidates(_equations(self.env), found[0], context), found.start()
        return [
            (at + (number.start() if index else 0), at + number.end(), known[number[0]])
            for index, number in enumerate(re.finditer(r"\d+", found[0]))
            if number[0] in known
        ]

    def _page(self, node: nodes.Node) -> str:
        """In the PDF's one page too, each node's parents lead to the document that it came from."""
        *_, document = _parents(node)
        return self.env.path2doc(document.get("source", "")) or self.env.docname

    def _linked(self, text: nodes.Text) -> Iterator[nodes.Node]:
        done = 0
        for found in _REFERENCE.finditer(text):
            for start, end, equation in self._spans(found, self._context(text, found)):
                yield nodes.Text(text[done:start])
                yield self._link(equation, [nodes.Text(text[start:end])])
                done = end
        yield nodes.Text(text[done:])

    def _retarget(self, link: addnodes.pending_xref, text: nodes.Text) -> None:
        """A link that names equations of another chapter leads to the first of them."""
        found = next(_REFERENCE.finditer(text))
        context = self._context(text, found)._replace(linked_page=link["reftarget"])
        known = candidates(_equations(self.env), found[0], context)
        first = known.get(re.findall(r"\d+", found[0])[0])
        if first and any(child is link for child in link.parent.children):
            replace_node(link, [self._link(first, list(link.children))])

    def _link(self, equation: Equation, words: list[nodes.Node]) -> nodes.reference:
        return make_refnode(self.app.builder, self.env.docname, *equation, words)

    def _context(self, text: nodes.Text, found: re.Match[str]) -> Context:
        block = enclosing(text, nodes.paragraph) or text.parent
        texts = list(block.findall(nodes.Text))
        place = next(n for n, other in enumerate(texts) if other is text)
        before = "".join(map(_words, texts[:place])) + text[: found.start()]
        after = text[found.end() :] + "".join(map(_words, texts[place + 1 :]))
        stop = r"(?<![Ee]q)(?<![Ee]qs)(?<!Fig)(?<! al)[.?!]\s"
        return Context(
            self._page(text),
            " ".join(re.split(stop, before)[-1].split("\n")),
            " ".join(re.split(stop, after)[0].split("\n")),
            ledger_paper=next((x["paper"] for x in _parents(text) if "paper" in x), ""),
        )


def _words(text: nodes.Text) -> str:
    link = enclosing(text, addnodes.pending_xref)
    return f"{_LINK}{text}" if link and link.get("refdomain") == "doc" else str(text)


def _parents(node: nodes.Node) -> Iterator[nodes.Element]:
    while node.parent is not None:
        node = node.parent
        yield node


def _is_prose(text: nodes.Text) -> bool:
    return not any(
        isinstance(parent, _NOT_PROSE | nodes.reference)
        or (
            isinstance(parent, nodes.title) and isinstance(parent.parent, nodes.section)
        )
        for parent in _parents(text)
    )
