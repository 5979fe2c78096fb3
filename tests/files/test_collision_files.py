"""Tables of collisions are read like profiles, and their ends are pointed out."""

import json
import warnings

import pytest

import poeverlein as pv
from poeverlein.medium.collisions import collision_frequency

ROWS = "\n100,10000\n200,100\n"


@pytest.mark.parametrize(
    "text",
    [
        "height (km),collision frequency (1/ms)\n100,10\n200,0.1\n",
        "height (km),collision frequency (1/µs)\n100,0.01\n200,0.0001\n",
        "height (km),collision frequency (kHz)\n100,10\n200,0.1\n",
        "alt_m,Ne (m-3),nu (10^3 s-1)\n100000,1e10,10\n200000,1e11,0.1\n",
        "z,Te,nu\nkm,K,1/s\n100,200,10000\n200,900,100\n",
        json.dumps({"h_km": [100, 200], "nu_hz": [1e4, 100]}),
    ],
)
def test_units_are_converted(tmp_path, text):
    (tmp_path / "nu").write_text(text, "utf-8")
    table = pv.read_collisions(tmp_path / "nu")
    assert (*table.height_km, *table.per_second) == pytest.approx((100, 200, 1e4, 100))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("altitude (miles),nu (1/s)" + ROWS, "'miles', which is not read"),
        ("# heights in miles\nheight,nu" + ROWS, "'miles', which is not read"),
        ("altitude (leagues),nu" + ROWS, "no unit"),
        ("height (km),nu (1/min)" + ROWS, "'1/min', which is not read"),
        ("height (km),temperature (K)" + ROWS, "none is named as the collision frequency"),
        ("height (km),temperature" + ROWS, "none is named as the collision frequency"),
        ("height (km),ion collision frequency (1/s)" + ROWS, "none is named"),
        ("h,nu" + ROWS + "100,5000\n200,50\n", "several profiles"),
    ],
)
def test_anything_else_is_refused_without_advising_options(tmp_path, text, cause):
    (tmp_path / "nu").write_text(text)
    with pytest.raises(pv.InputError, match=cause) as refusal:
        pv.read_collisions(tmp_path / "nu")
    assert "--" not in str(refusal.value)


def test_a_command_says_what_it_read(cli, tmp_path):
    (tmp_path / "nu").write_text("h,nu" + ROWS)
    note = "note: nu: read 'h' in km and 'nu' in 1/s; peak 10000 per second at 100 km"
    assert note in cli("trace --mode X --collisions nu").err


@pytest.mark.parametrize("trace", [pv.construct, pv.integrate])
@pytest.mark.parametrize(
    ("low", "high", "words"),
    [(50, 100, "ends at 100 km"), (100, 400, "begins at 100 km"), (60, 200, None), (50, 400, None)],
)
def test_a_held_value_is_pointed_out_where_it_matters(trace, low, high, words):
    def traced(collisions):
        layers = pv.ChapmanLayer(0.3, 80, 5) + pv.ChapmanLayer(6, 300, 50)
        return trace(pv.Setup(5, profile=layers, collisions=collisions), "O", 0).absorption_db

    heights = list(range(low, high + 1, 2))
    with warnings.catch_warnings(record=True, action="always") as caught:
        cut_db = traced(pv.CollisionTable(heights, collision_frequency("standard", heights)))
    said = [str(w.message) for w in caught if "table of collisions" in str(w.message)]
    assert [words in message for message in said] == ([True] if words else [])
    assert (abs(cut_db - traced("standard")) > 0.05) == bool(words)
