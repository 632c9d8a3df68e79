"""What every chapter owes its reader, checked on the stored notebooks."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import papermill
import pytest
from jupyter_client import KernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from cycloidlib.display.fingerprint import FINGERPRINT_TYPE
from cycloidlib.display.output import RECORD_TYPE
from ledger import chapters
from notebook_slices import from_parameters_on

ROOT = Path(__file__).parents[2]
NOTEBOOKS = chapters(ROOT)
# The designer is a tool, with neither parameters nor exercises.
CHAPTERS = [x for x in NOTEBOOKS if x.parent.name != "book" and x.stem != "designer"]


def name(path):
    return f"{path.parent.name}/{path.stem}"


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def parameter_cell(path):
    (cell,) = [c for c in cells(path, "code") if "parameters" in c.metadata.get("tags", [])]
    return cell


def stored_text(path):
    return "\n".join(
        str(output.get("text") or output.get("data", {}))
        for cell in cells(path, "code")
        for output in cell.outputs
    )


def words(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(o.get("text") or o.data.get("text/markdown", "") for o in outputs)


def test_every_notebook_is_in_the_book():
    found = [p for p in ROOT.glob("book/**/*.ipynb") if ".ipynb_checkpoints" not in p.parts]
    assert sorted(found) == sorted(NOTEBOOKS)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name)
def test_outputs_are_stored_so_that_nbval_compares_them(path):
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1)), "make refresh"
    assert not any("nbval" in str(cell.metadata).lower() + cell.source.lower() for cell in code)
    assert "image/png" not in stored_text(path), "make refresh"


@pytest.mark.parametrize("path", CHAPTERS, ids=name)
def test_a_chapter_has_an_explorer_and_a_solved_exercise(path):
    assert "<explorer " in stored_text(path)
    assert any("hide-cell" in cell.metadata.get("tags", []) for cell in cells(path, "code"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name)
def test_every_picture_has_a_fingerprint_and_no_empty_panel(path):
    shown = [o.data for cell in cells(path, "code") for o in cell.outputs if "data" in o]
    figures = [d[RECORD_TYPE] for d in shown if d.get(RECORD_TYPE, {}).get("kind") == "figure"]
    pictures = [figure["anchor"] for figure in figures]
    pictures += re.findall(r"<explorer ([\w-]+)", " ".join(d["text/plain"] for d in shown))
    prints = [data[FINGERPRINT_TYPE] for data in shown if FINGERPRINT_TYPE in data]
    assert sorted(re.match(r"[\w-]+", text)[0] for text in prints) == sorted(pictures)
    for text in prints:
        assert min(map(float, re.findall(r", ink (\S+),", text))) > 0.1, text
        assert not re.findall(r"(?<!Design)Error$", text, re.MULTILINE), text


def test_nbval_names_a_wrong_picture_and_forgives_a_last_digit(tmp_path):
    shutil.copy(ROOT / "book/conftest.py", tmp_path)
    moved, rounded = (nbformat.read(ROOT / "book/notation.ipynb", 4) for _ in range(2))
    moved.cells[1].source = moved.cells[1].source.replace("(0, 0), 90,", "(0, 1), 90,")
    data = rounded.cells[1].outputs[0].data
    data[FINGERPRINT_TYPE] = re.sub(
        r"(?<=ink )[\d.]+", lambda ink: f"{float(ink[0]) + 0.001:.3f}", data[FINGERPRINT_TYPE]
    )
    nbformat.write(moved, tmp_path / "moved.ipynb")
    nbformat.write(rounded, tmp_path / "rounded.ipynb")
    command = [sys.executable, "-m", "pytest", "-rf", "--nbval", "--nbval-current-env"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "The picture notation-drawing has changed" in report
    assert re.findall(r"FAILED (\w+)", report) == ["moved"]
    assert "1 failed, 1 passed" in report


@pytest.mark.parametrize("path", NOTEBOOKS[1:], ids=name)  # the front page has the ledger's score
def test_prose_has_no_markup_that_jupyter_would_show_raw(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    assert not re.findall(r"\{\w+\}`|^(?:```|:::)\{", prose, re.MULTILINE)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name)
def test_each_decimal_in_the_prose_is_an_input_or_a_rounded_result(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    prose = re.sub(r"§§? ?[\d.–]+|\]\([^)]*\)", "", prose)
    computed = stored_text(path) + "\n".join(cell.source for cell in cells(path, "code"))
    known = [float(number) for number in re.findall(r"\d+\.?\d*(?:e-\d+)?", computed)]
    for text, decimals in re.findall(r"(\d+\.(\d+))", prose):
        rounding = 0.5001 * 10 ** -len(decimals)
        assert any(abs(float(text) - number) <= rounding for number in known), text


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    """Most trials take less time than a new kernel's imports do, so they share one."""
    manager = KernelManager(client_class="jupyter_client.asynchronous.AsyncKernelClient")
    manager.start_kernel(cwd=str(tmp_path_factory.mktemp("elsewhere")))
    yield manager
    manager.shutdown_kernel(now=True)


@pytest.mark.parametrize(
    ("path", "values"),
    [
        pytest.param(path, values, id=f"{name(path)}-{number}")
        for path in CHAPTERS
        for number, values in enumerate(parameter_cell(path).metadata.trials)
    ],
)
def test_a_chapter_runs_elsewhere_with_other_parameters(path, values, kernel):
    # papermill only warns about a name that the notebook does not have.
    assert values.keys() <= papermill.inspect_notebook(path).keys()
    # The cells that are left out come before the parameters, and the book's build has run them.
    chapter = nbformat.read(path, 4)
    chapter.cells = from_parameters_on(chapter.cells)
    before = words(chapter)
    chapter.cells.insert(0, nbformat.v4.new_code_cell("%reset -f"))
    result = papermill.execute_notebook(chapter, None, values, progress_bar=False, km=kernel)
    assert words(result) != before, "the parameters changed nothing"


def test_a_trial_keeps_what_the_parameters_need_and_nothing_else():
    sources = ["a = 1", "b = a", "c = 2", "def f():\n    return b", "x = 3", "c = 4\nf() + c + x"]
    notebook = [nbformat.v4.new_code_cell(source) for source in sources]
    notebook[4].metadata.tags = ["parameters"]
    assert [x.source for x in from_parameters_on(notebook)] == sources[:2] + sources[3:]


def test_a_claim_that_changes_fails_its_chapter():
    notebook = nbformat.read(ROOT / "book/chen/differences.ipynb", 4)
    (cell,) = [cell for cell in notebook.cells if 'printed="16.36"' in cell.source]
    cell.source = cell.source.replace('printed="16.36"', 'printed="16.37"')
    with pytest.raises(CellExecutionError, match="claim-chen-phi-max-1 is 'not reproduced'"):
        NotebookClient(notebook).execute()
