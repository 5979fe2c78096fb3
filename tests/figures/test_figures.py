import numpy as np
import pytest
import shapely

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


def test_aimed_rays_meet_in_the_plan_view():
    rays = [ray for mode in "OX" for ray in pv.aim(pv.PAPER, mode, 268, 60).rays]
    ends = [
        line.get_xydata()[-1] for line in figures.plot_plan(rays).lines if len(line.get_xdata()) > 2
    ]
    assert ends[0] == pytest.approx(ends[1], abs=0.02)
