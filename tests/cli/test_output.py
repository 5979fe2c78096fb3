"""Where results go: files, streams and terminals."""

import json
import os
import re
import stat
import subprocess
import sys
import time

import pytest

import poeverlein as pv
from poeverlein.cli import progress
from poeverlein.cli.output import Output

POSIX = pytest.mark.skipif(os.name != "posix", reason="needs a shell and its devices")


def shell(line, folder, **environment):
    return subprocess.run(
        line.replace("poeverlein", f"'{sys.executable}' -m poeverlein"),
        shell=True,
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )


@POSIX
@pytest.mark.parametrize("permissions", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions_and_its_link(cli, tmp_path, permissions):
    file = tmp_path / "p.csv"
    file.write_text("old")
    file.chmod(permissions)
    (tmp_path / "link.csv").symlink_to(file)
    assert cli("trace --path link.csv").status == 0
    assert (stat.S_IMODE(file.stat().st_mode), file.read_text()[:5]) == (permissions, "mode,")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link.csv", "p.csv"]


@POSIX
@pytest.mark.parametrize(
    "target", ["/dev/stdout >>", "- >>", "log >>", "/dev/stderr 2>>", "/dev/fd/3 3>>"]
)
def test_a_log_is_added_to(tmp_path, target):
    (tmp_path / "log").write_text("earlier\n")
    assert shell(f"poeverlein trace --mode X --path {target} log", tmp_path).returncode == 0
    first, header, *rows = (tmp_path / "log").read_text().splitlines()
    assert (first, header[:5], {row[:2] for row in rows}) == ("earlier", "mode,", {"X,"})


@POSIX
@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_curves_on_standard_output_are_json_alone(tmp_path, name):
    assert json.loads(shell(f"poeverlein curves --out {name}", tmp_path).stdout)["mode"] == "O"
    assert list(tmp_path.iterdir()) == []


def test_the_table_gives_way_to_a_file_on_standard_output(cli):
    result = cli("trace --mode X --path - --format json")
    assert (result.json["points"][0]["height_km"], json.loads(result.err)["rays"][0]["mode"]) == (
        0,
        "X",
    )
    assert "two files" in cli("trace --path - --plot -").err
    assert "folder" in cli("reproduce --out -").err


@POSIX
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ln -s a b; ln -s b a; poeverlein trace --path a", "symbolic links"),
        ("ln -s a a; poeverlein trace --profile a --path p.csv", "symbolic links"),
        ("ln -s a a; poeverlein reproduce --out a", "symbolic links"),
        ("poeverlein trace >&-", "standard output is closed"),
    ],
)
def test_what_cannot_be_written_gets_one_line(tmp_path, line, cause):
    done = shell(line, tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr


@POSIX
def test_notes_do_not_stray_into_the_data_when_standard_error_is_closed(tmp_path):
    done = shell("poeverlein trace --incidence 80 --format json 2>&-", tmp_path)
    assert len(json.loads(done.stdout)["rays"]) == 2


@POSIX
@pytest.mark.parametrize("options", ["", "--incidence 0:60:0.01", "--incidence 0:9:1 --path -"])
def test_a_reader_that_has_gone_gives_status_1(options):
    reading, writing = os.pipe()
    os.close(reading)
    line = [sys.executable, "-m", "poeverlein", "trace", "--mode", "X", *options.split()]
    done = subprocess.run(line, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


@POSIX
@pytest.mark.parametrize("command", ["trace --incidence 20 --plot a.pdf", "worksheet --out a.pdf"])
def test_a_users_latex_setting_is_overruled(tmp_path, command):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    done = shell(f"poeverlein {command}", tmp_path)
    assert (done.returncode, re.sub(r"drawing: \d+ s\n", "", done.stderr)) == (0, "")
    assert (tmp_path / "a.pdf").read_bytes()[:4] == b"%PDF"


def test_csv_under_a_workbooks_name_gets_a_note(cli, tmp_path):
    assert "p.xlsx is written as CSV" in cli("trace --path p.xlsx").err
    assert (tmp_path / "p.xlsx").read_text().startswith("mode,")


@pytest.mark.parametrize("name", ["p.csv", "p.json"])
def test_paths_are_written_as_they_come_and_a_failure_leaves_nothing(tmp_path, name):
    sizes = []

    def rays():
        for angle in 20, 30, 40:
            sizes.append(sum(path.stat().st_size for path in tmp_path.iterdir()))
            yield pv.construct(pv.PAPER, "X", angle)
        raise pv.TracingError("the fourth")

    output = Output(path=tmp_path / name)
    output.keep_paths(pv.PAPER, rays(), 4)
    with pytest.raises(pv.TracingError):
        output.save()
    assert sizes[0] < sizes[1] < sizes[2]
    assert list(tmp_path.iterdir()) == []


def test_progress_shows_only_once_work_has_taken_a_while(capsys, monkeypatch):
    with progress.progress_bar("Quick", 2) as advance:
        advance(2)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "LINE_EVERY_S", 0.01)
    said = ""
    with progress.progress_bar("Slow", 4) as advance:
        advance(1)
        for _ in range(3000):
            time.sleep(0.01)
            if "25%" in (said := said + capsys.readouterr().err):
                break
    assert "slow: 25% after" in said
