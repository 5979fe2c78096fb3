"""Links: against the closed form, the tracer and a dense scan."""

import math
import pickle
import re
import warnings
from dataclasses import replace

import numpy as np
import pytest

import poeverlein as pv
from link_checks import missed_by_link, traced_miss_km
from poeverlein import figures
from poeverlein.links import homing
from poeverlein.links.layers import layer_at
from poeverlein.links.multihop import LinkPath
from poeverlein.links.scan import Scan
from poeverlein.links.skip import SKIP
from poeverlein.medium.earth import Earth
from poeverlein.places.route import Medium
from quasi_parabolic import F_LAYER, exact_muf_mhz, exact_rays
from support import ROOT, SHARED_PROFILES, needs_real_files

E_LAYER = pv.ChapmanLayer(3, 110, 10)
E_AND_F = E_LAYER + pv.ChapmanLayer(7, 300, 50)
VALLEY = pv.read_profile(ROOT / "data" / "valley.csv").profile


@pytest.fixture(scope="module")
def found():
    return pv.link(pv.Setup(7.5, profile=F_LAYER, collisions=1000), 700, 40)


@pytest.mark.parametrize(("frequency", "distance"), [(7.3, 600), (13.5, 3000), (21.19, 3000)])
def test_without_a_field_it_meets_the_closed_form(frequency, distance):
    link = pv.link(pv.Setup(frequency, 0, 0, F_LAYER), distance, mode="O", max_hops=2)
    assert link.rays
    assert link.muf_mhz == {"O": link.mufs[0].frequency_mhz}
    for hops, muf in zip((1, 2), link.mufs, strict=True):
        assert muf.frequency_mhz == pytest.approx(exact_muf_mhz(distance / hops, F_LAYER), abs=2e-3)
        rays = [ray for ray in link.rays if ray.hops == hops]
        exact = exact_rays(frequency, distance / hops, F_LAYER)
        for ray, (elevation, path) in zip(rays, exact, strict=True):
            assert ray.elevation_deg == pytest.approx(elevation, abs=0.002)
            assert ray.delay_ms == pytest.approx(hops * path / 299.792458, abs=1e-4)


@pytest.mark.parametrize(
    ("setup", "distance", "azimuth", "mode", "earth", "count"),
    [
        (pv.Setup(16, 5e4, 40, F_LAYER), 2000, 130, "O", "curved", 2),
        (pv.Setup(7, 4e4, -50, E_AND_F), 900, 250, "X", "flat", 4),
        (pv.Setup(8.9, 5e4, 65, VALLEY), 1000, 20, "O", "curved", 4),
        (pv.PAPER, 80, 5, "O", "curved", 2),
    ],
)
def test_the_tracer_lands_and_a_scan_finds_no_more(setup, distance, azimuth, mode, earth, count):
    link = pv.link(setup, distance, azimuth, mode=mode, earth=earth)
    assert len(link.rays) == count
    assert max(traced_miss_km(link, ray) for ray in link.rays) < 0.01
    assert max(traced_miss_km(link, ray, pv.construct) for ray in link.rays) < 0.0031
    assert missed_by_link(link, 0.2) == []
    assert len(missed_by_link(replace(link, rays=link.rays[1:]), 0.2)) == 1


@pytest.mark.parametrize(("mode", "distance", "azimuth"), [("X", 1300, 15), ("O", 1500, 170)])
def test_the_launch_of_a_grazing_ray_allows_for_its_drift(mode, distance, azimuth):
    link = pv.link(pv.Setup(9, profile=F_LAYER), distance, azimuth, mode=mode, max_hops=1)
    high = link.rays[-1]
    as_drawn = replace(high, incidence_deg=high.drawn_incidence_deg)
    assert traced_miss_km(link, high) < 0.01 < 0.03 < traced_miss_km(link, as_drawn)
    assert traced_miss_km(link, as_drawn, pv.construct) < 0.003


def test_no_steep_ray_is_lost_to_the_rounding_of_the_vertical_one():
    """It lands a hair behind the transmitter as often as ahead, which is no drift of 180°."""
    for frequency in np.linspace(6.9, 6.99, 8):
        setup = pv.Setup(frequency, 34_000, -78, F_LAYER)
        assert len(pv.oblique_ionogram(setup, 40, 0, [frequency], mode="O", max_hops=1).rays) == 1
    assert Earth(6371).distance_and_drift(-1e-11, 1e-12) == (0, 0)


