"""Captioned figures and tables under stable anchors, and prose with computed numbers in it."""

import base64
import html
import io
import json
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from matplotlib.figure import Figure

from cycloidlib.display.fingerprint import FINGERPRINT_TYPE, describe, measure
from cycloidlib.display.output import (
    RECORD_TYPE,
    book_figure_folder,
    emit,
    myst_directive,
    require_anchor,
    widget_view,
)
from cycloidlib.display.style import book_style

_PAPERS = {"chen": "Chen", "litvin": "Litvin", "lai": "Lai", "clearance": "The article"}
_PIXELS_PER_INCH = 100


def say(markdown: str) -> None:
    """Show a paragraph of Markdown. Numbers in it come from the code, so tests can check them."""
    emit({"text/markdown": markdown, "text/plain": "<paragraph>"})


@contextmanager
def figure(
    anchor: str,
    caption: str,
    *,
    alt: str,
    rows: int = 1,
    columns: int = 1,
    size: tuple[float, float] = (6.4, 3.8),
    **subplots: Any,
) -> Iterator[Any]:
    """Give axes in the book's style to draw on, then show them as a captioned figure.

    :param anchor: the figure's name in links. One like ``chen-fig-5`` marks a rebuilt figure.
    :param caption: Markdown, with maths.
    :param alt: what the picture shows, for a reader who cannot see it.
    :param size: in inches. Above 6.4 wide, its text gets too small on a phone.
    :param subplots: passed on to ``Figure.subplots``.
    """
    with book_style():
        canvas = Figure(figsize=size, layout="constrained")
        yield canvas.subplots(rows, columns, **subplots)
        show(canvas, anchor, caption, alt=alt)


def show(canvas: Figure, anchor: str, caption: str, *, alt: str) -> None:
    """Show a finished matplotlib figure with its caption; see :func:`figure`."""
    record, full_caption = _describe("figure", anchor, caption)
    folder = book_figure_folder()
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"{anchor}.svg"
        with book_style():
            # Cropped to its ink, a round drawing has the whole width of a phone.
            canvas.savefig(
                path,
                transparent=True,
                dpi=200,
                metadata={"Date": None},
                bbox_inches="tight",
                pad_inches=0.05,
            )
        options = {"name": anchor, "alt": json.dumps(alt), "width": f"{_svg_width(path)}px"}
        if len({round(ax.get_position().x0 + ax.get_position().x1, 1) for ax in canvas.axes}) > 1:
            options["figclass"] = "side-by-side"
        # Sphinx reads a path with one leading slash as relative to the book.
        source = f"/{folder.parent.name}/{folder.name}/{path.name}"
        say(myst_directive("figure", source, options, full_caption))
        return
    # Before drawing, which may move limits to suit the fonts.
    fingerprint = describe(anchor, [measure(ax) for ax in canvas.axes])
    image = io.BytesIO()
    with book_style():
        canvas.savefig(image, format="png", dpi=1.5 * _PIXELS_PER_INCH)
    png = base64.b64encode(image.getvalue()).decode()
    width = round(canvas.get_figwidth() * _PIXELS_PER_INCH)
    emit(
        {"image/png": png, "text/plain": alt, FINGERPRINT_TYPE: fingerprint},
        {"image/png": {"width": width, "alt": alt}},
    )
    _emit_markdown(anchor, full_caption, record)


def table(
    anchor: str, caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Show a captioned table. Cells are Markdown; columns of numbers are aligned to the right.

    Format each number yourself, with as many digits as mean something. An anchor like
    ``lai-table-2`` marks a rebuilt table.
    """
    record, full_caption = _describe("table", anchor, caption)
    body = [[str(cell).replace("|", r"\|") for cell in row] for row in rows]
    if not body or any(len(row) != len(header) for row in body):
        raise ValueError(f"Table {anchor} needs at least one row, each of {len(header)} cells.")
    rule = ["--:" if _mostly_numbers(column) else ":--" for column in zip(*body, strict=True)]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *body])
    if book_figure_folder():
        say(myst_directive("table", full_caption, {"name": anchor}, grid))
    else:
        _emit_markdown(anchor, f"{full_caption}\n\n{grid}", record)


def _svg_width(path: Path) -> int:
    """In the page's pixels."""
    points = ElementTree.parse(path).getroot().attrib["width"].removesuffix("pt")
    return round(float(points) / 72 * _PIXELS_PER_INCH)


def _mostly_numbers(cells: Sequence[str]) -> bool:
    numbers = [cell for cell in cells if re.fullmatch(r"[-−+±]?[\d.,e+-]+ ?[°′″%]?", cell)]
    return 2 * len(numbers) > sum(cell not in ("", "–") for cell in cells)


def _describe(kind: str, anchor: str, caption: str) -> tuple[dict[str, Any], str]:
    """The ledger's record of a figure or table, and its caption with the paper's number."""
    caption = " ".join(caption.split())
    record: dict[str, Any] = {"kind": kind, "anchor": require_anchor(anchor), "caption": caption}
    rebuilt = re.fullmatch(rf"({'|'.join(_PAPERS)})-(fig|table)-(\d+)", anchor)
    if not rebuilt:
        return record, caption
    paper, word, number = rebuilt.groups()
    name = f"{'Fig.' if word == 'fig' else 'Table'} {number}"
    record |= {"paper": paper, "number": int(number)}
    return record, f"**{_PAPERS[paper]}, {name}, rebuilt.** {caption}"


def _emit_markdown(anchor: str, markdown: str, record: dict[str, Any]) -> None:
    target = f'<span id="{html.escape(anchor)}"></span>'
    emit({"text/markdown": target + markdown, "text/plain": f"<{anchor}>", RECORD_TYPE: record})


def offer(path: Path, text: str) -> None:
    """Show a link from which the reader can download a file."""
    if folder := book_figure_folder():
        folder.mkdir(parents=True, exist_ok=True)
        copy = shutil.copyfile(path, folder / path.name)
        say(f"{{download}}`{text} </{Path(copy).relative_to(folder.parents[1]).as_posix()}>`")
        return
    import ipywidgets  # a widget keeps the file's bytes out of the saved notebook

    data, name = base64.b64encode(path.read_bytes()).decode(), html.escape(path.name)
    address = f"data:application/octet-stream;base64,{data}"
    link = f'<a download="{name}" href="{address}">{html.escape(text)}</a>'
    emit(widget_view(ipywidgets.HTML(link)) | {"text/plain": f"<download {path.name}>"})
