"""Every ray that lands on a receiver after one hop, with its path."""

import math
from dataclasses import fields

import numpy as np

from poeverlein.arrays import array_dataclass
from poeverlein.display import Columns, Tabular
from poeverlein.errors import number, one_of
from poeverlein.fans.fan import draw_fan
from poeverlein.links.homing import arrivals
from poeverlein.links.multihop import LinkPath
from poeverlein.links.scan import EVERY_RAY
from poeverlein.links.search import MAX_RANGE_KM
from poeverlein.links.skip import skip_scan
from poeverlein.medium.setup import Mode, Setup
from poeverlein.places.route import Medium
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_drift, warn_of_limits
from poeverlein.rays.ray import METHODS, Ray
from poeverlein.rays.table_caveats import warn_of_edges
from poeverlein.studies.methods import ray_by

_OVERHEAD_KM = 0.003
"""A receiver this near to the transmitter gets the vertical ray."""


@array_dataclass
class Aim(Tabular):
    """The rays of one mode that reach a receiver in one hop, as `aim` returns them.

    Attributes
    ----------
    mode : {"O", "X"}
        The wave.
    range_km : float
        The receiver's distance, in km.
    bearing_deg : float
        The receiver's direction, in degrees clockwise from magnetic north.
    rays : tuple of Ray
        Steepest first. There are none inside the skip zone.
    skip_distance_km : float or None
        The nearest landing on this bearing, in km: 0 if the vertical ray returns, and None if no
        ray does.
    """

    mode: Mode
    range_km: float
    bearing_deg: float
    rays: tuple[Ray, ...]
    skip_distance_km: float | None

    def to_dict(self) -> Columns:
        """Plain columns, with a row for each ray."""
        return {f.name: [getattr(ray, f.name) for ray in self.rays] for f in fields(Ray) if f.repr}


def aim(
    setup: Setup,
    mode: str,
    range_km: float,
    azimuth_deg: float = 0.0,
    *,
    method: str = "construction",
) -> Aim:
    """Find the single hops, high and low, to a receiver at this distance and bearing.

    The Earth is flat unless the set-up has a radius; `link` has several hops and a curved Earth.
    Each ray's own azimuth is corrected for its sideways drift, so that it lands within 3 m.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    range_km : float
        The receiver's distance, in km.
    azimuth_deg : float
        The receiver's direction, in degrees clockwise from magnetic north.
    method : {"construction", "numeric"}
        The search is always by construction. With "numeric" the tracer then aims each ray afresh.

    Returns
    -------
    Aim
        The rays with their paths, and the skip distance.

    Warns
    -----
    PoeverleinWarning
        As for `construct`, and if a ray is found but cannot be aimed.

    Examples
    --------
    >>> import poeverlein as pv
    >>> (ray,) = pv.aim(pv.PAPER, "O", range_km=268).rays
    >>> round(ray.incidence_deg, 2)
    24.19
    """
    wave, bearing = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    target = number("range_km", range_km, 0.0, MAX_RANGE_KM, "km")
    how = one_of("method", method, METHODS)
    path = LinkPath(wave, target, 1, (Medium(setup, bearing),), how)
    skip_km = 0.0
    if not draw_fan(setup, wave, np.zeros(1), bearing).landed.all():
        scan = skip_scan(path, EVERY_RAY)
        skip_km = scan.skip_km
        # The steepest ray and the one that lands nearest decide what does not arrive.
        deciding = draw_fan(setup, wave, np.append(0, scan.shortest.incidence_deg), bearing)
        if deciding.outcome[0] == "escaped":
            warn_of_edges([deciding])

    if target < _OVERHEAD_KM:
        launches = [(0.0, bearing)] if skip_km == 0 else []
    else:
        found = arrivals(path, EVERY_RAY)
        launches = sorted((a.ray.incidence_deg.item(), bearing + a.scan.turn_deg) for a in found)
    rays = tuple(ray_by(how, setup, wave, *angles) for angles in launches)
    for ray in rays:
        warn_of_limits(ray, draw_fan)
        if how == "construction":
            draw_fan(setup, wave, np.array([ray.incidence_deg]), ray.azimuth_deg, warning=True)
            warn_of_drift(ray)
    return Aim(wave, target, bearing, rays, skip_km if math.isfinite(skip_km) else None)
