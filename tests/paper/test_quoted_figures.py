"""The figures that the checks quote, against values that are worked out another way."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Polynomial

import poeverlein as pv
from poeverlein.paper.measures import reversal_deg
from poeverlein.paper.statements import STATEMENTS
from worlds import TRUE

BY_ID = {statement.id: statement for statement in STATEMENTS}
Y = pv.PAPER.Y


def figure(name, witness="construction"):
    return BY_ID[name].checks[witness](TRUE).value


def dispersion(X, n_along, n_up):
    """The cold plasma's dispersion relation in Stix's form, for a wave normal in the meridian."""
    R, L, P = 1 - X / (1 - Y), 1 - X / (1 + Y), 1 - X
    S, (north, _, up) = (R + L) / 2, pv.PAPER.field_direction()
    parallel = (n_up * up + n_along * north) ** 2
    across = n_up**2 + n_along**2 - parallel
    return (
        S * across**2
        + ((S + P) * parallel - R * L - P * S) * across
        + P * (parallel - R) * (parallel - L)
    )


def test_the_barrier_is_where_bookers_quartic_has_complex_roots():
    sine = math.sin(math.radians(12.728 + 0.5))
    heights_km = np.arange(249.8, 250.05, 0.002)  # at 250.09 km the wave beyond it turns too
    quartics = (dispersion((h - 200) / 50, -sine, Polynomial([0, 1])) for h in heights_km)
    thickness_km = 0.002 * sum(np.iscomplex(quartic.roots()).any() for quartic in quartics)
    assert figure("window-partial", "formula") == pytest.approx(thickness_km, abs=0.002)


def test_the_ray_leaves_the_wave_normal_by_the_slope_of_the_dispersion_surface():
    path, sine, step = TRUE.example.path, math.sin(math.radians(20)), 1e-20j
    X, q = path.X[path.X > 0], path.n_vertical[path.X > 0]
    along, up = dispersion(X, sine + step, q).imag, dispersion(X, sine, q + step).imag
    angles_deg = np.degrees(np.arctan(abs((along * q - up * sine) / (along * sine + up * q))))
    assert figure("ray-leaves-wave-normal") == pytest.approx(angles_deg.max(), abs=1e-3)


def test_a_vertical_antennas_share_follows_from_the_limiting_polarisation():
    def o_share(from_field_deg):
        """In the meridian, the O ellipse has its major axis in the plane of incidence."""
        alpha = math.radians(from_field_deg)
        t = Y * math.sin(alpha) ** 2 / (2 * math.cos(alpha))
        return 1 / (1 + (math.hypot(1, t) - t) ** 2)

    change = o_share(25 + 24.1) - o_share(25 - 24.1)
    assert figure("reciprocity") == pytest.approx(change, abs=1e-4)


def test_a_cusp_reverses_by_the_angle_between_its_chords():
    root = np.linspace(-1, 1, 41)  # of the depth, on the curve x = depth^(3/2) / 2
    path = replace(TRUE.example.path, range_km=root**3 / 2, height_km=250 - root**2)
    cusp = replace(TRUE.example, path=replace(path, lateral_km=np.zeros_like(root)))
    assert reversal_deg(cusp, 0.04) == pytest.approx(180 - 2 * math.degrees(math.atan(0.1)))
