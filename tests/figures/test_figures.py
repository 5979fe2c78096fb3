import io

import numpy as np
import pytest
import shapely
from pypdf import PdfReader

import poeverlein as pv
from poeverlein import figures


def test_the_construction_figure_draws_the_rays_own_record():
    ray = pv.construct(pv.PAPER, "O", 24.1, 45, drawing="1948")
    diagram, polygon, plan = figures.construction_figure(ray).axes
    drawn = [line.get_xydata() for ax in (diagram, polygon, plan) for line in ax.lines]
    record = ray.construction
    shapes = (
        *record.curves,
        record.line,
        *record.polygon.geoms,
        *record.parabola.geoms,
        ray.path.plan_view,
    )
    for points in record.crossings, *map(shapely.get_coordinates, shapes):
        assert any(np.array_equal(points, line) for line in drawn)
    assert diagram.get_aspect() == polygon.get_aspect() == 1


def test_modes_differ_in_dashes_and_the_axes_are_returned():
    ax = figures.plot_rays([pv.construct(pv.PAPER, mode, 20) for mode in "OX"])
    assert len({line.get_linestyle() for line in ax.lines}) == 2
    assert figures.plot_rays([pv.integrate(pv.PAPER, "O", 5)], ax) is ax


def test_fig_5_draws_solid_the_two_rays_that_arrive():
    rays = [
        line for line in figures.paper_figure(5).figure.axes[0].lines if len(line.get_xdata()) > 1
    ]
    assert sorted(round(line.get_xdata()[-1]) for line in rays if line.get_linestyle() == "-") == [
        267,
        268,
    ]
    assert len(rays) == 4


def test_fig_1_touches_one_curve_and_fig_6_marks_the_linear_point():
    crossings = [row for row in figures.paper_figure(1).data if row["part"] == "crossing"]
    assert sorted(row["X"] for row in crossings) == [0, 0, 0.5, 0.5, 0.9]
    assert min(row["axis_ratio"] for row in figures.paper_figure(6).data) < 0.01


def strokes_mm(page):
    """Every stroked path of a page, as its width and height."""
    sizes, points = [], []
    for operands, operator in page.get_contents().operations:
        if operator in (b"m", b"l"):
            points.append([float(value) for value in operands])
        elif operator in (b"S", b"n", b"f", b"B"):
            sizes += [np.ptp(points, axis=0) * 25.4 / 72] if points and operator == b"S" else []
            points = []
    return np.array(sizes)


@pytest.mark.parametrize(
    ("paper", "size_mm", "unit_mm"),
    [("A4", (210, 297), 80), ("A3", (297, 420), 115), ("Letter", (215.9, 279.4), 80)],
)
def test_the_worksheet_is_at_true_scale(paper, size_mm, unit_mm):
    pages = PdfReader(io.BytesIO(figures.worksheet_pdf(pv.PAPER, paper=paper))).pages
    assert len(pages) == 3
    assert np.array(pages[0].mediabox[2:], float) * 25.4 / 72 == pytest.approx(size_mm, abs=0.01)
    assert f"n = 1 is {unit_mm} mm" in pages[0].extract_text()
    for page, expected in (
        (pages[0], (2 * unit_mm, 2 * unit_mm)),
        *((page, (100, 0)) for page in pages),
    ):
        assert abs(strokes_mm(page) - expected).max(axis=1).min() < 0.05
    assert "266.9 km" in pages[2].extract_text()


def test_aimed_rays_meet_in_the_plan_view():
    rays = [ray for mode in "OX" for ray in pv.aim(pv.PAPER, mode, 268, 60).rays]
    ends = [
        line.get_xydata()[-1] for line in figures.plot_plan(rays).lines if len(line.get_xdata()) > 2
    ]
    assert ends[0] == pytest.approx(ends[1], abs=0.02)