def test_a_steep_ray_is_found_beside_the_meridian_just_below_the_critical_frequency():
    heights, mhz = [150, 190, 200, 210, 220, 227.5, 240], [0, 3.92, 4.07, 4.183, 4.256, 4.275, 4.25]
    profile = pv.TabulatedProfile(heights, pv.Setup(1).critical_density_m3 * np.square(mhz))
    link = pv.link(pv.Setup(4.2655, 53_000, -20.5, profile), 82.3, 165.4, mode="O", max_hops=1)
    assert [traced_miss_km(link, ray) < 0.01 for ray in link.rays] == [True]


def test_a_ray_that_cannot_be_aimed_is_not_dropped_silently(monkeypatch):
    monkeypatch.setattr(homing, "_MOST_TRIALS", 0)
    with pytest.warns(pv.PoeverleinWarning, match="O ray of 1 hop at 5 MHz .* is not listed"):
        pv.link(pv.Setup(5, profile=F_LAYER), 300, mode="O", max_hops=1)


def test_a_ray_that_the_tracer_would_miss_with_is_marked():
    with warnings.catch_warnings(action="error"):
        link = pv.link(pv.Setup(8, profile=F_LAYER), 950, 90, mode="O", max_hops=1)
    assert [ray.sensitive for ray in link.rays] == [False, True]
    assert [traced_miss_km(link, ray) > 0.01 for ray in link.rays] == [False, True]


def test_only_a_miss_of_kilometres_is_warned_of():
    with pytest.warns(pv.PoeverleinWarning, match="km away .* O 1F2 high"):
        link = pv.link(pv.Setup(8, profile=F_LAYER), 1400, 90, mode="O", max_hops=1)
    assert traced_miss_km(link, link.rays[1]) > 1


def test_a_second_look_finds_the_ray_that_only_a_turned_plane_has():
    setup = pv.Setup(7.006, 5e4, 60, F_LAYER)
    swept = pv.oblique_ionogram(setup, 150, 45, [7.006], mode="O", max_hops=1)
    assert [ray.branch for ray in swept.rays] == ["low", "high"]
    assert (
        max(
            traced_miss_km(swept, replace(ray, incidence_deg=ray.drawn_incidence_deg), pv.construct)
            for ray in swept.rays
        )
        < 0.003
    )


@pytest.mark.parametrize("distance", [843.1, 856.2, 877.7])
def test_the_rays_in_a_tables_ripples_are_found(distance):
    heights = np.arange(200, 401, 5)
    setup = pv.Setup(10, 0, 0, pv.TabulatedProfile(heights, F_LAYER.density_at(heights)))
    link = pv.link(setup, distance, mode="O", max_hops=1)
    assert len(link.rays) == 4
    assert max(traced_miss_km(link, ray) for ray in link.rays) < 0.01


def test_a_muf_is_no_higher_than_its_rays_where_they_drift_far():
    setup = pv.Setup(5, 5e4, 30, F_LAYER)
    muf = pv.link(setup, 200, 30, mode="O", max_hops=1).muf_mhz["O"]
    near = muf - 0.002, muf + 0.01
    rays = pv.oblique_ionogram(setup, 200, 30, near, mode="O", max_hops=1).rays
    assert {ray.frequency_mhz for ray in rays} == {near[0]}


def test_a_thin_strong_layer_hides_no_muf():
    setup = pv.Setup(19, profile=pv.ChapmanLayer(7, 300, 50) + pv.ParabolicLayer(4, 106, 1.5))
    (muf,) = pv.link(setup, 3000, mode="O", max_hops=1).mufs
    near = muf.frequency_mhz - 0.01, muf.frequency_mhz + 0.01
    rays = pv.oblique_ionogram(setup, 3000, 0, near, mode="O", max_hops=1).rays
    assert muf.label == "1F2"
    assert {ray.frequency_mhz for ray in rays if not ray.faint} == {near[0]}


@pytest.mark.parametrize(
    ("setup", "distance", "azimuth"),
    [(pv.Setup(profile=F_LAYER), 1500, 60), (pv.Setup(5, 4e4, 30, F_LAYER), 200, 45)],
)
def test_the_low_and_the_high_ray_meet_at_the_muf(setup, distance, azimuth):
    muf = pv.link(setup, distance, azimuth, mode="O", max_hops=1).muf_mhz["O"]
    near = muf - 0.004, muf + 0.004
    rays = pv.oblique_ionogram(setup, distance, azimuth, near, mode="O", max_hops=1).rays
    assert [ray.frequency_mhz for ray in rays] == [near[0]] * 2


