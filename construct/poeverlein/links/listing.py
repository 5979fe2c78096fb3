"""From a chain of constructed hops to the entry for a whole ray."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from poeverlein.drafting.diagram import Diagram
from poeverlein.drafting.procedure import draw_ray
from poeverlein.families.sheet import Sheet
from poeverlein.links.circuit import Circuit, LinkRay
from poeverlein.links.course import Course
from poeverlein.links.homing import MISS_KM, Arrival, arrivals
from poeverlein.links.layers import name_of
from poeverlein.links.scan import Tolerance
from poeverlein.links.strength import FAINT_DB, focusing_db, free_space_loss_db
from poeverlein.medium.constants import LIGHT_M_MHZ
from poeverlein.medium.earth import Earth
from poeverlein.rays.ray import Ray

SENSITIVE_KM = 0.01
"""A ray is marked if the numeric tracer, given its launch, may land this far from the receiver."""

ABSORBED_DB = 200.0
"""A ray that collisions weaken by more than this could never be heard, and is not listed."""

_LIGHT_KM_PER_MS = LIGHT_M_MHZ
_ADDING_UP = "range_km", "lateral_km", "group_path_km", "phase_path_km", "absorption_db"
_OF_FIRST_HOP = "outcome", "reflection", "apex_height_km", "apex_range_km", "apex_lateral_km"

_ROUGH_KM = 0.3
"""The tolerance of a drawing that only has to show how a ray drifts."""

_TRACERS_DEG = 1e-8
"""The numeric tracer keeps a ray's direction to about this angle."""


class Entry(NamedTuple):
    """A ray, and a generous bound on how far the numeric tracer may miss with its launch."""

    ray: LinkRay
    miss_km: float


def entries(circuit: Circuit, course: Course, tolerance: Tolerance) -> Iterator[Entry]:
    """Every ray of a course that could be heard, in no particular order."""
    if course.resonates:
        return
    for arrival in arrivals(course, tolerance):
        if course.hops * arrival.ray.hops.absorption_db.mean() <= ABSORBED_DB:
            yield _entry(arrival, circuit)


def _entry(arrival: Arrival, circuit: Circuit) -> Entry:
    """Name the ray, add up its hops, and find its strength."""
    scan, ray, course = arrival.scan, arrival.ray, arrival.scan.course
    columns = vars(ray.hops)
    values: dict[str, Any] = {name: columns[name][0].item() for name in _OF_FIRST_HOP}
    values |= {name: course.hops * columns[name].mean().item() + 0.0 for name in _ADDING_UP}
    along_path_km = (ray.steps_km * np.exp(-1j * math.radians(scan.turn_deg))).real
    miss_km = MISS_KM + course.hops * _worst_error_km(arrival)
    sensitive, drawn_deg = miss_km > SENSITIVE_KM, ray.incidence_deg.item()
    incidence_deg = _true_launch_deg(arrival) if sensitive else drawn_deg
    focusing = focusing_db(arrival)
    free_space_db = free_space_loss_db(course.frequency_mhz, values["group_path_km"])
    label, layer = name_of(course, ray.hops.apex_height_km.ravel())
    listed = LinkRay(
        mode=course.mode,
        frequency_mhz=course.frequency_mhz,
        label=label,
        hops=course.hops,
        layer=layer,
        branch="low" if arrival.km_per_deg > 0 else "high",
        elevation_deg=90 - incidence_deg,
        incidence_deg=incidence_deg,
        drawn_incidence_deg=drawn_deg,
        bearing_deg=(circuit.bearing_deg + scan.turn_deg) % 360,
        azimuth_deg=(circuit.magnetic_bearing_deg + scan.turn_deg) % 360,
        delay_ms=values["group_path_km"] / _LIGHT_KM_PER_MS,
        method="construction",
        sensitive=sensitive,
        focusing_db=focusing,
        path_loss_db=free_space_db - focusing + values["absorption_db"],
        faint=focusing < FAINT_DB,
        hop_ranges_km=tuple(np.resize(along_path_km, course.hops).tolist()),
        **values,
    )
    return Entry(listed, miss_km)


def _true_launch_deg(arrival: Arrival) -> float:
    """Allow for the drift of the longest hop, which is the one that grazes a peak."""
    scan, ray = arrival.scan, arrival.ray
    setup, bearing_deg = scan.course.media[ray.hops.range_km.argmax()]
    sheet = Sheet.of(setup, scan.course.mode, bearing_deg + scan.turn_deg)
    diagram = Diagram.rule(sheet, ray.incidence_deg.item())
    diagram.tolerance_km = _ROUGH_KM
    return _launch_deg(draw_ray(diagram))


def _worst_error_km(arrival: Arrival) -> float:
    """A generous bound on what one hop's drawing neglects of its drift: see `_launch_deg`."""
    earth, hops = arrival.scan.course.earth, arrival.ray.hops
    beta = earth.curvature * np.maximum(abs(hops.lateral_km), abs(hops.apex_lateral_km))
    incidence = np.radians(arrival.ray.incidence_deg)
    tangent = np.sin(incidence) / earth.climb(incidence, hops.apex_height_km)
    as_launch_deg = np.degrees(tangent * beta**2) + _TRACERS_DEG
    turning_km = 4 * beta**2 * hops.range_km
    return float(np.max(abs(arrival.km_per_deg) * as_launch_deg + turning_km))


def _launch_deg(ray: Ray) -> float:
    """The incidence at which the true ray has, at its apex, the line that this one was drawn with.

    A ray that is the angle β off its great circle has its line at sin φ₀ / cos β, and its wave
    normal has been turned back by B = ∫ β dλ. That moves the line by a millionth at most, which
    matters only to a ray that grazes a layer's peak. Along the peak the shift stays as at the apex.
    """
    curvature, apex = Earth(ray.setup.earth_radius_km).curvature, int(ray.path.height_km.argmax())
    angle, beta = curvature * ray.path.range_km, curvature * ray.path.lateral_km
    if not beta.any() or ray.reflection != "smooth":
        return ray.incidence_deg
    B = np.trapezoid(beta[: apex + 1], angle[: apex + 1])
    heading = (beta[apex + 1] - beta[apex - 1]) / (angle[apex + 1] - angle[apex - 1])
    shift = (beta[apex] ** 2 - B**2) / 2 - heading * B
    return math.degrees(math.asin(min(math.sin(math.radians(ray.incidence_deg)) / (1 + shift), 1)))
