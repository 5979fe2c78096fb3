"""The proof that the construction reads the drawing: curves that equation (1) cannot give."""

import math

import numpy as np
import pytest
import shapely

import poeverlein as pv
from poeverlein.medium.surfaces import Formula
from support import NT_PER_Y, assert_distances, pencilled, printed_curve

TURN = np.linspace(0, 2 * np.pi, 400, endpoint=False)
CIRCLE = np.column_stack([np.sin(TURN), np.cos(TURN)])


@pytest.fixture
def no_formula(monkeypatch):
    monkeypatch.setattr(Formula, "radius", lambda *_: pytest.fail("equation (1) was consulted"))


@pytest.mark.usefixtures("no_formula")
@pytest.mark.parametrize("incidence", [5, 30, 70])
def test_circles_give_a_parabola(incidence):
    """With n² = 1 − 2X the layer is half as deep as the set-up's own would be."""
    levels = np.linspace(0, 0.5, 11)
    family = pv.CurveFamily(levels, [math.sqrt(1 - 2 * X) * CIRCLE for X in levels])
    ray, phi = pv.construct(pv.PAPER, "O", incidence, curves=family), math.radians(incidence)
    assert ray.range_km == pytest.approx(400 * math.tan(phi) + 50 * math.sin(2 * phi), abs=0.002)
    assert ray.apex_height_km == pytest.approx(200 + 25 * math.cos(phi) ** 2, abs=0.002)


@pytest.mark.usefixtures("no_formula")
@pytest.mark.parametrize(("tilt", "incidence"), [(30, 0), (30, 25), (-50, 40)])
@pytest.mark.parametrize(
    ("drawing", "count", "tolerance_km"), [("fine", 20, 0.005), ("1948", 400, 0.3)]
)
def test_tilted_ellipses_give_their_closed_form(tilt, incidence, drawing, count, tolerance_km):
    """The curves are n·M n = 1 − X, so that the ray runs along M n."""
    c, s = math.cos(math.radians(tilt)), math.sin(math.radians(tilt))
    axes = np.array([[c, -s], [s, c]]) @ np.diag([1, 0.7])
    (A, B), (_, C) = np.linalg.inv(axes @ axes.T)
    levels = np.linspace(0, 1, count + 1)
    family = pv.CurveFamily(levels, [math.sqrt(1 - X) * CIRCLE @ axes.T for X in levels])
    S = math.sin(math.radians(incidence))
    top = 1 - (A - B * B / C) * S * S
    half = math.sqrt(top / C)
    leg = 200 * math.tan(math.radians(incidence))
    across = 50 * 2 * (A - B * B / C) * S * half
    expected = {
        "range_km": 2 * leg + 2 * across,
        "apex_height_km": 200 + 50 * top,
        "apex_range_km": leg + across + 50 * B * half**2,
    }
    assert_distances(
        pv.construct(pv.PAPER, "O", incidence, drawing=drawing, curves=family),
        expected,
        tolerance_km,
        0,
    )


@pytest.mark.parametrize(
    ("mode", "incidence", "azimuth"),
    [("O", 8, 0), ("O", 24.1, 180), ("O", 20, 45), ("X", 28.7, 0), ("X", 0, 90)],
)
def test_ten_exported_curves_nearly_give_the_true_ray(mode, incidence, azimuth):
    launch = pv.PAPER, mode, incidence, azimuth
    assert_distances(
        pv.construct(*launch, curves=pv.draw_family(pv.PAPER, mode)),
        pv.integrate(*launch),
        0.02,
        0.2,
    )


def test_unevenly_spaced_vertices_either_way_round():
    levels = np.arange(10) / 10
    curves = [shapely.LinearRing(printed_curve("O", X)[::-1]).simplify(2e-5) for X in levels]
    assert pv.construct(
        pv.PAPER, "O", 30, curves=pv.CurveFamily(levels, curves)
    ).range_km == pytest.approx(pv.integrate(pv.PAPER, "O", 30).range_km, abs=0.05)


def test_x_curves_in_a_weak_field_are_extrapolated_to_a_point():
    setup = pv.Setup(field_nt=0.16 * NT_PER_Y)
    family = pv.draw_family(setup, "X", pv.HandDrawing(12).levels(1 - 0.16))
    assert pv.construct(setup, "X", 5, curves=family).range_km == pytest.approx(
        pv.integrate(setup, "X", 5).range_km, rel=0.001
    )


