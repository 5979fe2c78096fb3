import numpy as np
import pytest
import shapely
from PIL import Image

import poeverlein as pv
from poeverlein.figures import overlay_figure
from sheets import Sheet, family_sheet, journal_sheet
from support import printed_curve

LEVELS = {"O": np.arange(10) * 0.1, "X": np.arange(10) * 0.06}


def pixels(sheet):
    return "--origin {:.0f},{:.0f} --zenith {:.0f},{:.0f}".format(
        *sheet.pixel(0, 0), *sheet.pixel(0, 1)
    )


@pytest.mark.parametrize(("mode", "incidence", "dpi"), [("O", 24.1, 300), ("X", 28.7, 120)])
def test_rays_from_a_scan_land_where_the_unscanned_curves_put_them(
    mode, incidence, dpi, cli, tmp_path
):
    sheet, curves = family_sheet(mode, LEVELS[mode], incidence, dpi)
    sheet.scan(tmp_path / "sheet.jpg")
    levels = ",".join(f"{X:.2f}" for X in LEVELS[mode])
    assert cli(f"digitize sheet.jpg {pixels(sheet)} --levels {levels} --out f.geojson").status == 0
    assert Image.open(tmp_path / "f.check.png").width > 1000
    (ray,) = cli(
        f"trace --curves f.geojson --mode {mode} --incidence {incidence} --format json"
    ).json["rays"]
    unscanned = pv.construct(pv.PAPER, mode, incidence, curves=pv.CurveFamily(LEVELS[mode], curves))
    assert ray["range_km"] == pytest.approx(unscanned.range_km, rel=0.001)


@pytest.fixture(scope="module")
def small():
    return family_sheet("O", [0, 0.37, 0.82], 31, dpi=120, turn_deg=-9, width=2)


def test_curves_are_found_to_better_than_a_pixel(small, tmp_path):
    sheet, curves = small
    found = pv.digitize(
        sheet.scan(tmp_path / "a.png", blur=0.8), sheet.pixel(0, 0), sheet.pixel(0, 1)
    )
    assert len(repr(found)) < 600
    for traced, drawn in zip(found.curves, curves, strict=True):
        assert (
            shapely.LinearRing(traced).hausdorff_distance(shapely.LinearRing(drawn))
            * abs(sheet.scale)
            < 0.3
        )


def test_the_scatter_is_that_of_the_ink(tmp_path):
    circle = printed_curve("O", 0)
    ripple_px = 0.6 * np.sin(31 * np.arctan2(*circle.T))[:, None]  # too fine to be followed
    sheet = journal_sheet([circle * (1 + ripple_px / 250), 0.7 * circle], unit=250)
    found = pv.digitize(
        sheet.scan(tmp_path / "a.png", blur=0.7, noise=2), sheet.pixel(0, 0), sheet.pixel(0, 1)
    )
    assert found.scatter_px[0] == pytest.approx(0.6 / np.sqrt(2), rel=0.15)
    assert found.scatter_px[1] < 0.15


def test_a_wrong_count_writes_the_check_picture_but_no_family(small, cli, tmp_path):
    small[0].scan(tmp_path / "s.png")
    result = cli(f"digitize s.png {pixels(small[0])} --levels 0,0.3,0.6,0.9 --out f.geojson")
    assert result.status == 2
    assert "found 3 closed curves but 4 levels" in result.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["f.check.png", "s.png"]


@pytest.mark.parametrize(
    ("make", "origin", "cause"),
    [
        (lambda path: Image.new("L", (400, 400), 255).save(path), (200, 200), "blank"),
        (lambda path: Sheet((400, 400), (0, 0), 1).scan(path), (200, 200), "blank"),
        (lambda path: path.write_text("no picture"), (200, 200), "no image"),
        (
            lambda path: path.write_bytes(
                Sheet((400, 400), (0, 0), 1).scan(path).read_bytes()[:999]
            ),
            (200, 200),
            "damaged",
        ),
        (lambda path: Image.new("1", (9000, 9000)).save(path), (200, 200), "80 megapixels"),
        (
            lambda path: Image.new("L", (400, 400)).save(path),
            (200, 400),
            "origin 200,400 is off the sheet",
        ),
        (lambda path: Image.new("L", (400, 400)).save(path), (200, 21), "1 pixels apart"),
    ],
)
def test_refusals(make, origin, cause, tmp_path):
    make(tmp_path / "a.png")
    with pytest.raises(pv.InputError, match=cause):
        pv.digitize(tmp_path / "a.png", origin, (200, 20))


