"""A curve file that release 1.1.0 wrote keeps opening."""

import json

import pytest

import poeverlein as pv
from support import ROOT

PATH = ROOT / "data" / "curves_1.1.0.geojson"


def test_it_opens_whole():
    family, stored = pv.read_curves(PATH), json.loads(PATH.read_text())["features"]
    assert (family.mode, family.setup) == ("O", pv.Setup(4, 50_000, 55))
    assert family.levels == (0, 0.3, 0.6, 0.9)
    for curve, feature in zip(family.curves, stored, strict=True):
        assert list(map(list, curve.coords)) == feature["geometry"]["coordinates"]


def test_a_ray_drawn_on_it_is_that_releases(cli):
    (ray,) = cli("trace --incidence 30 --format json --curves", PATH).json["rays"]
    drawn = ray["range_km"], ray["apex_height_km"]
    assert (ray["mode"], drawn) == ("O", pytest.approx((341.87232, 248.32529), abs=1e-4))
    traced = pv.integrate(pv.Setup(4, 50_000, 55), "O", 30)
    assert drawn == pytest.approx((traced.range_km, traced.apex_height_km), abs=0.15)  # 4 curves
