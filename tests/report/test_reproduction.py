"""Everything that needs a whole run of `reproduce`."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

import poeverlein as pv
from poeverlein.paper.findings import with_unit
from support import ROOT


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


def test_a_second_run_gives_the_same_bytes(out, tmp_path):
    again = pv.reproduce(tmp_path)
    assert sorted(path.name for path in again.files) == sorted(path.name for path in out.iterdir())
    assert [
        path.name for path in again.files if path.read_bytes() != (out / path.name).read_bytes()
    ] == []


def test_the_findings(claims):
    assert claims["vertical-o-deflection"]["verdict"] == "within drafting error"
    assert claims["cusp-limit-gyro"]["verdict"] == "differs"
    assert claims["o-above-field-free"]["verdict"] == "qualified"
    assert "west-east" in claims["o-above-field-free"]["note"]
    assert claims["window-north"]["verdict"] == "beyond ray theory"
    independent = {
        "gyro-wavelength": 214.19, "field-free-parabola": 317.543, "vertical-o-deflection": 10.03,
        "vertical-x-deflection": -2.22, "cusp-limit": 12.728, "cusp-limit-gyro": 17.39,
        "x-below-field-free": 231.34, "two-paths": 266.99, "two-paths-x": 267.86,
        "west-east-returns": 5.99, "other-planes-deviate": 4.11, "window-apex": 1.3376,
        "window-absorbed": 248.60,
    }  # fmt: skip
    assert {name: claims[name]["constructed"] for name in independent} == pytest.approx(
        independent, abs=0.006
    )
    for claim in claims.values():
        assert "does not bear" not in claim["note"]
        if claim["numeric"] is not None and claim["id"] != "cusp-reversal":
            assert claim["numeric"] == pytest.approx(claim["constructed"], abs=0.01), claim["id"]


def test_the_docs_state_what_verify_computes(claims):
    text = (ROOT / "docs" / "findings.md").read_text("utf-8")
    rows = [
        [cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in re.findall(r"^\| `[a-z-]+` \|.*", text, re.M)
    ]
    stated = {row[0]: row[2:] for row in rows if row[0] in claims and len(row) == 5}
    assert stated == {
        name: [
            f"{c['printed']:g}" if c["printed"] else "",
            with_unit(c["constructed"], c["unit"]),
            c["verdict"],
        ]
        for name, c in claims.items()
    }
    flowing = " ".join(text.split())
    for name, claim in claims.items():
        if spread := claim["drafting"]:
            turning = "; ".join(spread["depends_on"]) or "none"
            assert (
                f"| `{name}` | {spread['low']:.1f} to {spread['high']:.1f} km | {turning} |"
                in flowing
            )
    for figure in re.findall(r"\d+\.\d+", flowing.partition("## Exceptions")[2].partition("##")[0]):
        assert any(figure in claim["note"] for claim in claims.values())
    readme = (ROOT / "README.md").read_text("utf-8")
    for name in "vertical-o-deflection", "two-paths", "cusp-limit-gyro":
        figure = with_unit(claims[name]["constructed"], claims[name]["unit"])
        assert figure in readme
        assert figure in text.partition("## Rules")[0]


def test_the_page_shows_the_construction_live(out):
    from playwright.sync_api import sync_playwright

    names = "chromium", "chromium-browser", "google-chrome"
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("no Chromium on PATH, so the page was not driven")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page, errors, requests = browser.new_page(viewport={"width": 375, "height": 800}), [], []
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((out / "report.html").as_uri())

        def state():
            ray = page.get_attribute("#layer .ray", "d")
            return page.inner_text("#turn"), float(page.inner_text("#range").split()[0]), ray

        before = state()
        assert before[:2] == ("a smooth turn", pytest.approx(266.99, abs=0.01))
        page.locator("#diagram").scroll_into_view_if_needed()
        box = page.locator("#diagram").bounding_box()
        middle, unit = box["x"] + box["width"] / 2, box["width"] / 2.3
        page.mouse.move(middle + 0.408 * unit, box["y"] + 100)
        page.mouse.down()
        page.mouse.move(middle + 0.174 * unit, box["y"] + 100, steps=5)
        page.mouse.up()
        assert state()[:2] == ("a cusp", pytest.approx(107.41, abs=0.01))
        assert state()[2] != before[2]
        page.keyboard.press("Home")
        assert state()[:2] == ("retraces its path", 0)
        page.fill("#angle", "5")
        page.check("[name=mode][value=X]")
        assert state()[:2] == ("a smooth turn", pytest.approx(43.446, abs=0.01))
        page.check("[name=drawing][value='1948']")
        by_hand = pv.construct(pv.PAPER, "X", 5, drawing="1948").range_km
        assert state()[1] == pytest.approx(by_hand, abs=0.001) != 43.446
        page.check("[name=step][value='3']")
        assert page.is_visible("#diagram .normals")
        assert page.is_hidden("#layer .polygon")
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 6
        browser.close()
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == [
        (out / "report.html").as_uri()
    ]
