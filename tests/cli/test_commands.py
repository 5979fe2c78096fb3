import csv
import io
import json
import os
import shlex
import signal
import subprocess
import sys

import pytest

import poeverlein as pv
from poeverlein.cli import ray_commands
from poeverlein.paper import verdicts
from support import ROOT

PEAK = "--layer parabolic:3.75,300,100 --frequency-mhz 5"
VALLEY = shlex.quote(str(ROOT / "data" / "valley.csv"))
PROGRAM = [sys.executable, "-m", "poeverlein"]


@pytest.fixture
def computed_once(monkeypatch):
    """Remember the physics of a command that is run again only to print it in another format."""

    def remember(owner, name):
        compute, known = getattr(owner, name), {}

        def recall(*args, **kwargs):
            key = repr([value for value in (*args, *kwargs.values()) if not callable(value)])
            if key not in known:
                known[key] = compute(*args, **kwargs)
            return known[key]

        monkeypatch.setattr(owner, name, recall)

    for name in "aim", "convergence", "dead_zone", "full_wave", "ionogram", "reciprocity", "window":
        remember(pv, name)
    remember(pv, "construct_fan")
    remember(ray_commands, "fan_with_warnings")
    remember(ray_commands, "beside_numeric")


def test_rays_come_in_the_order_asked(cli):
    rays = cli("trace --incidence 20,0:10:5 --format json").json["rays"]
    assert [(ray["mode"], ray["incidence_deg"]) for ray in rays] == [
        (m, a) for m in "OX" for a in (20, 0, 5, 10)
    ]
    assert [ray["reflection"] for ray in rays[:4]] == ["smooth", "retrace", "cusp", "cusp"]


def test_options_that_say_the_same_thing(cli):
    a = cli("trace --incidence 24.1 --frequency-mhz 2.99792458 --field-nt 40000 --format csv")
    assert a == cli("trace --elevation 65.9 --wavelength-m 100 --field-gauss 0.4 --format csv")


@pytest.mark.parametrize("method", ["construction", "numeric"])
def test_an_escaping_ray_is_a_result(cli, method, tmp_path):
    (ray,) = cli(
        f"trace {PEAK} --mode O --incidence 10 --method {method} --path p.csv --format json"
    ).json["rays"]
    assert (ray["outcome"], ray["range_km"], ray["reflection"], ray["method"]) == (
        "escaped",
        None,
        None,
        method,
    )
    with (tmp_path / "p.csv").open() as file:
        points = list(csv.DictReader(file))
    assert (points[0]["height_km"], points[-1]["height_km"], points[0]["sense_along_wave"]) == (
        "0",
        "400",
        "right",
    )


@pytest.mark.parametrize("method", ["construction", "numeric"])
def test_the_earth_may_be_curved(cli, method):
    line = f"trace --mode O --incidence 24.1 --method {method} --format json"
    flat, curved = cli(line).json, cli(f"{line} --earth curved").json
    assert curved == cli(f"{line} --earth-radius-km 6371").json
    assert [result["setup"]["earth_radius_km"] for result in (flat, curved)] == [None, 6371]
    assert curved["rays"][0]["range_km"] == pytest.approx(255.88, abs=0.005)


@pytest.mark.parametrize("command", ["trace", "trace --method numeric", "compare"])
def test_a_false_landing_on_a_flat_earth_is_pointed_out(cli, command):
    line = f"{command} --layer chapman:7,300,50 --frequency-mhz 50 --elevation 1 --mode O"
    assert "escapes, so its landing is false" in cli(line).err
    assert cli(f"{line} --earth curved").err == ""


def test_the_tolerance_sets_the_exit_status(cli):
    assert cli("compare --incidence 24.1 --tolerance-km 0.01").status == 0
    assert cli("compare --incidence 24.1 --tolerance-km 0.01 --drawing 1948").status == 1


def test_inside_the_skip_zone(cli):
    result = cli(f"aim --range-km 300 --mode O {PEAK}")
    assert result.status == 0
    assert "skip distance is 782.8 km" in " ".join(result.out.split())


def test_curves_bring_their_own_set_up(cli):
    assert cli("curves --mode X --frequency-mhz 5 --dip 30 --out f.geojson").status == 0
    result = cli("compare --curves f.geojson --incidence 30 --format json").json
    assert (result["setup"]["dip_deg"], result["rays"][0]["mode"]) == (30, "X")
    assert result["rays"][0]["largest_distance_km"] < 0.05


@pytest.mark.parametrize(
    "line",
    [
        "trace --incidence 0:89:22 --azimuth 40",
        "trace --incidence 8 --drawing 1948",
        f"trace {PEAK} --incidence 0",
        f"compare --profile {VALLEY} --incidence 5,60",
        "compare --incidence 30 --mode X --convergence",
        f"aim --profile {VALLEY} --range-km 300 --mode O --method numeric",
        f"window --profile {VALLEY}",
        "window --dip 90",
        f"dead-zone {PEAK} --mode O",
        "reciprocity --antenna 30",
        "trace --incidence 70 --azimuth 30 --earth curved",
        "compare --incidence 30,85 --earth-radius-km 3390",
        "aim --range-km 2000 --earth curved --layer quasi-parabolic:7,300,100 --mode O",
        "window --earth curved",
        "wave --incidence 20 --collisions standard",
        "wave --incidence 12,13",
        f"profile {VALLEY}",
        f"ionogram --profile {VALLEY} --frequency-mhz 2:7:1 --method numeric",
    ],
)
@pytest.mark.usefixtures("computed_once")
def test_each_command_plots_and_prints_in_every_format(cli, line, tmp_path):
    assert max(map(len, cli(f"{line} --plot a.svg").out.splitlines())) <= 80
    assert "<svg" in (tmp_path / "a.svg").read_text("utf-8")
    header, *rows = csv.reader(io.StringIO(cli(f"{line} --format csv").out))
    assert {len(row) for row in rows} == {len(header)}
    assert cli(f"{line} --format json").json["schema"] == 1


