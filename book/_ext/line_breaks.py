"""Keep a number with its unit, and a symbol with its value and its comma, on one line."""

import re

from docutils import nodes
from sphinx.application import Sphinx

from doctrees import replace_node

_UNIT = r"(?:[mµc]m|k?N(?:·m)?|MPa|kg|rad)\b"
_TIES = re.compile(
    rf"(?<=\d) (?={_UNIT})|(?<=\d) ?(?=%)|(?<=\b[Ee]q\.) (?=\d)|(?<=\b(?:[Ee]qs|Fig)\.) (?=\d)"
)
_AFTER_MATHS = re.compile(r"(?: = [−+]?\d[\d.,/]*°?)?[.,;:?)]*")
_VERBATIM = nodes.FixedTextElement | nodes.literal | nodes.math | nodes.raw


def tie_words(_app: Sphinx, doctree: nodes.document, _page: str) -> None:
    for text in list(doctree.findall(nodes.Text)):
        is_card = isinstance(text.parent, nodes.raw) and '"claim-facts"' in text
        if (is_card or not _is_verbatim(text)) and _TIES.search(text):
            replace_node(text, [nodes.Text(_TIES.sub("\N{NO-BREAK SPACE}", text))])
    for maths in list(doctree.findall(nodes.math)):
        after = maths.next_node(descend=False, siblings=True)
        if (
            isinstance(after, nodes.Text)
            and (found := _AFTER_MATHS.match(after))
            and found[0]
        ):
            replace_node(after, [nodes.Text(after[found.end() :])])
            tied = nodes.inline(
                "", "", maths.deepcopy(), nodes.Text(found[0]), classes=["tied"]
            )
            replace_node(maths, [tied])


def _is_verbatim(node: nodes.Node) -> bool:
    return isinstance(node, _VERBATIM) or (
        node.parent is not None and _is_verbatim(node.parent)
    )
