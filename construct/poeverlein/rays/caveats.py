"""Warnings that go with rays which strain the model's assumptions."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import FlatEarthWarning, TracingError, warn
from poeverlein.medium.collisions import NOT_SMALL
from poeverlein.medium.earth import EARTH_RADIUS_KM, Earth
from poeverlein.medium.profile_ends import has_d_region
from poeverlein.medium.setup import Mode, Setup, collision_ratio, sin_deg
from poeverlein.medium.strata import Strata
from poeverlein.medium.window_direction import window_sine, window_transmission
from poeverlein.rays.ray import Endings, Fan, Ray
from poeverlein.rays.table_caveats import warn_of_edges

PAPERS_RANGE_KM = 1000.0
"""In the paper's own layer and field, a flat Earth is taken as meant up to this range."""

NOTABLE_KM = 0.1
"""A flat Earth's error in range is reported from this size on."""

DRIFT_KM = 5e-3
"""On a sphere a constructed ray is good to this distance, unless it drifts far sideways."""

PARTIAL_REFLECTION = 0.01
"""The share of power through the window above which a ray is said to be partly reflected."""

_NEAR_WINDOW = 0.15
"""How far beyond the window, in sin φ₀, Mjølhus's formula is believed in a very weak field."""

_MOST_RETRACED = 12
"""So many rays of a fan are traced again on a sphere, to see what a flat Earth changes."""


Retrace = Callable[[Setup, Mode, Floats, float], Fan | Endings]
"""Traces rays of these angles of incidence and this azimuth, without warnings."""


def warn_of_limits(rays: Ray | Fan | Endings, retrace: Retrace) -> None:
    """Warn the caller of a public function of whatever affects these rays."""
    endings = Endings.of([rays])
    warn_of_edges([endings])
    warn_of_missing_absorption(endings.setup)
    warn_of_curvature(endings, retrace)
    _warn_of_partial_reflection(endings)
    _warn_of_damped_turn(endings)


def warn_of_curvature(rays: Ray | Fan | Endings, retrace: Retrace) -> None:
    """Warn of a flat Earth's error in these rays."""
    if caveat := _flat_earth(Endings.of([rays]), retrace):
        warn(caveat, FlatEarthWarning)


def warn_of_missing_absorption(setup: Setup) -> None:
    """Most real absorption happens in the D region, which many profiles leave out."""
    if setup.collisions and not has_d_region(setup.profile):
        warn(
            "the profile has no D region, where most real absorption happens below 90 km, so the "
            "absorption is a lower bound; with the model ionosphere of --f107 it was 0.2 to 0.5 "
            "of ITU-R P.533's"
        )


def warn_of_drift(rays: Ray | Fan) -> None:
    """On a sphere, a ray that drifts sideways keeps the line and the curves of its launch.

    What that costs is of the second order in the angles at the Earth's centre.
    """
    curvature, landed = Earth(rays.setup.earth_radius_km).curvature, rays.outcome == "landed"
    drift_km = np.abs(np.array([rays.lateral_km, rays.apex_lateral_km])).max(axis=0)
    angle = curvature * np.asarray(rays.range_km)
    error_km = np.atleast_1d(np.where(landed, abs(curvature * drift_km**2 * angle), 0))
    worst = error_km.argmax()
    if error_km[worst] > DRIFT_KM:
        warn(
            f"the {rays.mode} ray at {np.atleast_1d(rays.incidence_deg)[worst]:g} degrees strays "
            f"from its great circle, so its landing may be off by {1e3 * error_km[worst]:.0f} m; "
            "the numeric tracer allows for that"
        )


def _flat_earth(rays: Endings, retrace: Retrace) -> str:
    """Trace some of the rays again on a sphere, and say what that changes.

    A ray that escapes from a flat Earth escapes from a sphere too.
    """
    setup, paper = rays.setup, Setup()
    landed = np.flatnonzero((rays.outcome == "landed") & (rays.incidence_deg > 0))
    if setup.earth_radius_km is not None or not len(landed):
        return ""
    # A place has a strength and a dip of its own. Whoever varies just one is exploring the paper.
    has_papers_field = setup.field_nt == paper.field_nt or setup.dip_deg == paper.dip_deg
    is_papers = setup.profile == paper.profile and has_papers_field
    if is_papers and rays.range_km[landed].max() <= PAPERS_RANGE_KM:
        return ""
    landed = landed[np.argsort(rays.incidence_deg[landed])]
    chosen = np.unique(landed[np.linspace(0, len(landed) - 1, _MOST_RETRACED).round().astype(int)])
    angles, flat_km = rays.incidence_deg[chosen], rays.range_km[chosen]
    sphere = replace(setup, earth_radius_km=EARTH_RADIUS_KM, collisions=0.0)
    try:
        curved = retrace(sphere, rays.mode, angles, rays.azimuth_deg)
    except TracingError:  # the flat result stands all the same
        return "this flat Earth neglects the curvature, and on a sphere the ray cannot be followed"

    findings = []
    if (lost := angles[curved.outcome != "landed"]).size:
        findings.append(f"at {lost.max():g} degrees of incidence escapes, so its landing is false")
    error_km = np.where(curved.outcome == "landed", abs(flat_km - curved.range_km), 0)
    worst = error_km.argmax()
    if error_km[worst] >= NOTABLE_KM:
        findings.append(
            f"at {angles[worst]:g} degrees lands at {curved.range_km[worst]:.1f} km, "
            f"not {flat_km[worst]:.1f}"
        )
    if not findings:
        return ""
    return (
        f"this flat Earth neglects the curvature: on a sphere the {rays.mode} ray "
        f"{', and the one '.join(findings)}; use --earth curved (earth_radius_km=6371)"
    )


def _warn_of_damped_turn(rays: Endings) -> None:
    Z = np.where(rays.outcome == "escaped", 0, collision_ratio(rays.setup, rays.apex_height_km))
    if Z.max() >= NOT_SMALL:
        warn(
            f"the {rays.mode} ray at {rays.incidence_deg[Z.argmax()]:g} degrees turns where ν/ω "
            f"is {Z.max():.2g}, so collisions would change its path; solve the full wave instead"
        )


def _warn_of_partial_reflection(rays: Endings) -> None:
    if rays.mode != "O":
        return
    strata, landed = Strata.of(rays.setup), rays.incidence_deg[rays.outcome == "landed"]
    near = landed[sin_deg(landed) < window_sine(strata) + _NEAR_WINDOW]
    passes = window_transmission(strata, near, rays.azimuth_deg)
    if passes.max(initial=0) > PARTIAL_REFLECTION:
        warn(
            f"the O ray at {near[passes.argmax()]:g} degrees is close to the window, so its "
            f"reflection is only partial: about {passes.max():.0%} of the power passes "
            "through X = 1"
        )
