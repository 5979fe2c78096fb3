"""The fine drawing against the reference table, the numeric tracer and closed forms."""

import math

import numpy as np
import pytest

import poeverlein as pv
from poeverlein.studies.window_ray import cusp_limit_deg
from support import CRITICAL_M3, NT_PER_Y, PATHS, PLACES, assert_distances, reference_rays

LAYERS = pv.ChapmanLayer(2.5, 110, 10) + pv.ChapmanLayer(5, 300, 50)
ROWS = np.arange(90, 500, 10.0)
PROFILES = {
    "parabolic": pv.ParabolicLayer(4, 300, 100),
    "valley": LAYERS,
    "table": pv.TabulatedProfile(ROWS, LAYERS.density_at(ROWS)),
    "step and ledge": pv.TabulatedProfile(
        [100, 120, 150, 200, 300], CRITICAL_M3 * np.array([0.2, 0.5, 0.5, 0.3, 0.9])
    ),
    "from the ground": pv.TabulatedProfile([0, 300], [0.1 * CRITICAL_M3, 2 * CRITICAL_M3]),
    "layer on a slope": pv.ParabolicLayer(3, 110, 20) + pv.LinearLayer(base_km=120),
}


@pytest.fixture(autouse=True)
def no_twin_on_a_sphere(monkeypatch):
    """Each flat ray would be traced again on a sphere, for a warning that has its own tests."""
    monkeypatch.setattr("poeverlein.rays.caveats._flat_earth", lambda rays, retrace: "")


@pytest.mark.parametrize(("launch", "expected"), list(reference_rays()))
def test_reference_rays(launch, expected):
    assert_distances(pv.construct(*launch), expected, 1e-4, 1e-3)


@pytest.mark.parametrize("seed", range(60))
def test_random_rays_agree_with_the_tracer(seed):
    random = np.random.default_rng(seed)
    Y = [random.uniform(0, 0.9), 10 ** random.uniform(-3, -1), random.uniform(1.1, 4)][seed % 3]
    setup = pv.Setup(field_nt=Y * NT_PER_Y, dip_deg=random.uniform(-90, 90))
    launch = (
        setup,
        "OX"[seed % 2],
        random.uniform(0, 80),
        random.choice([0, 180, *random.uniform(0, 360, 2)]),
    )
    assert_distances(pv.construct(*launch), pv.integrate(*launch), 1e-4, 1e-3)


@pytest.mark.parametrize("dip", [65, 5, -88])
@pytest.mark.parametrize("excess", [-0.05, -1e-3, 1e-3, 0.05])
def test_rays_beside_the_cusp_limit(dip, excess):
    setup = pv.Setup(dip_deg=dip)
    launch = setup, "O", cusp_limit_deg(setup) + excess
    ray = pv.construct(*launch)
    assert ray.reflection == ("cusp" if excess < 0 else "smooth")
    assert_distances(ray, pv.integrate(*launch), 1e-4, 1e-3)


@pytest.mark.parametrize(
    ("Y", "dip", "mode", "incidence", "azimuth"),
    [
        pytest.param(0.37, 90, "O", 0, 0, id="along the collapsed curve"),
        pytest.param(0.8, 89.9, "O", 0.4, 0, id="along a needle's flank"),
        pytest.param(0.37, 65, "O", 5, 1e-3, id="a hair off the meridian"),
        pytest.param(0.002, 89.9, "X", 52.5, 0, id="a weak field's corner at the turn"),
        pytest.param(1e-4, 0, "X", 0.86, 252, id="a weak field near the origin"),
        pytest.param(2e-4, 0, "O", 0.004, 0, id="along a weak field's corner"),
        pytest.param(1.1409e-4, 89.457, "X", 13.9663, 0, id="a corner beside the tip"),
        pytest.param(1.62093e-5, -62.762, "O", 65.5792, 90, id="a corner within a panel"),
        pytest.param(0.37322, 65, "O", 54.3544, 0, id="grazing a drawn curve"),
        pytest.param(0.37, 65, "O", 89.9, 0, id="grazing the layer"),
        pytest.param(0.999, 65, "X", 20, 0, id="just short of the gyro wavelength"),
        pytest.param(1.0, 65, "O", 20, 0, id="O at the gyro wavelength"),
        pytest.param(1.0374, -7.6, "X", 87.84, 180, id="a flat top beyond it"),
        pytest.param(1.0115, 0, "X", 42, 0, id="two equal apexes"),
    ],
)
def test_awkward_rays(Y, dip, mode, incidence, azimuth):
    launch = pv.Setup(field_nt=Y * NT_PER_Y, dip_deg=dip), mode, incidence, azimuth
    paths_km = 0.02 if (dip, incidence) == (90, 0) else 1e-3  # that ray is at the window
    assert_distances(pv.construct(*launch), pv.integrate(*launch), 1e-4, paths_km)