def test_a_dip_in_the_range_is_found_between_uneven_steps():
    scan = Scan(LinkPath("O", 860, 1, (Medium(pv.Setup(10, 0, 0, F_LAYER, 6371), 0),)))
    scan.draw(np.array([49.8, 60, 60.1]))
    assert scan.candidates() == []
    scan.refine(SKIP)
    assert len(scan.candidates()) == 2


def test_inside_the_dead_line_the_muf_is_the_critical_frequency():
    assert pv.link(pv.Setup(profile=F_LAYER), 60, mode="O").muf_mhz["O"] == pytest.approx(7)


def test_a_strong_e_layer_that_cannot_span_the_hop_does_not_set_its_muf():
    table = pv.TabulatedProfile([100, 110, 120, 200, 300, 400], [0, 2e11, 0, 0, 4e11, 0])
    setup = pv.Setup(5, 0, 0, table)
    (muf,) = pv.link(setup, 3000, mode="O", max_hops=1).mufs
    near = muf.frequency_mhz - 0.01, muf.frequency_mhz + 0.01
    rays = pv.oblique_ionogram(setup, 3000, 0, near, mode="O", max_hops=1).rays
    assert muf.label == "1F2"
    assert {ray.frequency_mhz for ray in rays} == {near[0]}


def test_hops_add_up(found):
    ray = next(ray for ray in found.rays if ray.hops == 2)
    hop = pv.construct(found.setup, ray.mode, ray.incidence_deg, ray.azimuth_deg)
    assert (ray.label, found.setup.earth_radius_km) == ("2F2", 6371)
    assert ray.absorption_db == pytest.approx(2 * hop.absorption_db)
    assert ray.absorption_db > 1
    assert ray.delay_ms == pytest.approx(2 * hop.group_path_km / 299.792458)
    assert ray.apex_height_km == pytest.approx(hop.apex_height_km)


def test_results_are_plain(found):
    columns = pickle.loads(pickle.dumps(found)).to_dict()
    assert {len(column) for column in columns.values()} == {len(found.rays)}
    assert {type(v) for column in columns.values() for v in column} == {str, int, float, bool, list}
    many = tuple(replace(found.rays[0], label=f"{n}F2") for n in range(500))
    assert len(repr(replace(found, rays=many))) < 600


def test_an_ionogram_has_the_rays_of_its_frequencies(found):
    steps = []
    swept = pv.oblique_ionogram(found.setup, 700, 40, [7.5, 30], progress=steps.append, workers=2)
    assert steps == [1, 1]
    assert swept.to_dict()["label"] == found.to_dict()["label"]
    assert swept.to_dict()["delay_ms"] == pytest.approx(found.to_dict()["delay_ms"], abs=1e-4)
    marks = figures.plot_oblique_ionogram(swept).collections
    opacity = {
        delay: alpha
        for trace in marks
        for (_, delay), alpha in zip(trace.get_offsets(), trace.get_alpha(), strict=True)
    }
    by_loss = [opacity.pop(r.delay_ms) for r in sorted(swept.rays, key=lambda r: r.path_loss_db)]
    assert (by_loss, opacity) == (sorted(by_loss, reverse=True), {})
    assert by_loss[0] == 1 > 0.5 > by_loss[-1]


def test_the_default_sweep_passes_the_muf():
    swept = pv.oblique_ionogram(pv.Setup(5, 0, 0, F_LAYER), 300, mode="O", max_hops=1)
    assert len(swept.frequency_mhz) == 100
    assert swept.rays[-1].frequency_mhz < swept.muf_mhz["O"] < swept.frequency_mhz[-1]


def test_every_drawn_ray_ends_at_the_receiver(found):
    lines = figures.plot_link(found).lines
    *rays, start, end = (line.get_xydata() for line in lines[: len(found.rays) + 2])
    for ray in rays:
        assert ray[[0, -1]] == pytest.approx(np.vstack([start, end]), abs=0.1)
    assert {line.get_linestyle() for line in lines[: len(rays)]} == {"-", "-."}


