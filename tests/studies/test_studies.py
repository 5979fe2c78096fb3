import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import poeverlein as pv
from poeverlein.studies.ionogram import penetration_mhz, trace_difference_km
from support import NT_PER_Y

PEAKED = pv.Setup(5, profile=pv.ParabolicLayer(3.75, 300, 100))
METHODS = pytest.mark.parametrize("method", ["construction", "numeric"])


def landing(ray):
    """North plus i times east."""
    return complex(ray.range_km, -ray.lateral_km) * np.exp(1j * math.radians(ray.azimuth_deg))


def test_compare_measures_the_distance_between_the_paths():
    fine, hand = (pv.compare(pv.PAPER, "O", 24.1, drawing=d) for d in ("fine", "1948"))
    assert fine.largest_distance_km < 0.0005
    furthest_km = max(hand.residual_km().max(), abs(hand.difference_km("range_km")))
    assert hand.largest_distance_km == pytest.approx(furthest_km, rel=0.01)
    short_km = -hand.difference_km("range_km") * math.cos(math.radians(24.1))
    assert hand.residual_km()[[0, -1]] == pytest.approx([0, short_km], abs=1e-6)


def test_off_the_meridian_the_distance_is_no_less_than_either_view_shows():
    pair = pv.compare(pv.PAPER, "O", 10, 60, drawing="1948")
    drawn, traced = pair.constructed.path, pair.numeric.path
    views_km = [drawn.side_view.hausdorff_distance(traced.side_view)]
    views_km.append(drawn.plan_view.hausdorff_distance(traced.plan_view))
    assert min(views_km) < max(views_km) == pair.largest_distance_km


def test_the_fine_drawing_converges_faster():
    hand, fine = pv.convergence(pv.PAPER, "X", 28.7)
    assert 0.5 < hand.order < 1.5 < fine.order
    assert fine.error_km[-1] < 0.002 < hand.error_km[-1]


@METHODS
@pytest.mark.parametrize(("mode", "incidence"), [("O", 24.193), ("X", 28.713)])
def test_aiming_at_the_receiver_of_fig_5(mode, incidence, method):
    (ray,) = pv.aim(pv.PAPER, mode, 268, method=method).rays
    assert (ray.incidence_deg, ray.method) == (pytest.approx(incidence, abs=0.002), method)


@pytest.mark.parametrize(
    ("setup", "range_km", "bearing", "count"),
    [
        (pv.PAPER, 20, 10, 1),
        (PEAKED, 900, 130, 2),
        (
            pv.Setup(5, profile=pv.ChapmanLayer(2.5, 110, 10) + pv.ChapmanLayer(4, 300, 50)),
            900,
            30,
            4,
        ),
    ],
)
def test_high_and_low_rays_land_on_the_receiver(setup, range_km, bearing, count):
    rays = pv.aim(setup, "O", range_km, bearing).rays
    assert len(rays) == count
    for ray in rays:
        traced = pv.integrate(setup, "O", ray.incidence_deg, ray.azimuth_deg)
        assert abs(landing(traced) - range_km * np.exp(1j * math.radians(bearing))) < 0.02


def test_the_skip_distance_without_a_field_is_the_closed_form():
    phi = np.linspace(math.acos(0.75) + 1e-6, 1.4, 100_001)
    ratio = np.cos(phi) / 0.75
    skip = (2 * np.tan(phi) * (200 + 100 * ratio * np.arctanh(ratio))).min()
    setup = replace(PEAKED, field_nt=0)
    inside, outside = (pv.aim(setup, "O", skip + step) for step in (-0.1, 0.1))
    assert (len(inside.rays), len(outside.rays)) == (0, 2)
    assert inside.skip_distance_km == pytest.approx(skip, abs=0.02)
    zone = pv.dead_zone(setup)
    assert np.hypot(*shapely.get_coordinates(zone.geometry).T) == pytest.approx(skip, rel=1e-3)


