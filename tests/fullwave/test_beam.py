"""Beams against independent values, and their summing against integrals that are known."""

import math

import numpy as np
import pytest
from scipy.stats import norm

import poeverlein as pv
from poeverlein.fullwave.beam import mean_over_beam
from poeverlein.medium.strata import Strata
from poeverlein.medium.window_direction import window_transmission

SIGMAS = math.sqrt(8 * math.log(2))


@pytest.mark.parametrize(("width", "azimuth", "share"), [(0.5, 180, 0.09), (2, 0, 0.61)])
def test_a_beam_at_the_window(width, azimuth, share):
    """One of 1° is among the paper's statements."""
    beam = pv.full_wave(pv.PAPER, "O", 12.728, azimuth, beam_deg=width)
    assert (beam.returned, beam.absorbed) == pytest.approx((share, 1 - share), abs=0.005)


def test_a_very_narrow_beam_is_a_plane_wave(cli):
    line = "wave --layer linear:3.75,202,200 --incidence 9 --azimuth 170 --format json"
    plane, beam = (cli(line + more).json["waves"][0] for more in ("", " --beam-deg 0.001"))
    assert (plane["beam_deg"], beam["beam_deg"]) == (None, 0.001)
    assert 0.1 < plane["returned"] < 0.9
    assert beam["returned"] == pytest.approx(plane["returned"], abs=2e-4)


@pytest.mark.parametrize(("incidence", "azimuth"), [(11, 188), (14, -10), (0, 40)])
def test_a_narrow_window_is_found_off_the_axis(incidence, azimuth):
    setup, width = pv.Setup(profile=pv.LinearLayer(3.75, 350, 200)), 4 if incidence else 10
    strata = Strata.of(setup)
    (found,), _ = mean_over_beam(
        lambda *way: np.atleast_1d(window_transmission(strata, *way)),
        setup,
        incidence,
        azimuth,
        width,
    )
    angles, azimuths = np.radians(np.meshgrid(np.arange(0.05, 35, 0.1), np.arange(0, 360, 0.5)))
    tilt, turn = math.radians(incidence), azimuths - math.radians(azimuth)
    cosine = np.cos(angles) * math.cos(tilt) + np.sin(angles) * math.sin(tilt) * np.cos(turn)
    power = np.sin(angles) * norm.pdf(np.degrees(np.arccos(cosine)), scale=width / SIGMAS)
    passing = [
        window_transmission(strata, np.degrees(angles[0]), a) for a in np.degrees(azimuths[:, 0])
    ]
    assert found == pytest.approx(np.average(passing, weights=power), abs=0.005)


def test_an_edge_within_the_beam_is_resolved():
    (found,), error = mean_over_beam(
        lambda angle, _: np.array([0.3 * (angle > 60.6)]), pv.PAPER, 60, 0, 1
    )
    assert found == pytest.approx(0.3 * norm.sf(0.6 * SIGMAS), abs=min(error, 0.003))


def test_shares_that_never_settle_are_refused(monkeypatch):
    monkeypatch.setattr("poeverlein.fullwave.beam._MOST_SOLVED", 30)
    random = np.random.default_rng(0)
    with pytest.raises(pv.TracingError, match="does not converge"):
        mean_over_beam(lambda *_: random.random(1), pv.PAPER, 40, 0, 1)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("0", "beam_deg is 0"),
        ("-1", "beam_deg is -1"),
        ("nan", "beam_deg is nan"),
        ("10.5", "to 10 degrees"),
        ("3 --incidence 10,85", "reaches the horizon"),
    ],
)
def test_refusals(cli, more, cause):
    status, out, err = cli(f"wave --beam-deg {more}")
    assert (status, out) == (2, "")
    assert cause in err
