import html
import re
from pathlib import Path

import nbformat
import pytest

from cycloidlib.design import Design, Wish, check_design, example_text, size
from cycloidlib.design.review.checks import rounded_down, typeset
from cycloidlib.studio.report import write_report

ROOT = Path(__file__).parents[2]
BARE_RING = "[drive]\npins=14\nlobes=16\npin_circle_radius=120\npin_radius=10\neccentricity=5\n"


def report_of(text, folder, name="a.toml"):
    (folder / name).write_text(text, encoding="utf-16")
    write_report(folder / name, folder / "a.html")
    assert sorted(path.name for path in folder.iterdir()) == sorted([name, "a.html"])
    return (folder / "a.html").read_text(encoding="utf-8")


def test_the_report_is_one_file_about_the_users_design(tmp_path):
    text = example_text().replace("shift = ", "shift = -") + "# <script>alert(1)</script> $body"
    page = report_of(text, tmp_path, "a & {b}.toml")
    assert "backlash at this crank angle is 23.56′" in page
    assert page.count('src="data:image/png') == page.count("<img") == 4
    assert all(
        word in page for word in ("MPa", "pin_position", "a &amp; {b}.toml", "&lt;script&gt;")
    )
    assert not re.findall(r"<script|<link|href=|https?://", page)


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        (BARE_RING, ["no <code>[load]", "no <code>[tolerances]", "would jam"]),
        (
            BARE_RING + "[errors]\npin_radius=0.1\n[load]\ntorque=9\n[tolerances]\nfeed=0.01",
            ["drive is jammed", "cannot be shared", "100.0 % jam"],
        ),
    ],
    ids=["bare", "jammed"],
)
def test_the_report_goes_as_far_as_the_file_allows(text, phrases, tmp_path):
    page = report_of(text, tmp_path)
    assert [phrase for phrase in phrases if phrase not in page] == []


def test_the_users_matplotlibrc_does_not_reach_the_report(tmp_path, tmp_path_factory, monkeypatch):
    plain = report_of(BARE_RING, tmp_path)
    settings = tmp_path_factory.mktemp("home") / "matplotlibrc"
    settings.write_text("text.usetex: True\nsavefig.bbox: tight\naxes.facecolor: black\n")
    monkeypatch.setenv("MATPLOTLIBRC", str(settings))
    assert report_of(BARE_RING, tmp_path) == plain


def test_the_template_is_the_chapter():
    template, chapter = (
        [(cell.source, cell.metadata) for cell in nbformat.read(ROOT / path, 4).cells]
        for path in ("cycloidlib/studio/report.ipynb", "book/design/datasheet.ipynb")
    )
    assert template == chapter, "make refresh"


def test_a_gearboxs_report_opens_with_its_datasheet_and_warnings_and_shows_every_step(tmp_path):
    found = size(Wish(15, 80, None, "cnc", peak_torque=10, motor="nema17"))
    text = found.text.replace("peak_torque = 10", "peak_torque = 900")
    page, warnings = report_of(text, tmp_path), check_design(Design.from_text(text))["warnings"]
    assert "a peak of 900" in warnings[0]
    assert all(typeset(each) in html.unescape(page) for each in warnings)
    assert re.findall("<h2>(.*?)</h2>", page)[0] == "Datasheet"
    sheet = page[: page.index("</table>")]
    names = "Ratio", "Peak rating", "Life", "Backlash", "Stiffness", "Efficiency", "Mass", "Inertia"
    assert [x for x in (*names, "Back-driving torque", "Unbalance") if f">{x}<" not in sheet] == []
    assert f"{rounded_down(found.peak_rating.torque)}\N{NO-BREAK SPACE}N·m" in sheet
    assert page.count("<strong>Step ") == len(found.design.gearbox.steps) > 8
    assert all(words in page for words in ("A section along the axis", "J7", "ISO 4762"))
