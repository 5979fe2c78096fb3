"""The record is the drawing that placed the ray."""

import math

import numpy as np
import pytest
import shapely

import poeverlein as pv
from support import printed_index

VALLEY = pv.ParabolicLayer(2, 110, 20) + pv.ParabolicLayer(6, 300, 80)
ROWS = np.arange(85.0, 400)
TABLE = pv.TabulatedProfile(ROWS, pv.ChapmanLayer(5, 300, 50).density_at(ROWS))
LONG_WAVE = pv.Setup(field_nt=250e3)


@pytest.mark.parametrize(
    ("setup", "mode", "incidence", "azimuth"),
    [
        (pv.PAPER, "O", 24.1, 0),
        (pv.PAPER, "O", 8, 180),
        (pv.PAPER, "X", 40, 45),
        (LONG_WAVE, "X", 30, 0),
        (pv.Setup(earth_radius_km=6371), "O", 60, 0),
    ],
)
def test_the_range_is_rebuilt_from_normals_levels_and_parabola(setup, mode, incidence, azimuth):
    drawn = pv.construct(setup, mode, incidence, azimuth).construction
    along, _, up = drawn.normals.T
    heights = 200 + 50 * drawn.crossing_levels
    phi, radius = math.radians(incidence), setup.earth_radius_km
    leg_km = 200 * math.tan(phi)
    if radius:
        along = along * radius / (radius + heights)
        leg_km = radius * (phi - math.asin(math.sin(phi) * radius / (radius + 200)))
    widths = [patch.coords[-1][0] - patch.coords[0][0] for patch in drawn.parabola.geoms]
    rebuilt = 2 * leg_km + (drawn.thickness_km * along / abs(up)).sum() + sum(widths)
    assert rebuilt == pytest.approx(
        pv.integrate(setup, mode, incidence, azimuth).range_km, abs=1e-4
    )
    assert drawn.crossing_heights_km == pytest.approx(heights, abs=1e-9)


@pytest.mark.parametrize("drawing", ["fine", "1948", pv.HandDrawing(7, "averaged-ends")])
@pytest.mark.parametrize(
    ("setup", "mode", "incidence"),
    [
        (pv.PAPER, "O", 8),
        (pv.PAPER, "O", 24.1),
        (LONG_WAVE, "X", 30),
        (pv.Setup(profile=VALLEY), "O", 20),
        (pv.Setup(profile=TABLE), "X", 50),
    ],
)
def test_polygon_and_parabola_join_up_and_end_on_the_ray(setup, mode, incidence, drawing):
    ray = pv.construct(setup, mode, incidence, drawing=drawing)
    parts = [*ray.construction.polygon.geoms, *ray.construction.parabola.geoms]
    ends = shapely.points([part.coords[i] for part in parts for i in (0, -1)])
    x, z = shapely.get_coordinates(ends).T
    last = np.where(z < z.min() + 1e-9, x, -np.inf).argmax()
    landing_km = x[last] + z[last] * math.tan(math.radians(incidence))
    assert landing_km == pytest.approx(ray.range_km, abs=1e-9)
    for turn in ray.turns:
        assert shapely.distance(parts, shapely.Point(turn.range_km, turn.height_km)).min() < 1e-9


def test_each_fine_piece_has_its_normal_and_holds_its_level():
    drawn = pv.construct(pv.PAPER, "O", 24.1).construction
    chains = [shapely.get_coordinates(chain) for chain in drawn.polygon.geoms]
    starts, ends = (np.vstack([chain[part] for chain in chains]) for part in np.s_[:-1, 1:])
    straight, pieces = drawn.thickness_km > 0, ends - starts
    assert pieces / np.hypot(*pieces.T)[:, None] == pytest.approx(drawn.normals[straight, ::2])
    heights = 200 + 50 * drawn.crossing_levels[straight]
    assert ((heights - starts[:, 1]) * (heights - ends[:, 1]) < 0).all()


def test_on_a_sphere_the_curves_are_enlarged_and_the_line_stays():
    drawn = pv.construct(pv.Setup(earth_radius_km=6371), "O", 40).construction
    alpha = np.arctan2(*drawn.crossings.T) + np.radians(25)
    n = printed_index("O", drawn.crossing_levels, pv.PAPER.Y, alpha)
    assert np.hypot(*drawn.crossings.T) == pytest.approx(n * (1 + drawn.crossing_heights_km / 6371))
    assert drawn.crossings[:, 0] == pytest.approx(math.sin(math.radians(40)))
    for point, level in zip(shapely.points(drawn.crossings), drawn.crossing_levels, strict=True):
        assert drawn.curves[list(drawn.levels).index(level)].distance(point) < 2e-5
