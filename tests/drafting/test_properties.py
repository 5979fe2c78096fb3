"""Seeded properties that every constructed ray has."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import poeverlein as pv
from support import NT_PER_Y, PATHS, PLACES

pytestmark = pytest.mark.parametrize("seed", range(12))


def random_case(seed):
    random = np.random.default_rng(seed)
    setup = pv.Setup(field_nt=random.uniform(0, 0.9) * NT_PER_Y, dip_deg=random.uniform(-90, 90))
    return setup, "OX"[seed % 2], np.append(random.uniform(0, 80, 40), 0)


def test_north_and_south_rays_are_each_others_reverse(seed):
    north, south = (pv.construct_fan(*random_case(seed), azimuth) for azimuth in (0, 180))
    assert north.range_km == pytest.approx(south.range_km, abs=1e-3)
    assert north.apex_range_km + south.apex_range_km == pytest.approx(north.range_km, abs=1e-3)


def test_the_hemispheres_mirror_each_other(seed):
    setup, mode, angles = random_case(seed)
    here = pv.construct_fan(setup, mode, angles, 25)
    there = pv.construct_fan(replace(setup, dip_deg=-setup.dip_deg), mode, angles, 155)
    for name in PLACES + PATHS:
        sign = -1 if "lateral" in name else 1
        assert getattr(here, name) == pytest.approx(sign * getattr(there, name), abs=1e-3)


def test_scaled_heights_scale_the_rays(seed):
    setup, mode, angles = random_case(seed)
    taller = replace(setup, profile=pv.LinearLayer(3.75, 375, 300))
    small, large = (pv.construct_fan(s, mode, angles) for s in (setup, taller))
    for name in PLACES:
        assert getattr(large, name) == pytest.approx(1.5 * getattr(small, name), abs=0.01)


def test_no_ordinary_ray_passes_x_equal_1(seed):
    setup, _, angles = random_case(seed)
    for drawing in "fine", "1948":
        assert (
            pv.construct_fan(setup, "O", angles / 3, drawing=drawing).apex_height_km.max()
            <= 250 + 1e-9
        )


def test_never_a_nan(seed):
    random = np.random.default_rng(seed)
    profiles = (
        pv.LinearLayer(),
        pv.ChapmanLayer(3.75, 300, 50),
        pv.TabulatedProfile([90, 91], [0, 0]),
    )
    angles = [0, 1e-9, 12.728196, 89.9999999, *random.uniform(0, 90, 8)]
    for drawing in "fine", "1948", pv.HandDrawing(int(random.integers(2, 40)), "averaged-ends"):
        Y, dip = random.choice([0, 1e-7, 0.4, 0.9998, 1.001, 5]), random.choice([0, 90, -90, 65])
        setup = pv.Setup(3.75, Y * NT_PER_Y, dip, profiles[seed % 3])
        with warnings.catch_warnings(action="ignore", category=pv.PoeverleinWarning):
            fan = pv.construct_fan(
                setup, "OX"[seed % 2], angles, random.choice([0, 90, 33]), drawing=drawing
            )
        assert np.isfinite([getattr(fan, name) for name in PLACES + PATHS]).all()
        for ray in fan[:5]:
            assert np.isfinite(list(vars(ray.path).values())).all()
