from dataclasses import replace

import pytest

import poeverlein as pv
from poeverlein.studies.drafting_error import GYRO_MHZ_PER_NT_1948, draw_many_times

PERFECT = pv.Draughtsman(
    (10,), ("mid-layer",), pencil_mm=0, protractor_deg=0, constants_1948=False, trials=400
)


def ranges(hand):
    return draw_many_times(pv.PAPER, "O", 24.1, "range_km", hand)


def test_a_perfect_hand_draws_the_1948_ray():
    assert ranges(PERFECT) == pytest.approx(
        pv.construct(pv.PAPER, "O", 24.1, drawing="1948").range_km
    )


@pytest.mark.parametrize(("error", "size"), [("protractor_deg", 0.25), ("pencil_mm", 0.1)])
def test_the_spread_grows_with_each_error(error, size):
    small, large = (ranges(replace(PERFECT, **{error: k * size})).std() for k in (1, 2))
    assert large / small == pytest.approx(2, rel=0.05)


def test_the_seed_fixes_the_trials():
    hand = pv.Draughtsman(trials=60)
    assert list(ranges(hand)) == list(ranges(hand)) != list(ranges(replace(hand, seed=1)))


def test_the_constants_of_1948():
    assert pytest.approx(0.3728, abs=5e-5) == GYRO_MHZ_PER_NT_1948 * 50_000 / 3.75