def test_a_line_through_the_innermost_curve_is_extrapolated_with_a_warning():
    with pytest.warns(pv.PoeverleinWarning, match="extrapolated"):
        ray = pv.construct(
            pv.PAPER, "O", 5, curves=pv.draw_family(pv.PAPER, "O", np.arange(10) / 10)
        )
    assert (ray.reflection, ray.range_km) == ("cusp", pytest.approx(53.02, abs=0.02))


@pytest.mark.parametrize(
    ("levels", "curves", "cause"),
    [
        ([0, 0.5], [CIRCLE], "1 curves but 2 levels"),
        ([0.5, 0], [CIRCLE, CIRCLE / 2], "rising levels"),
        ([0, 0.5], [CIRCLE, CIRCLE / 2 + 3], "round the origin"),
        ([0, 0.5], [CIRCLE / 2, CIRCLE], "inside the one before"),
        ([0, 0.5], [CIRCLE, CIRCLE * np.nan], "pairs of numbers"),
        ([0, 0.5], [CIRCLE / 4, CIRCLE / 8], "misses the outermost"),
    ],
)
def test_unusable_curves_are_refused(levels, curves, cause):
    with pytest.raises(pv.InputError, match=cause):
        pv.construct(pv.PAPER, "O", 30, curves=pv.CurveFamily(levels, curves))


def test_curves_for_another_wave_are_refused():
    family = pv.draw_family(pv.PAPER, "O")
    for setup, mode, cause in (
        (pv.PAPER, "X", "O curves"),
        (pv.Setup(5), "O", "set-up they were drawn for"),
    ):
        with pytest.raises(pv.InputError, match=cause):
            pv.construct(setup, mode, 30, curves=family)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("orders", [range(5), range(2, 12, 2), range(1, 25), range(5, 200)])
def test_pencilled_curves_give_sound_rays(orders, seed):
    mode, angles = "OOOX"[seed % 4], np.arange(56)
    levels = np.arange(10) * {"O": 0.1, "X": 0.06}[mode]
    family = pencilled(mode, levels, [0.001, 0.002, 0.003][seed % 3], seed, orders)
    with pytest.warns(pv.PoeverleinWarning, match="have been smoothed"):
        fan = pv.construct_fan(pv.PAPER, mode, angles, curves=family)
    true_km = pv.construct_fan(pv.PAPER, mode, angles).range_km
    assert fan.landed.all()
    assert (abs(fan.range_km - true_km) < 0.03 * true_km + 3).all()


def test_a_scrawl_is_refused():
    with pytest.raises(pv.InputError, match=r"wobble by \d\.\d% of the outer circle"):
        pv.construct(pv.PAPER, "O", 30, curves=pencilled("O", [0, 0.3, 0.6], 0.03, 0))


@pytest.mark.usefixtures("no_formula")
def test_curves_that_are_lopsided_on_purpose_are_followed():
    """Circles about (0.1, 0) are cut as centred ones are by a line that is 0.1 nearer."""
    levels = np.linspace(0, 0.9, 19)
    family = pv.CurveFamily(levels, [math.sqrt(1 - X) * CIRCLE + [0.1, 0] for X in levels])
    ray = pv.construct(pv.PAPER, "O", math.degrees(math.asin(0.7)), curves=family)
    assert ray.apex_height_km == pytest.approx(200 + 50 * 0.64, abs=0.002)
    assert ray.range_km == pytest.approx(400 * 0.7 / math.sqrt(0.51) + 200 * 0.48, abs=0.005)


def test_a_family_beyond_the_gyro_wavelength():
    setup, angles = pv.Setup(field_nt=1.87 * NT_PER_Y), [10, 30, 45, 60]
    family = pv.draw_family(setup, "X", np.linspace(0, 2.87, 60))
    assert pv.construct_fan(setup, "X", angles, curves=family).range_km == pytest.approx(
        pv.construct_fan(setup, "X", angles).range_km, rel=0.005
    )


def test_the_wobble_that_is_reported_is_the_pencils():
    with pytest.warns(pv.PoeverleinWarning, match="wobble") as said:
        pv.construct(pv.PAPER, "X", 50, curves=pencilled("X", [0, 0.1, 0.2, 0.3, 0.4], 0.003, 1))
    per_cent = float(str(said[0].message).split("by ")[1].split("%")[0])
    assert per_cent == pytest.approx(0.3, rel=0.25)  # it sees only the unsymmetric part
