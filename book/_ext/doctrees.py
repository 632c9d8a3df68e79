"""What the book's transforms share."""

import html
import re
import unicodedata
from typing import TypeVar

from docutils import nodes

_Kind = TypeVar("_Kind", bound=nodes.Element)
_SIGNS = {"le": "≤", "ge": "≥", "times": "×", "pm": "±", "approx": "≈", "cdot": "·"}
_SIGNS |= {"ell": "ℓ", "infty": "∞", "lambda": "λ", "mathbf": "", "boldsymbol": ""}
_SIGNS |= {name: f" {name} " for name in ("sin", "cos", "tan", "min", "max")}
_SIGNS |= {"text": "", "mathrm": ""}


def replace_node(old: nodes.Node, new: list[nodes.Node]) -> None:
    """Find the old node by identity, since equal texts compare equal."""
    place = next(n for n, child in enumerate(old.parent.children) if child is old)
    old.parent[place : place + 1] = new


def enclosing(node: nodes.Node, kind: type[_Kind]) -> _Kind | None:
    """The nearest node of a kind that holds this one."""
    parent = node.parent
    while parent is not None and not isinstance(parent, kind):
        parent = parent.parent
    return parent


def plain_text(node: nodes.Node) -> str:
    """A node's words on one line, without HTML or LaTeX."""
    return " ".join(_text(node).split())


def _text(node: nodes.Node) -> str:
    if isinstance(node, nodes.Text):
        return node.astext()
    if isinstance(node, nodes.math):
        return _plain_maths(node.astext())
    if not isinstance(node, nodes.raw):
        return "".join(map(_text, node.children))
    if "<script" in node.astext():  # a scene or a viewer
        return " ".join(
            re.findall(r'aria-label="(.*?)"', html.unescape(node.astext()))[:1]
        )
    text = re.sub(r"</?(?:div|br|p|td|th|li|i)\b[^>]*>", " ", node.astext())
    text = html.unescape(re.sub(r"<[^>]*>", "", text))
    return re.sub(
        r"\\\((.*?)\\\)", lambda found: _plain_maths(found[1]), text, flags=re.S
    )


def _plain_maths(latex: str) -> str:
    """Symbols are spelled out. A formula that would not read well on one line is left out."""
    text = re.sub(r"\\(?:displaystyle|[,;! ])", " ", latex)
    text = re.sub(r"\\([a-zA-Z]+) ?", _sign, text)
    if "\\" in text or re.search(r"\^(?![23](?!\d))", text):
        return "…"
    return re.sub(r"[_{}]", "", text).replace("^2", "²").replace("^3", "³").strip()


def _sign(command: re.Match[str]) -> str:
    name = command[1].removeprefix("var")
    space = " " * command[0].endswith(" ")
    if name in _SIGNS:
        return _SIGNS[name] and _SIGNS[name] + space
    case = "SMALL" if name.islower() else "CAPITAL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name}") + space
    except KeyError:
        return command[0]
