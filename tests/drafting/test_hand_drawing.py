import numpy as np
import pytest
import shapely

import poeverlein as pv
from support import printed_index


@pytest.mark.parametrize("rule", ["mid-layer", "averaged-ends"])
@pytest.mark.parametrize("mode", ["O", "X"])
def test_the_error_falls_as_curves_are_added(mode, rule):
    angles = np.linspace(2, 60, 30)
    truth = pv.construct_fan(pv.PAPER, mode, angles).range_km
    errors = [
        abs(
            pv.construct_fan(pv.PAPER, mode, angles, drawing=pv.HandDrawing(count, rule)).range_km
            - truth
        ).mean()
        for count in (10, 40, 160, 640)
    ]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < errors[0] / np.sqrt(640 / 10)


@pytest.mark.parametrize(("rule", "deflection_km"), [("mid-layer", 9.27), ("averaged-ends", 11.15)])
def test_ten_curves_give_the_independently_computed_deflections(rule, deflection_km):
    ray = pv.construct(pv.PAPER, "O", 0, drawing=pv.HandDrawing(10, rule))
    assert ray.apex_range_km == pytest.approx(deflection_km, abs=0.005)


def test_the_record_holds_the_steps():
    ray = pv.construct(pv.PAPER, "O", 24.1, drawing="1948")
    drawn = ray.construction
    assert drawn.levels == pytest.approx([0, *np.arange(0.05, 1, 0.1), 1])
    for point, level in zip(drawn.crossings, drawn.crossing_levels, strict=True):
        curve = drawn.curves[list(drawn.levels).index(level)]
        assert curve.intersection(drawn.line).distance(shapely.Point(point)) < 2e-4
        alpha = np.arctan2(*point) + np.radians(25)
        assert np.hypot(*point) == pytest.approx(
            printed_index("O", level, pv.PAPER.Y, alpha), abs=1e-7
        )

    climb, descent = (shapely.get_coordinates(chain) for chain in drawn.polygon.geoms)
    pieces = np.vstack([np.diff(climb, axis=0), np.diff(descent, axis=0)])
    assert pieces / np.hypot(*pieces.T)[:, None] == pytest.approx(
        drawn.normals[1:-1, ::2], abs=1e-6
    )
    (parabola,) = drawn.parabola.geoms
    assert shapely.get_coordinates(parabola)[[0, -1]] == pytest.approx(
        np.array([climb[-1], descent[0]])
    )
    assert parabola.bounds[3] == ray.apex_height_km


def test_a_cusp_needs_no_parabola():
    ray = pv.construct(pv.PAPER, "O", 8, drawing="1948")
    assert (ray.reflection, ray.apex_height_km) == ("cusp", pytest.approx(250))
    assert ray.construction.parabola.is_empty
    assert len(ray.construction.polygon.geoms) == 2
