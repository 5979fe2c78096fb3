"""The full wave against a reference table, exact solutions, conservation laws and the rays."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import airy

import poeverlein as pv
from poeverlein import figures
from support import CRITICAL_M3, NT_PER_Y, ROOT, layer_from

K_PER_KM = 2e3 * math.pi / pv.PAPER.wavelength_m

with (ROOT / "data" / "waves.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: "-".join(list(row.values())[:6]))
def test_reference_waves(row):
    setup = pv.Setup(
        float(row["frequency_mhz"]),
        profile=layer_from(row["layer"]),
        collisions=float(row["collisions_per_s"]),
    )
    wave = pv.full_wave(setup, row["mode"], float(row["incidence_deg"]), float(row["azimuth_deg"]))
    assert wave.returned == pytest.approx(float(row["returned"]), abs=1e-4)
    assert wave.returned_o + wave.returned_x + wave.absorbed + wave.transmitted == pytest.approx(1)


@pytest.mark.parametrize(("depth_km", "incidence", "Z"), [(0.2, 0, 0), (2, 40, 0), (1, 25, 0.003)])
def test_a_linear_layer_without_a_field_gives_airys_solution(depth_km, incidence, Z):
    """For E square to the plane of incidence: E″ + k² (C² − X/(1 − iZ)) E = 0."""
    setup = pv.Setup(
        field_nt=0,
        profile=pv.LinearLayer(3.75, 200 + depth_km, 200),
        collisions=Z * 7.5e6 * math.pi,
    )
    C, gradient = math.cos(math.radians(incidence)), 1 / (depth_km * (1 - 1j * Z))
    scale = (K_PER_KM**2 * gradient) ** (1 / 3)
    value, slope, *_ = airy(-scale * C * C / gradient)
    ratio = scale * slope / (1j * K_PER_KM * C * value)
    expected = (1 + ratio) / (1 - ratio) * np.exp(-2j * K_PER_KM * C * 200)
    wave = pv.full_wave(setup, "O", incidence)
    assert wave.reflection_matrix[1] == pytest.approx([0, expected], abs=2e-5)
    if incidence == 0:
        inside = airy(scale * (wave.height_km - 200 - depth_km))[0]
        assert wave.field_strength == pytest.approx(abs(2 / (1 - ratio) * inside / value), abs=1e-4)


@pytest.mark.parametrize("incidence", [0, 20, 35.26, 60])
@pytest.mark.parametrize("X", [0.5, 3.0])
def test_a_step_gives_fresnels_formulas(X, incidence):
    """Collisions keep the echo of the slab's far side away."""
    Z, S, C = 0.05, math.sin(math.radians(incidence)), math.cos(math.radians(incidence))
    slab = pv.TabulatedProfile([100, 140], [X * CRITICAL_M3] * 2)
    setup = pv.Setup(field_nt=0, profile=slab, collisions=Z * 7.5e6 * math.pi)
    n2 = 1 - X / (1 - 1j * Z)
    q = np.sqrt(n2 - S * S)
    expected = np.diag([(n2 * C - q) / (n2 * C + q), (C - q) / (C + q)])
    assert pv.full_wave(setup, "O", incidence).reflection_matrix == pytest.approx(
        expected * np.exp(-2j * K_PER_KM * C * 100), abs=1e-6
    )


@pytest.mark.parametrize("seed", range(16))
def test_without_a_resonance_no_energy_is_lost(seed):
    random = np.random.default_rng(seed)
    Y = random.uniform(0, 0.6) if seed % 2 else random.uniform(1.1, 1.4)
    peak_mhz = 3.75 * math.sqrt(random.uniform(0.6, 0.99) * min(abs(1 - Y * Y), 1) + (Y > 1))
    layer = pv.ParabolicLayer(peak_mhz, 100, random.uniform(0.05, 0.5))
    setup = pv.Setup(field_nt=Y * NT_PER_Y, dip_deg=random.uniform(-40, 40), profile=layer)
    launch = random.uniform(0, 60), random.uniform(0, 360)
    waves = [pv.full_wave(setup, mode, *launch) for mode in "OX"]
    assert [wave.returned + wave.transmitted for wave in waves] == pytest.approx([1, 1], abs=1e-6)


