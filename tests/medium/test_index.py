import math

import numpy as np
import pytest
from scipy import constants

from poeverlein.medium.constants import DENSITY_PER_MHZ2, GYRO_MHZ_PER_NT, LIGHT_M_MHZ
from poeverlein.medium.index import group_product, index_squared
from support import printed_index

ALPHA = np.radians(np.arange(1.0, 180, 7))
SIN2, COS2 = np.sin(ALPHA) ** 2, np.cos(ALPHA) ** 2
WAVES = [("O", 0.3, 0.37), ("O", 0.99, 0.37), ("X", 0.5, 0.37), ("X", 0.8, 1.9), ("O", 0.5, 0.0)]


def test_constants_are_codata():
    plasma = (2e6 * math.pi / constants.e) ** 2 * constants.epsilon_0 * constants.m_e
    gyro = constants.e * 1e-9 / constants.m_e / (2e6 * math.pi)
    ours = DENSITY_PER_MHZ2, GYRO_MHZ_PER_NT, LIGHT_M_MHZ
    assert ours == pytest.approx((plasma, gyro, constants.c / 1e6), rel=1e-8)


@pytest.mark.parametrize(("mode", "X", "Y"), WAVES)
def test_the_factored_form_is_equation_1(mode, X, Y):
    n2 = index_squared(mode, np.array(X), Y, SIN2, COS2)
    assert n2 == pytest.approx(printed_index(mode, X, Y, ALPHA) ** 2, rel=1e-10)


@pytest.mark.parametrize(("mode", "X", "Y"), WAVES)
def test_group_index_is_the_derivative_by_frequency(mode, X, Y):
    low, high = (f * printed_index(mode, X / f**2, Y / f, ALPHA) for f in (1 - 1e-7, 1 + 1e-7))
    expected = printed_index(mode, X, Y, ALPHA) * (high - low) / 2e-7
    assert group_product(mode, np.array(X), Y, SIN2, COS2) == pytest.approx(expected, rel=1e-6)


def test_the_x_mode_is_continuous_through_x_equal_1():
    for X in 1 - 1e-10, 1.0, 1 + 1e-10:
        assert index_squared("X", np.array(X), 1.9, SIN2, COS2) == pytest.approx(1, abs=1e-6)
