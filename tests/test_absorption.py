"""Collisions in the set-up, and the absorption of rays by both methods."""

import csv
import io
import math
import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest

import poeverlein as pv
from support import CRITICAL_M3

BOTH = pytest.mark.parametrize("trace", [pv.construct, pv.integrate])
TABLE = pv.CollisionTable([60, 80, 90, 120, 300], [2e7, 1e6, 2e5, 0, 500])
LAYERS = pv.ChapmanLayer(0.3, 80, 5) + pv.ChapmanLayer(2.5, 110, 10) + pv.ChapmanLayer(5, 300, 50)
ROWS = np.arange(60, 400, 2.0)


@pytest.mark.parametrize("seed", range(32))
def test_the_methods_agree(seed):
    random = np.random.default_rng(seed)
    profiles = pv.LinearLayer(), LAYERS, pv.TabulatedProfile(ROWS, LAYERS.density_at(ROWS))
    setup = pv.Setup(
        random.choice([3.75, random.uniform(0.6, 8)]),
        dip_deg=random.uniform(-70, 70),
        profile=profiles[seed % 3],
        earth_radius_km=random.choice([None, 6371]),
        collisions=(1e3, "standard", TABLE, 1e5)[seed // 8],
    )
    cusped, any_ray = ("O", random.uniform(0, 8), 180), ("OX"[seed % 2], *random.uniform(0, 80, 2))
    launch = setup, *(cusped if seed % 4 == 0 else any_ray)
    assert pv.construct(*launch).absorption_db == pytest.approx(
        pv.integrate(*launch).absorption_db, rel=0.002
    )


@BOTH
def test_without_a_field_it_goes_as_group_path_less_phase_path(trace):
    ray = trace(pv.Setup(field_nt=0, collisions=1e3), "O", 20)
    nepers = 1e3 * (ray.path.group_path_km - ray.path.phase_path_km) / (2 * 299_792.458)
    assert ray.path.absorption_db == pytest.approx(20 / math.log(10) * nepers, abs=1e-5)


@BOTH
@pytest.mark.parametrize(("mode", "sign"), [("O", 1), ("X", -1)])
def test_frequent_collisions_take_the_full_index(trace, mode, sign):
    slab = pv.TabulatedProfile([70, 71], [0.2 * CRITICAL_M3] * 2)
    setup = pv.Setup(dip_deg=90, profile=slab, collisions=0.8 * 7.5e6 * math.pi)
    n = np.sqrt(1 - 0.2 / (1 + sign * setup.Y - 0.8j))
    expected = 20 / math.log(10) * 2e3 * math.pi / setup.wavelength_m * -n.imag
    assert trace(setup, mode, 0).absorption_db == pytest.approx(expected, rel=1e-4)


@BOTH
def test_collisions_do_not_move_the_ray(trace):
    plain, damped = (trace(pv.Setup(collisions=nu), "O", 10) for nu in (None, "standard"))
    assert damped.range_km == pytest.approx(plain.range_km, abs=1e-5)
    assert plain.absorption_db == 0 < damped.absorption_db


@pytest.mark.parametrize("rule", ["mid-layer", "averaged-ends"])
def test_fans_echoes_and_hand_drawings_have_it_too(rule):
    setup, angles = pv.Setup(collisions=1e3), [0, 10, 24.1]
    fan = pv.construct_fan(setup, "O", angles)
    assert fan.absorption_db == pytest.approx([ray.absorption_db for ray in fan])
    assert pv.ionogram(setup, "O", 3.75)[0].absorption_db == pytest.approx(fan.absorption_db[0])
    by_hand = pv.construct_fan(setup, "O", angles, drawing=pv.HandDrawing(10, rule))
    assert by_hand.absorption_db == pytest.approx(fan.absorption_db, rel=0.1)


def test_a_table_is_logarithmic_between_its_rows_and_level_beyond():
    def absorption(height_km):
        slab = pv.TabulatedProfile([height_km - 0.01, height_km + 0.01], [1e10] * 2)
        table = pv.CollisionTable([200, 100], [1e2, 1e4])
        return pv.construct(pv.Setup(profile=slab, collisions=table), "O", 0).absorption_db

    assert np.array([absorption(h) for h in (50, 100, 300)]) / absorption(150) == pytest.approx(
        [10, 10, 0.1], rel=1e-3
    )
    assert pickle.loads(pickle.dumps(TABLE)) == TABLE


@pytest.mark.parametrize(
    "text",
    [
        "100 1e4\n200 100\n",
        "height_km,collisions_per_s\n200,100\n100,10000\n150,\n",
        "# a model\nnu (1/s);Te;alt (m)\n10000;200;100000\n100;900;200000\n",
        "h\tlog10(nu)\n100\t4\n200\t2\n",
        "z [km],collision frequency [kHz]\n100,10\n200,0.1\n",
    ],
)
def test_a_file_of_collisions(text, tmp_path):
    (tmp_path / "nu").write_text(text, "utf-16")
    table = pv.read_collisions(tmp_path / "nu")
    assert (table.height_km, table.per_second) == ((100, 200), pytest.approx((1e4, 100)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1e4 100\n100 200\n", "no height in km"),
        ("height_km,Ne (m-3)\n100,1e11\n200,2e11\n", "none is named as the collision frequency"),
        ("100 1 2\n200 3 4\n", "3 columns without names"),
        ("100 1e4\n100 10\n", "two rows for 100 km"),
        ("100 1e4\n200 -5\n", "collision frequency is -5"),
        ("none here\n", "nu: "),
    ],
)
def test_a_bad_file_is_refused(text, cause, tmp_path):
    (tmp_path / "nu").write_text(text)
    with pytest.raises(pv.InputError, match=cause):
        pv.read_collisions(tmp_path / "nu")


@pytest.mark.parametrize(
    ("profile", "warns"),
    [(pv.LinearLayer(), True), (pv.ChapmanLayer(3, 110, 10), True), (LAYERS, False)],
)
def test_without_a_d_region_it_is_a_lower_bound(profile, warns):
    with warnings.catch_warnings(record=True, action="always") as caught:
        pv.construct(pv.Setup(profile=profile, collisions="standard"), "O", 0)
    assert any("lower bound" in str(warning.message) for warning in caught) == warns


def test_the_model_ionosphere_has_no_d_region_and_the_advice_adds_one(cli):
    line = "ionogram --place 48,11 --date 2020-06-01 --f107 150 --frequency-mhz 5"
    line += " --collisions standard"
    assert "lower bound" in cli(line).err
    assert "lower bound" not in cli(f"{line} --layer chapman:0.3,80,5").err


def test_a_turn_among_frequent_collisions_is_pointed_out():
    with pytest.warns(pv.PoeverleinWarning, match="solve the full wave"):
        pv.construct(pv.Setup(0.1, profile=LAYERS, collisions="standard"), "O", 60)


def test_tables_show_it_only_with_collisions(cli, tmp_path):
    (tmp_path / "nu.txt").write_text("0 1000\n500 1000\n")
    for command in "trace", "compare", "aim --range-km 100", "ionogram --frequency-mhz 3":
        shown = cli(f"{command} --collisions 1e3").out
        assert "dB" not in cli(command).out
        assert "dB" in shown
        assert max(map(len, shown.splitlines())) <= 80
    result = cli("trace --mode O --collisions nu.txt --path p.csv --format json").json
    *_, last = csv.DictReader(io.StringIO((tmp_path / "p.csv").read_text()))
    assert result["rays"][0]["absorption_db"] == pytest.approx(float(last["absorption_db"]))
    assert result["setup"]["collisions"] == {"height_km": [0, 500], "per_second": [1000, 1000]}
    assert "overwritten" in cli("trace --collisions nu.txt --path nu.txt").err


@pytest.mark.parametrize("given", ["-1", "nan", "standrad", "1,5"])
def test_bad_collisions_are_refused(cli, given):
    status, _, err = cli(f"trace --collisions {given}")
    assert (status, given in err) == (2, True)
    with pytest.raises(pv.InputError, match="collisions is"):
        replace(pv.PAPER, collisions=given)


@pytest.mark.parametrize(("per_second", "count"), [(6e5, 0), (8e5, 1)])
def test_a_turn_among_frequent_collisions_gets_a_warning(per_second, count):
    """At 3.75 MHz, ν/ω is 0.03 for 7.1e5 a second."""
    with pytest.warns(pv.PoeverleinWarning) as said:  # the layer also lacks a D region
        pv.construct(pv.Setup(collisions=per_second), "X", 30)
    assert sum("would change its path" in str(one.message) for one in said) == count