def test_the_dead_zone_is_a_line_and_then_an_area():
    none, line, thin, wide = (
        pv.dead_zone(replace(PEAKED, frequency_mhz=f)) for f in (3.7, 3.75, 3.7501, 4)
    )
    assert none.geometry.is_empty
    assert line.geometry.geom_type == "LineString"
    first = pv.integrate(line.setup, "O", pv.window(pv.PAPER).window_incidence_deg + 1e-3)
    assert line.north_south_km == pytest.approx(2 * first.range_km, abs=0.02)
    assert thin.geometry.contains(line.geometry)
    assert thin.west_east_km < 0.1 * thin.north_south_km
    assert wide.geometry.contains(thin.geometry)
    edge = pv.aim(wide.setup, "O", 1, 50).skip_distance_km * np.array(
        [np.sin(np.radians(50)), np.cos(np.radians(50))]
    )
    assert wide.geometry.exterior.distance(shapely.Point(edge)) < 0.5


@METHODS
def test_the_window_of_the_paper(method):
    found = pv.window(pv.PAPER, method=method)
    assert found.window_incidence_deg == pytest.approx(12.728, abs=5e-4)
    assert found.z_apex_height_km == pytest.approx(266.88, abs=0.005)
    assert found.resonance_height_km == pytest.approx(248.60, abs=0.005)
    assert (found.ray.outcome, found.ray.method, found.azimuth_deg) == ("absorbed", method, 180)
    assert 250 < found.poleward_ray.apex_height_km < 251
    assert np.isfinite(pv.polarisation(found.ray).poynting).all()


@pytest.mark.parametrize(("Y", "dip"), [(0.2, -30), (0.9, 80), (0.5, 0), (1.9, 65)])
def test_other_windows(Y, dip):
    setup = pv.Setup(field_nt=Y * NT_PER_Y, dip_deg=dip)
    drawn, traced = pv.window(setup), pv.window(setup, method="numeric")
    assert drawn.z_apex_height_km == pytest.approx(traced.z_apex_height_km, abs=0.002)
    assert drawn.ray.apex_range_km == pytest.approx(traced.ray.apex_range_km, abs=0.01)
    resonance = 200 + 50 * (1 - Y * Y) / (1 - (Y * math.sin(math.radians(dip))) ** 2)
    assert drawn.resonance_height_km == (pytest.approx(resonance, abs=0.002) if Y < 1 else None)


@pytest.mark.parametrize(("Y", "dip"), [(0.361, 89), (3.43, 0)])
def test_the_z_ray_passes_a_weak_layer_in_a_steep_or_a_level_field(Y, dip):
    setup = pv.Setup(3.75, Y * NT_PER_Y, dip, pv.ParabolicLayer(4, 300, 100))
    drawn, traced = (pv.window(setup, method=m).ray for m in ("construction", "numeric"))
    assert drawn.outcome == traced.outcome == "escaped"
    assert drawn.range_km == pytest.approx(traced.range_km, abs=0.01)


@pytest.mark.parametrize(
    ("more", "outcome"), [((), "escaped"), ((pv.ParabolicLayer(6, 500, 80),), "absorbed")]
)
def test_a_z_ray_that_passes_the_peak_goes_on_as_o(more, outcome):
    setup = pv.Setup(profile=sum(more, pv.ParabolicLayer(4, 300, 100)))
    drawn, traced = (pv.window(setup, method=m).ray for m in ("construction", "numeric"))
    assert drawn.outcome == traced.outcome == outcome
    assert drawn.apex_range_km == pytest.approx(traced.apex_range_km, abs=0.01)
    assert "no way out" in pv.window(replace(setup, earth_radius_km=6371)).note


def test_the_power_through_the_window():
    found = pv.window(pv.PAPER)
    sines = math.sin(math.radians(found.window_incidence_deg)) + np.array([0, -0.01, 0.01, 0.0134])
    assert found.transmission(np.degrees(np.arcsin(sines))) == pytest.approx(
        [1, 0.68, 0.68, 0.5], abs=0.003
    )


@pytest.mark.parametrize(
    ("setup", "cause"),
    [
        (PEAKED, "does not reach"),
        (pv.Setup(dip_deg=90), "dip"),
        (pv.Setup(pv.PAPER.gyrofrequency_mhz), "gyro"),
    ],
)
def test_a_window_without_a_ray_says_why(setup, cause):
    found = pv.window(setup)
    assert found.ray is None
    assert cause in found.note


@METHODS
def test_virtual_heights_of_the_paper_layer(method):
    (o,), (x,) = (pv.ionogram(pv.PAPER, mode, 3.75, method=method) for mode in "OX")
    assert (o.virtual_height_km, x.virtual_height_km) == pytest.approx((311.25, 275.85), abs=0.05)
    assert (o.deflection_north_km, x.deflection_north_km) == pytest.approx(
        (10.030, -2.216), abs=0.002
    )


