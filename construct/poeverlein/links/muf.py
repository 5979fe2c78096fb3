"""The maximum usable frequency: the top of the highest band in which a ray arrives, not faint.

As a rule that is where the skip distance has grown to the hop's length, and the low and the high
ray meet. But the layer that reflects the highest frequencies may be too low for the hop. Then only
rays that graze its peak get so far, and the search steps down in frequency until others do.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from poeverlein.bisection import bisect
from poeverlein.links.circuit import Muf
from poeverlein.links.homing import arrivals
from poeverlein.links.layers import name_of
from poeverlein.links.multihop import LinkPath, MultihopRays
from poeverlein.links.scan import EVERY_TRACE, Scan
from poeverlein.links.skip import CLOSE_MHZ, skip_limit, skip_scan
from poeverlein.links.strength import FAINT_DB, focusing_db, rough_focusing_db
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, is_endless
from poeverlein.medium.strata import Strata
from poeverlein.studies.ionogram import penetration_mhz

HORIZON_DEG, NARROWEST_BAND = 3.0, 0.03
"""A ray below this elevation sets a MUF only if usable rays go on to this share below it.

However long a hop is, the horizon focuses some ray in a sliver of frequencies just below the last
that returns. The ionosphere wanders by far more than that from hour to hour.
"""

_NEAR_STEP = 0.01
"""The steps down in frequency, for a hop that is short enough to have steeper rays than that."""

_MIRROR_PER_PEAK = 1.2
"""About the shortest hop's virtual height, over the peak's height. It only speeds the search."""

_LONGEST_PER_MIRROR = 2.0
"""No usable hop is this many times as long as the longest under a mirror at the layer's peak."""


def find_muf(path: LinkPath, least_mhz: float = 0.0) -> Muf | None:
    """That of one mode and number of hops, if it has one. The path's frequency plays no part.

    One that is below `least_mhz` is not sought.
    """
    if all(is_endless(medium.setup) for medium in path.media):
        return _named(path, math.inf, [math.inf] * len(path.media))
    # With the frequency always the same, a link's MUFs are found once for all its frequencies.
    return _muf(path.at(FREQUENCY_LIMITS_MHZ[1]), least_mhz)


@lru_cache(maxsize=128)
def _muf(path: LinkPath, least_mhz: float) -> Muf | None:
    strata = [Strata.of(medium.setup) for medium in path.media]
    critical = max(path.lowest_mhz, min(penetration_mhz(s.setup, path.mode) for s in strata))
    ceiling = min(map(_ceiling_mhz, strata))
    peaks_km = [s.height_km[s.X.argmax()] for s in strata]
    peak_km = float(np.mean(peaks_km))
    horizon_km = _horizon_km(path, peak_km)
    if ceiling <= critical or path.hop_km > _LONGEST_PER_MIRROR * horizon_km:
        return None
    if least_mhz and skip_scan(path.at(least_mhz), near=True).skip_km > path.hop_km:
        return None

    limits = critical, ceiling, _MIRROR_PER_PEAK * peak_km
    guess, _ = skip_limit(replace(path, method="estimate"), *limits)
    top, ray = skip_limit(path, *limits, guess)
    if top > FREQUENCY_LIMITS_MHZ[1] - CLOSE_MHZ:
        return _named(path, math.inf, peaks_km)
    ray = ray or _sketched_ray(path.at(top - CLOSE_MHZ))
    step = _NEAR_STEP if path.hop_km < horizon_km else NARROWEST_BAND
    below = top
    while not (ray and _is_wide(path, top, ray)):
        above, below, ray = below, below * (1 - step), None
        if above < max(critical, least_mhz):
            return None
        if _may_be_usable(path, below) and _usable_ray(path, below):
            top, _ = bisect(lambda mhz: bool(_usable_ray(path, mhz)), below, above, CLOSE_MHZ)
            ray = _usable_ray(path, top)
    return _named(path, top, ray.hops.apex_height_km.ravel())


def _is_wide(path: LinkPath, top_mhz: float, ray: MultihopRays) -> bool:
    """Whether the band that ends with this ray is more than a sliver along the horizon."""
    below = top_mhz * (1 - NARROWEST_BAND)
    is_steep = 90 - ray.incidence_deg > HORIZON_DEG
    return bool(is_steep or _may_be_usable(path, below) or _usable_ray(path, below))


def _may_be_usable(path: LinkPath, frequency_mhz: float) -> bool:
    """Whether, by the estimate, a ray arrives and is not faint."""
    return bool(_sketched_ray(replace(path, method="estimate").at(frequency_mhz)))


def _sketched_ray(path: LinkPath) -> MultihopRays | None:
    """A ray of a first look that is next to such a one, if there is any."""
    found = () if path.resonates else Scan.sketch(path, EVERY_TRACE).candidates()
    return next((guess.ray for guess in found if rough_focusing_db(guess) >= FAINT_DB), None)


def _usable_ray(path: LinkPath, frequency_mhz: float) -> MultihopRays | None:
    """A ray that arrives and is not faint, by the whole search."""
    path = path.at(frequency_mhz)
    found = () if path.resonates else arrivals(path, EVERY_TRACE)
    return next((arrival.ray for arrival in found if focusing_db(arrival) >= FAINT_DB), None)


def _named(path: LinkPath, frequency_mhz: float, apexes_km: Iterable[float]) -> Muf:
    label, layer = name_of(path, apexes_km)
    return Muf(path.mode, label, path.hops, layer, float(frequency_mhz))


def _horizon_km(path: LinkPath, mirror_km: float) -> float:
    """The longest hop under a mirror."""
    if (R := path.earth.radius_km) is None:
        return math.inf
    return 2 * R * math.acos(R / (R + mirror_km))


def _ceiling_mhz(strata: Strata) -> float:
    """Above this even a horizontal ray escapes, by Bouguer's law and with room for the field."""
    heights, setup = strata.survey_km[1:], strata.setup
    if not strata.X.any():
        return 0.0
    if strata.earth.radius_km is None:
        return FREQUENCY_LIMITS_MHZ[1]
    turning_X = 1 - strata.earth.enlargement(heights) ** -2
    free = setup.frequency_mhz * math.sqrt((strata.X_at(heights) / turning_X).max())
    # The hundredth is for what lies between the surveyed heights.
    return min(1.01 * free + setup.gyrofrequency_mhz, FREQUENCY_LIMITS_MHZ[1])