@pytest.mark.parametrize(
    ("setup", "distance", "words"),
    [
        (pv.Setup(12, profile=F_LAYER), 500, "inside the skip zone.*below the MUF of 8"),
        (pv.Setup(40, profile=F_LAYER), 500, "no ray comes back.*below the MUF"),
        (pv.Setup(3, profile=F_LAYER), 3500, "too far for one hop.*One does at"),
        (pv.Setup(pv.PAPER.gyrofrequency_mhz, profile=F_LAYER), 500, "gyrofrequency.*One does at"),
        (pv.Setup(profile=pv.TabulatedProfile([90, 99], [0, 0])), 500, "no ray comes back.*no MUF"),
    ],
)
def test_a_note_says_why_no_ray_arrives_and_what_does(setup, distance, words):
    link = pv.link(setup, distance, mode="X", max_hops=1)
    (note,) = link.notes
    assert not link.rays
    assert re.search(words, note)
    assert figures.plot_link(link).get_title("left").endswith("no ray arrives")
    for frequency in re.findall(r"One does at ([\d.]+) MHz", note):
        other = pv.link(
            replace(setup, frequency_mhz=float(frequency)), distance, mode="X", max_hops=1
        )
        assert any(not ray.faint for ray in other.rays)


@pytest.mark.parametrize(("Y", "words"), [(1.0003, "gyrofrequency"), (1.03, "collisions take")])
def test_an_x_ray_that_loses_hundreds_of_decibels_is_not_listed(Y, words):
    setup = pv.Setup(pv.PAPER.gyrofrequency_mhz / Y, profile=E_LAYER, collisions="standard")
    link = pv.link(setup, 600, max_hops=1)
    assert [ray.mode for ray in link.rays] == ["O"]
    assert words in link.notes[0]


def test_an_endless_layer_has_no_limit():
    assert pv.link(pv.PAPER, 400, mode="X").muf_mhz == {"X": math.inf}


def test_a_table_that_stops_short_is_warned_of():
    with pytest.warns(pv.PoeverleinWarning, match="MUF may be too low"):
        pv.link(pv.Setup(profile=pv.TabulatedProfile([200, 250], [0, 4e11])), 500, mode="X")


@pytest.mark.parametrize(
    ("profile", "names"),
    [
        (pv.PAPER.profile, {210: "F2"}),
        (pv.ChapmanLayer(7, 250, 70), {110: "F2", 240: "F2"}),
        (E_LAYER, {85: "E", 109: "E"}),
        (VALLEY, {100: "E", 110: "E", 230: "F2"}),
        (E_AND_F + pv.ParabolicLayer(4, 190, 40), {105: "E", 170: "F1", 270: "F2"}),
        (E_AND_F + pv.ChapmanLayer(0.5, 75, 3), {70: "D", 100: "E"}),
        (pv.ParabolicLayer(10, 105, 1), {104.5: "E"}),
        (F_LAYER + pv.ParabolicLayer(4, 106, 0.1), {105.95: "E", 230: "F2"}),
        (E_AND_F + pv.ParabolicLayer(5, 126, 1), {105: "E", 125.5: "E", 280: "F2"}),
    ],
)
def test_layers_have_their_usual_names(profile, names):
    assert {km: layer_at(pv.Setup(profile=profile), km) for km in names} == names


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"range_km": 0}, "range_km is 0"),
        ({"range_km": "far"}, "range_km is 'far'"),
        ({"azimuth_deg": math.nan}, "azimuth_deg is nan"),
        ({"mode": "Z"}, "mode is 'Z'"),
        ({"max_hops": 1.5}, "max_hops is 1.5"),
        ({"earth": "round"}, "earth is 'round'"),
        ({"setup": 7}, "setup is a int"),
        ({"setup": pv.Setup(earth_radius_km=100)}, "halfway round"),
    ],
)
def test_bad_input_is_refused(arguments, words):
    with pytest.raises(pv.InputError, match=words):
        pv.link(**{"setup": pv.PAPER, "range_km": 500} | arguments)


@needs_real_files
@pytest.mark.parametrize(
    ("name", "scaled_mhz", "percent"),
    [
        ("DW41K_2008020070000", 27.85, -2.2),
        ("JI91J_20240511_first3", 25.67, -4.5),
        ("TR169_2020095120000", 13.30, +11.5),
    ],
)
def test_muf_3000_beside_the_stations_own(name, scaled_mhz, percent):
    setup = pv.read_profile(SHARED_PROFILES / f"{name}.SAO").applied_to(pv.Setup(40))
    (muf,) = pv.link(setup, 3000, 90, mode="O", max_hops=1).mufs
    assert muf.label == "1F2"
    assert 100 * (muf.frequency_mhz / scaled_mhz - 1) == pytest.approx(percent, abs=0.1)