def test_an_ionogram_goes_on_past_frequencies_without_an_echo():
    echoes = pv.ionogram(PEAKED, "X", [PEAKED.gyrofrequency_mhz, 3, 6])
    assert [echo.outcome for echo in echoes] == ["absorbed", "landed", "escaped"]
    assert [echo.virtual_height_km is None for echo in echoes] == [True, False, True]


def test_the_usual_sweep_goes_from_the_gyrofrequency_to_just_past_the_last_echo():
    first, *between, last = pv.ionogram(PEAKED, "X")
    assert 1.05 < first.frequency_mhz / PEAKED.gyrofrequency_mhz < 1.1
    assert {echo.outcome for echo in between} == {"landed"}
    assert last.outcome == "escaped"


@pytest.mark.parametrize(
    "call",
    [
        lambda: pv.construct(PEAKED, "O", 60),
        lambda: pv.dead_zone(PEAKED),
        lambda: pv.TabulatedProfile([100, 200], [0, 1e6]),
    ],
)
def test_a_warning_points_at_the_callers_line(call):
    with pytest.warns(pv.PoeverleinWarning) as said:
        call()
    assert {(one.filename, one.lineno) for one in said} == {
        (__file__, call.__code__.co_firstlineno)
    }


@pytest.mark.parametrize("mode", "OX")
def test_the_tracers_echo_ends_at_the_penetration_frequency(mode):
    near = penetration_mhz(PEAKED, mode) + np.array([-0.001, 0.001])
    echoes = pv.ionogram(PEAKED, mode, near, method="numeric")
    assert [echo.outcome for echo in echoes] == ["landed", "escaped"]


def test_a_trace_that_is_measured_too_low_has_a_positive_difference():
    difference = trace_difference_km(pv.PAPER, "O", np.array([3.75, 3.75]), np.array([300, 310]))
    assert difference == pytest.approx([11.25, 1.25], abs=0.05)


@pytest.mark.parametrize(("tilt", "sent_o"), [(45, 1), (-45, 0)])
def test_an_antenna_along_a_level_field_sends_only_the_o_wave(tilt, sent_o):
    """Looking up from below, north is 45° clockwise from north-east."""
    out, *_ = pv.reciprocity(pv.Setup(dip_deg=0), 0, 45, antenna=tilt)
    assert out.sent_o == pytest.approx(sent_o, abs=1e-6)


def test_reciprocity_of_a_vertical_antenna():
    out, _, back, _ = pv.reciprocity(pv.PAPER, 268)
    for split, alpha_deg in (out, 155 - out.incidence_deg), (back, 155 + out.incidence_deg):
        alpha = math.radians(alpha_deg)
        t = pv.PAPER.Y * math.sin(alpha) ** 2 / (2 * abs(math.cos(alpha)))
        ratio = math.hypot(1, t) - t
        assert (split.sent_o, split.sent_x) == pytest.approx(
            (1 / (1 + ratio**2), 1 - 1 / (1 + ratio**2))
        )
    assert out.through == pytest.approx(back.through)


def test_a_circular_antenna_favours_one_mode_and_is_not_reciprocal():
    out, _, back, _ = pv.reciprocity(pv.PAPER, 268, antenna="right")
    assert out.sent_o > 0.99
    assert out.received < 0.01
    assert back.through > 10 * out.through


def test_long_paths_warn_of_the_curvature():
    with pytest.warns(pv.PoeverleinWarning, match="curvature"):
        pv.construct(pv.PAPER, "X", 80)


@pytest.mark.parametrize("range_km", [0, 0.001, 0.005, 0.5])
def test_aiming_at_a_receiver_nearby(range_km):
    found = pv.aim(pv.PAPER, "O", range_km, 40)
    (ray,) = found.rays
    assert abs(landing(ray) - range_km * np.exp(1j * math.radians(40))) < 0.003
    assert found.skip_distance_km == 0


def test_aim_and_link_find_the_same_rays():
    aimed = pv.aim(PEAKED, "X", 900, 130).rays
    linked = pv.link(PEAKED, 900, 130, mode="X", max_hops=1, earth="flat").rays
    assert len(aimed) == 2
    assert [(r.incidence_deg, r.azimuth_deg) for r in aimed] == [
        (r.drawn_incidence_deg, r.azimuth_deg) for r in reversed(linked)
    ]
