"""A ray's focusing and loss, and what they mean for the MUF."""

import math

import pytest

import poeverlein as pv
from link_checks import exact_focusing_db, traced_focusing_db
from quasi_parabolic import F_LAYER, exact_muf_mhz


@pytest.mark.parametrize(("frequency", "distance"), [(5, 30), (7.3, 600), (13.5, 3000), (18, 9000)])
def test_without_a_field_the_focusing_is_the_closed_forms(frequency, distance):
    link = pv.link(pv.Setup(frequency, 0, 0, F_LAYER), distance, mode="O", max_hops=4)
    assert link.rays
    for ray in link.rays:
        assert ray.focusing_db == pytest.approx(exact_focusing_db(link, ray), abs=0.02)


@pytest.mark.parametrize(
    ("setup", "distance", "azimuth", "earth"),
    [
        (pv.Setup(7.3, 5e4, 30, F_LAYER), 400, 50, "curved"),
        (pv.Setup(16, 5e4, 40, F_LAYER), 2000, 130, "curved"),
        (pv.PAPER, 80, 0, "flat"),
        (pv.Setup(2.8, 25e3, 75, pv.ChapmanLayer(1.3, 110, 10) + F_LAYER), 50, 0, "curved"),
        (pv.PAPER, 0.5, 70, "flat"),
    ],
)
def test_with_a_field_it_is_the_tracers(setup, distance, azimuth, earth):
    link = pv.link(setup, distance, azimuth, max_hops=1, earth=earth)
    assert len(link.rays) >= 2
    for ray in link.rays:
        assert ray.focusing_db == pytest.approx(traced_focusing_db(link, ray), abs=0.02)


def test_a_flat_mirror_has_the_loss_of_free_space():
    """Friis: 32.45 dB at 1 km and 1 MHz. The path is the two sides of a 3-4-5 triangle."""
    mirror = pv.TabulatedProfile([300, 301], [1e13, 1e13])
    (ray,) = pv.link(pv.Setup(10, 0, 0, mirror), 800, mode="O", max_hops=1, earth="flat").rays
    assert ray.focusing_db == pytest.approx(0, abs=1e-3)
    assert ray.path_loss_db == pytest.approx(32.45 + 60 + 20, abs=0.01)


def test_focusing_lessens_the_loss():
    ray = pv.link(pv.Setup(7.3, 0, 0, F_LAYER), 600, mode="O", max_hops=1).rays[-1]
    free_space_db = 32.45 + 20 * math.log10(7.3 * ray.group_path_km)
    assert abs(ray.focusing_db) > 1
    assert ray.path_loss_db == pytest.approx(free_space_db - ray.focusing_db, abs=0.01)


def test_the_absorption_adds_to_the_loss():
    clear, damped = (
        pv.link(pv.Setup(5, profile=F_LAYER, collisions=nu), 500, mode="O", max_hops=1).rays[0]
        for nu in (0, 3000)
    )
    assert damped.absorption_db > 1
    assert damped.path_loss_db - clear.path_loss_db == pytest.approx(damped.absorption_db, abs=1e-3)


def test_the_focusing_is_bounded_at_the_skip_distance_and_the_antipode():
    nose = pv.Setup(exact_muf_mhz(1000, F_LAYER) - 1e-4, 0, 0, F_LAYER)
    assert [r.focusing_db for r in pv.link(nose, 1000, mode="O", max_hops=1).rays] == [15, 15]
    small = pv.Setup(5, 0, 0, F_LAYER, 500)
    assert pv.link(small, 500 * math.pi, mode="O", max_hops=3).rays[0].focusing_db == 15


def test_a_ray_that_grazes_the_peak_is_faint_and_sets_no_muf():
    link = pv.link(pv.Setup(21, 0, 0, F_LAYER), 5500, mode="O", max_hops=2)
    assert [(ray.label, ray.faint) for ray in link.rays] == [("1F2", True)]
    (muf,) = link.mufs
    assert muf.frequency_mhz == pytest.approx(exact_muf_mhz(2750, F_LAYER), abs=2e-3)
