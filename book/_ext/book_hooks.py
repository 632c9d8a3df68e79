"""The book's Sphinx extension: book mode for the kernels, its assets, the ledger and the folds."""

import os
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

from cycloidlib.display.output import FIGURE_FOLDER_VARIABLE, asset
from cycloidlib.display.viewer.library import viewer_script
from cycloidlib.display.viewer.view import OPENING
from dark_figures import STYLESHEET, write_dark_figures
from downloads import write_downloads
from equation_links import LinkEquations, name_equations
from folds import merge_folds
from glossary_links import link_first_uses
from ledger import PAPERS, ledger_section
from line_breaks import tie_words
from search_index import write_search_index
from teaching import link_to_lessons


class LedgerDirective(SphinxDirective):
    """One generated part of the ledger: ``score``, ``corrections``, or a paper's name."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        markdown = ledger_section(Path(self.env.srcdir), self.arguments[0])
        section = nodes.container(classes=["ledger"])
        if self.arguments[0] in PAPERS:
            section["paper"] = self.arguments[0]
        self.state.nested_parse(StringList(markdown.splitlines()), 0, section)
        return [section]


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ[FIGURE_FOLDER_VARIABLE] = str(Path(app.srcdir) / "_build" / "figures")
    app.add_directive("ledger", LedgerDirective)
    app.connect("config-inited", _drop_figure_numbers, priority=900)
    app.connect("config-inited", _link_to_repository, priority=100)
    app.connect("builder-inited", _add_package_styles)
    app.connect("source-read", _fill_in_version)
    app.connect("doctree-read", _keep_equation_numbers)
    app.connect("doctree-read", name_equations)
    app.add_post_transform(LinkEquations)
    app.connect("doctree-read", merge_folds)
    app.connect("doctree-read", link_first_uses)
    app.connect("doctree-resolved", link_to_lessons)
    app.connect("doctree-resolved", tie_words)
    app.connect("autodoc-process-docstring", _dollars_to_roles)
    app.connect("autodoc-process-signature", _shorten_defaults)
    app.connect("autodoc-skip-member", _skip_tuple_fields)
    app.connect("html-page-context", _add_viewer)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.add_css_file(STYLESHEET)
    app.connect("build-finished", write_dark_figures)
    app.connect("build-finished", write_downloads)
    app.connect("build-finished", write_search_index)
    return {"parallel_read_safe": True}


def _drop_figure_numbers(_app: Sphinx, config: Config) -> None:
    """A rebuilt figure carries its paper's number; a second one would only confuse."""
    config.numfig = False


def _link_to_repository(_app: Sphinx, config: Config) -> None:
    """Only the workflow that publishes the book knows where its source can be found."""
    if url := os.environ.get("BOOK_REPOSITORY_URL"):
        config.html_theme_options |= {
            "repository_url": url,
            "repository_branch": "main",
            "use_repository_button": True,
            "use_issues_button": True,
            "launch_buttons": {
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        }


def _fill_in_version(_app: Sphinx, _page: str, source: list[str]) -> None:
    """It is set in pyproject.toml alone."""
    source[0] = source[0].replace(
        "cycloidlib VERSION", f"cycloidlib {version('cycloidlib')}"
    )


def _add_package_styles(app: Sphinx) -> None:
    """Claims and explorers look the same in Jupyter, so their assets ship with the package."""
    static = Path(app.outdir) / "_static"
    static.mkdir(parents=True, exist_ok=True)
    for name in ("claims.css", "explorer.css"):
        (static / name).write_text(asset(name), encoding="utf-8")
        app.add_css_file(name)
    for name in ("scene.js", "designer.js"):
        (static / name).write_text(asset(f"live/{name}"), encoding="utf-8")
        app.add_js_file(name)


def _add_viewer(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _: Any
) -> None:
    """three.js is large, so only a page with a viewer loads it."""
    if OPENING not in context.get("body", ""):
        return
    static = Path(app.outdir) / "_static"
    script = (
        viewer_script() + 'document.querySelectorAll(".viewer").forEach(connectViewer);'
    )
    (static / "viewer.js").write_text(script, encoding="utf-8")
    (static / "viewer.css").write_text(asset("viewer/viewer.css"), encoding="utf-8")
    app.add_js_file("viewer.js", loading_method="defer")
    app.add_css_file("viewer.css")


def _keep_equation_numbers(_app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx wraps an equation of several lines in ``split``, where a number is an error."""
    for equation in doctree.findall(nodes.math_block):
        if r"\tag" in equation.astext():
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]
            equation["nowrap"] = equation["no-wrap"] = True


def _dollars_to_roles(
    _app: Sphinx, _what: str, _name: str, _object: Any, _options: Any, lines: list[str]
) -> None:
    """Docstrings write maths between dollars, which reads better in help() than roles do."""
    text = re.sub(r"\$\$(.+?)\$\$", r".. math:: \1", "\n".join(lines))
    lines[:] = (
        re.sub(r"\$([^$]+)\$", r":math:`\1`\\ ", text).replace("\\  ", " ").split("\n")
    )


def _shorten_defaults(*arguments: Any) -> tuple[str | None, str | None]:
    """A default that is an object would be printed whole, or by an inner name."""
    *_, signature, returns = arguments
    objects = r"Material\([^()]*\)|<factory>|_Dummy_\d+"
    return signature and re.sub(objects, "...", signature), returns


def _skip_tuple_fields(
    _app: Sphinx, _what: str, _name: str, member: Any, skip: bool, _options: Any
) -> bool:
    """A named tuple's fields are in its signature, and their own docstrings say nothing."""
    return skip or (member.__doc__ or "").startswith("Alias for field number")


def _drop_thebe(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _: Any
) -> None:
    """Thebe is not used, and its leftover script throws an error on every page."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            file
            for file in context[key]
            if "thebe"
            not in f"{file.filename}{file.attributes.get('body', '')}".lower()
        ]
