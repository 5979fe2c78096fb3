"""Everything that needs a whole run of `reproduce`."""

import base64
import csv
import json
import os
import re
import subprocess
import sys
from typing import get_args

import pytest

import poeverlein as pv
from browser import LivePage, chromium
from poeverlein.paper import verdicts
from poeverlein.paper.findings import with_unit
from poeverlein.report import stored
from support import ROOT

TEMPLATE = ROOT / "construct" / "poeverlein" / "report" / "page" / "report.html"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduce")
    done = subprocess.run(
        [sys.executable, "-m", "poeverlein", "reproduce"],
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split()[-1] == os.path.join("out", "report.html")  # noqa: PTH118
    assert "100%" in done.stderr
    return folder / "out"


@pytest.fixture(scope="module")
def claims(out):
    return {claim["id"]: claim for claim in json.loads((out / "claims.json").read_text())["claims"]}


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


def test_it_writes_six_figures_with_their_data(out):
    for number in range(1, 7):
        for kind, start in ("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF"):
            assert (out / f"fig{number}.{kind}").read_bytes().startswith(start)
    with (out / "fig5.csv").open() as file:
        landings = {
            (row["mode"], row["incidence_deg"]): float(row["range_km"])
            for row in csv.DictReader(file)
        }
    assert list(landings.values()) == pytest.approx([266.99, 220.16, 317.23, 267.86], abs=0.01)
    assert (out / "report.html").stat().st_size < 5e6


def test_a_second_run_gives_the_same_bytes(out, claims, tmp_path, monkeypatch):
    """To be quick, it repeats only the statements that the page names, and two live rays."""
    named = re.findall(r'(?:link|ours|claim)[(\[]"([a-z-]+)"', TEMPLATE.read_text("utf-8"))
    few = [s for s in verdicts.STATEMENTS if s.id in named]
    monkeypatch.setattr(verdicts, "STATEMENTS", few)
    monkeypatch.setattr(stored, "ANGLES_DEG", [-10, 24.1])
    again = pv.reproduce(tmp_path)
    assert sorted(path.name for path in again.files) == sorted(path.name for path in out.iterdir())
    assert {
        path.name for path in again.files if path.read_bytes() != (out / path.name).read_bytes()
    } == {"claims.json", "claims.csv", "report.html"}
    repeated = json.loads((tmp_path / "claims.json").read_text())["claims"]
    assert repeated == [claims[statement.id] for statement in few]


def test_the_findings(claims):
    by_verdict = {verdict: set() for verdict in get_args(verdicts.Verdict)}
    for name, claim in claims.items():
        by_verdict[claim["verdict"]].add(name)
        assert claim["place"], name
        assert claim["tried"], name
        assert claim["methods"].count("construction") == claim["methods"].count("numeric"), name
    assert by_verdict["undecided"] == set()
    assert by_verdict["differs"] == {"reciprocity-window"}
    assert by_verdict["answered"] == {"cusp-splits"}
    assert by_verdict["within drafting error"] == {
        "vertical-o-deflection", "two-paths", "cusp-limit-gyro"
    }  # fmt: skip
    assert claims["cusp-limit-gyro"]["verdict_if_calculated"] == "differs"
    assert claims["x-never-cusp"]["verdict"] == "confirmed"
    assert "west-east" in claims["o-above-field-free"]["remark"]
    assert "plane wave" in claims["window-north"]["exception"]
    assert "flanks" in claims["window-absorbed"]["remark"]
    assert "O at 7 angles from 35° to 70°" in claims["asymmetry-meridian"]["exception"]
    stances = {"reciprocity-window": "asserts", "window-north": "surmises", "cusp-splits": "allows"}
    assert {name: claims[name]["stance"] for name in stances} == stances
    assert "Budden" in claims["reciprocity-composition"]["later"]
    assert "azimuth 105°" in claims["polarisation-right-far-south"]["remark"]
    assert claims["window-north"]["full_wave"] == pytest.approx(0.28, abs=0.005)
    assert claims["experiment-observable"]["constructed"] == pytest.approx(0.75, abs=0.01)
    independent = {
        "gyro-wavelength": 214.19, "field-free-parabola": 317.543, "vertical-o-deflection": 10.03,
        "vertical-x-deflection": -2.22, "cusp-limit": 12.728, "cusp-limit-gyro": 17.39,
        "x-below-field-free": 231.34, "two-paths": 266.99, "two-paths-x": 267.86,
        "west-east-returns": 5.99, "other-planes-deviate": 4.11, "window-apex": 1.3376,
        "window-absorbed": 248.60, "cusp-height": 250, "o-vertical-height": 250,
    }  # fmt: skip
    for method in "constructed", "numeric":
        found = {name: claims[name][method] or claims[name]["constructed"] for name in independent}
        assert found == pytest.approx(independent, abs=0.006)
    waves = {"window-absorbed": 2e-5, "reciprocity-window": 0.26714, "window-partial": 0.6541}
    assert {name: claims[name]["full_wave"] for name in waves} == pytest.approx(waves, abs=1e-5)


def test_the_docs_state_what_verify_computes(out, claims):
    text = (ROOT / "docs" / "findings.md").read_text("utf-8")
    rows = [
        [cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in re.findall(r"^\| `[a-z-]+` \|.*", text.partition("## All statements")[2], re.M)
    ]
    assert {row[0]: row[2:] for row in rows} == {
        name: [c["statement"], f"{c['stance']} (*{c['stance_word']}*)", c["verdict"]]
        for name, c in claims.items()
    }
    prose = text.partition("## All statements")[0]
    for name, claim in claims.items():
        assert (f"`{name}`" in prose) or claim["verdict"] == "confirmed"
        assert (f"`{name}`" in prose) or not claim["remark"]
        if spread := claim["drafting"]:
            figures = (f"{spread[key]:.1f}" for key in ("low", "median", "high"))
            assert f"| `{name}` | {' | '.join(figures)} |" in prose
            assert spread["depends_on"] == []
    computed = (out / "claims.csv").read_text("utf-8")
    exceptions = prose.partition("## Exceptions")[2].partition("\n## ")[0]
    assert [f for f in re.findall(r"\d+\.\d+|\d+[°%]", exceptions) if f not in computed] == []
    with (out / "neglects.csv").open() as file:
        for row in csv.DictReader(file):
            assert " | ".join(f"{float(value):z.2f}" for value in [*row.values()][2:]) in prose
    readme = (ROOT / "README.md").read_text("utf-8")
    for name in "vertical-o-deflection", "two-paths", "cusp-limit-gyro":
        figure = with_unit(claims[name]["constructed"], claims[name]["unit"])
        assert figure in readme
        assert figure in prose


def test_the_page_holds_its_data_and_its_links_lead_somewhere(out):
    page = (out / "report.html").read_text("utf-8")
    held = dict(re.findall(r'download="([^"]+)" href="data:[^,]+,([^"]+)"', page))
    assert {name: base64.b64decode(data) for name, data in held.items()} == {
        path.name: path.read_bytes() for path in out.iterdir() if path.suffix in (".csv", ".json")
    }
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
    assert f"version {pv.__version__}" in page


def test_the_page_shows_the_construction_live(out, browser):
    address = (out / "report.html").as_uri()
    with LivePage.opened(browser, address) as live:
        page = live.page
        assert page.is_checked("[name=drawing][value='1948']")
        assert page.get_attribute("#layer .corners", "d").count("M") > 10
        assert page.is_visible("#top .parabola")
        statement = page.locator("#printed td").first.bounding_box()
        assert statement["width"] > 0.8 * page.viewport_size["width"]
        page.check("[name=drawing][value=fine]")
        before = live.state()
        assert before[:2] == ("a smooth turn", pytest.approx(266.99, abs=0.01))
        live.drag(0.408, 0.174)
        assert live.state()[:2] == ("a cusp", pytest.approx(107.41, abs=0.01))
        assert live.state()[2] != before[2]
        live.drag(0.174, 0)
        assert live.state()[:2] == ("retraces its path", 0)
        page.check("[name=mode][value=X]")
        for _ in range(5):
            page.press("#diagram", "ArrowRight")
        assert live.state()[:2] == ("a smooth turn", pytest.approx(43.446, abs=0.01))
        page.check("[name=drawing][value='1948']")
        by_hand = pv.construct(pv.PAPER, "X", 5, drawing="1948").range_km
        assert live.state()[1] == pytest.approx(by_hand, abs=0.001) != 43.446
        page.check("[name=step][value='3']")
        assert page.is_visible("#diagram .normals")
        assert page.is_hidden("#layer .polygon")
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)")
    assert {url.partition("#")[0] for url in live.requests if url[:5] != "data:"} == {address}


def test_a_southward_view_has_axes_and_an_address(out, browser):
    with LivePage.opened(
        browser, (out / "report.html").as_uri() + "#incidence=-10&step=4&drawing=fine"
    ) as live:
        page, south = live.page, pv.construct(pv.PAPER, "O", 10, 180)
        assert page.inner_text("#what") == "O ray at 10° toward S"
        assert page.is_checked("[name=step][value='4']")
        assert live.apex("#top") == pytest.approx((-south.apex_range_km, 250), abs=0.1)
        assert {"X = 0", "0.9", "1", "n sin φ", "H", "N", "S"} <= live.lettering("#diagram")
        assert {"range (km)", "height (km)", "220"} <= live.lettering("#layer")
        page.check("[name=mode][value=X]")
        page.wait_for_url(re.compile("mode=X"))
        shown = live.state()
        page.reload()
        assert live.state() == shown != ("a cusp", 107.41)
        page.click("#printed a >> nth=0")  # a link to a statement leaves the view as it is
        assert live.state() == shown
