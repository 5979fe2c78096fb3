"""How strong a ray is, from the ground that it and its neighbours cover.

The focusing is 20 log₁₀(P/d), with P the group path and d² = |J| cot φ₀. J is the ground area that
is covered for each square radian of incidence and azimuth. A mirror over a flat Earth has none.
"""

import math

import numpy as np

from poeverlein.links.scan import CLOSEST_DEG, Candidate, Scan
from poeverlein.medium.constants import LIGHT_M_MHZ

FAINT_DB = -10.0
"""A ray with less focusing than this is faint, and sets no MUF."""

MOST_FOCUSING_DB = 15.0
"""Ray theory gives infinity at the skip distance, the horizon and the antipode. This is a little
less than diffraction allows at the skip distance of a short wave."""

_STEP_DEG, _STEP_SHARE = 1e-3, 0.05
"""A ray's neighbours in incidence are this far from it, or this share of the way to a penetration
or to the vertical if that is less."""

_ASIDE_KM, _MOST_TURN_DEG = 0.02, 1.0
"""Its neighbour in azimuth lands this far to the side, unless that needs a larger turn."""


def focusing_db(arrival: Candidate) -> float:
    """From three more rays, which are launched a little further clockwise."""
    scan, ray = arrival.scan, arrival.ray
    incidence_deg = ray.incidence_deg.item()
    turn_deg = min(math.degrees(_ASIDE_KM / scan.path.hop_km), _MOST_TURN_DEG)
    beside = Scan(scan.path, scan.turn_deg + turn_deg)
    # A penetration or a kink moves as the plane turns, and the neighbours move with it. But beside
    # a steep ray one may appear or vanish, and then the neighbours stay.
    middle_deg = scan.matching_deg(incidence_deg, beside)
    if abs(middle_deg - incidence_deg) > min(turn_deg, _STEP_SHARE * incidence_deg):
        middle_deg = incidence_deg
    room_deg = abs(np.append(beside.penetrations_deg, 0) - middle_deg).min()
    step_deg = min(_STEP_DEG, _STEP_SHARE * room_deg)
    beside.draw(middle_deg + step_deg * np.arange(-1, 2), CLOSEST_DEG / 10)
    rays, middle = beside.rays, beside.nearest(middle_deg)
    # If they have slipped past a penetration, the slope that homing found has to serve.
    km_per_deg = arrival.km_per_deg
    if len(rays) > 1 and np.isfinite(rays.length_km).all():
        # The Jacobian of length and bearing, by incidence and azimuth. Drift is anticlockwise.
        longer_km = rays.length_km[-1] - rays.length_km[0]
        clockwise_deg = rays.drift_deg[0] - rays.drift_deg[-1]
        length_by_azimuth = (middle.length_km - ray.length_km).item() / turn_deg
        bearing_by_azimuth = 1 - (middle.drift_deg - ray.drift_deg).item() / turn_deg
        determinant = longer_km * bearing_by_azimuth - length_by_azimuth * clockwise_deg
        km_per_deg = determinant / np.ptp(rays.incidence_deg)
    group_path_km = ray.hops.group_path_km.mean()
    return rough_focusing_db(
        arrival._replace(
            incidence_deg=incidence_deg, group_path_km=group_path_km, km_per_deg=km_per_deg
        )
    )


def rough_focusing_db(found: Candidate) -> float:
    """From a candidate's own slope, as if its neighbours did not drift."""
    path = found.scan.path
    # The circle through the receiver has the radius R sin(D/R), which is D on a flat Earth.
    circle_km = path.distance_km * np.sinc(path.earth.curvature * path.distance_km / math.pi)
    J, P = circle_km * path.hops * math.degrees(found.km_per_deg), path.hops * found.group_path_km
    spreading = abs(J) / math.tan(math.radians(found.incidence_deg)) / P**2
    return -10 * math.log10(max(spreading, 10 ** (-MOST_FOCUSING_DB / 10)))


def free_space_loss_db(frequency_mhz: float, path_km: float) -> float:
    """Between isotropic antennas: 20 log₁₀(4π P/λ)."""
    return 20 * math.log10(4e3 * math.pi * path_km * frequency_mhz / LIGHT_M_MHZ)
