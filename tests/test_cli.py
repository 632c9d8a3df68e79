import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from cycloidlib.cli import main
from cycloidlib.design import example_text
from readers import dxf_layers


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in an empty folder with the example, edited if asked, as drive.toml."""
    monkeypatch.chdir(tmp_path)

    def run(command, *edits):
        text = example_text().replace("shift = ", "shift = -")  # the article's drive
        for old, new in edits:
            text = text.replace(old, new)
        Path("drive.toml").write_text(text)
        try:
            code = main(command.split())
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_init_writes_the_example_and_never_overwrites(run):
    assert run("init new.toml")[0] == 0
    assert Path("new.toml").read_text() == example_text()
    assert run("init", ("26", "mine"))[0] == 2
    assert "mine" in Path("drive.toml").read_text()


def test_a_solid_from_a_file_without_a_thickness_is_warned_of(run):
    export, left_out = "export drive.toml --tolerance 0.1 -o ", ("thickness = 20", "")
    code, _, error = run(export + "a.stl", left_out)
    assert (code, "10 mm thick" in error) == (0, True)
    assert run(export + "a.svg", left_out)[2] == run(export + "a.stl")[2] == ""


def test_check(run):
    result = strict_json(run("check drive.toml --json")[1])
    wanted = {"curtate_ratio": 0.8, "contact_ratio": 13, "root_radius": 174.9, "tip_radius": 186.9}
    assert {key: result[key] for key in wanted} == pytest.approx(wanted)
    assert result["backlash_arcmin"] == pytest.approx(23.5593, abs=1e-4)
    assert (
        len({line.index(" mm") for line in run("check drive.toml")[1].split("\n") if " mm" in line})
        == 1
    )


def test_clearance(run):
    result = strict_json(run("clearance drive.toml --crank-angle 7.3 --json")[1])
    assert result["backlash_arcmin"] == pytest.approx(23.400, abs=1e-3)
    assert None in result["clockwise"]["tangential_gaps"]
    assert "never" in run("clearance drive.toml")[1]


def test_a_jam_is_a_design_that_cannot_work(run):
    tight = ("0.375", "-0.3")
    code, out, err = run("clearance drive.toml --json", tight)
    assert (code, strict_json(out)["jammed"]) == (1, True)
    assert "overlap of" in err
    wrong = ("0.375", "0.1"), ("-0.225", "0.3")  # a negative equidistant would be a preload
    assert run("check drive.toml", *wrong)[0] == run("export drive.toml -o a.dxf", *wrong)[0] == 1
    result = strict_json(run("montecarlo drive.toml --samples 9 --json", tight)[1])
    assert (result["jam_rate"], result["backlash_arcmin"]["p50"]) == (1, None)


@pytest.mark.parametrize(
    ("edit", "warning"),
    [
        (("# [errors]", "[errors]\npin_radius = 1\n#"), "JAMS with the file's [errors]"),
        (("# [tip]", "[tip]\naddendum_radius = 175.8\n#"), "below 1"),
    ],
)
def test_check_warns_of_what_the_plain_figures_hide(run, edit, warning):
    unmodified = ("0.375", "0"), ("-0.225", "0")
    assert warning in run("check drive.toml", *unmodified, edit)[1]
    assert warning not in run("check drive.toml", *unmodified)[1]


def test_montecarlo_is_seeded(run):
    first, again, other = (
        strict_json(run(f"montecarlo drive.toml --samples 200 --angles 3 --seed {seed} --json")[1])
        for seed in (1, 1, 2)
    )
    backlash = first["backlash_arcmin"]
    assert first == again
    assert backlash != other["backlash_arcmin"]
    assert 23 < backlash["p5"] < backlash["p50"] < backlash["p95"] < 23.7


def test_montecarlo_obeys_too_few_angles_and_says_what_they_cost(run):
    (_, default, quiet), (code, few, warning), (_, many, content) = (
        run(f"montecarlo drive.toml --samples 60 --json {angles}")
        for angles in ("", "--angles 12", "--angles 2000")
    )
    default, few, many = (strict_json(text) for text in (default, few, many))
    assert (code, few["angles"], few["searched"], default["searched"]) == (0, 12, False, True)
    assert "--angles" not in quiet + content  # a slow machine may show a progress bar
    assert "--angles 12 is too few" in warning
    assert "% low" in warning
    ripple = "transmission_error_arcmin"
    assert default[ripple] == pytest.approx(many[ripple], rel=0.03)
    assert few[ripple]["p50"] < 0.85 * default[ripple]["p50"]


def test_montecarlo_warns_of_the_jams_that_given_angles_miss(run):
    tight = ("0.375", "0.02"), ("-0.225", "0")
    assert "that jam are missed" in run("montecarlo drive.toml --samples 60 --angles 1", *tight)[2]


def test_export_takes_its_options(run):
    assert (
        run("export drive.toml -o a.DXF --part assembly --crank-angle 90 --tolerance 0.1")[0] == 0
    )
    layers = dxf_layers(Path("a.DXF"))
    assert list(layers) == ["DISC_1", "DISC_2", "OUTPUT_PINS", "RING_PINS"]
    assert layers["DISC_1"][1][0] == pytest.approx([-6, 0, 50])
    assert len(layers["DISC_1"][0][0]) < 1000


def test_a_looped_design_is_refused_with_its_limit_and_no_file(run):
    edits = [
        ("= 26", "= 50"),
        ("= 25", "= 49"),
        ("195", "50"),
        ("13.5", "1.571"),
        ("= 6 ", "= 1.571 "),
    ]
    code, _, err = run("export drive.toml -o a.dxf", *edits, ("-0.225", "0"))
    assert code == 1
    assert "begins at 1.00 mm" in err
    assert [path.name for path in Path().iterdir()] == ["drive.toml"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "COMMAND"),
        ("check nothing.toml", "does not exist"),
        ("check .", "not a plain file"),
        ("clearance drive.toml --crank-angle 7,3", "no finite number"),
        ("clearance drive.toml --crank-angle nan", "no finite number"),
        ("montecarlo drive.toml --samples 0", "from 1 to"),
        ("montecarlo drive.toml --samples 1e12", "from 1 to"),
        ("montecarlo drive.toml --seed -1", "from 0 to"),
        ("montecarlo drive.toml --samples 1e7 --angles 3600", "limits"),
        ("export drive.toml -o a.dwg", "names no format"),
        ("export drive.toml -o a.dxf --tolerance 0", "at least"),
        ("export drive.toml -o a.dxf --part disc3", "disc count is 2"),
        ("export drive.toml -o a.dxf --crank-angle 5", "poses the assembly"),
        ("export drive.toml -o no/a.dxf", "does not exist"),
        ("export drive.toml -o drive.toml", "design file itself"),
        ("report drive.toml -o a.pdf", ".html"),
        ("report drive.toml -o no/a.html", "does not exist"),
    ],
)
def test_a_wrong_call_exits_with_2_and_writes_nothing(run, command, message):
    code, out, err = run(command)
    assert (code, out) == (2, "")
    assert message in err
    assert [path.name for path in Path().iterdir()] == ["drive.toml"]


def test_the_module_runs_as_a_program(tmp_path):
    command = [sys.executable, "-m", "cycloidlib", "check", "nothing.toml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@pytest.mark.parametrize(
    ("command", "blame"),
    [
        ("check loop.html", "loop.html cannot be read"),
        ("export loop.html -o a.dxf", "loop.html cannot be read"),
        ("report loop.html -o a.html", "loop.html cannot be read"),
        ("init loop.html", "Cannot write loop.html"),
        ("export drive.toml -o loop.html/a.dxf", "Cannot write loop.html/a.dxf"),
        ("report drive.toml -o loop.html", "Cannot write loop.html"),
    ],
)
def test_a_loop_of_links_is_named(run, command, blame):
    Path("loop.html").symlink_to("loop.html")
    code, _, err = run(command)
    assert code == 2
    assert f"{blame}: {os.strerror(errno.ELOOP)}." in err
    assert sorted(path.name for path in Path().iterdir()) == ["drive.toml", "loop.html"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev/full")
@pytest.mark.parametrize(
    ("line", "code", "complaint"),
    [
        ("check drive.toml >/dev/full", 2, "standard output: No space left on device."),
        ("--help >/dev/full", 2, "standard output: No space left on device."),
        ("check drive.toml >&-", 2, "standard output: it is closed."),
        ("report drive.toml -o a.html >&- <&-", 2, "standard output: it is closed."),
        ("check nothing.toml 2>/dev/full", 2, ""),
        ("check nothing.toml 2>&-", 2, ""),
        ("check 2>&-", 2, ""),
        ("clearance drive.toml | true", 0, ""),
    ],
)
def test_a_stream_that_takes_nothing_is_blamed_itself(tmp_path, monkeypatch, line, code, complaint):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    (tmp_path / "drive.toml").write_text(example_text().split("[disc]")[0])
    command = ["bash", "-o", "pipefail", "-c", f'"$0" -m cycloidlib {line}', sys.executable]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (code, "")
    assert done.stderr == (complaint and f"cycloidlib: Cannot write to {complaint}\n")
    assert (tmp_path / "a.html").exists() == ("a.html" in line)


SMALL = """[drive]
pins = 21
lobes = 20
pin_circle_radius = 34
pin_radius = 2.5
eccentricity = 1.2
[modification]
equidistant = 0.15
[output]
pins = 6
pin_diameter = 5
circle_radius = 20
hole_clearance = 0.3
"""
PLASTIC = '[material]\ndisc = "PLA"\npins = "steel"\n'


@pytest.fixture
def small(run):
    def small(command, more=""):
        Path("small.toml").write_text(SMALL + more)
        return run(command.replace("FILE", "small.toml"))

    return small


@pytest.mark.parametrize("command", ["check", "clearance", "montecarlo --samples 20"])
def test_the_outputs_backlash_comes_first_and_one_discs_keeps_its_key(small, command):
    first = next(line for line in small(f"{command} FILE")[1].splitlines() if "acklash" in line)
    assert "output" in first.lower()
    found = strict_json(small(f"{command} FILE --json")[1])
    whole, one = (
        x["p50"] if isinstance(x, dict) else x
        for x in map(found.get, ("output_backlash_arcmin", "backlash_arcmin"))
    )
    assert (whole, one) == pytest.approx((99, 43.3), rel=0.04)
    assert sum(found["output_backlash_shares_arcmin"].values()) == pytest.approx(whole)


def test_an_overload_is_said_plainly_and_changes_no_exit_code(small):
    for command in ("check", "load"):
        code, out, _ = small(f"{command} FILE", "[load]\ntorque = 2000\n")
        assert code == 0
        assert "OVERLOADED" in out
        assert "OVERLOADED" not in small(f"{command} FILE", "[load]\ntorque = 2\n")[1]


def test_load_gives_steel_pins_on_plastic_their_own_rating(small):
    more = "[load]\ntorque = 0.5\ninput_speed = 1000\n[bearing]\ndynamic_rating = 2000\n"
    steel, plastic = (strict_json(small("load FILE --json", more + x)[1]) for x in ("", PLASTIC))
    assert plastic["torque_capacity"] < steel["torque_capacity"] / 5
    assert plastic["stiffness_nm_per_arcmin"] < steel["stiffness_nm_per_arcmin"] / 3
    pitting = 35.9 / 70.5 * (35.4 + 987 * 6e7**-0.21)  # nylon's curve, scaled to PLA
    assert plastic["stress"]["ring_contact"]["limit"] == pytest.approx(pitting, rel=2e-3)
    assert steel["stress"]["ring_contact"]["limit"] > 30 * 35.9
    assert steel["bearing_force"]["mean"] < steel["bearing_force"]["peak"]
    assert steel["bearing_life_hours"] == pytest.approx(steel["bearing_life_turns"] / 60_000)
    assert 0 < steel["backdrive_efficiency"] < steel["efficiency"] < 1
    assert steel["overloaded"] is False


def test_load_without_a_torque_works_at_the_rating(small):
    found = strict_json(small("load FILE --json")[1])
    worst = max(each["peak"] / each["limit"] for each in found["stress"].values())
    assert (found["torque"], worst) == (None, pytest.approx(1, abs=0.01))


def test_a_load_that_cannot_be_solved_gives_its_rating_and_no_forces(small):
    code, out, error = small("load FILE --json", PLASTIC + "[load]\ntorque = 2000\n")
    assert (code, strict_json(out)["overloaded"]) == (1, True)
    assert "ring_pin_force" not in out
    assert "lower" in error


def test_holes_that_jam_are_reported_beside_a_disc_that_turns(small):
    more = "[errors]\nhole_diameter = -0.4\n"
    code, out, _ = small("clearance FILE --json", more)
    assert (code, strict_json(out)["jammed"], strict_json(out)["output_jammed"]) == (0, False, True)
    assert "JAMS" in small("check FILE", more)[1].splitlines()[0]
    found = strict_json(small("montecarlo FILE --samples 5 --json", more)[1])
    assert (found["jam_rate"], found["output_jam_rate"]) == (0, 1)


@pytest.mark.parametrize(
    ("more", "code", "words"),
    [
        ('[material]\ndisc = "plaa"', 2, "Did you mean pla?"),
        ("[material]\ndisc = { youngs_modulus = 3000 }", 2, "strength = ..."),
        (PLASTIC + "[load]\ntorque = 1\nyoungs_modulus = 3000", 2, "Remove those"),
        ("[bearing]\nstiffness = 0", 1, "above 0"),
        ("[friction]\nring_pins = 10", 1, "such as 0.1"),
        ("[tolerances]\nhole_diameter = 7", 1, "a departure from a size"),
    ],
)
def test_the_machines_sections_refuse_by_name(small, more, code, words):
    found = small("load FILE", more)
    assert found[0] == code
    assert words in found[2]


WISH = "size --ratio 20:1 --outer-diameter 80 --pin-diameter 5 --torque 1 --process FDM -o"


def test_size_writes_a_file_from_which_every_part_is_exported(run):
    code, out, _ = run(f"{WISH} box.toml")
    assert code == 0
    assert all(words in out for words in ("limited by", "21 x dowel", "edges within 0.1 mm"))
    assert strict_json(run("check box.toml --json")[1])["outer_diameter"] <= 80
    for part in ("housing", "cover", "cam", "flange", "assembly"):
        assert run(f"export box.toml --part {part} -o {part}.dxf")[0] == 0
    assert {"HOUSING", "COVER", "CAM_2", "FLANGE", "BEARINGS"} < dxf_layers(
        Path("assembly.dxf")
    ).keys()


def test_size_replaces_its_own_file_but_never_anyones_work(run):
    assert run(f"{WISH} drive.toml")[0] == 2
    assert run(f"{WISH} box.toml")[0] == run(f"{WISH} box.toml --material nylon")[0] == 0
    assert 'disc = "nylon"' in Path("box.toml").read_text()
    Path("box.toml").write_text(Path("box.toml").read_text().replace("nylon", "pom"))
    assert run(f"{WISH} box.toml")[0] == 2


def test_an_impossible_wish_exits_with_1_and_a_senseless_one_with_2(run):
    code, _, error = run(f"{WISH} box.toml --outer-diameter 40 --torque 0.1")
    assert (code, "It needs" in error) == (1, True)
    assert run(f"{WISH} box.toml --torque -1")[0] == 2
    assert not Path("box.toml").exists()


@pytest.mark.parametrize(
    "command",
    ["init {}.toml", WISH + " {}.toml", "export FILE -o {}.3mf", "report FILE -o {}.html"],
)
@pytest.mark.parametrize(
    "name",
    [
        "no/a",
        "drive.toml/a",
        "folder",
        "read-only",
        "loop",
        "lost",
        pytest.param("a" * 300, id="long"),
    ],
)
def test_an_output_that_cannot_be_written_is_named(small, command, name):
    target = Path(command.format(name).split()[-1])
    if name == "folder":
        target.mkdir()
    elif name == "read-only":
        target.touch(0o444)
    elif name in ("loop", "lost"):
        target.symlink_to(target if name == "loop" else "no/a")
    before = {*Path().iterdir(), Path("drive.toml"), Path("small.toml")}
    code, out, error = small(command.format(name))
    assert (code, out, error.count("\n")) == (2, "", 1)
    assert str(target) in error
    assert set(Path().iterdir()) == before


def test_a_file_without_a_housing_exports_the_assembly_that_it_did(run):
    assert run("export drive.toml --part assembly -o a.dxf")[0] == 0
    assert dxf_layers(Path("a.dxf")).keys() == {"DISC_1", "DISC_2", "RING_PINS", "OUTPUT_PINS"}
    assert run("export drive.toml --part housing -o a.stl")[0] == 0
    code, _, error = run("export drive.toml --part cam -o a.stl", ("bore_diameter = 100", ""))
    assert (code, "bore_diameter" in error) == (2, True)


def test_equations_for_one_program_or_all(run):
    assert all(
        name in run("equations drive.toml")[1] for name in ("SOLIDWORKS", "Inventor", "Desmos")
    )
    assert "Inventor" not in run("equations drive.toml --for desmos")[1]
