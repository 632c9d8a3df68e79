from dataclasses import replace
from pathlib import Path

import pytest

from cycloidlib.design import read_design
from cycloidlib.design.designer import build_form
from readers import dxf_layers

START = read_design(Path(__file__).with_name("format-1.toml"))


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tabs, view, saving, status = build_form(START).children
    fields = {field.description: field for field in tabs.children[0].children}
    return fields, view, saving.children, status


def test_typing_redraws_and_saving_keeps_every_section(form):
    fields, view, (_, save_design, save_dxf, _), _ = form
    before = view.value
    fields["eccentricity"].value = "4.25"
    assert view.value != before
    save_design.click()
    save_dxf.click()
    reducer = replace(START.reducer, drive=replace(START.drive, eccentricity=4.25))
    assert read_design("my-drive.toml") == replace(START, reducer=reducer)
    assert len(dxf_layers(Path("my-drive.dxf"))["RING_PINS"][1]) == 24


@pytest.mark.parametrize(
    ("typed", "reason"), [("9", "must be below"), ("4,5", "decimal point"), ("<b>", "&lt;b&gt;")]
)
def test_a_bad_value_shows_its_reason_and_is_not_saved(form, typed, reason):
    fields, view, (_, save_design, _, _), status = form
    fields["eccentricity"].value = typed
    save_design.click()
    assert reason in view.value
    assert reason in status.value
    assert not list(Path().iterdir())


def test_a_file_is_replaced_only_when_asked(form):
    _, _, (_, save_design, _, overwrite), status = form
    Path("my-drive.toml").write_text("mine")
    save_design.click()
    assert Path("my-drive.toml").read_text() == "mine"
    assert "exists" in status.value
    overwrite.value = True
    save_design.click()
    assert read_design("my-drive.toml") == START
