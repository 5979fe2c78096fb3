"""Every ray from a transmitter to a receiver: at one frequency, or as an oblique ionogram."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.display import Rows
from poeverlein.errors import InputError, PoeverleinWarning, number, whole_number
from poeverlein.fans.fan import Progress, draw_fan
from poeverlein.links.circuit import Circuit, Link, LinkRay, ObliqueIonogram, courses
from poeverlein.links.course import Course
from poeverlein.links.listing import Entry, entries
from poeverlein.links.muf import find_muf
from poeverlein.links.notes import why_none
from poeverlein.links.scan import EVERY_RAY, EVERY_TRACE, Tolerance
from poeverlein.medium.earth import EARTH_RADIUS_KM
from poeverlein.medium.index import MODES
from poeverlein.medium.profile_ends import still_rises, tables_in
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Setup
from poeverlein.places.route import SHORTEST_KM, Media, Medium, Route, media_along, model_of
from poeverlein.processes import Pool, process_pool
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_limits, warn_of_missing_absorption
from poeverlein.rays.ray import Endings
from poeverlein.rays.table_caveats import warn_of_edges
from poeverlein.studies.ionogram import soundings
from poeverlein.studies.window_ray import cusp_limit_deg

MAX_RANGE_KM = 20_000.0
RANGE_LIMITS_KM = SHORTEST_KM, MAX_RANGE_KM
MAX_HOPS, MAX_FREQUENCIES = 20, 2000
_E_HOP_KM = 2000.0
"""About the longest hop by the E layer. By default there is one hop more than that would need."""

_NOTICEABLE_KM = 10.0
"""A ray gets a warning if the numeric tracer may land this far away with its launch."""

_SWEEP_STEPS = 100


def link(
    setup: Setup,
    range_km: float | Route,
    azimuth_deg: float | None = None,
    *,
    mode: str = "both",
    max_hops: int | None = None,
    earth: str = "curved",
    workers: int = 1,
) -> Link:
    """Construct every ray that reaches a receiver at the set-up's frequency, and find the MUF.

    Parameters
    ----------
    setup : Setup
        The frequency, the collisions, and whatever a route does not bring.
    range_km : float or Route
        The receiver's distance in km, or a `route`, whose field and model ionosphere then
        replace the set-up's.
    azimuth_deg : float, optional
        With a distance, the bearing in degrees from magnetic north; by default 0.
    mode : {"both", "O", "X"}
    max_hops : int, optional
        By default one for each 2000 km begun, and one more.
    earth : {"curved", "flat"}
        A curved Earth has the set-up's radius, if that has one.
    workers : int
        More than one start as many processes, for which a script needs the guard
        `if __name__ == "__main__"`.

    Returns
    -------
    Link
        The rays with their strengths, and the MUF of each mode and number of hops.
    """
    circuit = plan(setup, range_km, azimuth_deg, mode, max_hops, earth)
    launch.check_wave(circuit.setup, "O")
    with process_pool(workers) as pool:
        circuit = _with_mufs(circuit, pool)
        jobs = [partial(_rays, circuit, [course], EVERY_RAY) for course in _courses(circuit)]
        circuit = _with_rays(circuit, pool.run(jobs), circuit.setup.frequency_mhz, pool)
    _warn_of_limits(circuit)
    return Link(**vars(circuit))


def oblique_ionogram(
    setup: Setup,
    range_km: float | Route,
    azimuth_deg: float | None = None,
    frequency_mhz: ArrayLike | None = None,
    *,
    mode: str = "both",
    max_hops: int | None = None,
    earth: str = "curved",
    progress: Progress | None = None,
    workers: int = 1,
) -> ObliqueIonogram:
    """The rays of `link` for many frequencies; by default about a hundred, up to the MUF.

    The other arguments are those of `link`. `progress` is told of each frequency.
    """
    circuit = plan(setup, range_km, azimuth_deg, mode, max_hops, earth)
    with process_pool(workers) as pool:
        circuit = _with_mufs(circuit, pool)
        asked = _sweep_mhz(circuit) if frequency_mhz is None else frequency_mhz
        swept = tuple(s.frequency_mhz for s in soundings(circuit.setup, asked, MAX_FREQUENCIES))
        jobs = [partial(_rays, circuit, _courses(circuit, f), EVERY_TRACE) for f in swept]
        circuit = _with_rays(circuit, pool.run(jobs, progress), min(swept), pool)
    warn_of_edges(_first_hop(circuit, ray) for ray in circuit.rays)
    warn_of_missing_absorption(circuit.setup)
    return ObliqueIonogram(**vars(circuit), frequency_mhz=swept)


def plan(
    setup: Setup,
    way: float | Route,
    azimuth_deg: float | None,
    mode: str,
    max_hops: int | None,
    earth: str,
) -> Circuit:
    """Check what was asked. The circuit has the media of its hops, and no MUFs or rays yet."""
    launch.check_setup(setup)
    if mode not in (*MODES, "both"):
        raise InputError(f"mode is {mode!r}; give 'O', 'X' or 'both'")
    if earth not in ("curved", "flat"):
        raise InputError(f"earth is {earth!r}; give 'curved' or 'flat'")
    radius_km = (setup.earth_radius_km or EARTH_RADIUS_KM) if earth == "curved" else None
    setup = replace(setup, earth_radius_km=radius_km)
    if isinstance(way, Route):
        if azimuth_deg is not None:
            raise InputError(f"azimuth_deg is {azimuth_deg!r}, but a route has its own; give none")
        route, setup, distance_km = way, way.applied_to(setup), way.distance_km
        bearing, magnetic = way.bearing_deg, way.magnetic_bearing_deg
    else:
        route, distance_km = None, number("range_km", way, *RANGE_LIMITS_KM, "km")
        bearing = magnetic = launch.check_azimuth(0 if azimuth_deg is None else azimuth_deg) % 360
    if radius_km and distance_km > math.pi * radius_km:
        raise InputError(
            f"{distance_km:g} km is more than halfway round an Earth of radius {radius_km:g} km; "
            "give a shorter range or a larger radius"
        )
    most = usual_hops(distance_km)
    if max_hops is not None:
        most = whole_number("max_hops", max_hops, 1, MAX_HOPS)
    media: tuple[Media, ...] = ((Medium(setup, magnetic),),) * most
    if route and (model := model_of(route)):
        media = media_along(route, model, setup, most)
    modes = tuple(wave for wave in MODES if mode in (wave, "both"))
    return Circuit(
        setup, route, distance_km, bearing, magnetic, modes, most, Rows(), Rows(), (), media
    )


def usual_hops(distance_km: float) -> int:
    """The default of `max_hops`."""
    return math.ceil(distance_km / _E_HOP_KM) + 1


def _courses(circuit: Circuit, frequency_mhz: float | None = None) -> list[Course]:
    return [course for mode in circuit.modes for course in courses(circuit, mode, frequency_mhz)]


def _with_mufs(circuit: Circuit, pool: Pool) -> Circuit:
    mufs = pool.run([partial(find_muf, course) for course in _courses(circuit)])
    return replace(circuit, mufs=Rows(filter(None, mufs)))


def _rays(circuit: Circuit, wanted: Sequence[Course], tolerance: Tolerance) -> list[Entry]:
    """Those of each course from the lowest up."""
    found = (entries(circuit, course, tolerance) for course in wanted)
    return [entry for some in found for entry in sorted(some, key=lambda e: e.ray.elevation_deg)]


def _with_rays(
    circuit: Circuit, found: list[list[Entry]], lowest_mhz: float, pool: Pool
) -> Circuit:
    """The circuit with its rays, and with why a mode has none even at the lowest frequency."""
    listed = sorted((entry for some in found for entry in some), key=lambda entry: entry.ray.mode)
    _warn_of_drift([entry.ray for entry in listed if entry.miss_km > _NOTICEABLE_KM])
    if any(map(still_rises, tables_in(circuit.setup.profile))):
        warnings.warn(
            "the table ends while still rising, so the MUF may be too low and rays may be "
            "missing; give a table that goes past the peak",
            PoeverleinWarning,
            stacklevel=3,
        )
    rays = Rows(entry.ray for entry in listed)
    missing = [mode for mode in circuit.modes if all(ray.mode != mode for ray in rays)]
    notes = pool.run([partial(why_none, circuit, mode, lowest_mhz) for mode in missing])
    return replace(circuit, rays=rays, notes=tuple(notes))


def _first_hop(circuit: Circuit, ray: LinkRay) -> Endings:
    setup, bearing_deg = circuit.media[ray.hops - 1][0]
    azimuth_deg = bearing_deg + ray.azimuth_deg - circuit.magnetic_bearing_deg
    columns = ray.drawn_incidence_deg, ray.outcome, ray.range_km / ray.hops, ray.apex_height_km
    setup = replace(setup, frequency_mhz=ray.frequency_mhz)
    return Endings(setup, ray.mode, azimuth_deg % 360, *(np.array([c]) for c in columns))


def _warn_of_limits(circuit: Circuit) -> None:
    """Once for each mode and medium, in the plane of the ray nearest the window.

    No other ray minds its plane.
    """
    window_deg, groups = cusp_limit_deg(circuit.setup), dict[object, list[Endings]]()
    for ray in sorted(circuit.rays, key=lambda r: (r.mode, abs(r.incidence_deg - window_deg))):
        hop = _first_hop(circuit, ray)
        groups.setdefault((hop.mode, hop.setup), []).append(hop)
    for hops in groups.values():
        warn_of_limits(Endings.of(hops), draw_fan)


def _warn_of_drift(rays: Sequence[LinkRay]) -> None:
    if rays:
        first, more = rays[0], f", and {len(rays) - 1} more" if rays[1:] else ""
        warnings.warn(
            "where a ray grazes a layer's peak or drifts far sideways, the numeric tracer may land "
            f"over {_NOTICEABLE_KM:g} km away with the same launch: the {first.mode} "
            f"{first.label} {first.branch} ray at {first.frequency_mhz:g} MHz{more}",
            PoeverleinWarning,
            stacklevel=4,
        )


def _sweep_mhz(circuit: Circuit) -> Floats:
    """Even steps from above the gyrofrequency to just past the highest MUF."""
    setup = circuit.setup
    finite = [muf.frequency_mhz for muf in circuit.mufs if math.isfinite(muf.frequency_mhz)]
    highest = min(1.01 * max(finite, default=2 * setup.frequency_mhz), FREQUENCY_LIMITS_MHZ[1])
    lowest = max(min(1.2 * setup.gyrofrequency_mhz, highest / 2), highest / 8)
    steps = np.linspace(lowest, highest, _SWEEP_STEPS).round(2).clip(FREQUENCY_LIMITS_MHZ[0])
    return np.unique(steps)