@pytest.mark.parametrize("name", PROFILES)
@pytest.mark.parametrize("mode", ["O", "X"])
def test_profiles_agree_with_the_tracer(name, mode):
    setup = pv.Setup(profile=PROFILES[name])
    for incidence, azimuth in (0, 0), (9, 180), (35, 40), (70, 0):
        launch = setup, mode, incidence, azimuth
        assert_distances(pv.construct(*launch), pv.integrate(*launch), 1e-4, 1e-3)


@pytest.mark.parametrize("trace", [pv.construct, pv.integrate])
@pytest.mark.parametrize("incidence", [38, 50, 75])
def test_a_parabolic_layer_without_a_field(trace, incidence):
    setup, phi = pv.Setup(5, 0, profile=pv.ParabolicLayer(4, 300, 100)), math.radians(incidence)
    ratio = 5 * math.cos(phi) / 4
    ray = trace(setup, "O", incidence)
    assert ray.range_km == pytest.approx(
        2 * math.tan(phi) * (200 + 100 * ratio * math.atanh(ratio)), abs=1e-5
    )
    assert ray.apex_height_km == pytest.approx(300 - 100 * math.sqrt(1 - ratio**2), abs=1e-5)
    assert ray.group_path_km * math.sin(phi) == pytest.approx(ray.range_km, abs=1e-5)


@pytest.mark.parametrize("trace", [pv.construct, pv.integrate])
def test_a_wall_is_a_mirror_and_a_slab_shifts_the_ray(trace):
    wall, slab = (
        pv.Setup(field_nt=0, profile=pv.TabulatedProfile([100, 200], [X * CRITICAL_M3] * 2))
        for X in (3, 0.5)
    )
    assert trace(wall, "O", 45).range_km == pytest.approx(200, abs=1e-4)
    through = trace(slab, "O", 30)
    assert (through.outcome, through.reflection) == ("escaped", None)
    assert through.range_km == pytest.approx(100 * math.tan(math.radians(30)) + 100, abs=1e-3)
    assert through.path.height_km[-1] == pytest.approx(200)


def test_a_long_wave_has_three_turns_and_one_cusp():
    for trace in pv.construct, pv.integrate:
        ray = trace(pv.Setup(field_nt=250e3), "X", 30)
        assert [turn.kind for turn in ray.turns] == ["smooth", "smooth", "cusp"]
        assert ray.turns[2].height_km == pytest.approx(250, abs=1e-3)


