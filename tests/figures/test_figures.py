import io
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image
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


def lettering(figure):
    """Each text that is drawn, with its box in pixels."""
    shown, draw = [], Text.draw
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, to: (shown.append(text), draw(text, to)))
        FigureCanvasAgg(figure).draw()
    texts = {text for text in shown if text.get_visible() and text.get_text()}
    return {text: shapely.box(*Text.get_window_extent(text).extents) for text in texts}


@pytest.mark.parametrize(("width_mm", "language"), [(80, "de"), (85, "en"), (170, "de")])
@pytest.mark.parametrize("number", range(1, 7))
def test_the_lettering_is_legible_and_clear_of_everything(number, width_mm, language):
    figure = figures.paper_figure(number, width_mm=width_mm, language=language).figure
    boxes, (ax,) = lettering(figure), figure.axes
    assert figure.get_figwidth() * 25.4 == pytest.approx(width_mm)
    assert len(boxes) > 8
    assert min(text.get_fontsize() for text in boxes) >= 6
    seen = shapely.MultiLineString(
        [
            line.get_transform().transform(line.get_xydata())
            for line in ax.lines
            if len(line.get_xydata()) > 1 and line.get_linestyle() != "None"
        ]
    )
    for text, box in boxes.items():
        assert shapely.box(*figure.bbox.extents).contains(box), text
        assert not (box & shapely.box(*ax.bbox.extents)).intersects(seen), text
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].intersects(boxes[b])] == []


@pytest.mark.parametrize("number", range(1, 7))
def test_monochrome_has_no_colour(number):
    picture = io.BytesIO()
    figures.paper_figure(number, width_mm=85, monochrome=True).figure.savefig(picture, dpi=60)
    assert np.ptp(np.asarray(Image.open(picture).convert("RGB")), axis=2).max() == 0


def test_the_command_writes_what_a_journal_takes(cli, tmp_path):
    said = cli("figure 3 --width-mm 85 --language de --drawing 1948").out
    assert "1948" in said
    assert "8° und 20°" in " ".join(said.split())
    (page,) = PdfReader(tmp_path / "fig3.pdf").pages
    assert float(page.mediabox.width) / 72 * 25.4 == pytest.approx(85)
    assert {font.get_object()["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {
        "/Type0"
    }
    assert len(page.images) == 0
    assert "fine" in cli("figure 5 --language de --out a.svg").out
    svg = (tmp_path / "a.svg").read_text("utf-8")
    assert ">24,1°</text>" in svg
    assert "<image" not in svg


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("figure 7", "no Fig. 7"),
        ("figure 1 --width-mm 8.5", "from 80 to 400 mm"),
        ("figure 1 --language fr", "'en' or 'de'"),
        ("figure 1 --out a.jpg", ".png or .svg or .pdf"),
        ("figure 3 --drawing rough", "fine or 1948"),
        ("reproduce --width-mm nan", "width_mm is nan"),
    ],
)
def test_refusals(cli, tmp_path, line, cause):
    result = cli(line)
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert cause in result.err


def test_figs_3_and_4_share_their_scales_and_draw_the_rays_asked_for():
    o, x = (figures.paper_figure(number, drawing="1948") for number in (3, 4))
    assert o.figure.axes[0].viewLim.bounds == x.figure.axes[0].viewLim.bounds
    assert {line.get_linestyle() for line in x.figure.axes[0].lines} == {"-"}
    assert o.data[-1]["range_km"] == pv.construct(pv.PAPER, "O", 20, drawing="1948").range_km


def test_a_comparison_names_its_angles():
    pairs = [pv.compare(pv.PAPER, "X", angle) for angle in (10, 24.1)]
    residual = figures.comparison_figure(pairs).axes[1]
    assert [text.get_text() for text in residual.get_legend().texts] == ["10°", "24.1°"]
    first, second, *keys = (tuple(line.get_color()) for line in residual.lines)
    assert keys == [first, second] != [second, first]


def test_aimed_rays_meet_in_the_plan_view():
    rays = [ray for mode in "OX" for ray in pv.aim(pv.PAPER, mode, 268, 60).rays]
    ends = [
        line.get_xydata()[-1] for line in figures.plot_plan(rays).lines if len(line.get_xdata()) > 2
    ]
    assert ends[0] == pytest.approx(ends[1], abs=0.02)


def test_a_comparison_gives_the_distance_in_metres():
    """At the ground it lies between the miss in range and that miss square to the ray."""
    pair = pv.compare(pv.PAPER, "X", 10, drawing="1948")
    miss_m = 1000 * abs(pair.constructed.range_km - pair.numeric.range_km)
    drawn = figures.comparison_figure([pair]).axes[1].lines[0]
    assert drawn.get_ydata()[-1] == pytest.approx(miss_m, rel=0.016)


def test_an_ionogram_shows_the_virtual_height():
    """Without a field, a linear layer's is twice as far above the base as the true one."""
    echoes = pv.ionogram(pv.Setup(field_nt=0), "O", [3.75, 1.875])
    (trace,) = figures.plot_ionogram(echoes).lines
    assert trace.get_xydata() == pytest.approx(np.array([[1.875, 225], [3.75, 300]]), abs=0.01)


def test_an_ionogram_shows_the_measured_traces():
    measured = pv.MeasuredTrace("F2", "X", np.array([2.0, 3.0]), np.array([210.0, 260.0]))
    (marks,) = figures.plot_ionogram([], [measured]).lines
    assert marks.get_label() == "X, measured"
    assert marks.get_xydata().tolist() == [[2, 210], [3, 260]]


def test_the_bars_of_reciprocity_begin_with_the_o_share():
    split = replace(pv.reciprocity(pv.PAPER, 268)[0], sent_o=0.8, sent_x=0.2)
    ax = figures.plot_reciprocity([split])
    assert [text.get_text() for text in ax.texts] == ["O 80.0%", "X 20.0%"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.8, 0.2])


def arrows(ax):
    """The step of each, from its tail to its tip."""
    return [np.subtract(text.xy, text.xyann) for text in ax.texts if text.arrow_patch]


def test_the_fields_arrow_points_north_and_down():
    ((north, up),) = arrows(figures.plot_rays(pv.integrate(pv.PAPER, "O", 20)))
    assert np.degrees(np.arctan2(-up, north)) == pytest.approx(65)


def test_the_ellipses_of_fig_6_turn_clockwise_until_the_linear_point():
    """An O wave is left-handed about the field, and this one starts out against the field."""
    on_right_side = [
        up for north, up in arrows(figures.paper_figure(6).figure.axes[0]) if not north
    ]
    assert on_right_side == sorted(on_right_side, key=np.sign)
    assert on_right_side[0] < 0 < on_right_side[-1]
