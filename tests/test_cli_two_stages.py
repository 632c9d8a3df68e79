"""Every command, on an RV reducer and on a compound drive."""

import json
import math

import ezdxf
import numpy as np
import pytest
import trimesh

from cycloidlib.cli import main
from cycloidlib.design import Design
from two_stages import COMPOUND, RV

LOOSE = "[modification]\nequidistant = 0.01\n[bearing]\nplay = 0.004\n"
TEXTS = {
    "rv": RV + "gear_clearance = 0.07\n" + LOOSE + "[tolerances]\ncrank_position = 0.003\n",
    "compound": COMPOUND + LOOSE + "[disc]\nbore_diameter = 32\n[tolerances]\npin_radius = 0.003\n",
}


@pytest.fixture(params=TEXTS)
def file(request, tmp_path):
    path = tmp_path / f"{request.param}.toml"
    path.write_text(TEXTS[request.param])
    return path


def result(capsys, *words):
    assert not main([*map(str, words), "--json"])
    return json.loads(capsys.readouterr().out)


def test_the_commands_agree_on_the_backlash_and_its_sources(file, capsys):
    check, gaps, load = (result(capsys, x, file) for x in ("check", "clearance", "load"))
    study = result(capsys, "montecarlo", file, "--samples", 200)
    backlash, middle = check["output_backlash_arcmin"], {"rv": "gears", "compound": "second_ring"}
    assert check["reduction_ratio"] == {"rv": 153, "compound": 121}[file.stem]
    for each in (check, gaps, study):
        shares = each["output_backlash_shares_arcmin"]
        assert list(shares) == ["teeth", middle[file.stem], "bearing"]
        assert min(shares.values()) > 0 and 0.7 * backlash < sum(shares.values()) < 1.01 * backlash
    shares = load["lost_motion_shares_arcmin"]
    assert sum(shares.values()) == pytest.approx(load["lost_motion_arcmin"])
    assert 0 < shares["deflection"] < 0.5
    assert study["output_transmission_error_arcmin"]["p50"] > 0


def test_load_gives_each_kind_its_own_figures(file, capsys):
    load = result(capsys, "load", file)
    assert load["kind"] == file.stem
    on_cams = [x for x in load["bearings"] if "journal" not in x["place"]]
    if file.stem == "rv":
        assert len(on_cams) == 6 and all(1000 < x["life_hours"] < math.inf for x in on_cams)
        assert load["bearing_force"]["peak"] == pytest.approx(max(x["force"] for x in on_cams))
        assert 0 < load["losses"]["gears"] < 0.03 and not load["self_locking"]
    else:
        assert len(on_cams) == 2 and load["self_locking"] and load["circulating_power"] == 120
    assert load["efficiency"] + sum(load["losses"].values()) == pytest.approx(1)


def test_a_disc_is_exported_as_one_body_with_all_its_openings(file):
    for suffix in (".stl", ".dxf"):
        assert not main(["export", str(file), "-o", str(file.with_suffix(suffix))])
    mesh = trimesh.load_mesh(file.with_suffix(".stl"))
    assert mesh.is_volume and mesh.body_count == 1
    assert 1 - mesh.euler_number // 2 == {"rv": 7, "compound": 1}[file.stem]
    layers = {x.dxf.layer for x in ezdxf.readfile(file.with_suffix(".dxf")).modelspace()}
    assert layers == {"rv": {"DISC_1"}, "compound": {"DISC_1", "DISC_2"}}[file.stem]


def test_a_csv_holds_the_teeth_of_the_first_disc_or_stage(file):
    target, drive = file.with_suffix(".csv"), Design.from_text(file.read_text()).drive
    assert not main(["export", str(file), "-o", str(target)])
    radii = np.hypot(*np.loadtxt(target, delimiter=",", skiprows=1).T)
    assert [radii.min(), radii.max()] == pytest.approx(
        [drive.root_radius, drive.tip_radius], abs=0.01
    )


@pytest.mark.parametrize(("module", "is_thin"), [("1.75", False), ("2.17", True)])
def test_a_thin_wall_and_a_small_sun_are_warned_of(tmp_path, capsys, module, is_thin):
    (file := tmp_path / "rv.toml").write_text(TEXTS["rv"].replace("1.75", module))
    said = " ".join(result(capsys, "check", file)["warnings"])
    assert ("from cranks to root is only" in said) == is_thin and "10 teeth is undercut" in said


def test_the_report_runs(file):
    assert not main(["report", str(file), "-o", str(file.with_suffix(".html"))])
    page = file.with_suffix(".html").read_text(encoding="utf-8")
    assert {"rv": "Buy spur gears", "compound": "Circulating power"}[file.stem] in page


def test_an_rv_has_no_kit(tmp_path, capsys):
    (file := tmp_path / "rv.toml").write_text(RV)
    assert main(["export", str(file), "--part", "all", "-o", str(tmp_path / "kit.zip")]) == 1
    assert "its discs, its ring or its assembly" in capsys.readouterr().err
    assert not (tmp_path / "kit.zip").exists()
