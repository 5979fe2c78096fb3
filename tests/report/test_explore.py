"""`explore`, on servers that these tests start."""

import http.client
import json
import re
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import poeverlein as pv
from browser import LivePage, chromium
from poeverlein.report.explorer import Explorer
from poeverlein.report.server import Server
from support import ROOT

VALLEY = pv.Setup(profile=pv.read_profile(ROOT / "data" / "valley.csv").profile)


@pytest.fixture(scope="module")
def server():
    with Server(Explorer(VALLEY)) as serving:
        threading.Thread(target=serving.serve_forever, daemon=True).start()
        yield serving
        serving.shutdown()


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


def get(port, path, host=None):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    connection.request("GET", path, headers={} if host is None else {"Host": host})
    with connection.getresponse() as response:
        status, body = response.status, response.read().decode()
    connection.close()
    return status, body if path == "/" and status == 200 else json.loads(body)


def points(path):
    return np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", path), float) * [1, -1]


def test_every_control_reaches_the_construction(server):
    query = "frequency=7&dip=-30&azimuth=40&curves=6&earth=curved&mode=X&drawing=1948&incidence=-50"
    setup = replace(VALLEY, frequency_mhz=7, dip_deg=-30, earth_radius_km=6371)
    ray = pv.construct(setup, "X", 50, 220, drawing=pv.HandDrawing(6))
    status, frame = get(server.server_port, f"/frame?{query}")
    assert (status, frame["sides"]) == (200, ["220°", "40°"])
    assert frame["readings"]["range"] == f"{ray.range_km:.3f} km"
    assert frame["readings"]["lateral"] == f"{ray.lateral_km:.3f} km"
    x, y = points(frame["ray"]).T
    assert np.hypot(x + ray.apex_range_km, y + 6371)[[0, -1]] == pytest.approx(6371, abs=0.01)
    assert x[-1] < x[0]
    assert points(frame["crossings"])[:, 0] == pytest.approx(-0.766, abs=0.001)
    overlay, numeric = (
        get(server.server_port, f"/overlay?{query}")[1],
        pv.integrate(setup, "X", 50, 220),
    )
    assert overlay["traced"]["range"] == f"{numeric.range_km:.3f} km"
    assert overlay["miss"] == f"{1000 * (ray.range_km - numeric.range_km):+.1f} m" != "+0.0 m"


@pytest.mark.parametrize(
    ("query", "turn", "note"),
    [
        ("frequency=20", "escapes", ""),
        ("frequency=0.8&mode=X&incidence=30", "a smooth turn", "flat Earth"),
        ("incidence=89&curves=100&earth=curved", "a smooth turn", ""),
        ("dip=90", "retraces its path", "window"),
    ],
)
def test_any_ray_has_a_frame(server, query, turn, note):
    status, frame = get(server.server_port, f"/frame?{query}")
    assert (status, frame["readings"]["turn"]) == (200, turn)
    assert (frame["readings"]["range"] == "") == (turn == "escapes")
    assert note in " ".join(frame["notes"])
    assert "nan" not in json.dumps(frame | {"notes": ""})


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("frequency=3,75", "frequency is '3,75'; give a number"),
        ("frequency=", "frequency is ''"),
        ("frequency=nan", "frequency is nan"),
        ("frequency=0.01", "Y is 140"),
        ("frequency=1.39962&mode=X", "gyrofrequency"),
        ("dip=91", "dip is 91"),
        ("incidence=90", "incidence is 90"),
        ("curves=2.5", "whole number"),
        ("curves=1e9", "from 2 to 100"),
        ("earth=round", "'flat' or 'curved'"),
        ("mode=Z", "'O' or 'X'"),
        ("dip=1&dip=2", "twice"),
        ("profile=data/valley.csv", "no control 'profile'"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(server, query, cause):
    status, answer = get(server.server_port, f"/frame?{query}")
    assert status == 400
    assert cause in answer["error"]


def test_it_answers_only_on_loopback_under_its_own_name(server):
    port = server.server_port
    assert server.socket.getsockname()[0] == "127.0.0.1"
    assert [get(port, "/", f"{name}:{port}")[0] for name in ("127.0.0.1", "LocalHost")] == [200] * 2
    for host in f"other.example:{port}", f"localhost.other.example:{port}", "localhost:1", "":
        assert get(port, "/", host)[0] == get(port, "/frame", host)[0] == 403
    for path in "/README.md", "/../README.md", "/live.js":
        assert get(port, path)[0] == 404


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        (pv.PAPER.profile, "rises linearly from nothing at 200 km"),
        (VALLEY.profile, f"a table of {len(VALLEY.profile.height_km)} densities"),
        (pv.QuasiParabolicLayer(7, 300, 90), "peak at 300 km and a half thickness of 90 km"),
        (
            pv.ChapmanLayer(3, 110, 10) + pv.ParabolicLayer(6, 300, 50),
            "scale height of 10 km; and a parabolic layer with a critical frequency of 6 MHz",
        ),
    ],
)
def test_the_page_describes_the_ionosphere_in_words(profile, words):
    assert words in " ".join(Explorer(pv.Setup(profile=profile)).page().split())


def test_a_port_in_use_is_refused(server, cli):
    result = cli(f"explore --port {server.server_port}")
    assert result.status == 2
    assert f"cannot listen on port {server.server_port}" in result.err


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_the_command_serves_until_ctrl_c(browser):
    with subprocess.Popen(
        [sys.executable, "-m", "poeverlein", "explore", "--frequency-mhz", "2"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            port = int(re.fullmatch(r"http://127.0.0.1:(\d+)/\n", process.stdout.readline())[1])
            assert 'name="frequency" value="2.0"' in get(port, "/")[1]
            with (
                suppress(pytest.skip.Exception),
                LivePage.opened(browser, f"http://127.0.0.1:{port}") as live,
            ):
                live.wait_for("#turn", "a smooth turn")
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
        assert "Traceback" not in process.stderr.read()


def test_the_page_follows_its_controls(server, browser):
    def range_of(**changes):
        return f"{pv.construct(replace(VALLEY, **changes), 'O', 30).range_km:.3f} km"

    with LivePage.opened(browser, f"{server.url}#incidence=30&frequency=5&drawing=fine") as live:
        page = live.page
        live.wait_for("#range", range_of(frequency_mhz=5))
        live.wait_for("#miss", "+0.0 m")
        page.check("[name=earth][value=curved]")
        for dip in 10, 20, 30, 40:  # faster than the answers come
            page.fill("[data-sets=dip]", str(dip))
        last = range_of(frequency_mhz=5, dip_deg=40, earth_radius_km=6371)
        live.wait_for("#range", last)
        page.fill("[name=frequency]", "500")
        live.wait_for("#refusal", "frequency is 500; give a value from 0.01 to 300 MHz")
        page.fill("[name=frequency]", "5")
        page.wait_for_selector("#refusal", state="hidden")
        page.wait_for_url(re.compile("frequency=5&dip=40"))
        page.reload()
        live.wait_for("#range", last)
    assert all(url.startswith((server.url, "data:")) for url in live.requests)
