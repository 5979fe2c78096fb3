"""Checks of a link that share none of its search."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

import poeverlein as pv
from quasi_parabolic import RADIUS_KM, closed_form


def landing(rays):
    """Distance, and bearing in degrees, by spherical trigonometry."""
    R = rays.setup.earth_radius_km or 1e9
    x, y = np.asarray(rays.range_km) / R, np.asarray(rays.lateral_km) / R
    half = np.sqrt(np.sin(y / 2) ** 2 + np.cos(y) * np.sin(x / 2) ** 2)
    left = np.degrees(np.arctan2(np.sin(y), np.cos(y) * np.sin(x)))
    return 2 * R * np.arcsin(half), rays.azimuth_deg - left


def traced_hops(found, ray, trace=pv.integrate, steeper_deg=0.0, turn_deg=0.0):
    """Each hop's step along the path and to its right, and its group path, for the ray's launch."""
    turn_deg += ray.azimuth_deg - found.magnetic_bearing_deg
    steps, paths = [], []
    for setup, bearing_deg in found.media[ray.hops - 1]:
        setup = replace(setup, frequency_mhz=ray.frequency_mhz)
        hop = trace(
            setup, ray.mode, ray.incidence_deg - steeper_deg, (bearing_deg + turn_deg) % 360
        )
        distance, bearing = landing(hop)
        step = distance * np.exp(1j * np.radians(bearing - bearing_deg))
        steps.append(step if hop.outcome == "landed" else math.inf)
        paths.append(hop.group_path_km)
    return np.resize(steps, ray.hops), np.resize(paths, ray.hops)


def traced_miss_km(found, ray, trace=pv.integrate):
    """How far from the receiver the tracer ends, after all the hops."""
    return abs(traced_hops(found, ray, trace)[0].sum() - found.distance_km)


def traced_focusing_db(found, ray, step_deg=0.002):
    """From the patch of ground between four traced neighbours."""
    R = found.setup.earth_radius_km or 1e9
    a, b, c, d = (
        traced_hops(found, ray, pv.integrate, *(step_deg * np.array(way)))[0].sum()
        for way in ((1, 0), (-1, 0), (0, 1), (0, -1))
    )
    area = abs((np.conj(a - b) * (c - d)).imag) / math.radians(2 * step_deg) ** 2
    area *= R * math.sin(found.distance_km / R) / found.distance_km
    path_km = traced_hops(found, ray)[1].sum()
    return 10 * math.log10(path_km**2 * math.tan(math.radians(ray.incidence_deg)) / area)


def exact_focusing_db(found, ray):
    """From the quasi-parabolic layer's closed form, without a field."""
    R, angle, step = RADIUS_KM, ray.incidence_deg, 1e-7
    before, hop, after = (
        closed_form(ray.frequency_mhz, angle + change, R, found.setup.profile)
        for change in (-step, 0, step)
    )
    slope = ray.hops * (after["range_km"] - before["range_km"]) / math.radians(2 * step)
    area = abs(slope) * R * math.sin(found.distance_km / R)
    path_km = ray.hops * hop["group_path_km"]
    return 10 * math.log10(path_km**2 * math.tan(math.radians(angle)) / area)


@lru_cache(maxsize=2)
def dense_scan(setup, mode, azimuth, step_deg):
    """A fan in even steps, and in ever finer ones wherever the apex jumps."""
    angles = np.arange(0, 89.99, step_deg)
    apex = pv.construct_fan(setup, mode, angles, azimuth)
    rows = np.array([angles, apex.apex_height_km, np.where(apex.landed, landing(apex)[0], np.nan)])
    while True:
        width = np.diff(rows[0])
        jumps = (abs(np.diff(rows[1])) > 0.5) | np.diff(np.isnan(rows[2]))
        cut = jumps & (width > 2e-6)
        if not cut.any():
            return rows, ~jumps & np.isfinite(np.diff(rows[2]))
        more = (rows[0, :-1][cut] + width[cut] * np.arange(1, 8)[:, None] / 8).ravel()
        fan = pv.construct_fan(setup, mode, more, azimuth)
        new = [more, fan.apex_height_km, np.where(fan.landed, landing(fan)[0], np.nan)]
        rows = np.hstack([rows, new])
        rows = rows[:, rows[0].argsort()]


def missed_by_link(found, step_deg):
    """Mode, hops, incidence and apex of each ray that a dense scan finds and the link lacks.

    The scan is on the receiver's bearing. What has no match there is scanned again, turned against
    its drift, since it may fall short then.
    """
    missed = []
    for mode in found.modes:
        for hops, angle, apex in _unmatched(found, mode, found.magnetic_bearing_deg, step_deg):
            azimuth, bearing = found.magnetic_bearing_deg, found.magnetic_bearing_deg
            azimuth += bearing - landing(pv.construct(found.setup, mode, angle, azimuth))[1]
            again = _unmatched(found, mode, azimuth % 360, step_deg)
            if any(n == hops and abs(height - apex) < 2 for n, _, height in again):
                missed.append((mode, hops, angle, apex))
    return missed


def _unmatched(found, mode, azimuth, step_deg):
    """Each listed ray stands for one pass of the scan, of the same sense and about its apex."""
    (angle, apex, distance), joined = dense_scan(found.setup, mode, azimuth, step_deg)
    left_over = []
    for hops in range(1, found.max_hops + 1):
        listed = [ray for ray in found.rays if (ray.mode, ray.hops) == (mode, hops)]
        for i in np.flatnonzero(np.diff(distance > found.distance_km / hops) & joined):
            branch = "low" if distance[i + 1] > distance[i] else "high"
            alike = [
                r for r in listed if r.branch == branch and abs(r.apex_height_km - apex[i]) < 3
            ]
            if alike:
                listed.remove(min(alike, key=lambda r: abs(r.apex_height_km - apex[i])))
            else:
                left_over.append((hops, float(angle[i]), float(apex[i])))
    return left_over
