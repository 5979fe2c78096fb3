"""From the constructed hops to the entry for a whole ray."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from poeverlein.drafting.diagram import Diagram
from poeverlein.drafting.procedure import draw_ray
from poeverlein.links.circuit import Circuit, LinkRay
from poeverlein.links.homing import MISS_KM, arrivals
from poeverlein.links.layers import name_of
from poeverlein.links.multihop import LinkPath
from poeverlein.links.scan import Candidate, Tolerance
from poeverlein.links.strength import FAINT_DB, focusing_db, free_space_loss_db
from poeverlein.medium.constants import LIGHT_M_MHZ
from poeverlein.medium.setup import sin_deg
from poeverlein.rays.ray import Endings

SENSITIVE_KM = 0.01
"""A ray is marked if the numeric tracer, given its launch, may land this far from the receiver."""

ABSORBED_DB = 200.0
"""A ray that collisions weaken by more than this could never be received, and is not listed."""

_ADDING_UP = "range_km", "lateral_km", "group_path_km", "phase_path_km", "absorption_db"
_OF_FIRST_HOP = "outcome", "reflection", "apex_height_km", "apex_range_km", "apex_lateral_km"

_ROUGH_KM = 0.3
"""The tolerance of a drawing that only has to show how a ray drifts."""

_TRACER_ERROR_DEG = 1e-8
"""The numeric tracer keeps a ray's direction to about this angle."""


class Entry(NamedTuple):
    """A ray, and what the warnings need to know of it."""

    ray: LinkRay
    miss_km: float
    """A generous bound on how far the numeric tracer may miss with its launch."""
    first_hop: Endings


def entries(circuit: Circuit, path: LinkPath, tolerance: Tolerance) -> Iterator[Entry]:
    """Every ray of a path that could be received, in no particular order."""
    for arrival in () if path.resonates else arrivals(path, tolerance):
        if path.hops * arrival.ray.hops.absorption_db.mean() <= ABSORBED_DB:
            yield _entry(arrival, circuit)


def _entry(arrival: Candidate, circuit: Circuit) -> Entry:
    """Name the ray, add up its hops, and find its strength."""
    scan, ray, path = arrival.scan, arrival.ray, arrival.scan.path
    hops, columns = ray.hops, vars(ray.hops)
    values: dict[str, Any] = {name: columns[name][0].item() for name in _OF_FIRST_HOP}
    # Adding zero turns a lateral offset of −0.0 into 0.0.
    values |= {name: path.hops * columns[name].mean().item() + 0.0 for name in _ADDING_UP}
    along_path_km = (ray.steps_km * np.exp(-1j * math.radians(scan.turn_deg))).real
    miss_km = MISS_KM + path.hops * _worst_error_km(arrival)
    sensitive, drawn_deg = miss_km > SENSITIVE_KM, ray.incidence_deg.item()
    incidence_deg = _true_launch_deg(arrival) if sensitive else drawn_deg
    focusing = focusing_db(arrival)
    free_space_db = free_space_loss_db(path.frequency_mhz, values["group_path_km"])
    label, layer = name_of(path, hops.apex_height_km.ravel())
    listed = LinkRay(
        mode=path.mode,
        frequency_mhz=path.frequency_mhz,
        label=label,
        hops=path.hops,
        layer=layer,
        branch="low" if arrival.km_per_deg > 0 else "high",
        elevation_deg=90 - incidence_deg,
        incidence_deg=incidence_deg,
        drawn_incidence_deg=drawn_deg,
        bearing_deg=(circuit.bearing_deg + scan.turn_deg) % 360,
        azimuth_deg=(circuit.magnetic_bearing_deg + scan.turn_deg) % 360,
        delay_ms=values["group_path_km"] / LIGHT_M_MHZ,  # m × MHz is km per ms
        method="construction",
        sensitive=sensitive,
        focusing_db=focusing,
        path_loss_db=free_space_db - focusing + values["absorption_db"],
        faint=focusing < FAINT_DB,
        hop_ranges_km=tuple(np.resize(along_path_km, path.hops).tolist()),
        **values,
    )
    setup, bearing_deg = path.media[0]
    ending = ray.incidence_deg, hops.outcome[0], hops.range_km[0], hops.apex_height_km[0]
    first_hop = Endings(setup, path.mode, (bearing_deg + scan.turn_deg) % 360, *ending)
    return Entry(listed, miss_km, first_hop)


def _worst_error_km(arrival: Candidate) -> float:
    """A generous bound on what one hop's drawing neglects of its drift: see `_true_launch_deg`."""
    earth, hops = arrival.scan.path.earth, arrival.ray.hops
    beta = earth.curvature * np.maximum(abs(hops.lateral_km), abs(hops.apex_lateral_km))
    incidence = np.radians(arrival.ray.incidence_deg)
    tangent = np.sin(incidence) / earth.climb(incidence, hops.apex_height_km)
    as_launch_deg = np.degrees(tangent * beta**2) + _TRACER_ERROR_DEG
    turning_km = 4 * beta**2 * hops.range_km
    return float(np.max(abs(arrival.km_per_deg) * as_launch_deg + turning_km))


def _true_launch_deg(arrival: Candidate) -> float:
    """The incidence at which the true ray has, at its apex, the line that this one was drawn with.

    A ray that is the angle β off its great circle has its line at sin φ₀ / cos β, and its wave
    normal has been turned back by B = ∫ β dλ. That moves the line by a millionth at most, which
    matters only to a ray that grazes a layer's peak. Along the peak the shift stays as at the apex.
    """
    # The longest hop is the one that grazes a peak.
    scan, drawn_deg = arrival.scan, arrival.ray.incidence_deg.item()
    sheet = scan.surveys[arrival.ray.hops.range_km.argmax()].board.sheet
    diagram = Diagram.rule(sheet, drawn_deg)
    diagram.tolerance_km = _ROUGH_KM
    ray, curvature = draw_ray(diagram), sheet.earth.curvature
    angle, beta = curvature * ray.path.range_km, curvature * ray.path.lateral_km
    if not beta.any() or ray.reflection != "smooth":
        return drawn_deg
    apex = ray.path.height_km.argmax()
    B = np.trapezoid(beta[: apex + 1], angle[: apex + 1])
    heading = (beta[apex + 1] - beta[apex - 1]) / (angle[apex + 1] - angle[apex - 1])
    shift = (beta[apex] ** 2 - B**2) / 2 - heading * B
    return math.degrees(math.asin(min(sin_deg(drawn_deg) / (1 + shift), 1)))
