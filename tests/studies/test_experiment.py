"""The experiment of the paper's conclusion."""

import warnings

import numpy as np
import pytest

import poeverlein as pv
from poeverlein import figures
from quasi_parabolic import F_LAYER


@pytest.fixture(scope="module")
def found():
    with warnings.catch_warnings(action="error"):
        return pv.experiment()


def test_the_experiment_shows_the_cusps_the_blind_spot_and_the_dead_line(found):
    north, south, east = found.receivers
    spot_km = pv.window(pv.PAPER).blind_spot_km
    assert south.reflection_height_km[south.distance_km < spot_km] == pytest.approx(250)
    assert (np.diff(east.reflection_height_km) < 0).all()
    assert north.delay_ms == pytest.approx(south.delay_ms)
    assert south.distance_km[south.returned.argmin()] == pytest.approx(spot_km)
    assert east.returned == pytest.approx(1)
    flank = abs(south.returned - 0.5).argmin()
    wave = pv.full_wave(pv.PAPER, "O", south.incidence_deg[flank], 180)
    assert south.returned[flank] == pytest.approx(wave.returned, abs=0.02)
    line, area = found.dead_zones
    assert (line.north_south_km, line.area_km2) == (pytest.approx(2 * spot_km, abs=0.1), 0)
    assert area.area_km2 > 0
    assert {len(column) for column in found.to_dict().values()} == {3 * len(east.returned)}
    drawn = figures.experiment_figure(found).axes[2].lines[2]
    assert drawn.get_ydata() == pytest.approx(south.returned)


@pytest.mark.parametrize(
    ("setup", "words"),
    [(pv.Setup(field_nt=0), "no edge"), (pv.Setup(8, profile=F_LAYER), "below 7 MHz")],
)
def test_an_experiment_without_cusps_is_refused(setup, words):
    with pytest.raises(pv.InputError, match=words):
        pv.experiment(setup)


def test_a_mirror_at_the_virtual_height_has_the_tracers_delay(found):
    north, _, east = found.receivers
    assert north.virtual_height_km[0] == pytest.approx(311.25, abs=0.05)
    ray = pv.integrate(pv.PAPER, "O", east.incidence_deg[-1], 90)
    side_km = np.hypot(ray.range_km / 2, east.virtual_height_km[-1])
    assert 2 * side_km == pytest.approx(ray.group_path_km, abs=1e-3)
    assert east.delay_ms[-1] == pytest.approx(ray.group_path_km / 299.792458, abs=1e-5)


def test_collisions_weaken_the_echo_as_they_do_the_full_wave():
    setup = pv.Setup(collisions=1000)
    east = pv.experiment(setup).receivers[2]
    wave = pv.full_wave(setup, "O", east.incidence_deg[-1], 90)
    assert east.returned[-1] == pytest.approx(wave.returned, rel=0.01)
    assert east.returned[-1] < 0.8
