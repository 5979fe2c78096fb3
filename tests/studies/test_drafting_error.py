import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import poeverlein as pv
from poeverlein.drafting import hand as hand_drawing
from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.studies.drafting_error import (
    GYRO_MHZ_PER_NT_1948,
    draw_many_times,
    read_tip_many_times,
)

PERFECT = pv.Draughtsman(
    (10,), ("mid-layer",), pencil_mm=0, protractor_deg=0, constants_1948=False, trials=2000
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


@pytest.mark.parametrize(("measure", "legs"), [("range_km", 2), ("apex_range_km", 1)])
def test_each_joint_slips_by_half_a_pencil(measure, legs):
    hand = replace(PERFECT, pencil_mm=0.4, km_per_mm=10, unit_mm=2000, trials=4000)
    polygon = pv.construct(pv.PAPER, "O", 24.1, drawing="1948").construction.polygon
    corners = len(polygon.geoms[0].coords) + 1  # on one leg, with the parabola's apex
    spread = draw_many_times(pv.PAPER, "O", 24.1, measure, hand).std()
    assert spread == pytest.approx(0.2 * 10 * (legs * corners) ** 0.5, rel=0.035)


def test_the_line_slips_by_half_a_pencil():
    hand = replace(PERFECT, pencil_mm=0.4, km_per_mm=0.01, trials=4000)
    near, far = (  # within the layer: the straight legs are drawn at the true angle
        pv.construct(pv.PAPER, "O", a, drawing="1948").range_km - 400 * math.tan(math.radians(a))
        for a in (7.9, 8.1)  # at a cusp there is no turn to be misread
    )
    km_per_sine = (far - near) / (math.sin(math.radians(8.1)) - math.sin(math.radians(7.9)))
    spread = draw_many_times(pv.PAPER, "O", 8, "range_km", hand).std()
    assert spread == pytest.approx(0.002 * km_per_sine, rel=0.035)
    sines = np.sin(np.radians(read_tip_many_times(pv.PAPER, hand)))
    assert (sines.mean(), sines.std()) == pytest.approx((0.22033, 0.002), abs=7e-5)


def test_the_turn_is_misread_by_half_a_pencil(monkeypatch):
    """Against drawings in which the line is moved, or the turn is read for a moved line."""

    def drawn(incidence):
        ray = pv.construct(pv.PAPER, "O", incidence, drawing="1948")
        return ray.range_km - 400 * math.tan(math.radians(incidence)), ray.apex_height_km

    spread = ranges(replace(PERFECT, pencil_mm=0.4, km_per_mm=0.01, trials=4000)).std()
    sines = math.sin(math.radians(24.1)) + np.array([-0.002, 0.002])
    moved_km, turns_km = np.transpose([drawn(angle) for angle in np.degrees(np.arcsin(sines))])
    misread_km = []
    for turn_km in turns_km:
        monkeypatch.setattr("poeverlein.drafting.hand.read_turn_km", lambda *_, z=turn_km: z)
        misread_km.append(drawn(24.1)[0])
    assert np.ptp(misread_km) > 2 * np.ptp(moved_km)
    assert spread == pytest.approx(math.hypot(np.ptp(moved_km), np.ptp(misread_km)) / 2, rel=0.1)


def test_a_misread_turn_can_give_the_parabola_another_layer(monkeypatch):
    """Against drawings that are really made, with the line and the turn evenly over their errors.

    With five curves the O ray of Fig. 5 turns 0.07 km below where its range falls by 5 km.
    """
    read_turn_km, five = hand_drawing.read_turn_km, pv.HandDrawing(5)
    slips = 0.0015 * norm.ppf((np.arange(9) + 0.5) / 9)

    def redrawn(line_slip, tip_slip):
        def misread_km(diagram, below, above):
            a, b = (cut.curve.bounds[2] for cut in (below, above))
            km_per_sine = (above.height_km - below.height_km) / (a - b)
            return read_turn_km(diagram, below, above) + km_per_sine * tip_slip

        monkeypatch.setattr(hand_drawing, "read_turn_km", misread_km)
        true, ruled = math.radians(24.1), math.asin(math.sin(math.radians(24.1)) + line_slip)
        ray = ray_on(sheet, math.degrees(ruled), five)
        return ray.range_km + 400 * (math.tan(true) - math.tan(ruled))

    sheet = Sheet.of(pv.PAPER, "O")
    simulated = ranges(replace(PERFECT, curves=(5,), pencil_mm=0.3, km_per_mm=0.01, trials=20_000))
    real = np.array([redrawn(line, tip) for line in slips for tip in slips])
    assert np.mean(simulated < 269) == pytest.approx(np.mean(real < 269), abs=0.02)
    assert simulated.mean() == pytest.approx(real.mean(), abs=0.1)


def test_a_rounded_angle_may_be_any_that_rounds_to_it():
    drawn = draw_many_times(pv.PAPER, "O", 24.1, "range_km", PERFECT, rounding_deg=0.05)
    ends = [pv.construct(pv.PAPER, "O", a, drawing="1948").range_km for a in (24.05, 24.15)]
    assert [drawn.min(), drawn.max()] == pytest.approx(ends, abs=0.01)


@pytest.mark.parametrize(("mode", "angle", "true_km"), [("O", 24.1, 266.99), ("X", 28.7, 267.86)])
def test_the_drawings_of_fig_5_are_not_biased(mode, angle, true_km):
    """Five curves do land the O ray 4 km too far, which lifts the median of all by 0.55 km."""
    drawn = draw_many_times(pv.PAPER, mode, angle, "range_km", pv.Draughtsman(), 0.05)
    assert np.median(drawn) == pytest.approx(true_km, abs=0.7)


def test_the_seed_fixes_the_trials():
    hand = pv.Draughtsman(trials=60)
    assert list(ranges(hand)) == list(ranges(hand)) != list(ranges(replace(hand, seed=1)))


def test_the_constants_of_1948():
    assert pytest.approx(0.3728, abs=5e-5) == GYRO_MHZ_PER_NT_1948 * 50_000 / 3.75


def test_the_tip_is_drawn_with_those_constants():
    sines = np.sin(np.radians(read_tip_many_times(pv.PAPER, replace(PERFECT, constants_1948=True))))
    assert sines == pytest.approx(math.cos(math.radians(65)) * (0.3728 / 1.3728) ** 0.5, abs=2e-5)


def test_the_apex_has_the_misread_normals_of_the_climb_alone():
    """The vertical ray's two legs are alike, so its range has twice the variance."""
    hand = replace(PERFECT, protractor_deg=0.5, trials=4000)
    apex, landing = (
        draw_many_times(pv.PAPER, "O", 0, measure, hand)
        for measure in ("apex_range_km", "range_km")
    )
    assert landing.var() / apex.var() == pytest.approx(2, rel=0.1)
