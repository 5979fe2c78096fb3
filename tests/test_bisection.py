import math

import numpy as np
import pytest

from poeverlein.bisection import bisect


def test_it_stops_at_the_first_bracket_within_the_tolerance():
    assert bisect(lambda x: x * x < 2, 0.0, 2.0, tolerance=0.3) == (1.25, 1.5)


def test_without_one_it_goes_to_the_last_digit_for_each_bracket():
    low, high = bisect(lambda x: x * x < [2, 3], np.ones(2), np.full(2, 2.0))
    assert low == pytest.approx([math.sqrt(2), math.sqrt(3)], rel=1e-15)
    assert (high == np.nextafter(low, 2)).all()
