"""Rays and MUFs of the quasi-parabolic layer, from its closed form."""

import math

from scipy.optimize import brentq, minimize_scalar

import poeverlein as pv

F_LAYER = pv.QuasiParabolicLayer(7, 300, 100)
RADIUS_KM = 6371


def closed_form(frequency_mhz, incidence_deg, R, layer=F_LAYER):
    """Range and group path without a field, after Croft and Hoogasian (1968)."""
    r_m, y_m = R + layer.peak_height_km, layer.half_thickness_km
    r_b, F2 = r_m - y_m, (layer.critical_frequency_mhz / frequency_mhz) ** 2
    p, k = R * math.sin(math.radians(incidence_deg)), F2 * (r_b / y_m) ** 2
    A, B, C = 1 - F2 + k, -2 * r_m * k, k * r_m**2 - p * p
    inside, outside, root = math.sqrt(r_b**2 - p * p), math.sqrt(R * R - p * p), B * B - 4 * A * C
    bend = math.log((2 * C + B * r_b + 2 * math.sqrt(C) * inside) ** 2 / (r_b**2 * root))
    delay = math.log(root / (2 * A * r_b + B + 2 * math.sqrt(A) * inside) ** 2)
    angle = math.acos(p / r_b) - math.acos(p / R) + p * bend / (2 * math.sqrt(C))
    return {
        "range_km": 2 * R * angle,
        "group_path_km": 2 * (inside - outside - (inside + B * delay / (4 * math.sqrt(A))) / A),
        "apex_height_km": (-B - math.sqrt(root)) / (2 * A) - R,
    }


def _range_km(incidence_deg, frequency_mhz, layer):
    return closed_form(frequency_mhz, incidence_deg, RADIUS_KM, layer)["range_km"]


def _penetration_deg(frequency_mhz, layer):
    """Where B² = 4AC, and a little more; 90 if every ray escapes."""
    r_m, y_m = RADIUS_KM + layer.peak_height_km, layer.half_thickness_km
    F2 = (layer.critical_frequency_mhz / frequency_mhz) ** 2
    k = F2 * (r_m / y_m - 1) ** 2
    sine2 = (r_m / RADIUS_KM) ** 2 * k * (1 - F2) / (1 - F2 + k)
    return math.degrees(math.asin(math.sqrt(min(max(sine2, 0), 1)))) + 1e-6


def _skip(frequency_mhz, layer):
    bounds = _penetration_deg(frequency_mhz, layer), 90
    options = {"xatol": 1e-9}
    return minimize_scalar(_range_km, bounds=bounds, args=(frequency_mhz, layer), options=options)


def exact_muf_mhz(hop_km, layer):
    def too_far_km(f):
        return _skip(f, layer).fun - hop_km if _penetration_deg(f, layer) < 90 else 1e5

    critical = layer.critical_frequency_mhz
    return brentq(too_far_km, (1 + 1e-10) * critical, 5 * critical)


def exact_rays(frequency_mhz, hop_km, layer):
    """Elevation and group path of the low ray and the high ray, as far as they exist."""

    def miss_km(angle):
        return _range_km(angle, frequency_mhz, layer) - hop_km

    middle = _skip(frequency_mhz, layer).x
    angles = [
        brentq(miss_km, middle, end, xtol=1e-13)
        for end in (89.99, _penetration_deg(frequency_mhz, layer))
        if miss_km(middle) * miss_km(end) < 0
    ]
    paths = (closed_form(frequency_mhz, a, RADIUS_KM, layer)["group_path_km"] for a in angles)
    return [(90 - angle, path) for angle, path in zip(angles, paths, strict=True)]