def test_a_thin_barrier_lets_half_through_at_its_critical_frequency():
    wave = pv.full_wave(pv.Setup(field_nt=0, profile=pv.ParabolicLayer(3.75, 100, 5)), "O", 0)
    assert (wave.returned, wave.transmitted) == pytest.approx((0.5, 0.5), abs=0.002)


def test_beyond_the_gyro_wavelength_a_wave_along_the_field_goes_on_as_a_whistler():
    setup = pv.Setup(field_nt=2 * NT_PER_Y, dip_deg=90, profile=pv.LinearLayer(3.75, 205, 200))
    assert pv.full_wave(setup, "X", 0).transmitted == pytest.approx(1, abs=1e-4)


def test_collisions_take_a_whistler_in_the_end():
    setup = pv.Setup(3.75, 2 * NT_PER_Y, 90, pv.LinearLayer(3.75, 205, 200), collisions=1)
    wave = pv.full_wave(setup, "X", 0)
    assert (wave.transmitted, wave.absorbed) == pytest.approx((0, 1), abs=1e-4)


@pytest.mark.parametrize("mode", "OX")
def test_a_gentle_layer_returns_the_mode_that_was_sent(mode):
    wave = pv.full_wave(pv.Setup(profile=pv.LinearLayer(3.75, 210, 200)), mode, 40, 30)
    expected = {"O": (1, 0), "X": (0, 1)}[mode]
    assert (wave.returned_o, wave.returned_x) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("mode", "OX")
def test_in_the_thinnest_plasma_a_slanting_wave_keeps_its_strength(mode):
    """Much of its field is vertical."""
    wave = pv.full_wave(pv.Setup(profile=pv.ParabolicLayer(0.01, 100, 1)), mode, 60, 30)
    assert wave.field_strength == pytest.approx(1, abs=1e-4)


def test_the_trace_of_collisions_at_the_resonance_plays_no_part(monkeypatch):
    setup = pv.Setup(profile=pv.LinearLayer(3.75, 201, 200))
    usual = pv.full_wave(setup, "O", 5, 180).returned
    monkeypatch.setattr("poeverlein.fullwave.mesh._TRACE_OF_COLLISIONS", 1e-10)
    assert pv.full_wave(setup, "O", 5, -180).returned == pytest.approx(usual, abs=2e-5)


@pytest.mark.parametrize(
    ("mode", "incidence", "azimuth"), [("O", 5, 0), ("O", 24.1, 0), ("X", 28.7, 180), ("O", 30, 45)]
)
def test_the_phase_gives_the_constructed_range_and_group_path(mode, incidence, azimuth):
    """A beam comes down where, and when, the phase of its plane waves is stationary."""
    ray, sine = pv.construct(pv.PAPER, mode, incidence, azimuth), math.sin(math.radians(incidence))
    sent, back = pv.polarisation(ray).electric[[0, -1]]

    def amplitude(frequency_mhz, sine):
        angle = math.degrees(math.asin(sine))
        matrix = pv.full_wave(pv.Setup(frequency_mhz), mode, angle, azimuth).reflection_matrix
        C = math.cos(math.radians(incidence))
        return np.vdot([-back[0] / C, back[1]], matrix @ [sent[0] / C, sent[1]])

    step = 1e-5
    by_angle = np.angle(amplitude(3.75, sine + step) / amplitude(3.75, sine - step))
    by_frequency = np.angle(amplitude(3.75 * (1 + step), sine) / amplitude(3.75 * (1 - step), sine))
    range_km = by_angle / (2 * step * K_PER_KM)
    assert range_km == pytest.approx(ray.range_km, abs=0.1)
    group_km = sine * range_km - by_frequency / (2 * step * K_PER_KM)
    assert group_km == pytest.approx(ray.group_path_km, abs=0.1)


