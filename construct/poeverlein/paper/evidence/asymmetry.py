"""Checks of what the paper says about lopsided paths.

Its examples are steep rays, so those carry the verdict. Flatter ones can only qualify it.
"""

from poeverlein.drafting.special.passage import cusp_limit_deg
from poeverlein.medium.index import MODES, Mode
from poeverlein.paper.evidence.bench import (
    AZIMUTHS_DEG,
    LONGER_WAVES_Y,
    OBLIQUE_DEG,
    Bench,
    Evidence,
    check,
    falls,
    lopsidedness_km,
)

_STEEP_DEG = (10.0, 20.0)
_FLAT_DEG = 45.0


@check("asymmetry-falls")
def _asymmetry_falls(bench: Bench) -> Evidence:
    angles = [
        angle for angle in (13.0, *OBLIQUE_DEG[2:], 75.0) if angle > cusp_limit_deg(bench.setup)
    ]
    offsets = [lopsidedness_km(bench.ray("O", angle)) for angle in angles]
    note = f"The apex off the midpoint at 20°, and {offsets[-1]:.2f} km at 75°."
    return Evidence(lopsidedness_km(bench.ray("O", 20.0)), "km", note, falls(offsets))


@check("asymmetry-meridian")
def _asymmetry_meridian(bench: Bench) -> Evidence:
    def by_plane(mode: Mode, angle: float) -> list[float]:
        return [lopsidedness_km(bench.ray(mode, angle, azimuth)) for azimuth in AZIMUTHS_DEG[:4]]

    holds = all(falls(by_plane(mode, angle)) for mode in MODES for angle in _STEEP_DEG)
    flat, exception = by_plane("O", _FLAT_DEG), ""
    if max(flat) > flat[0]:
        exception = (
            f"Not for flatter rays: at {_FLAT_DEG:g}° the O apex is off by {flat[0]:.2f} km in the "
            f"meridian, but by {max(flat):.2f} km at azimuth "
            f"{AZIMUTHS_DEG[flat.index(max(flat))]:g}°."
        )
    note = "The O apex off the midpoint at 20°; O and X at 10° and 20°, azimuths to 90°."
    return Evidence(by_plane("O", 20.0)[0], "km", note, holds, exception)


@check("asymmetry-wavelength")
def _asymmetry_wavelength(bench: Bench) -> Evidence:
    def longest_first(mode: Mode, angle: float) -> list[float]:
        rays = (bench.ray(mode, angle, 0, bench.with_Y(Y)) for Y in LONGER_WAVES_Y[::-1])
        return [lopsidedness_km(ray) / (ray.apex_height_km - bench.base_km) for ray in rays]

    cases: list[tuple[Mode, float]] = [("O", 20.0), ("X", 20.0), ("O", _FLAT_DEG)]
    holds = all(falls(longest_first(*case)) for case in cases)
    exception = ""
    if not falls(longest_first("X", _FLAT_DEG)):
        exception = (
            f"Not for the X ray at {_FLAT_DEG:g}°, which evens out again toward "
            "the gyro wavelength."
        )
    note = (
        "The apex off the midpoint over the depth in the layer, for O at 20° and "
        "Y = 0.9; Y from 0.2."
    )
    return Evidence(longest_first("O", 20.0)[0], "", note, holds, exception)
