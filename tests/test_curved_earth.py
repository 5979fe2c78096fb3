"""Both methods on a sphere, and what is said of a flat Earth's error."""

import math
import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
import shapely

import poeverlein as pv
from poeverlein import figures
from poeverlein.medium.earth import Earth
from quasi_parabolic import F_LAYER, closed_form
from support import CRITICAL_M3, assert_distances, curved_rays

BOTH = pytest.mark.parametrize("trace", [pv.construct, pv.integrate])
ROUND = pv.Setup(earth_radius_km=6371)
LAYERS = pv.ChapmanLayer(2.5, 110, 10) + pv.ChapmanLayer(5, 300, 50)
ROWS = np.arange(90, 500, 5.0)
PROFILES = (
    pv.LinearLayer(),
    F_LAYER,
    LAYERS,
    pv.TabulatedProfile(ROWS, LAYERS.density_at(ROWS)),
    pv.TabulatedProfile([100, 120, 150, 300], CRITICAL_M3 * np.array([0.2, 0.5, 0.5, 1.9])),
)


@BOTH
@pytest.mark.parametrize(("launch", "expected", "tolerance_km"), list(curved_rays()))
def test_reference_rays(trace, launch, expected, tolerance_km):
    ray = trace(*launch)
    assert_distances(ray, expected, tolerance_km, tolerance_km)
    assert ray.absorption_db == pytest.approx(expected["absorption_db"], abs=0.001)


