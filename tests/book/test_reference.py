"""The examples in the README and on the reference pages are run, not only shown."""

import importlib
import json
import re
from pathlib import Path

import nbformat
import pytest

from cycloidlib.cli import main
from cycloidlib.design import Design, example_text
from cycloidlib.design.review.warnings import REAL_DRIVES

ROOT = Path(__file__).parents[2]
TEXTS = {
    path.name: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("book/reference/*.md"))]
}
TEXTS["your-drive"] = "".join(
    f"{cell.source}\n" * (cell.cell_type == "markdown")
    for cell in nbformat.read(ROOT / "book/design/your-drive.ipynb", 4).cells
)


def examples(language):
    found = {
        name: "".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
        for name, text in TEXTS.items()
    }
    return [pytest.param(code, id=name) for name, code in found.items() if code]


@pytest.mark.parametrize("code", examples("python"))
def test_a_python_example_runs_and_shows_something(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out


def test_the_commands_run_and_their_json_is_documented(tmp_path, monkeypatch, capsys):
    written = {}  # several pages show the same slow command on the same file
    for page in examples("console"):
        (tmp_path / page.id).mkdir()
        monkeypatch.chdir(tmp_path / page.id)
        for line in page.values[0].splitlines():
            program, *arguments = line.split()
            output = Path(arguments[arguments.index("-o") + 1]) if "-o" in arguments else None
            call = line, *(Path(x).read_bytes() for x in arguments if Path(x).is_file())
            if call in written:
                output.write_bytes(written[call])
                continue
            assert (program, main(arguments)) == ("cycloidlib", 0), line
            printed = capsys.readouterr().out
            if output:
                written[call] = output.read_bytes()
                assert len(written[call]) > 1000, line
            if "--json" in arguments:
                keys = json.loads(printed).keys() - {"samples", "angles", "seed"}
                assert [key for key in keys if f"`{key}`" not in TEXTS["commands.md"]] == []


@pytest.mark.parametrize("sections", examples("toml"))
def test_a_design_file_example_is_read(sections):
    drive_only = example_text().split("[modification]")[0]
    assert Design.from_text(drive_only + sections) != Design.from_text(drive_only)


def test_the_make_targets_and_linked_files_exist():
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    named = re.findall(r"(?:`|^)make ([\w-]+)", "\n".join(TEXTS.values()), re.MULTILINE)
    assert set(named) == set(targets) - {"lint", "clean"}
    headings = re.findall(r"^## (.*)", TEXTS["README.md"].lower(), re.MULTILINE)
    anchors = ["#" + each.replace(" ", "-") for each in headings]
    for link in re.findall(r"\]\((.*?)\)", TEXTS["README.md"]):
        assert link in anchors or (ROOT / link).exists(), link


@pytest.mark.parametrize(
    "package",
    [
        "",
        ".meshing",
        ".reducer",
        ".reducer.measured",
        ".cad",
        ".design",
        ".display",
        ".display.live",
    ],
)
def test_every_public_name_is_on_the_api_page(package):
    names = importlib.import_module(f"cycloidlib{package}").__all__
    assert [n for n in names if not re.search(f":: {n}\n|`{n}`", TEXTS["api.md"])] == []


def test_the_comparison_with_built_drives_is_the_chapters_wherever_it_stands():
    cells = json.loads((ROOT / "book/reducer/built.ipynb").read_text(encoding="utf-8"))["cells"]
    shown = (
        "".join(x.get("data", {}).get("text/markdown", ""))
        for c in cells
        for x in c.get("outputs", [])
    )
    rows = next(x for x in shown if "against-four-drives" in x).splitlines()[-4:]
    assert "\n".join(rows) in (ROOT / "book/reference/limits.md").read_text(encoding="utf-8")
    stiffer, weaker = ([float(row.split("|")[n]) for row in rows] for n in (4, 7))
    for text in (REAL_DRIVES, " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())):
        assert f"{min(stiffer):.2g} to {max(stiffer):.2g} times" in text
        assert f"{1 / max(weaker):.2g} to {1 / min(weaker):.2g} times" in text
