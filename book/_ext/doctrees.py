"""What the book's transforms share."""

from docutils import nodes


def replace_node(old: nodes.Node, new: list[nodes.Node]) -> None:
    """Find the old node by identity, since equal texts compare equal."""
    place = next(n for n, child in enumerate(old.parent.children) if child is old)
    old.parent[place : place + 1] = new
