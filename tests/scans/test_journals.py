"""Sheets without marks, and the levels that are given for them."""

import numpy as np
import pytest
import shapely
from PIL import Image

import poeverlein as pv
from photos import Camera
from poeverlein.scans.digitize import read_sheet
from poeverlein.scans.levels import judge_levels
from sheets import journal_sheet, worst_error
from support import ROOT, pencilled, printed_curve

LEVELS = [0, 0.2, 0.4, 0.6, 0.8, 0.9]
CURVES = [printed_curve("O", X, 720) for X in LEVELS]
FAULTS = ROOT.parent / "shared" / "faults" / "scans"
WORKSHEET = [0, *np.arange(0.05, 1, 0.1)]


def test_a_half_diagram_with_dashes(tmp_path):
    sheet = journal_sheet(CURVES, dashed=(1, 3), half=(1, 0), turn_deg=-4)
    with pytest.warns(pv.PoeverleinWarning, match="only half"):
        found = read_sheet(sheet.scan(tmp_path / "a.png", blur=0.7))
    assert found.zenith_px == pytest.approx(sheet.pixel(0, 1), abs=1)
    assert worst_error(found.family(LEVELS)) < 0.003


def test_dashed_curves_in_a_box_on_the_second_page_of_a_pdf(cli, tmp_path):
    sheet = journal_sheet(CURVES, dashed=range(6), box=True)
    page = Image.open(sheet.scan(tmp_path / "a.png", blur=0.7))
    Image.new("L", (90, 90), 255).save(tmp_path / "a.pdf", save_all=True, append_images=[page])
    result = cli("digitize a.pdf --page 2 --levels 0:0.8:0.2,0.9 --out f.geojson")
    assert "the curves are most like those of the O wave at Y = 0.37" in result.err
    assert worst_error(pv.read_curves(tmp_path / "f.geojson")) < 0.003


def test_a_slanted_sheet_on_a_desk(tmp_path):
    Camera(length_px=1100, turn_deg=8).shoot(journal_sheet(CURVES).image, tmp_path / "a.jpg")
    assert worst_error(read_sheet(tmp_path / "a.jpg").family(LEVELS)) < 0.002


def test_unequal_scales_and_hints_that_are_ten_pixels_off(tmp_path):
    sheet = journal_sheet(CURVES)
    sheet.image.resize((round(0.95 * sheet.size[0]), sheet.size[1])).save(tmp_path / "a.png")
    origin, zenith = (np.multiply(sheet.pixel(0, z), [0.95, 1]) for z in (0, 1))
    found = pv.digitize(tmp_path / "a.png", origin - 10, zenith + 10)
    assert [*found.origin_px, *found.zenith_px] == pytest.approx([*origin, *zenith], abs=1)
    assert worst_error(found.family(LEVELS)) < 0.002


def test_without_the_outer_circle_the_zenith_gives_the_scale(tmp_path):
    sheet = journal_sheet(CURVES[2:])
    found = pv.digitize(
        sheet.scan(tmp_path / "a.png", blur=0.7), sheet.pixel(0, 0), sheet.pixel(0, 1)
    )
    assert shapely.LinearRing(found.curves[0]).distance(shapely.Point(CURVES[2][0])) < 0.002
    assert worst_error(found.family(LEVELS[2:])) < 0.002


def test_curves_that_no_formula_gives_are_kept_as_drawn_and_an_arc_is_no_curve(tmp_path):
    phi = np.arctan2(*CURVES[0].T)
    drawn = [CURVES[0], *(CURVES[0] * (n + 0.03 * np.cos(4 * phi))[:, None] for n in (0.8, 0.6))]
    sheet = journal_sheet(drawn)
    sheet.line(0.4 * CURVES[0][:330])
    found = read_sheet(sheet.scan(tmp_path / "a.png", blur=0.7))
    with pytest.warns(pv.PoeverleinWarning, match="kept as drawn"):
        family = found.family([0, 0.36, 0.64])
    for traced, curve in zip(family.curves, drawn, strict=True):
        assert traced.hausdorff_distance(shapely.LinearRing(curve)) < 0.002


@pytest.mark.parametrize(
    ("levels", "mode"),
    [([0, 0.2, 0.4, 0.6, 0.8, 1], None), ([0, 0.1, 0.2, 0.3, 0.4, 0.5], None), (LEVELS, "X")],
)
def test_levels_of_other_curves_are_refused_and_the_right_ones_named(levels, mode):
    with pytest.raises(pv.InputError, match=r"O wave .* levels 0.00,0.20,0.40,0.60,0.80,0.90"):
        judge_levels(CURVES, levels, mode, None)


@pytest.mark.filterwarnings("error")
def test_a_small_slip_is_warned_of_and_a_pencil_is_not():
    with pytest.warns(pv.PoeverleinWarning, match="do not belong"):
        judge_levels(CURVES, [0, 0.22, 0.4, 0.6, 0.8, 0.9], None, None)
    judge_levels(pencilled("O", LEVELS, 0.006, seed=1).rings, LEVELS, None, None)


@pytest.mark.skipif(not FAULTS.is_dir(), reason="the pictures are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("ws_phone_tilt.jpg", WORKSHEET),
        ("ws_student.png", WORKSHEET),
        ("pencil_plain.jpg", np.arange(10) / 10),
        ("journal_half.png", LEVELS),
        ("journal_dashed.png", LEVELS),
        ("journal_scan.pdf", LEVELS),
        ("narrow.png", [0, 0.37, 0.82]),
    ],
)
def test_pictures_that_were_made_elsewhere(name, levels):
    assert worst_error(read_sheet(FAULTS / name).family(levels)) < 0.01
