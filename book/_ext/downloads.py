"""A copy of each offered file as a script, for a book that is read from disk.

There a browser shows a linked text file in place of saving it, and lets a page read nothing
but scripts. ``downloads.js`` loads the copy, and saves its bytes.
"""

from base64 import b64encode
from pathlib import Path

from sphinx.application import Sphinx


def write_downloads(app: Sphinx, failure: Exception | None) -> None:
    if failure:
        return
    site = Path(app.outdir)
    for file in [*site.glob("_sources/**/*"), *site.glob("_downloads/**/*")]:
        if file.is_file() and file.suffix != ".zip":  # no browser shows an archive
            copy = site / "_static/copies" / f"{file.relative_to(site)}.js"
            copy.parent.mkdir(parents=True, exist_ok=True)
            data = b64encode(file.read_bytes())
            copy.write_bytes(b'document.currentScript.base64 = "%b";\n' % data)
