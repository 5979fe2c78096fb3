"""Every ray from a transmitter to a receiver: at one frequency, or as an oblique ionogram."""

import math
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.display import Rows
from poeverlein.errors import InputError, number, one_of, warn, whole_number
from poeverlein.fans.fan import Progress, draw_fan
from poeverlein.links.circuit import Circuit, Link, ObliqueIonogram, link_paths
from poeverlein.links.listing import Entry, entries
from poeverlein.links.muf import find_muf
from poeverlein.links.multihop import LinkPath
from poeverlein.links.notes import why_none
from poeverlein.links.scan import EVERY_RAY, EVERY_TRACE, Tolerance
from poeverlein.medium.earth import EARTH_RADIUS_KM
from poeverlein.medium.profile_ends import still_rises, tables_in
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, MODES, Setup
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
"""The frequencies of an oblique ionogram, unless they are given."""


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
        The frequency, the field and the ionosphere, such as `PAPER`.
    range_km : float or Route
        The receiver's distance in km, or a `route`, whose field and model ionosphere then
        replace the set-up's.
    azimuth_deg : float, optional
        With a distance, the bearing in degrees clockwise from magnetic north; by default 0.
    mode : {"both", "O", "X"}
        The ordinary wave, the extraordinary, or both.
    max_hops : int, optional
        Rays of one to this many hops are sought. By default one for each 2000 km begun, and one
        more.
    earth : {"curved", "flat"}
        A curved Earth has the set-up's radius, or else 6371 km.
    workers : int
        The number of processes that share the work. For more than one, a script needs the guard
        ``if __name__ == "__main__"``.

    Returns
    -------
    Link
        The rays with their strengths, and the MUF of each mode and number of hops. If a mode has
        no ray, a note says why.

    Raises
    ------
    InputError
        If an argument is out of range, or the receiver is more than halfway round the Earth.

    Warns
    -----
    PoeverleinWarning
        If a ray cannot be aimed, if the numeric tracer may land over 10 km away with its launch,
        or if a table's edge, the window or collisions make it doubtful.

    Examples
    --------
    >>> import poeverlein as pv
    >>> setup = pv.Setup(frequency_mhz=10, profile=pv.QuasiParabolicLayer(7, 300, 100))
    >>> found = pv.link(setup, 1000, azimuth_deg=30, mode="O", max_hops=1)
    >>> found.rays[0]
    LinkRay(O 1F2 low, 10 MHz, elevation 24.997°, 3.8228 ms)
    >>> round(found.muf_mhz["O"], 1)
    10.9
    """
    circuit = plan(setup, range_km, azimuth_deg, mode, max_hops, earth)
    launch.check_wave(circuit.setup, "O")
    with process_pool(workers) as pool:
        circuit = _with_mufs(circuit, pool)
        jobs = [partial(_rays, circuit, [path], EVERY_RAY) for path in _paths(circuit)]
        found = _by_mode(pool.run(jobs))
        circuit = _with_rays(circuit, found, circuit.setup.frequency_mhz, pool)
    _warn_of_limits(found, cusp_limit_deg(circuit.setup))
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
    """Construct the rays of `link` at many frequencies.

    It leaves out rays within 0.001° of a layer's penetration, and those in a table's ripples of
    under 3 km.

    Parameters
    ----------
    setup : Setup
        The field and the ionosphere, such as `PAPER`. Its own frequency only sets the end of the
        default sweep if there is no finite MUF.
    range_km : float or Route
        The receiver's distance in km, or a `route`, whose field and model ionosphere then
        replace the set-up's.
    azimuth_deg : float, optional
        With a distance, the bearing in degrees clockwise from magnetic north; by default 0.
    frequency_mhz : array_like, optional
        The frequencies, in MHz. By default about a hundred, up to the MUF.
    mode : {"both", "O", "X"}
        The ordinary wave, the extraordinary, or both.
    max_hops : int, optional
        Rays of one to this many hops are sought. By default one for each 2000 km begun, and one
        more.
    earth : {"curved", "flat"}
        A curved Earth has the set-up's radius, or else 6371 km.
    progress : callable, optional
        It is called with 1 for each frequency that is finished.
    workers : int
        The number of processes that share the work. For more than one, a script needs the guard
        ``if __name__ == "__main__"``.

    Returns
    -------
    ObliqueIonogram
        The rays of all the frequencies, and the MUFs.
    """
    circuit = plan(setup, range_km, azimuth_deg, mode, max_hops, earth)
    with process_pool(workers) as pool:
        circuit = _with_mufs(circuit, pool)
        asked = _sweep_mhz(circuit) if frequency_mhz is None else frequency_mhz
        swept = tuple(s.frequency_mhz for s in soundings(circuit.setup, asked, MAX_FREQUENCIES))
        jobs = [partial(_rays, circuit, _paths(circuit, f), EVERY_TRACE) for f in swept]
        found = _by_mode(pool.run(jobs, progress))
        circuit = _with_rays(circuit, found, min(swept), pool)
    warn_of_edges(entry.first_hop for entry in found)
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
    one_of("mode", mode, (*MODES, "both"))
    one_of("earth", earth, ("curved", "flat"))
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
    most = usual_hops(distance_km) if max_hops is None else max_hops
    most = whole_number("max_hops", most, 1, MAX_HOPS)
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


def _paths(circuit: Circuit, frequency_mhz: float | None = None) -> list[LinkPath]:
    return [path for mode in circuit.modes for path in link_paths(circuit, mode, frequency_mhz)]


def _with_mufs(circuit: Circuit, pool: Pool) -> Circuit:
    mufs = pool.run([partial(find_muf, path) for path in _paths(circuit)])
    return replace(circuit, mufs=Rows(filter(None, mufs)))


def _rays(circuit: Circuit, wanted: list[LinkPath], tolerance: Tolerance) -> list[Entry]:
    """By hops, and from the lowest up."""
    found = (entry for path in wanted for entry in entries(circuit, path, tolerance))
    return sorted(found, key=lambda entry: (entry.ray.hops, entry.ray.elevation_deg))


def _by_mode(found: list[list[Entry]]) -> list[Entry]:
    return sorted(chain(*found), key=lambda entry: entry.ray.mode)


def _with_rays(circuit: Circuit, found: list[Entry], lowest_mhz: float, pool: Pool) -> Circuit:
    """The circuit with its rays, and with why a mode has none even at the lowest frequency."""
    if drifting := [entry.ray for entry in found if entry.miss_km > _NOTICEABLE_KM]:
        first, more = drifting[0], f", and {len(drifting) - 1} more" if drifting[1:] else ""
        warn(
            "where a ray grazes a layer's peak or drifts far sideways, the numeric tracer may land "
            f"over {_NOTICEABLE_KM:g} km away with the same launch: the {first.mode} "
            f"{first.label} {first.branch} ray at {first.frequency_mhz:g} MHz{more}"
        )
    if any(map(still_rises, tables_in(circuit.setup.profile))):
        warn(
            "the table ends while still rising, so the MUF may be too low and rays may be "
            "missing; give a table that goes past the peak"
        )
    rays = Rows(entry.ray for entry in found)
    missing = [mode for mode in circuit.modes if all(ray.mode != mode for ray in rays)]
    notes = pool.run([partial(why_none, circuit, mode, lowest_mhz) for mode in missing])
    return replace(circuit, rays=rays, notes=tuple(notes))


def _warn_of_limits(found: list[Entry], window_deg: float) -> None:
    """Once for each mode and medium.

    Only the warning of the window depends on the azimuth, so each group of rays takes that of
    the ray nearest the window.
    """
    groups: dict[object, list[Endings]] = {}
    for *_, hop in sorted(found, key=lambda e: (e.ray.mode, abs(e.ray.incidence_deg - window_deg))):
        groups.setdefault((hop.mode, hop.setup), []).append(hop)
    for hops in groups.values():
        warn_of_limits(Endings.of(hops), draw_fan)


def _sweep_mhz(circuit: Circuit) -> Floats:
    """Even steps from above the gyrofrequency to just past the highest MUF.

    They span at least one octave, and at most three.
    """
    setup = circuit.setup
    finite = [muf.frequency_mhz for muf in circuit.mufs if math.isfinite(muf.frequency_mhz)]
    highest = min(1.01 * max(finite, default=2 * setup.frequency_mhz), FREQUENCY_LIMITS_MHZ[1])
    lowest = max(min(1.2 * setup.gyrofrequency_mhz, highest / 2), highest / 8)
    steps = np.linspace(lowest, highest, _SWEEP_STEPS).round(2).clip(FREQUENCY_LIMITS_MHZ[0])
    return np.unique(steps)