def test_verify_takes_the_users_assumptions(cli, monkeypatch):
    some = "vertical-o-deflection", "two-paths", "window-north", "polarisation-linear-arrival"
    monkeypatch.setattr(verdicts, "STATEMENTS", [s for s in verdicts.STATEMENTS if s.id in some])
    result = cli(
        "verify --curve-count 40 --slope-rule mid-layer --protractor-deg 0.1 --pencil-mm 0.05 "
        "--trials 200"
    )
    assert result.status == 0
    assert "vertical-o-deflection: differs" in result.out
    assert "two-paths: within drafting error" in result.out  # by the rounding of his angle alone
    assert "255.88" in result.out
    assert max(map(len, result.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("trace --incidence 90", "incidence is 90"),
        ("trace --incidence nan", "'nan'"),
        ("trace --elevation 0", "--elevation is 0"),
        ("trace --incidence 1 --elevation 1", "both"),
        ("trace --incidence 0:80:8e-8", "over 1000000 values"),
        ("trace --incidence 10:0:1", "never reaches"),
        ("trace --frequency-mhz 0", "--frequency-mhz is 0"),
        ("trace --frequency-mhz 3,75", "decimal point"),
        ("trace --frequency-mhz 3 --wavelength-m 80", "both"),
        ("trace --dip 120", "--dip is 120"),
        ("trace --dip steep", "--dip"),
        ("trace --azimuth inf", "azimuth"),
        ("trace --mode Z", "--mode is 'Z'"),
        ("trace --wavelength-m 214.195", "gyrofrequency"),
        ("trace --layer cubic:1,2,3", "parabolic:"),
        ("trace --profile nowhere.csv", "nowhere.csv"),
        ("trace --place 48,11", "--date"),
        ("trace --place 48,11 --date 1850-01-01", "1900"),
        ("trace --plot a.doc", ".png"),
        ("trace --plot kept.png --path kept/below.csv", "cannot write"),
        ("trace --profile kept --path kept", "overwritten"),
        ("trace --method numeric --drawing 1948", "draws nothing"),
        ("trace --earth round", "flat or curved"),
        ("trace --earth flat --earth-radius-km 6371", "no radius"),
        ("trace --earth-radius-km 6.371", "--earth-radius-km is 6.371"),
        ("trace --sideways", "--sideways"),
        ("aim", "--range-km"),
        ("aim --range-km -5", "-5"),
        ("window --field-nt 0", "no window"),
        ("verify --trials 0", "trials is 0"),
        ("worksheet --paper B5", "A4"),
        ("reproduce --out kept/out", "cannot write"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_files_whole(cli, line, cause, tmp_path):
    for name in "kept", "kept.png":
        (tmp_path / name).write_text("as it was")
    status, out, err = cli(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["as it was"] * 2


def test_one_ray_imports_nothing_heavy():
    script = (
        "import sys, json; from poeverlein.cli import run; run(['trace']); "
        "print(json.dumps(list(sys.modules)))"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    heavy = {"matplotlib", "skimage", "scipy", "jinja2", "PIL", "rich", "poeverlein.links"}
    assert not heavy & set(json.loads(printed.splitlines()[-1]))


def test_the_entry_point_loads_nothing_before_it_can_catch_ctrl_c():
    script = "import sys, poeverlein.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_console_that_is_not_utf_8():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*PROGRAM, "trace", "--mode", "φ°"], env=environment, capture_output=True, check=False
    )
    assert b"'phi deg'" in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="pipes and signals differ elsewhere")
@pytest.mark.parametrize(
    "stop",
    [lambda process: process.stdout.close(), lambda process: process.send_signal(signal.SIGINT)],
)
def test_a_closed_pipe_or_ctrl_c_leaves_no_traceback(stop):
    line = ["trace", "--mode", "X", "--incidence", "0:60:0.01", "--format", "json"]
    with subprocess.Popen(
        [*PROGRAM, *line],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.read(1)
        stop(process)
        if not process.stdout.closed:
            process.stdout.read()
        assert process.stderr.read().strip() in (b"", b"stopped by SIGINT")
        assert process.wait() != 0


@pytest.mark.parametrize("method", ["construction", "numeric"])
def test_a_plot_shows_the_same_rays_when_every_path_is_saved(cli, method, tmp_path, monkeypatch):
    monkeypatch.setattr("poeverlein.cli.ray_commands.MOST_PLOTTED", 2)
    fan = f"trace --incidence 20:40:5 --method {method}"
    assert cli(f"{fan} --plot alone.png").status == 0
    assert cli(f"{fan} --plot both.png --path p.csv").status == 0
    assert (tmp_path / "both.png").read_bytes() == (tmp_path / "alone.png").read_bytes()
    with (tmp_path / "p.csv").open() as file:
        assert len({(row["mode"], row["incidence_deg"]) for row in csv.DictReader(file)}) == 10
