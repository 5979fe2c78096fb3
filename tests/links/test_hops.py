"""Each hop in its own ionosphere and field."""

import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from matplotlib.contour import ContourSet

import poeverlein as pv
from link_checks import traced_focusing_db, traced_hops
from poeverlein import figures

LONDON, NEW_YORK, DAWN = (51.5, -0.1), (40.7, -74), "2020-01-15T11:00"


@pytest.fixture(scope="module")
def route():
    return pv.route(LONDON, NEW_YORK, DAWN, 145)


@pytest.fixture(scope="module")
def found(route):
    return pv.link(pv.Setup(8), route, mode="O", max_hops=3)


def test_each_hop_has_the_models_of_its_middle(found):
    line = Geodesic.WGS84.InverseLine(*LONDON, *NEW_YORK)
    for share, (setup, bearing_deg) in zip((1 / 6, 1 / 2, 5 / 6), found.media[2], strict=True):
        there = line.Position(share * line.s13)
        model = pv.at_place(pv.PAPER, there["lat2"], there["lon2"], DAWN, 145)
        assert (setup.field_nt, setup.dip_deg) == pytest.approx((model.field_nt, model.dip_deg))
        assert setup.profile.density_m3 == pytest.approx(model.profile.density_m3)
        assert 5 < bearing_deg - there["azi2"] % 360 < 20  # the compass points west of north


def test_the_tracers_hops_add_up_to_the_distance(found):
    assert [(ray.label, ray.layer) for ray in found.rays] == [
        ("1E+1F2", "E+F2"),
        ("1E+2F2", "E+F2"),
    ]
    for ray in found.rays:
        steps_km, paths_km = traced_hops(found, ray)
        assert abs(steps_km.sum() - found.distance_km) < 0.01
        assert ray.hop_ranges_km == pytest.approx(steps_km.real, abs=0.01)
        assert ray.group_path_km == pytest.approx(paths_km.sum(), abs=0.01)
    assert ray.focusing_db == pytest.approx(traced_focusing_db(found, ray), abs=0.02)


def test_the_dark_hop_limits_the_muf(found, route):
    muf = found.mufs[0]
    near = muf.frequency_mhz - 0.01, muf.frequency_mhz + 0.01
    rays = pv.oblique_ionogram(pv.PAPER, route, None, near, mode="O", max_hops=2).rays
    assert {ray.frequency_mhz for ray in rays if not ray.faint} == {near[0]}
    way = found.distance_km, found.magnetic_bearing_deg
    midpoints = pv.link(found.setup, *way, mode="O", max_hops=2).mufs[-1]
    assert (muf.label, midpoints.label) == ("2F2", "2F2")
    assert muf.frequency_mhz < 0.85 * midpoints.frequency_mhz


def test_a_profile_of_ones_own_serves_all_hops(route):
    own = replace(route, profile=pv.ParabolicLayer(7, 300, 100))
    by_route = pv.link(pv.Setup(15), own, mode="O", max_hops=2)
    way = route.distance_km, route.magnetic_bearing_deg
    by_range = pv.link(by_route.setup, *way, mode="O", max_hops=2)
    assert by_route.to_dict()["delay_ms"] == by_range.to_dict()["delay_ms"] != []


def test_a_flat_earth_is_judged_by_the_first_hops_own_range(route):
    with pytest.warns(pv.PoeverleinWarning, match="curvature") as warned:
        flat = pv.link(pv.Setup(8), route, mode="O", max_hops=2, earth="flat")
    said = (
        re.search(r"ray at (\S+) degrees lands .* not ([\d.]+);", str(w.message)) for w in warned
    )
    quoted_km = dict(match.groups() for match in said if match)
    first_km = {f"{ray.incidence_deg:g}": ray.hop_ranges_km[0] for ray in flat.rays}
    assert len(quoted_km) == 2
    for angle, km in quoted_km.items():
        assert float(km) == pytest.approx(first_km[angle], abs=0.1)


def test_the_plot_has_each_hop_and_its_ionosphere(found):
    ax = figures.plot_link(pickle.loads(pickle.dumps(found)))
    *rays, start, end = (line.get_xydata() for line in ax.lines[: len(found.rays) + 2])
    for ray in rays:
        assert ray[[0, -1]] == pytest.approx(np.vstack([start, end]), abs=0.1)
    # The top third of the densities occurs on the day's side alone.
    (shading,) = (c for c in ax.collections if isinstance(c, ContourSet))
    darkest = np.vstack([path.vertices for path in shading.get_paths()[-7:]])
    assert darkest[:, 0].max() < (start[0, 0] + end[0, 0]) / 2
    assert sum(text.get_text().startswith("foF2") for text in ax.texts) == 3
