"""The built book's scenes, to be shown one at a time. Its pages are slow to load."""

import re
from functools import cache

# Puts a scene in the place of the first output of a page of the book.
SHOW = """(markup) => {
  const place = document.querySelector(".cell_output");
  place.querySelector(".scene")?.scene.stop();
  place.innerHTML = markup;
  connectScene(place.firstChild);
  return new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
}"""


@cache
def lifted_scenes(built):
    """Each scene's HTML, by its anchor."""
    scene = r'<div class="explorer scene" id="([\w-]+)".*?</script></div>'
    pages = [path.read_text(encoding="utf-8") for path in sorted(built.glob("book/**/*.html"))]
    found = {each[1]: each[0] for page in pages for each in re.finditer(scene, page, re.S)}
    found.pop("designer", None)  # a form, with tests of its own
    assert len(found) >= sum(page.count('class="explorer scene"') for page in pages) - 1 > 0
    return found
