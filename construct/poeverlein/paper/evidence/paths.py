"""Checks of what the paper says about the shape and the height of paths."""

import math
from dataclasses import replace

import numpy as np
import shapely

from poeverlein.medium.constants import LIGHT_M_MHZ
from poeverlein.medium.index import MODES, Mode, group_product, index_squared
from poeverlein.medium.layers import LinearLayer, ParabolicLayer
from poeverlein.paper import case
from poeverlein.paper.evidence.bench import (
    AZIMUTHS_DEG,
    EQUAL_KM,
    LONGER_WAVES_Y,
    OBLIQUE_DEG,
    Bench,
    Evidence,
    check,
    falls,
    lopsidedness_km,
)
from poeverlein.rays.polarisation import polarisation
from poeverlein.rays.results import MEASURES
from poeverlein.studies.dead_zone import dead_zone

_OFF_PLANE_DEG = (10.0, 20.0, 45.0)


@check("frequency", traced=False)
def _frequency(bench: Bench) -> Evidence:
    return Evidence(LIGHT_M_MHZ / case.WAVELENGTH_M, "MHz", "With today's speed of light.")


@check("gyro-wavelength", traced=False)
def _gyro_wavelength(bench: Bench) -> Evidence:
    return Evidence(LIGHT_M_MHZ / bench.setup.gyrofrequency_mhz, "m", "With CODATA constants.")


@check("scaling")
def _scaling(bench: Bench) -> Evidence:
    layer = bench.setup.profile
    assert isinstance(layer, LinearLayer)
    taller = replace(layer, height_km=1.5 * layer.height_km, base_km=1.5 * layer.base_km)
    scaled = replace(bench.setup, profile=taller)
    worst = max(
        abs(
            getattr(bench.ray(mode, angle, 0, scaled), name)
            - 1.5 * getattr(bench.ray(mode, angle), name)
        )
        for mode in MODES
        for angle in (10.0, 30.0)
        for name in MEASURES
    )
    note = "Largest departure of any distance with heights times 1.5; O and X at 10° and 30°."
    return Evidence(worst, "km", note, worst < 10 * EQUAL_KM)


@check("field-free-parabola")
def _field_free_parabola(bench: Bench) -> Evidence:
    depth = bench.ray("O", 0.0, 0, bench.field_free).apex_height_km - bench.base_km
    worst = 0.0
    for angle in OBLIQUE_DEG:
        ray, phi = bench.ray("O", angle, 0, bench.field_free), math.radians(angle)
        inside = ray.path.X > 0
        from_apex = ray.path.range_km[inside] - ray.apex_range_km
        parabola = depth * math.cos(phi) ** 2 - from_apex**2 / (4 * depth * math.sin(phi) ** 2)
        miss = (ray.path.height_km[inside] - bench.base_km - parabola) * math.sin(phi)
        worst = max(worst, float(abs(miss).max()))
    note = (
        f"Range at 30°. From 5° to 60° the paths keep within {1e3 * worst:.0f} m of the parabolas."
    )
    return Evidence(
        bench.ray("O", 30.0, 0, bench.field_free).range_km, "km", note, worst < EQUAL_KM
    )


@check("o-vertical-height")
def _o_vertical_height(bench: Bench) -> Evidence:
    setups = [bench.setup, *(replace(bench.setup, dip_deg=dip) for dip in (0.0, 30.0, 80.0))]
    heights = [bench.ray("O", 0.0, 0, setup).apex_height_km for setup in setups]
    free = bench.ray("O", 0.0, 0, bench.field_free).apex_height_km
    holds = all(abs(height - free) < EQUAL_KM for height in heights)
    return Evidence(
        heights[0], "km", "Height of the turn; also tried at dips of 0°, 30° and 80°.", holds
    )


@check("vertical-o-deflection")
def _vertical_o_deflection(bench: Bench) -> Evidence:
    north = bench.ray("O", 0.0).apex_range_km
    return Evidence(north, "km", "North of the zenith.", drawing=("O", 0.0, "apex_range_km"))


@check("vertical-x-deflection")
def _vertical_x_deflection(bench: Bench) -> Evidence:
    setups = [bench.setup, *map(bench.with_Y, LONGER_WAVES_Y)]
    leans = [[bench.ray(mode, 0.0, 0, s).apex_range_km for mode in MODES] for s in setups]
    note = "Negative is south; also tried for Y from 0.2 to 0.9."
    return Evidence(leans[0][1], "km", note, all(0 < -x < o for o, x in leans))


@check("vertical-retrace")
def _vertical_retrace(bench: Bench) -> Evidence:
    worst = 0.0
    for setup in bench.setup, bench.with_Y(0.9):
        for mode in MODES:
            ray = bench.ray(mode, 0.0, 0, setup)
            points = shapely.get_coordinates(ray.path.side_view)
            halves = np.split(points, [ray.turns[0].index])
            up, down = shapely.LineString([*halves[0], halves[1][0]]), shapely.LineString(halves[1])
            worst = max(worst, up.hausdorff_distance(down))
    note = "Largest distance between climb and descent; O and X, also at Y = 0.9."
    return Evidence(worst, "km", note, worst < EQUAL_KM)


