import numpy as np
import pytest
import shapely

import poeverlein as pv
from support import printed_index


@pytest.mark.parametrize("rule", ["mid-layer", "averaged-ends"])
@pytest.mark.parametrize("mode", ["O", "X"])
def test_the_error_falls_as_curves_are_added(mode, rule):
    angles = np.linspace(2, 60, 12)
    truth = pv.construct_fan(pv.PAPER, mode, angles).range_km
    errors = [
        abs(
            pv.construct_fan(pv.PAPER, mode, angles, drawing=pv.HandDrawing(count, rule)).range_km
            - truth
        ).mean()
        for count in (10, 40, 160, 640)
    ]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.05


@pytest.mark.parametrize("rule", ["mid-layer", "averaged-ends"])
@pytest.mark.parametrize("mode", ["O", "X"])
@pytest.mark.parametrize("azimuth", [0, 180])
def test_ten_curves_are_fair(mode, rule, azimuth):
    angles = np.linspace(1, 60, 591)
    truth, drawn = (
        pv.construct_fan(pv.PAPER, mode, angles, azimuth, drawing=drawing)
        for drawing in ("fine", pv.HandDrawing(10, rule))
    )
    error_km = abs(drawn.range_km - truth.range_km)
    assert max(error_km.mean(), np.median(error_km)) < 0.5
    assert error_km.max() < 2
    cusped = truth.reflection == "cusp"
    assert drawn.group_path_km[cusped] == pytest.approx(truth.group_path_km[cusped], rel=0.03)


@pytest.mark.parametrize("radius", [None, 6371])
def test_the_long_tail_of_a_chapman_layer_does_not_stop_the_error_falling(radius):
    launch = pv.Setup(profile=pv.ChapmanLayer(5, 300, 50), earth_radius_km=radius), "O", 75, 180
    drawn = pv.construct(*launch, drawing=pv.HandDrawing(1000))
    assert drawn.range_km == pytest.approx(pv.construct(*launch).range_km, abs=1)


def test_the_vertical_ray_follows_the_rule_as_written():
    """Nine layers of 5 km by their middles, and the last by the curve a third below its top."""

    def slope(X):
        before, after = (
            printed_index("O", X, pv.PAPER.Y, np.radians(25) + d) for d in (-1e-6, 1e-6)
        )
        return -np.log(after / before) / 2e-6

    levels = np.append(np.arange(0.05, 0.9, 0.1), 1 - 0.1 / 3)
    ray = pv.construct(pv.PAPER, "O", 0, drawing="1948")
    assert ray.apex_range_km == pytest.approx(5 * slope(levels).sum(), abs=1e-3)  # by 512 sides


def test_without_a_field_the_parabola_is_the_true_one():
    ray = pv.construct(pv.Setup(field_nt=0), "O", 30, drawing="1948")
    (parabola,) = ray.construction.parabola.geoms
    x, z = shapely.get_coordinates(parabola).T
    assert ray.apex_height_km == pytest.approx(237.5, abs=0.002)
    assert ray.apex_height_km - z == pytest.approx((x - ray.apex_range_km) ** 2 / 50, abs=0.002)


@pytest.mark.parametrize("incidence", [8, 24.1])
def test_the_smooth_curve_passes_through_the_corners_without_a_kink(incidence):
    ray = pv.construct(pv.PAPER, "O", incidence, drawing="1948")
    corners = shapely.points(shapely.get_coordinates(ray.construction.polygon))
    assert shapely.distance(corners, ray.path.side_view).max() < 1e-9
    climb = ray.path.range_km + 1j * ray.path.height_km
    bends = np.diff(np.angle(np.diff(climb[1 : ray.turns[0].index])))
    assert np.degrees(abs(bends)).max() < 1


def test_the_record_holds_the_steps():
    ray = pv.construct(pv.PAPER, "O", 24.1, drawing="1948")
    drawn = ray.construction
    extra = 0.8 + 2 / 3 * (ray.path.X.max() - 0.8)
    trials = 0.9, 0.875  # the line misses the first, and reaches the second
    assert drawn.levels == pytest.approx(sorted([0, *np.arange(0.05, 1, 0.1), *trials, extra, 1]))
    for point, level in zip(drawn.crossings, drawn.crossing_levels, strict=True):
        curve = drawn.curves[list(drawn.levels).index(level)]
        assert curve.intersection(drawn.line).distance(shapely.Point(point)) < 1e-9
        alpha = np.arctan2(*point) + np.radians(25)
        assert np.hypot(*point) == pytest.approx(
            printed_index("O", level, pv.PAPER.Y, alpha), abs=3e-5
        )

    climb, descent = (shapely.get_coordinates(chain) for chain in drawn.polygon.geoms)
    pieces = np.vstack([np.diff(climb, axis=0), np.diff(descent, axis=0)])
    assert pieces / np.hypot(*pieces.T)[:, None] == pytest.approx(
        drawn.normals[drawn.thickness_km > 0, ::2], abs=1e-6
    )
    (parabola,) = drawn.parabola.geoms
    assert shapely.get_coordinates(parabola)[[0, -1]] == pytest.approx(
        np.array([climb[-1], descent[0]])
    )
    assert parabola.bounds[3] == pytest.approx(ray.apex_height_km, abs=1e-9)


