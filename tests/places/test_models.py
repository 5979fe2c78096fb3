"""The field and the model ionosphere of a place."""

import datetime
import sys

import numpy as np
import ppigrf
import PyIRI
import pytest
from PyIRI.main_library import IRI_density_1day

import poeverlein as pv

MUNICH = "--place 48.1,11.6 --date 2020-12-21T11:00"


def test_the_field_of_southern_germany_in_1948_and_of_other_places():
    munich, darwin, jicamarca = (
        pv.at_place(pv.PAPER, *place, datetime.date(year, 5, 14))
        for place, year in (((48.1, 11.6), 1948), ((-12.45, 130.95), 2008), ((-12, 283.2), 2024))
    )
    # The paper's dip is for the ground. The stations' figures are from their own SAO files.
    assert (munich.dip_deg, darwin.dip_deg, jicamarca.dip_deg) == pytest.approx(
        (65, -41, -1.9), abs=2
    )
    assert (darwin.gyrofrequency_mhz, jicamarca.gyrofrequency_mhz) == pytest.approx(
        (1.12, 0.604), rel=0.03
    )
    assert munich.profile == pv.PAPER.profile


def test_the_model_ionosphere_follows_the_sun(cli):
    peaks = [
        max(
            cli(f"trace --place 48.1,11.6 --date 1948-01-14T{hour} --f107 150 --format json").json[
                "setup"
            ]["profile"]["density_m3"]
        )
        for hour in ("11:00", "23:00")
    ]
    assert 5e11 < peaks[0] < 3e12
    assert peaks[1] < peaks[0] / 4


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ppigrf", None)
    with pytest.raises(pv.InputError, match=r"pip install.*\[place\]"):
        pv.at_place(pv.PAPER, 0, 0, datetime.date(2000, 1, 1))


@pytest.mark.parametrize(("month", "hour"), [(12, 11), (6, 0), (3, 19)])
def test_the_profile_is_pyiris_on_a_world_grid(month, hour):
    longitude, latitude = (
        a.ravel() for a in np.meshgrid(np.arange(-180.0, 180, 15), np.arange(-75.0, 76, 15))
    )
    *_, world = IRI_density_1day(
        2020,
        month,
        21,
        np.array([float(hour)]),
        longitude,
        latitude,
        np.arange(60.0, 1001),
        150,
        PyIRI.coeff_dir,
        0,
    )
    for point in range(4, len(latitude), 32):
        when = datetime.datetime(2020, month, 21, hour)
        setup = pv.at_place(pv.PAPER, latitude[point], longitude[point], when, 150)
        assert setup.profile.density_m3 == pytest.approx(world[0, :, point], rel=1e-9)


def test_a_routes_fof2_is_pyiris_at_that_minute():
    way = pv.route((48, 11), (53, 10), "2020-03-21T05:45", 150)
    latitude, longitude = np.transpose([way.transmitter, way.midpoint, way.receiver])
    hours, heights = np.array([5.75]), np.array([300.0])
    f2, *_ = IRI_density_1day(
        2020, 3, 21, hours, longitude, latitude, heights, 150, PyIRI.coeff_dir, 0
    )
    assert way.fof2_mhz == pytest.approx(f2["fo"][0], rel=1e-3)


def test_a_place_alone_says_that_the_layer_is_still_the_papers(cli):
    assert "paper's endless layer" in cli(f"trace {MUNICH} --frequency-mhz 14").err
    for ionosphere in "--f107 100", "--layer chapman:6,300,50":
        assert "endless" not in cli(f"trace {MUNICH} {ionosphere}").err


def test_a_flux_beyond_the_models_strongest_gets_a_warning(cli):
    strong, stronger = (cli(f"profile {MUNICH} --f107 {f} --format json") for f in (298, 400))
    assert stronger.json["peak_density_m3"] < strong.json["peak_density_m3"]
    assert "weakens again" in stronger.err
    assert "warning" not in strong.err


def test_the_year_is_that_of_ut():
    with pytest.raises(pv.InputError, match="2030 by UT"):
        pv.at_place(pv.PAPER, 0, 0, "2029-12-31T23:00-05:00")
    late = pv.at_place(pv.PAPER, 0, 0, "2030-01-01T01:00+05:00")
    assert late == pv.at_place(pv.PAPER, 0, 0, datetime.datetime(2029, 12, 31, 20))


@pytest.mark.parametrize("date", ["14.5.1948", "0001-01-01T00:00+05:00", 1948, None])
def test_what_is_no_date_is_refused(date):
    with pytest.raises(pv.InputError, match="give one like 1948-05-14"):
        pv.at_place(pv.PAPER, 0, 0, date)


def test_a_bare_iso_date_is_noon():
    noon = datetime.datetime(1948, 5, 14, 12)
    assert pv.at_place(pv.PAPER, 48, 11, "1948-05-14") == pv.at_place(pv.PAPER, 48, 11, noon)


def test_what_a_model_prints_stays_out_of_the_json(cli, monkeypatch):
    igrf = ppigrf.igrf
    monkeypatch.setattr(ppigrf, "igrf", lambda *given: print("Take care") or igrf(*given))
    result = cli(f"trace {MUNICH} --format json")
    assert result.json["setup"]["dip_deg"] == pytest.approx(63.8, abs=0.05)
    assert "Take care" in result.err


def test_the_models_profile_can_be_shown_and_cut(cli):
    shown = cli(f"profile {MUNICH} --f107 150 --heights 90:400 --format json").json
    assert (shown["kind"], shown["rows"]) == ("PyIRI", 311)
    traced = cli(f"trace {MUNICH} --f107 150 --heights 90:400 --format json").json
    assert traced["setup"] == shown["setup"]
    assert "--f107" in cli(f"profile {MUNICH}").err