@pytest.mark.parametrize(("mode", "incidence"), [("O", 0), ("O", 7), ("O", 24.1), ("X", 10)])
def test_it_loses_what_the_ray_loses(mode, incidence):
    launch = pv.Setup(collisions=1e4), mode, incidence
    decibels = -10 * math.log10(pv.full_wave(*launch).returned)
    assert decibels == pytest.approx(pv.construct(*launch).absorption_db, rel=0.001)


def test_a_solution_that_does_not_converge_says_so(monkeypatch, cli):
    monkeypatch.setattr("poeverlein.fullwave.mesh._RADIANS_PER_STEP", 60.0)
    status, out, err = cli("wave --incidence 12.31")
    assert (status, out) == (3, "")
    assert "does not converge" in err


@pytest.mark.parametrize(
    ("setup", "cause"),
    [
        (pv.Setup(300, profile=pv.ChapmanLayer(12, 300, 60)), "wavelengths thick"),
        (pv.Setup(earth_radius_km=6371), "flat Earth only"),
        (pv.Setup(pv.PAPER.gyrofrequency_mhz), "gyrofrequency"),
    ],
)
def test_refusals(setup, cause):
    with pytest.raises(pv.InputError, match=cause):
        pv.full_wave(setup)


def test_a_real_f_layer_at_30_mhz_is_within_the_limit():
    from poeverlein.fullwave.mesh import MAX_WAVELENGTHS, survey

    heights = np.arange(60.0, 2001, 10)
    table = pv.TabulatedProfile(heights, pv.ChapmanLayer(14, 350, 80).density_at(heights))
    mesh = survey(pv.Setup(30, profile=table), 0, 0)
    assert 190_000 < mesh.radians.sum() / (2 * math.pi) < MAX_WAVELENGTHS


def test_an_empty_sky_lets_everything_pass():
    wave = pv.full_wave(replace(pv.PAPER, profile=pv.TabulatedProfile([90, 91], [0, 0])), "X", 30)
    assert (wave.returned, wave.transmitted) == pytest.approx((0, 1))


def test_the_command(cli, tmp_path):
    waves = cli("wave --incidence 12.2,30 --azimuth 180 --path f.csv --format json").json["waves"]
    assert [(w["mode"], w["incidence_deg"]) for w in waves] == [
        (m, a) for m in "OX" for a in (12.2, 30)
    ]
    assert waves[0]["returned"] == pytest.approx(0.26714, abs=1e-4)
    matrix = np.array(waves[1]["reflection_matrix"]["real"]) + 1j * np.array(
        waves[1]["reflection_matrix"]["imaginary"]
    )
    assert matrix.conj().T @ matrix == pytest.approx(np.eye(2), abs=1e-5)
    assert (tmp_path / "f.csv").read_text().startswith("mode,incidence_deg,azimuth_deg,height_km,")


def test_the_pictures_set_the_wave_beside_the_rays():
    wave = pv.full_wave(pv.PAPER, "O", 24.1)
    strength, turn = figures.plot_field(wave).lines
    brightest_km = strength.get_ydata()[strength.get_xdata().argmax()]
    assert 0 < turn.get_ydata()[0] - brightest_km < 0.5
    waves = [pv.full_wave(pv.PAPER, "O", angle, 180) for angle in (11.7, 12.2, 13.7)]
    solved, rays, formula = figures.plot_returned(waves).lines
    assert set(rays.get_ydata()) == {1}
    assert np.interp(solved.get_xdata(), *formula.get_data()) == pytest.approx(
        solved.get_ydata(), abs=0.02
    )


def test_the_rays_in_the_picture_lose_what_the_waves_lose():
    setup = pv.Setup(profile=pv.LinearLayer(3.75, 210, 200), collisions=1e4)
    solved, rays = figures.plot_returned([pv.full_wave(setup, "X", a) for a in (20, 40)]).lines
    assert max(solved.get_ydata()) < 0.7
    assert rays.get_ydata()[[0, -1]] == pytest.approx(solved.get_ydata(), abs=0.002)