def test_a_cusp_needs_no_parabola():
    ray = pv.construct(pv.PAPER, "O", 8, drawing="1948")
    assert (ray.reflection, ray.apex_height_km) == ("cusp", pytest.approx(250))
    assert ray.construction.parabola.is_empty
    assert len(ray.construction.polygon.geoms) == 2
    assert ray.construction.levels[-4:] == pytest.approx([0.85, 0.95, 1 - 0.1 / 3, 1])


@pytest.mark.parametrize("rule", ["mid-layer", "averaged-ends"])
@pytest.mark.parametrize(("mode", "incidence"), [("O", 14), ("O", 41), ("X", 3), ("X", 70)])
def test_the_turn_is_read_between_two_recorded_curves(mode, incidence, rule):
    hand = pv.HandDrawing(10, rule)
    ray = pv.construct(pv.PAPER, mode, incidence, drawing=hand)
    drawn, top = ray.construction, ray.construction.levels[-1]
    trials = set(drawn.levels) - {*hand.levels(top), top, *drawn.crossing_levels}
    assert 1 <= len(trials) <= 2

    # The extra curve is drawn only once the turn is known.
    known = ~np.isin(drawn.levels, drawn.crossing_levels[drawn.thickness_km == 0])
    beyond = shapely.bounds(drawn.curves)[known, 2] - drawn.line.bounds[0]
    missed = (beyond < 0).argmax()
    (low, high), (a, b) = (v[missed - 1 : missed + 1] for v in (drawn.levels[known], abs(beyond)))
    assert ray.apex_height_km == pytest.approx(200 + 50 * (low + (high - low) * a / (a + b)))
    assert (
        1e-5
        < abs(ray.apex_height_km - pv.construct(pv.PAPER, mode, incidence).apex_height_km)
        < 0.2
    )


def test_the_rays_of_a_fan_are_drawn_on_one_family():
    first, second = pv.construct_fan(pv.PAPER, "O", [20, 40], drawing="1948")
    assert first.construction.curves[1] is second.construction.curves[1]


def test_a_cusp_ends_along_its_last_piece_and_not_horizontally():
    ray = pv.construct(pv.PAPER, "O", 8, drawing="1948")
    last = slice(ray.turns[0].index - 1, ray.turns[0].index + 1)
    slope = np.diff(ray.path.height_km[last]) / np.diff(ray.path.range_km[last])
    assert np.degrees(np.arctan(slope[0])) == pytest.approx(25, abs=10)  # square to the field


@pytest.mark.parametrize("incidence", [8, 24.1, 70])
def test_the_wave_along_a_hand_drawn_path_is_nearly_the_true_one(incidence):
    climbs = []
    for drawing in "fine", "1948":
        ray = pv.construct(pv.PAPER, "O", incidence, drawing=drawing)
        height, q = (c[: ray.turns[0].index + 1] for c in (ray.path.height_km, ray.path.n_vertical))
        climbs.append(np.interp(np.linspace(0, 1, 200), height / height[-1], q))
    assert climbs[1][:190] == pytest.approx(climbs[0][:190], abs=0.015)
    assert climbs[1] == pytest.approx(climbs[0], abs=0.12)  # beyond the last crossing


def test_a_grazing_ray_turns_in_the_tail_of_a_chapman_layer():
    launch = pv.Setup(profile=pv.ChapmanLayer(5, 300, 50)), "O", 89.9
    drawn = pv.construct(*launch, drawing="1948")
    assert drawn.range_km == pytest.approx(pv.construct(*launch).range_km, rel=0.04)


def test_a_step_and_a_ledge_on_a_boundary_are_drawn():
    X = np.array([0.2, 0.5, 0.5, 0.3, 0.9])
    profile = pv.TabulatedProfile([100, 120, 150, 200, 300], X * pv.PAPER.critical_density_m3)
    launch = pv.Setup(dip_deg=0, profile=profile), "O", 21.87
    drawn = pv.construct(*launch, drawing=pv.HandDrawing(30))
    assert drawn.range_km == pytest.approx(pv.construct(*launch).range_km, rel=0.02)


def test_the_error_falls_among_dents_too():
    launch = pv.Setup(field_nt=250e3), "X", np.arange(3.0, 70, 6)
    coarse, close = (
        abs(pv.construct_fan(*launch, drawing=hand).range_km - pv.construct_fan(*launch).range_km)
        for hand in (pv.HandDrawing(10), pv.HandDrawing(160))
    )
    # The median, since a small loop may lie between two curves, where no hand would find it.
    assert np.median(close) < min(np.median(coarse) / 4, 0.5)


def test_the_parabola_widens_the_lateral_offset_and_the_phase_path_too():
    hand, fine = (pv.construct(pv.PAPER, "O", 30, 45, drawing=d) for d in ("1948", "fine"))
    assert hand.lateral_km == pytest.approx(fine.lateral_km, rel=0.05)
    # The phase path less sin φ₀ × range is stationary, so a rough drawing gets it closely.
    excess = [ray.phase_path_km - ray.range_km / 2 for ray in (hand, fine)]
    assert excess[0] == pytest.approx(excess[1], abs=0.3)
