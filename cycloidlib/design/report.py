"""Run the book's design chapter on a design file, and keep the results as one HTML page."""

import html
import os
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory
from typing import Any

import mistune
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from cycloidlib.cad.atomic import atomic_path
from cycloidlib.design.checks import check_design
from cycloidlib.design.model import Design
from cycloidlib.design.text import read_text
from cycloidlib.geometry.errors import DesignError

_markdown = mistune.create_markdown(escape=False, plugins=["table"])


class _ThisPython(AsyncKernelManager):
    """Starts the kernel in this environment, whatever other kernels the user has installed."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)


def write_report(design_file: str | os.PathLike[str], path: str | os.PathLike[str]) -> None:
    """Write a report that needs no other file and no network, whole or not at all."""
    source = Path(design_file)
    text = read_text(source)
    check_design(Design.from_text(text))
    package = files("cycloidlib.design")
    notebook = nbformat.reads((package / "report.ipynb").read_text(encoding="utf-8"), as_version=4)
    notebook.cells = [
        cell for cell in notebook.cells if "book-only" not in cell.metadata.get("tags", [])
    ]
    with atomic_path(Path(path)) as draft, TemporaryDirectory() as folder:
        (Path(folder) / "design.toml").write_text(text, encoding="utf-8")
        try:
            executed = papermill.execute_notebook(
                notebook,
                None,
                {"design_file": "design.toml"},
                cwd=folder,
                progress_bar=False,
                kernel_manager_class=_ThisPython,
                extra_arguments=["--log-level=ERROR"],
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == DesignError.__name__:
                raise DesignError(error.evalue) from None
            raise
        page = Template((package / "report.html").read_text(encoding="utf-8")).substitute(
            title=html.escape(source.name),
            body="\n".join(_blocks(executed)),
            file=html.escape(text),
        )
        draft.write_text(page, encoding="utf-8", errors="replace")


def _blocks(notebook: Any) -> Iterator[str]:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield str(_markdown(cell.source))
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data:
                alt, width = html.escape(data["text/plain"]), output.metadata["image/png"]["width"]
                image = f"data:image/png;base64,{data['image/png']}"
                yield f'<img src="{image}" alt="{alt}" width="{width}">'
            elif "text/markdown" in data:
                yield str(_markdown(data["text/markdown"]))
