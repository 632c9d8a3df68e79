"""A twin of each figure for the dark theme, with light ink and the same colours."""

from pathlib import Path

from sphinx.application import Sphinx

from cycloidlib.display.style import INK

STYLESHEET = "dark-figures.css"
_LIGHT_INK = "#ced6dd"  # the dark theme's text


def write_dark_figures(app: Sphinx, failure: Exception | None) -> None:
    """Write the twins, and a stylesheet that swaps them in."""
    if failure:
        return
    images, rules = Path(app.outdir) / "_images", []
    (images / "dark").mkdir(parents=True, exist_ok=True)
    for figure in sorted(images.glob("*.svg")):
        drawing = figure.read_text(encoding="utf-8").replace(INK, _LIGHT_INK)
        # What names no fill, such as text, would still be black.
        drawing = drawing.replace("<svg ", f'<svg fill="{_LIGHT_INK}" ', 1)
        (images / "dark" / figure.name).write_text(drawing, encoding="utf-8")
        rules.append(
            f'[data-theme="dark"] img[src$="/{figure.name}"] '
            f'{{ content: url("../_images/dark/{figure.name}"); }}\n'
        )
    stylesheet = Path(app.outdir) / "_static" / STYLESHEET
    stylesheet.write_text(f"@media screen {{\n{''.join(rules)}}}\n", encoding="utf-8")