@check("vertical-delay")
def _vertical_delay(bench: Bench) -> Evidence:
    nodes, weights = np.polynomial.legendre.leggauss(200)
    cos2 = np.full(200, bench.setup.field_direction()[2] ** 2)
    worst = 0.0
    for mode in MODES:
        ray = bench.ray(mode, 0.0)
        s, depth = (nodes + 1) / 2, ray.apex_height_km - bench.base_km
        top = 1.0 if mode == "O" else 1 - bench.setup.Y
        wave = mode, top * (1 - s * s), bench.setup.Y, 1 - cos2, cos2
        usual = bench.base_km + depth * (weights * s) @ (
            group_product(*wave) / np.sqrt(index_squared(*wave))
        )
        worst = max(worst, abs(ray.group_path_km / 2 - float(usual)))
    note = (
        "Half the group path less the integral of the group index over height; "
        "the larger of O and X."
    )
    return Evidence(worst, "km", note, worst < 10 * EQUAL_KM)


@check("deflection-near-peak")
def _deflection_near_peak(bench: Bench) -> Evidence:
    # These layers begin as the paper's does, with its base and its gradient.
    usual = bench.ray("O", 0.0)
    depth, leans = usual.apex_height_km - bench.base_km, []
    for share in 0.8, 0.95, 0.99, 0.999:
        half = 2 * depth / share**2
        layer = ParabolicLayer(bench.setup.frequency_mhz / share, bench.base_km + half, half)
        leans.append(abs(bench.ray("O", 0.0, 0, replace(bench.setup, profile=layer)).apex_range_km))
    note = "At 0.999 of a parabolic layer's critical frequency; it grows all the way from 0.8."
    return Evidence(
        leans[-1], "km", note, falls(leans[::-1]) and leans[-1] > 3 * abs(usual.apex_range_km)
    )


@check("touching-turn-horizontal")
def _touching_turn_horizontal(bench: Bench) -> Evidence:
    rays = (bench.ray(mode, angle) for mode in MODES for angle in OBLIQUE_DEG)
    climbs = (
        polarisation(r).poynting[r.turns[0].index, 2] for r in rays if r.reflection == "smooth"
    )
    worst = math.degrees(math.asin(max(map(abs, climbs))))
    note = "The energy flow's steepest slope at any smooth apex; O and X from 5° to 60°."
    return Evidence(worst, "deg", note, worst < 0.1)


@check("meridian-stays-in-plane")
def _meridian_stays_in_plane(bench: Bench) -> Evidence:
    rays = (
        bench.ray(mode, angle, az)
        for mode in MODES
        for angle in _OFF_PLANE_DEG
        for az in (0.0, 180.0)
    )
    worst = max(float(abs(ray.path.lateral_km).max()) for ray in rays)
    return Evidence(
        worst, "km", "Largest lateral offset; O and X, north and south.", worst < EQUAL_KM
    )


@check("paths-reversible")
def _paths_reversible(bench: Bench) -> Evidence:
    worst = 0.0
    for mode in MODES:
        for angle in _OFF_PLANE_DEG:
            north, south = (bench.ray(mode, angle, azimuth) for azimuth in (0.0, 180.0))
            back = np.column_stack([north.range_km - south.path.range_km, south.path.height_km])
            worst = max(worst, north.path.side_view.hausdorff_distance(shapely.LineString(back)))
    note = "Largest distance between a northward path and the southward one reversed; 10° to 45°."
    return Evidence(worst, "km", note, worst < EQUAL_KM)


@check("long-waves-shallower")
def _long_waves_shallower(bench: Bench) -> Evidence:
    apexes = [
        [bench.ray(mode, angle, 0, bench.with_Y(Y)).apex_height_km for Y in LONGER_WAVES_Y]
        for mode in MODES
        for angle in (20.0, 45.0)
    ]
    note = "The O apex at 20° and Y = 0.9; O and X, Y from 0.2."
    return Evidence(apexes[0][-1], "km", note, all(map(falls, apexes)))


def _above_field_free_km(bench: Bench, mode: Mode, angle: float, azimuth: float) -> float:
    free = bench.ray("O", angle, 0, bench.field_free)
    return bench.ray(mode, angle, azimuth).apex_height_km - free.apex_height_km


@check("o-above-field-free")
def _o_above_field_free(bench: Bench) -> Evidence:
    lifts = {
        azimuth: [_above_field_free_km(bench, "O", angle, azimuth) for angle in _OFF_PLANE_DEG]
        for azimuth in AZIMUTHS_DEG
    }
    west_east = lifts.pop(90.0)
    holds = all(EQUAL_KM < lift < 10 for row in lifts.values() for lift in row)
    equal = max(map(abs, west_east)) < EQUAL_KM
    exception = "In the west-east plane the two heights are equal." if equal else ""
    note = "The gain at 20° in the meridian; 10° to 45°, in five planes."
    return Evidence(lifts[0.0][1], "km", note, holds and min(west_east) > -EQUAL_KM, exception)


