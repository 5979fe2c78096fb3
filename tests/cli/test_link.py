"""`link` between places."""

import csv

import pytest

import poeverlein as pv
from poeverlein.places.coordinates import Place
from poeverlein.places.route import Geodesic

QUICK = "--date 2026-06-21T12:00 --layer parabolic:7,300,100 --mode X --max-hops 1"


def test_the_geodesic_is_vincentys():
    """Flinders Peak to Buninyong, the usual worked example: 54 972.271 m at 306°52′05.37″."""
    ends = "37°57'3.7203\"S 144°25'29.5244\"E", "37°39'10.1561\"S 143°55'35.3839\"E"
    way = Geodesic.between(*(Place.of("end", end) for end in ends))
    assert way.distance_km == pytest.approx(54.972271, abs=1e-5)
    assert way.bearing_deg == pytest.approx(306 + 52 / 60 + 5.37 / 3600, abs=1e-5)


def test_the_field_and_the_ionosphere_are_the_midpoints(cli):
    when = "2026-06-21T12:00"
    result = cli(
        f"link --from 18.1S,178.4E --to -13.8,-171.8 --date {when} --f107 150 --mode O "
        "--max-hops 1 --frequency-mhz 9 --format json"
    )
    link, route = result.json, result.json["route"]
    assert list(route["midpoint"].values()) == pytest.approx([-16, -176.65], abs=0.05)
    there = pv.at_place(pv.PAPER, *route["midpoint"].values(), when, 150)
    # A route asks the models for three places at once, which on some processors moves a last digit.
    assert link["setup"]["dip_deg"] == pytest.approx(there.dip_deg, rel=1e-13)
    densities = link["setup"]["profile"]["density_m3"]
    assert densities == pytest.approx(there.profile.density_m3, rel=1e-13)
    assert link["setup"]["earth_radius_km"] == 6371
    assert 11 < route["declination_deg"] < 14  # east, as on the charts of Fiji and Samoa
    turn = link["bearing_deg"] - link["magnetic_bearing_deg"]
    assert turn == pytest.approx(route["declination_deg"], abs=2)
    for ray in link["rays"]:
        assert ray["bearing_deg"] - ray["azimuth_deg"] == pytest.approx(turn)
    assert [ray["branch"] for ray in link["rays"]] == ["low", "high"]

    route = pv.route((-18.1, 178.4), "13.8S 171.8W", when, 150)
    assert pv.link(pv.Setup(9), route, mode="O", max_hops=1).muf_mhz == link["muf_mhz"]


@pytest.mark.parametrize(
    ("ends", "distance_km"), [("90,0 --to 80,20", 1116.8), ("85,0 --to 85,180", 1116.9)]
)
def test_a_pole_is_a_place_like_any_other(cli, ends, distance_km):
    link = cli(f"link --from {ends} {QUICK} --field-nt 40000 --format json").json
    assert link["distance_km"] == pytest.approx(distance_km, abs=0.1)
    assert (link["setup"]["field_nt"], len(link["rays"])) == (40000, 1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"--from 48.1,11.6 --to '48.1N, 11.6E' {QUICK}", "both at 48.10N 11.60E"),
        (f"--from 48.1,11.6 --to -48.1,-168.4 {QUICK}", "antipodes"),
        (f"--from 48,11 {QUICK}", "give both"),
        (f"--from 48,11 --to 50,11 --azimuth 5 {QUICK}", "--azimuth"),
        ("--from 48,11 --to 50,11", "need a date"),
        ("--range-km 500 --hours 0:23:1", "only the model ionosphere changes"),
        (f"--from 48,11 --to 50,11 {QUICK} --hours 3", "--f107"),
        (f"--from 48,11 --to 50,11 {QUICK} --f107 90 --hours 25", "the hour is 25"),
        ("--range-km 500 --hours noon", "--hours is 'noon'"),
        ("", "no receiver"),
        ("--range-km -5", "--range-km is -5"),
        ("--range-km 500 --max-hops 0", "--max-hops is 0"),
    ],
)
def test_refusals(cli, line, words):
    result = cli(f"link {line}")
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_a_sweep_is_an_ionogram(cli, tmp_path):
    result = cli(
        "link --range-km 900 --layer parabolic:7,300,100 --mode O --earth flat "
        "--frequency-mhz 5,10,15 --format csv --plot a.svg"
    )
    rows = [(r["frequency_mhz"], r["label"]) for r in csv.DictReader(result.out.splitlines())]
    assert rows == [("5", "1F2"), ("5", "2F2"), ("10", "1F2"), ("10", "1F2")]
    assert "O MUF" in result.err
    assert "Oblique ionogram" in (tmp_path / "a.svg").read_text("utf-8")


def test_the_table_shows_the_loss_and_marks_a_faint_ray(cli):
    line = "link --range-km 1400 --layer quasi-parabolic:7,300,100 --mode O --max-hops 1"
    low, high = cli(f"{line} --frequency-mhz 10 --format json").json["rays"]
    text = cli(f"{line} --frequency-mhz 10").out
    assert f"{low['path_loss_db']:.1f}\n" in text
    assert f"{high['path_loss_db']:.1f}  faint\n" in text
    assert "no forecast" in text


def test_the_options_change_the_model_at_every_hop(cli):
    """Only the added layer can turn these hops, and only if it lies over both."""
    result = cli(
        "link --from 50,0 --to 50,30 --date 2020-01-15T01:00 --f107 70 --layer parabolic:9,105,2 "
        "--field-nt 0 --frequency-mhz 20 --max-hops 2 --format csv"
    )
    o, x = (row for row in csv.DictReader(result.out.splitlines()) if row["label"] == "2E")
    assert o["elevation_deg"] == x["elevation_deg"]
    first, second = map(float, o["hop_ranges_km"].split())
    assert 0 < abs(first - second) < 1


def test_the_hours_have_the_mufs_of_link(cli, tmp_path):
    line = "link --from 48.1,11.6 --to 53.55,10 --f107 150 --mode X --format json --date 2026-06-21"
    hours = cli(f"{line} --hours 2.5,12 --plot day.svg").json["hours"]
    assert [(h["hour_ut"], h["label"]["X"]) for h in hours] == [(2.5, "1F2"), (12, "1E")]
    assert hours[0]["muf_mhz"] == pytest.approx(cli(f"{line}T02:30").json["muf_mhz"])
    assert "hour (UT)" in (tmp_path / "day.svg").read_text("utf-8")
