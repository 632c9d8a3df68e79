"""Link each chapter's first use of a word to its entry in the glossary."""

import re
from pathlib import Path

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

from doctrees import replace_node

# These have everyday meanings too, so they are linked only where one stands alone in bold.
_ONLY_IN_BOLD = {
    "root",
    "tip",
    "path",
    "join",
    "shift",
    "normal",
    "hollow",
    "ratio",
    "lobe",
}
_ONLY_IN_BOLD |= {
    "pin",
    "disc",
    "ring",
    "crank",
    "phase",
    "displacement",
    "seat",
    "ripple",
    "roller",
}


def glossary_terms(root: Path) -> list[str]:
    glossary = (root / "book/glossary.md").read_text(encoding="utf-8")
    return re.findall(
        r"^(\w.*)\n(?=(?:\w.*\n)*  \S)", glossary.partition("{glossary}")[2], re.M
    )


def pattern_of(term: str) -> re.Pattern[str]:
    """It matches the term and its plural."""
    words = r"\s".join(map(re.escape, term.split())).replace("'", "['’]")
    return re.compile(rf"\b{words}s?\b", re.IGNORECASE)


def link_first_uses(app: Sphinx, doctree: nodes.document) -> None:
    if Path(doctree["source"]).suffix != ".ipynb":
        return
    for term in sorted(glossary_terms(Path(app.srcdir)), key=len, reverse=True):
        word = pattern_of(term)
        for text in doctree.findall(nodes.Text):
            found = (word.fullmatch if term in _ONLY_IN_BOLD else word.search)(text)
            if found and _may_link(text, term):
                _link(text, found, term, app.env.docname)
                break


def _may_link(text: nodes.Text, term: str) -> bool:
    if isinstance(text.parent, nodes.strong):
        return isinstance(text.parent.parent, nodes.paragraph)
    in_prose = isinstance(text.parent, nodes.paragraph) and isinstance(
        text.parent.parent, nodes.section | nodes.list_item
    )
    return in_prose and term not in _ONLY_IN_BOLD


def _link(text: nodes.Text, found: re.Match[str], term: str, page: str) -> None:
    link = pending_xref(
        "",
        nodes.inline("", found[0], classes=["glossary-word"]),
        refdoc=page,
        refdomain="std",
        reftype="term",
        reftarget=term.lower(),
        refexplicit=True,
    )
    before, after = nodes.Text(text[: found.start()]), nodes.Text(text[found.end() :])
    replace_node(text, [before, link, after])
