"""Checks of what the paper says about its special case."""

import math
from dataclasses import replace

from poeverlein.medium.layers import ParabolicLayer
from poeverlein.paper.evidence.bench import Bench, Evidence, check, falls
from poeverlein.studies.window import window


@check("window-apex")
def _window_apex(bench: Bench) -> Evidence:
    ray = bench.window.ray
    if ray is None or bench.window.azimuth_deg != 180:
        return Evidence(None, "X", "No southward ray passes.", holds=False)
    note = (
        f"At {ray.apex_height_km:.2f} km. The paper likens it to 1 + Y, which is "
        f"{1 + bench.setup.Y:.3f}."
    )
    return Evidence(float(ray.path.X.max()), "X", note)


@check("window-absorbed")
def _window_absorbed(bench: Bench) -> Evidence:
    found = bench.window
    holds = found.ray is not None and found.ray.outcome == "absorbed" and found.azimuth_deg == 180
    note = (
        "The height of the resonance that it runs into. The blind spot is "
        f"{found.blind_spot_km:.1f} km away."
    )
    return Evidence(found.resonance_height_km, "km", note, holds)


@check("window-north")
def _window_north(bench: Bench) -> Evidence:
    ray = bench.window.poleward_ray
    note = (
        "Where the branch beyond X = 1 turns, before it too meets the resonance. "
        "Rays cannot say how the power divides."
    )
    return Evidence(ray.apex_height_km if ray else None, "km", note)


@check("window-escapes-alone")
def _window_escapes_alone(bench: Bench) -> Evidence:
    peak = 1 + bench.setup.Y / 2
    setup = replace(
        bench.setup, profile=ParabolicLayer(bench.setup.frequency_mhz * math.sqrt(peak), 300, 100)
    )
    found = window(setup, method=bench.method)
    angles = (0.0, *(found.window_incidence_deg * share for share in (0.9, 1.1)))
    others = [bench.ray("O", angle, found.azimuth_deg, setup) for angle in angles]
    passes = found.ray is not None and found.ray.outcome == "escaped"
    note = (
        "The peak of a layer that lets it through, and returns the vertical ray and its neighbours."
    )
    return Evidence(peak, "X", note, passes and all(ray.outcome == "landed" for ray in others))


@check("window-partial")
def _window_partial(bench: Bench) -> Evidence:
    found, vertical = bench.window, bench.ray("O", 0.0).apex_height_km
    angles = [found.window_incidence_deg + excess for excess in (2.0, 1.0, 0.1, 0.01)]
    barriers = [vertical - bench.ray("O", a, found.azimuth_deg).apex_height_km for a in angles]
    note = (
        f"The barrier's thickness 1° outside the limit, and {1e3 * barriers[-1]:.0f} m at 0.01°. "
        f"By Mjølhus's formula, {found.transmission(angles[1])[0]:.0%} of the power passes at 1°."
    )
    return Evidence(barriers[1], "km", note, falls(barriers) and barriers[-1] < 0.02 * barriers[1])