@BOTH
@pytest.mark.parametrize("radius", [6371, 3390])
@pytest.mark.parametrize(("frequency", "incidence"), [(5, 10), (10, 55), (14, 89), (10, 89.99)])
def test_the_quasi_parabolic_layer_without_a_field(trace, frequency, incidence, radius):
    ray = trace(pv.Setup(frequency, 0, 0, F_LAYER, radius), "O", incidence)
    assert_distances(ray, closed_form(frequency, incidence, radius), 1e-5, 1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_the_methods_agree(seed):
    random = np.random.default_rng(seed)
    setup = pv.Setup(
        3.75, random.uniform(0, 6e4), random.uniform(-90, 90), PROFILES[seed % 5], 6371
    )
    wave = setup, "OX"[seed % 2], random.uniform(0, 89)
    north = (*wave, 180 * (seed % 3 == 0))
    assert_distances(pv.construct(*north), pv.integrate(*north), 1e-4, 1e-3)
    azimuth = random.uniform(0, 360)
    drawn, traced = pv.construct(*wave, azimuth), pv.integrate(*wave, azimuth)
    names = "range_km", "apex_range_km", "apex_height_km", "group_path_km"
    assert_distances(drawn, {name: getattr(traced, name) for name in names}, 5e-3, 5e-3)
    assert abs(drawn.lateral_km - traced.lateral_km) < 1e-3


@pytest.mark.parametrize(("mode", "azimuth"), [("O", 50), ("X", 140), ("O", 270)])
def test_steps_aside_shrink_over_a_long_hop(mode, azimuth):
    setup = pv.Setup(16, 5e4, 40, pv.ParabolicLayer(3, 110, 15) + F_LAYER, 6371)
    traced = pv.integrate(setup, mode, 70, azimuth)
    ray, fan = pv.construct(setup, mode, 70, azimuth), pv.construct_fan(setup, mode, [70], azimuth)
    for name in "lateral_km", "apex_lateral_km":
        assert getattr(ray, name) == pytest.approx(getattr(traced, name), abs=1e-3)
        assert getattr(fan, name)[0] == pytest.approx(getattr(traced, name), abs=1e-3)


def test_a_ray_that_drifts_far_from_its_great_circle_says_so():
    launch = pv.Setup(8, 5e4, 20, F_LAYER, 6371), "O", 35.5, 45
    with pytest.warns(pv.PoeverleinWarning, match="strays from its great circle") as said:
        drawn = pv.construct(*launch)
    assert abs(drawn.lateral_km) > 20
    told_m = float(re.search(r"off by (\d+) m", str(said[-1].message))[1])
    true_m = 1e3 * abs(drawn.range_km - pv.integrate(*launch).range_km)
    assert true_m / 3 < told_m < 3 * true_m


def test_the_distance_and_the_bearing_of_a_point_off_the_great_circle():
    """An eighth of the way round, and as far to the left: a right spherical triangle."""
    distance_km, drift_deg = Earth(6371).distance_and_drift(*[6371 * math.pi / 4] * 2)
    assert distance_km == pytest.approx(6371 * math.pi / 3)
    assert drift_deg == pytest.approx(math.degrees(math.atan(math.sqrt(2))))


@BOTH
def test_a_large_sphere_is_flat(trace):
    launch = "O", 35, 50
    assert_distances(
        trace(pv.Setup(earth_radius_km=1e9), *launch), trace(pv.PAPER, *launch), 2e-4, 2e-4
    )


def test_a_long_x_wave_turns_three_times_there_too():
    launch = replace(ROUND, field_nt=250e3), "X", 31
    ray = pv.construct(*launch)
    assert len(ray.turns) == 3
    assert_distances(ray, pv.integrate(*launch), 1e-4, 1e-3)


def test_the_path_obeys_bouguers_law_and_lies_on_the_tracers():
    pair = pv.compare(replace(ROUND, frequency_mhz=10, profile=F_LAYER), "O", 80)
    assert pair.largest_distance_km < 5e-4
    path, wave = pair.constructed.path, pv.polarisation(pair.constructed)
    free = path.X == 0
    assert wave.wave_normal[free, 0] * (6371 + path.height_km[free]) == pytest.approx(
        6371 * math.sin(math.radians(80))
    )


@pytest.mark.parametrize("rule", ["mid-layer", "averaged-ends"])
def test_the_hand_drawing_and_handed_curves(rule):
    angles, family = np.arange(2, 60, 3), pv.draw_family(pv.PAPER, "X")
    true_km = pv.construct_fan(ROUND, "X", angles).range_km
    by_hand = pv.construct_fan(ROUND, "X", angles, drawing=pv.HandDrawing(10, rule))
    assert by_hand.range_km == pytest.approx(true_km, abs=1)
    assert pv.construct_fan(ROUND, "X", angles, curves=family).range_km == pytest.approx(
        true_km, abs=0.02
    )


def test_the_window_is_wider():
    drawn, traced = pv.window(ROUND), pv.window(ROUND, method="numeric")
    flat = math.sin(math.radians(pv.window(pv.PAPER).window_incidence_deg))
    assert math.sin(math.radians(drawn.window_incidence_deg)) == pytest.approx(flat * 6621 / 6371)
    assert drawn.transmission(drawn.window_incidence_deg) == pytest.approx(1)
    for name in "z_apex_height_km", "resonance_height_km":
        assert getattr(drawn, name) == pytest.approx(getattr(traced, name), abs=0.002)
    inside, outside = pv.construct_fan(
        ROUND, "O", drawn.window_incidence_deg + np.array([-1e-3, 1e-3])
    )
    assert (inside.reflection, outside.reflection) == ("cusp", "smooth")


def test_aiming_and_the_dead_zone_meet_the_closed_form():
    setup = pv.Setup(10, 0, 0, F_LAYER, 6371)
    found = pv.aim(setup, "O", 1000, 30)
    assert [closed_form(10, ray.incidence_deg, 6371)["range_km"] for ray in found.rays] == (
        pytest.approx([1000, 1000], abs=0.01)
    )
    skip_km = min(closed_form(10, angle, 6371)["range_km"] for angle in np.arange(49, 60, 0.005))
    assert found.skip_distance_km == pytest.approx(skip_km, abs=0.02)
    edge = shapely.get_coordinates(pv.dead_zone(setup).geometry)
    assert np.hypot(*edge.T) == pytest.approx(skip_km, rel=1e-3)


def test_the_ground_is_drawn_curved():
    ray = pv.construct(replace(ROUND, frequency_mhz=10, profile=F_LAYER), "O", 85)
    path, ground = (line.get_xydata() for line in figures.plot_rays(ray).lines)
    centre = [ray.range_km / 2, -6371]
    assert np.hypot(*(ground - centre).T) == pytest.approx(6371)
    assert np.hypot(*(path - centre).T) == pytest.approx(6371 + ray.path.height_km)


@BOTH
def test_a_flat_earth_says_how_far_off_it_is(trace):
    setup = pv.Setup(10, profile=F_LAYER)
    true_km = trace(replace(setup, earth_radius_km=6371), "O", 60).range_km
    with pytest.warns(pv.PoeverleinWarning, match=f"on a sphere .* lands at {true_km:.1f} km"):
        trace(setup, "O", 60)


@BOTH
def test_a_flat_earth_says_when_a_landing_is_false(trace):
    with pytest.warns(pv.PoeverleinWarning, match="at 89 degrees of incidence escapes"):
        assert trace(pv.Setup(50, profile=F_LAYER), "O", 89).outcome == "landed"


def test_a_failure_on_the_sphere_does_not_cost_the_flat_ray(monkeypatch):
    def fail(*_):
        raise pv.TracingError

    monkeypatch.setattr("poeverlein.numeric.flight.straight_over_sphere", fail)
    with pytest.warns(pv.PoeverleinWarning, match="cannot be followed"):
        assert pv.integrate(pv.Setup(10, profile=F_LAYER), "O", 60).outcome == "landed"


def test_the_papers_rays_vertical_rays_and_the_sphere_need_no_warning():
    with warnings.catch_warnings(action="error"):
        pv.construct_fan(pv.PAPER, "X", np.arange(60))
        pv.construct(pv.Setup(dip_deg=30), "X", 30)
        pv.construct(pv.Setup(profile=F_LAYER), "X", 0)
        pv.construct(replace(ROUND, profile=F_LAYER), "X", 80)


@pytest.mark.parametrize("radius", [0, -6371, math.inf, math.nan, "6371"])
def test_a_radius_that_is_none_is_refused(radius):
    with pytest.raises(pv.InputError, match="earth_radius_km"):
        pv.Setup(earth_radius_km=radius)
