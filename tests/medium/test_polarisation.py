import numpy as np
import pytest

import poeverlein as pv
from poeverlein.medium.polarisation import polarisation_at


def poynting_error_deg(ray):
    """The largest angle between a measured normal and the mean Poynting vector at its crossing."""
    drawn = ray.construction
    ordinary = np.full(len(drawn.crossings), ray.mode == "O")
    wave = polarisation_at(
        ray.setup, ray.azimuth_deg, ordinary, drawn.crossing_levels, *drawn.crossings.T
    )
    return np.degrees(np.linalg.norm(wave.poynting - drawn.normals, axis=1).max())


@pytest.mark.parametrize("mode", ["O", "X"])
@pytest.mark.parametrize("dip", [65, -65, 20])
def test_the_poynting_vector_lies_along_the_measured_normal(mode, dip):
    for incidence, azimuth in (0, 0), (8, 0), (24, 180), (40, 70):
        ray = pv.construct(pv.Setup(dip_deg=dip), mode, incidence, azimuth)
        assert poynting_error_deg(ray) < 0.01


@pytest.mark.parametrize("mode", ["O", "X"])
def test_the_fields_solve_the_wave_equation(mode):
    ray = pv.integrate(pv.PAPER, mode, 25, 50)
    wave, Y = pv.polarisation(ray), pv.PAPER.Y * pv.PAPER.field_direction(50)
    n = np.column_stack(
        [0 * ray.path.X + np.sin(np.radians(25)), 0 * ray.path.X, ray.path.n_vertical]
    )
    P = -np.cross(n, np.cross(n, wave.electric)) - wave.electric
    assert abs(ray.path.X[:, None] * wave.electric + P - 1j * np.cross(P, Y)).max() < 1e-7


@pytest.mark.parametrize(
    "setup",
    [
        pv.PAPER,
        pv.Setup(dip_deg=0),
        pv.Setup(dip_deg=90),
        pv.Setup(field_nt=0),
        pv.Setup(field_nt=250e3),
    ],
)
def test_it_is_finite_where_the_printed_forms_are_not(setup):
    for mode, incidence, azimuth in (
        ("O", 0, 0),
        ("O", 8, 0),
        ("X", 0, 0),
        ("X", 30, 0),
        ("O", 20, 90),
    ):
        wave = pv.polarisation(pv.construct(setup, mode, incidence, azimuth))
        for column in wave.axis_ratio, wave.longitudinal_ratio, wave.electric:
            assert np.isfinite(column).all()
        assert np.linalg.norm(wave.poynting, axis=1) == pytest.approx(1)


def test_senses_at_the_ends_of_an_ordinary_ray():
    wave = pv.polarisation(pv.construct(pv.PAPER, "O", 20))
    assert list(wave.sense_along_wave[[0, -1]]) == ["right", "left"]
    assert set(wave.sense_along_field) == {"left"}
    assert wave.field_angle_deg[[0, -1]] == pytest.approx([135, 5], abs=1e-4)


def test_across_the_field_the_x_wave_has_the_textbooks_longitudinal_part():
    """There it is X Y / (1 − X − Y²) times the transverse one, and the O wave has none."""
    setup = pv.Setup(dip_deg=0)
    ordinary, extraordinary = (pv.construct(setup, mode, 0) for mode in "OX")
    X, Y = extraordinary.path.X, setup.Y
    assert pv.polarisation(extraordinary).longitudinal_ratio == pytest.approx(
        X * Y / (1 - X - Y * Y)
    )
    assert pv.polarisation(ordinary).longitudinal_ratio == pytest.approx(0)
