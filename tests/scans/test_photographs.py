"""Photographs of the worksheet, digitised with no option but --out."""

from functools import cache

import pytest
from PIL import Image

import poeverlein as pv
from photos import Camera, pencilled_on, printed
from poeverlein.figures import worksheet_pdf
from poeverlein.scans.digitize import read_sheet
from sheets import worst_error

OTHER = pv.Setup(5.123456789, 43_210.987, -41.23456)
SMALL = {"length_px": 1500, "fill": 0.92}


@cache
def task(setup=pv.PAPER, mode="O", azimuth=0, curves=10, paper="A4"):
    return worksheet_pdf(setup, mode, 24.1, azimuth, curves=curves, paper=paper, part="task")


def test_a_photograph_knows_its_wave_its_field_and_its_levels(cli, tmp_path):
    page = pencilled_on(printed(task(OTHER, "X", curves=7, paper="Letter")), seed=1)
    Camera(turn_deg=97, exif=6, desk="cloth", **SMALL).shoot(page, tmp_path / "a.jpg")
    assert "marks say X wave" in cli("digitize a.jpg --out f.geojson").err
    family = pv.read_curves(tmp_path / "f.geojson")
    assert family.mode == "X"
    assert family.levels == pytest.approx([0, *((1 - OTHER.Y) * (k + 0.5) / 7 for k in range(7))])
    assert worst_error(family, OTHER, "X") < 0.002


@pytest.mark.parametrize(
    "camera",
    [
        Camera(1, turn_deg=184, toward_deg=200, desk="black", shadow_edge=0.0005, **SMALL),
        Camera(2, turn_deg=265, toward_deg=100, desk="white", mirrored=True, noise=8, **SMALL),
    ],
    ids=["upside down, under a hard shadow", "mirrored, on its side"],
)
def test_rays_from_a_slanted_photograph(camera, tmp_path):
    found = read_sheet(camera.shoot(printed(task()), tmp_path / "a.jpg"))
    assert worst_error(found.family()) < 0.002
    with pytest.raises(pv.InputError, match="for the O wave, not X"):
        found.family(mode="X")


def test_two_marks_are_enough_and_without_them_the_levels_are_asked_for(tmp_path):
    page = printed(task()).reduce(2)
    page.paste("white", (0, 130, page.width, 200))
    Camera(mirrored=True, **SMALL).shoot(page, tmp_path / "a.jpg")
    assert worst_error(read_sheet(tmp_path / "a.jpg").family()) < 0.002
    page.crop((110, 150, 925, 990)).save(tmp_path / "b.png")
    with pytest.raises(pv.InputError, match="found 11 closed curves, but no worksheet's corner"):
        read_sheet(tmp_path / "b.png").family()


def test_a_southward_sheet_for_a_curved_earth_gives_the_plain_family(tmp_path):
    printed(task(pv.Setup(earth_radius_km=6371), azimuth=180, curves=6)).reduce(2).save(
        tmp_path / "a.png"
    )
    assert worst_error(read_sheet(tmp_path / "a.png").family()) < 0.002


def test_what_is_refused(tmp_path):
    page = printed(task()).reduce(2)
    covered, twice = page.copy(), Image.new("RGB", (2 * page.width, page.height))
    covered.paste("white", (380, 380, 650, 780))
    for left in 0, page.width:
        twice.paste(page, (left, 0))
    for picture, cause in (
        (printed(task(), page=3).reduce(3), "no family of closed curves"),
        (printed(task(azimuth=45, curves=2)).reduce(2), "for azimuth 45"),
        (covered, "but the worksheet has 11"),
        (twice, "more than one worksheet"),
    ):
        picture.save(tmp_path / "a.png")
        with pytest.raises(pv.InputError, match=cause):
            read_sheet(tmp_path / "a.png").family()