@check("x-below-field-free")
def _x_below_field_free(bench: Bench) -> Evidence:
    holds = all(
        -_above_field_free_km(bench, "X", angle, azimuth)
        > 0.2 * (bench.ray("O", angle, 0, bench.field_free).apex_height_km - bench.base_km)
        for angle in _OFF_PLANE_DEG
        for azimuth in AZIMUTHS_DEG
    )
    note = (
        "The vertical X ray's turn; from 10° to 45°, in five planes, the depth in the layer "
        "is over a fifth less."
    )
    return Evidence(bench.ray("X", 0.0).apex_height_km, "km", note, holds)


@check("dead-zone-line", traced=False)
def _dead_zone_line(bench: Bench) -> Evidence:
    layers = (
        ParabolicLayer(bench.setup.frequency_mhz * share, 300, 100) for share in (1.01, 1, 0.99)
    )
    none, line, area = (dead_zone(replace(bench.setup, profile=layer)) for layer in layers)
    holds = (
        none.geometry.is_empty and line.area_km2 == 0 < line.north_south_km < area.north_south_km
    )
    note = (
        "The line's length under a parabolic layer from 200 to 400 km; with the critical "
        f"frequency 1% lower, the zone is {area.west_east_km:.0f} km wide."
    )
    return Evidence(line.north_south_km, "km", note, holds and area.area_km2 > 0)


@check("west-east-returns")
def _west_east_returns(bench: Bench) -> Evidence:
    rays = [bench.ray(mode, angle, 90.0) for mode in MODES for angle in _OFF_PLANE_DEG]
    holds = all(
        max(abs(r.lateral_km), lopsidedness_km(r)) < EQUAL_KM < abs(r.apex_lateral_km) for r in rays
    )
    note = "The O apex out of the plane at 20°; O and X, 10° to 45°."
    return Evidence(bench.ray("O", 20.0, 90.0).apex_lateral_km, "km", note, holds)


@check("other-planes-deviate")
def _other_planes_deviate(bench: Bench) -> Evidence:
    rays = (
        bench.ray(mode, angle, az)
        for mode in MODES
        for angle in _OFF_PLANE_DEG
        for az in (30.0, 60.0)
    )
    holds = all(abs(ray.lateral_km) > EQUAL_KM for ray in rays)
    note = (
        "The O landing off its plane at 20° and azimuth 45°; O and X, 10° to 45°, "
        "azimuths 30° and 60°."
    )
    return Evidence(abs(bench.ray("O", 20.0, 45.0).lateral_km), "km", note, holds)


@check("x-near-gyro")
def _x_near_gyro(bench: Bench) -> Evidence:
    shares = [
        [
            (ray.apex_height_km - bench.base_km)
            / (bench.ray("O", 0.0, 0, ray.setup).apex_height_km - bench.base_km)
            for ray in (bench.ray("X", angle, 0, bench.with_Y(Y)) for Y in (0.6, 0.9, 0.999))
        ]
        for angle in (0.0, 45.0)
    ]
    holds = all(falls(row) and row[-1] < 0.01 for row in shares)
    height = bench.ray("X", 0.0, 0, bench.with_Y(0.999)).apex_height_km
    return Evidence(
        height, "km", "The vertical X ray's turn at Y = 0.999; Y from 0.6, also at 45°.", holds
    )


@check("x-above-gyro")
def _x_above_gyro(bench: Bench) -> Evidence:
    launches = [(angle, 0.0, bench.with_Y(Y)) for Y in (1.2, 1.87) for angle in (0.0, 30.0, 60.0)]
    pairs = [(bench.ray("O", *launch), bench.ray("X", *launch)) for launch in launches]
    most = max(len(x.turns) for _, x in pairs)
    holds = all(x.apex_height_km > o.apex_height_km for o, x in pairs) and most > 1
    return Evidence(
        most, "turns", "The most turning points in one path; Y = 1.2 and 1.87, to 60°.", holds
    )


@check("x-above-gyro-absorbed", traced=False)
def _x_above_gyro_absorbed(bench: Bench) -> Evidence:
    return Evidence(None, "", "Absorption needs collisions, which the method leaves out.")


def _landing(bench: Bench, mode: Mode) -> Evidence:
    angle = case.LINK_INCIDENCE_DEG[mode]
    landing = bench.ray(mode, angle).range_km
    return Evidence(landing, "km", f"Range of the {mode} ray.", drawing=(mode, angle, "range_km"))


check("two-paths")(lambda bench: _landing(bench, "O"))
check("two-paths-x")(lambda bench: _landing(bench, "X"))