@pytest.mark.parametrize("drawing", ["fine", "1948"])
@pytest.mark.parametrize("setup", [pv.PAPER, pv.Setup(7, profile=LAYERS), pv.Setup(field_nt=250e3)])
def test_a_fan_holds_the_same_rays_as_single_calls(setup, drawing):
    every = 1 if drawing == "fine" else 20  # a hand drawing has no short cut
    angles, counted = np.linspace(80, 0, 641)[::every], []
    fan = pv.construct_fan(setup, "X", angles, 30, drawing=drawing, progress=counted.append)
    assert len(fan) == sum(counted) == len(angles)
    for i in np.array([0, 333, 600, 640]) // every:
        ray = pv.construct(setup, "X", angles[i], 30, drawing=drawing)
        assert (fan.outcome[i], fan.reflection[i] or None) == (ray.outcome, ray.reflection)
        assert_distances(ray, {name: getattr(fan, name)[i] for name in PLACES + PATHS}, 1e-6, 1e-5)
    assert fan[600 // every :][-1].incidence_deg == 0


def test_a_ray_that_cannot_be_resolved_says_so(monkeypatch):
    monkeypatch.setattr("poeverlein.drafting.fine._THINNEST_HALVED_KM", 100)
    with pytest.warns(pv.PoeverleinWarning, match="cannot resolve the ray at 12.6 degrees"):
        pv.construct(pv.PAPER, "O", 12.6)


def test_a_delay_in_too_thin_a_layer_says_so():
    with pytest.warns(pv.PoeverleinWarning, match="cannot resolve the ray at 0 degrees"):
        pv.construct(pv.Setup(field_nt=1.2e-5 * NT_PER_Y, dip_deg=89.996), "O", 0)


def test_a_ray_flatter_than_any_line_says_so():
    with pytest.warns(pv.PoeverleinWarning, match="cannot resolve the ray at 89.999 degrees"):
        pv.construct(pv.PAPER, "X", 89.999)


@pytest.mark.parametrize("Y", [1.002, 1.01, 1.02])
@pytest.mark.parametrize(("dip", "incidence"), [(90, 0), (90, 0.05), (89.9, 0.02), (-89.5, 0.6)])
def test_steep_x_rays_just_beyond_the_gyro_wavelength(Y, dip, incidence):
    launch = pv.Setup(field_nt=Y * NT_PER_Y, dip_deg=dip), "X", incidence
    assert_distances(pv.construct(*launch), pv.integrate(*launch), 0.01, 0.1)


@pytest.mark.parametrize("rows", [120, 600, 3000])
@pytest.mark.parametrize("digits", [3, 5])
def test_rows_that_share_a_panel_lose_nothing(rows, digits):
    heights = np.linspace(85, 400, rows)
    rounded = [float(f"{density:.{digits}g}") for density in LAYERS.density_at(heights)]
    setup = pv.Setup(4.5, profile=pv.TabulatedProfile(heights, rounded))
    for launch in (setup, "O", 8, 0), (setup, "X", 50, 70):
        assert_distances(pv.construct(*launch), pv.integrate(*launch), 1e-4, 1e-3)


@pytest.mark.parametrize("excess", [-1e-3, 1e-3])
def test_rays_that_only_just_clear_a_lower_layer_or_fail_to(excess):
    lower, upper = pv.ParabolicLayer(3, 110, 20), pv.ParabolicLayer(6, 300, 80)
    setup = pv.Setup(5, 0, profile=lower + upper)
    launch = setup, "O", math.degrees(math.acos(3 / 5)) + excess
    ray = pv.construct(*launch)
    assert (ray.apex_height_km < 110) == (excess > 0)
    assert_distances(ray, pv.integrate(*launch), 1e-4, 1e-3)


@pytest.mark.parametrize("trace", [pv.construct, pv.integrate])
@pytest.mark.parametrize("layer", [pv.ParabolicLayer, pv.ChapmanLayer])
def test_at_the_critical_frequency_the_cusp_cone_escapes(trace, layer):
    setup = pv.Setup(profile=layer(3.75, 300, 60))
    outcomes = [trace(setup, "O", angle).outcome for angle in (0, 8, 13)]
    assert outcomes == ["escaped", "escaped", "landed"]


@pytest.mark.parametrize("frequency_mhz", [0.15, 0.06, 0.024, 0.0141])
@pytest.mark.parametrize("profile", [pv.LinearLayer(), PROFILES["table"], LAYERS])
def test_very_long_x_waves(frequency_mhz, profile):
    for dip, incidence, azimuth in (65, 30, 0), (20, 50, 45), (90, 30, 180), (5, 5, 90), (90, 0, 0):
        launch = pv.Setup(frequency_mhz, dip_deg=dip, profile=profile), "X", incidence, azimuth
        assert_distances(pv.construct(*launch), pv.integrate(*launch), 1e-3, 0.01)


@pytest.mark.parametrize("seed", range(40))
def test_a_single_ray_is_within_a_centimetre_of_the_tracer_and_of_its_fan(seed):
    random = np.random.default_rng([21, seed])
    mode, profiles = "OX"[seed % 2], [pv.LinearLayer(), *PROFILES.values()]
    Y = 10 ** random.uniform(-2, math.log10(0.95 if mode == "X" else 5))
    setup = pv.Setup(3.75, Y * NT_PER_Y, random.uniform(-90, 90), profiles[seed % len(profiles)])
    launch = setup, mode, random.uniform(0, 85), random.choice([0, 180, random.uniform(0, 360)])
    ray, fan = pv.construct(*launch), pv.construct_fan(*launch)
    assert_distances(ray, pv.integrate(*launch), 1e-5, 1e-4)
    assert_distances(ray, {name: getattr(fan, name)[0] for name in PLACES + PATHS}, 1e-5, 1e-4)


@pytest.mark.parametrize("azimuth", [0, 180])
@pytest.mark.parametrize("dip", [89.4, -89.4, 44, -46, 0])
def test_a_curve_is_whole_whichever_way_the_field_points(dip, azimuth):
    launch = pv.Setup(dip_deg=dip), "X", 0.13, azimuth
    assert_distances(pv.construct(*launch), pv.integrate(*launch), 1e-5, 1e-4)


def test_a_turn_that_the_first_look_passes_over_is_found():
    """On a sphere the smallest curve lies below the peak, so the line reaches the peak's own."""
    setup = pv.Setup(12, profile=pv.ParabolicLayer(4, 300, 200), earth_radius_km=6371)
    peak, edge = (pv.steps.draw_curve(setup, "O", height).bounds[2] for height in (300, 245))
    launch = setup, "O", math.degrees(math.asin(0.9 * edge + 0.1 * peak))
    assert edge < peak
    ray = pv.construct(*launch)
    assert ray.outcome == "landed"
    assert_distances(ray, pv.integrate(*launch), 1e-4, 1e-3)
