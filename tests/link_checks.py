"""Checks of a link that share none of its search."""

import math

import numpy as np

import poeverlein as pv


def landing(rays):
    """Distance, and bearing in degrees, by spherical trigonometry."""
    R = rays.setup.earth_radius_km or 1e9
    x, y = np.asarray(rays.range_km) / R, np.asarray(rays.lateral_km) / R
    half = np.sqrt(np.sin(y / 2) ** 2 + np.cos(y) * np.sin(x / 2) ** 2)
    left = np.degrees(np.arctan2(np.sin(y), np.cos(y) * np.sin(x)))
    return 2 * R * np.arcsin(half), rays.azimuth_deg - left


def turn_deg(a, b):
    return (a - b + 180) % 360 - 180


def traced_miss_km(found, ray, trace=pv.integrate):
    """How far from the receiver the tracer ends, after all the hops."""
    setup = pv.Setup(**vars(found.setup) | {"frequency_mhz": ray.frequency_mhz})
    hop = trace(setup, ray.mode, ray.incidence_deg, ray.azimuth_deg)
    distance, bearing = landing(hop)
    aside = distance * math.radians(turn_deg(bearing, found.magnetic_bearing_deg))
    miss = math.hypot(ray.hops * distance - found.distance_km, ray.hops * aside)
    return miss if hop.outcome == "landed" else math.inf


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