def ray_sheet(rays, stretch=1.0):
    sheet = Sheet((1500, 1100), (330, 1000), 3.4, -1.5)
    for mode, angle in rays:
        path = pv.integrate(pv.PAPER, mode, abs(angle), 180 * (angle < 0)).path
        sheet.line(
            np.column_stack([np.copysign(stretch, angle) * path.range_km, path.height_km]), 2.5
        )
    for line in [(-80, 0), (330, 0)], [(-80, 200), (330, 200)]:
        sheet.line(line, 2)
    sheet.write((150, 150), "c", 24)
    return sheet


def test_overlay_recovers_the_unstated_angles_of_fig_3(cli, tmp_path):
    sheet = ray_sheet([("O", 0), ("O", -6.3), ("O", 21.6)])
    sheet.scan(tmp_path / "a.jpg")
    points = " ".join(
        "--point {:.0f},{:.0f}={},{}".format(*sheet.pixel(*p), *p) for p in ((0, 0), (300, 200))
    )
    curves = cli(f"overlay a.jpg --figure 3 {points} --format json --plot o.png").json["curves"]
    assert [curve["value"] for curve in curves] == pytest.approx([0, 21.6, -6.3], abs=0.05)
    assert [curve["fitted"] for curve in curves] == [False, True, True]
    assert max(curve["median_distance"] for curve in curves) < 0.3


def test_overlay_measures_how_far_fig_5_lies_from_the_ink(tmp_path):
    sheet = ray_sheet([("O", 24.1), ("X", 24.1), ("O", 29.2), ("X", 28.7)], stretch=0.8)
    marks = [(sheet.pixel(0.8 * x, z), (x, z)) for x, z in ((0, 0), (300, 0), (0, 200))]
    laid = pv.overlay(sheet.scan(tmp_path / "a.png"), 5, marks)
    assert [curve.median_distance > 1 for curve in laid.curves] == [False, False, True, False]
    assert len(repr(laid)) + len(repr(laid.curves[0])) < 600
    assert len(overlay_figure(laid).axes[0].lines) == 4


def test_overlay_measures_the_vertical_ray_of_fig_4_and_a_misplaced_point(tmp_path, monkeypatch):
    monkeypatch.setattr("poeverlein.scans.overlay._Ink.search", lambda *_: ())  # no oblique rays
    sheet = Sheet((300, 600), (150, 550), 2, turn_deg=0)
    sheet.line([(-60, 0), (60, 0)])
    corners = [(sheet.pixel(x, z), (x, z)) for x in (-50, 50) for z in (0, 200)]
    misplaced = sheet.pixel(5, 100), (0, 100)
    laid = pv.overlay(sheet.scan(tmp_path / "a.png", noise=0), 4, [*corners, misplaced])
    assert laid.registration_error == pytest.approx(4)  # the fit moves by a fifth of the 5 km
    # The only ink is the ground, so the distances are heights. X turns where X = 1 − Y.
    (ray,) = laid.curves
    assert ray.largest_distance == pytest.approx(250 - 50 * pv.PAPER.Y, abs=0.7)
    assert ray.median_distance == pytest.approx(ray.largest_distance / 2, abs=1)


def test_overlay_fits_the_levels_and_the_line_of_fig_1(small, tmp_path):
    marks = [(small[0].pixel(*point), point) for point in ((0, 0), (0, 1))]
    laid = pv.overlay(small[0].scan(tmp_path / "a.png"), 1, marks)
    *levels, line = (curve.value for curve in laid.curves)
    assert (levels, line) == (
        pytest.approx([0, 0.37, 0.82, 1], abs=0.003),
        pytest.approx(31, abs=0.1),
    )


def test_overlay_takes_no_bunch_of_curves_for_a_line(tmp_path):
    levels = [0, *np.arange(0.05, 0.5, 0.1)]
    sheet = journal_sheet([printed_curve("O", X) for X in levels], unit=200, width=2)
    marks = [(sheet.pixel(*point), point) for point in ((0, 0), (0, 1))]
    laid = pv.overlay(sheet.scan(tmp_path / "a.png", blur=0.7), 1, marks)
    assert [curve.name for curve in laid.curves if "line" in curve.name] == []
    assert [curve.value for curve in laid.curves][-5:-1] == pytest.approx(levels[2:], abs=0.003)
