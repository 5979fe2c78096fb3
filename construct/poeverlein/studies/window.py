"""The paper's special case: the window at the edge of the cone of cusped rays."""

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.display import Brief, Columns, one_row
from poeverlein.errors import InputError, one_of
from poeverlein.fans.board import Board
from poeverlein.fans.fan import draw_fan
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import JUST_ESCAPES, Strata
from poeverlein.medium.window_direction import window_sine, window_transmission
from poeverlein.numeric.tracer import trace_through_window
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_curvature
from poeverlein.rays.ray import METHODS, Ray
from poeverlein.rays.table_caveats import warn_of_edges
from poeverlein.studies.methods import ray_by
from poeverlein.studies.window_ray import cusp_limit_deg, draw_through_window

STEEPEST_DIP_DEG = 89.0
WEAKEST_Y = 0.01
_GYRO_MARGIN = 5e-4
"""The ray through the window is followed only within these limits: see `_why_no_ray`."""


@array_dataclass
class Window(Brief):
    """The one direction in which an O ray passes X = 1, and what becomes of that ray.

    Attributes
    ----------
    setup : Setup
        The frequency, the field and the ionosphere.
    window_incidence_deg : float
        The window's angle from the vertical, in degrees.
    azimuth_deg : float
        In degrees from magnetic north. It is toward the equator: south in the paper's case.
    ray : Ray or None
        The ray through the window, or None where `note` says that it cannot be followed.
    poleward_ray : Ray or None
        The same angle the other way, carried on past X = 1, where ray theory does not hold.
    reflected_ray : Ray
        The limit of the neighbouring rays, which are reflected.
    z_apex_height_km : float or None
        The height in km at which `ray` turns as a Z ray, if it does.
    resonance_height_km : float or None
        The height in km at which it is absorbed, if it is.
    blind_spot_km : float or None
        The range in km at which it would have landed, were it reflected like its neighbours.
    note : str
        A sentence on what becomes of the ray, or on why there is none.
    """

    setup: Setup
    window_incidence_deg: float
    azimuth_deg: float
    ray: Ray | None
    poleward_ray: Ray | None
    reflected_ray: Ray
    z_apex_height_km: float | None
    resonance_height_km: float | None
    blind_spot_km: float | None
    note: str

    def to_dict(self) -> Columns:
        """Its numbers and its note, as plain columns of one row."""
        return {name: v for name, v in one_row(self).items() if not name.endswith("ray")}

    def transmission(
        self,
        incidence_deg: ArrayLike = launch.VERTICAL,
        azimuth_deg: float | None = None,
        *,
        elevation_deg: ArrayLike | None = None,
    ) -> Floats:
        """The share of the power that passes X = 1 in nearby directions, after Mjølhus (1984).

        Parameters
        ----------
        incidence_deg : array_like
            Angles from the vertical, in degrees.
        azimuth_deg : float, optional
            In degrees from magnetic north; by default the window's.
        elevation_deg : array_like, optional
            Angles above the horizon, in degrees, in place of `incidence_deg`.

        Returns
        -------
        ndarray
            A share from 0 to 1 for each angle.
        """
        azimuth = self.azimuth_deg if azimuth_deg is None else launch.check_azimuth(azimuth_deg)
        angles = launch.check_incidences(incidence_deg, elevation_deg)
        return window_transmission(Strata.of(self.setup), angles, azimuth)


def window(setup: Setup, *, method: str = "construction") -> Window:
    """Find the window, and follow the ray through it.

    At the window's incidence the line passes through the tip of the collapsed O curve, so the
    O ray goes on through X = 1 as a Z ray. Over a flat Earth::

        sin φ₀ = √(Y / (1 + Y)) cos(dip)

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    method : {"construction", "numeric"}
        Whether the rays are constructed, or integrated by the numeric tracer.

    Returns
    -------
    Window
        Its direction, the rays at it, and the blind spot that it leaves on the ground.

    Raises
    ------
    InputError
        If there is no field, or no ray from a curved Earth is flat enough for the window.

    Examples
    --------
    >>> import poeverlein as pv
    >>> found = pv.window(pv.PAPER)
    >>> round(found.window_incidence_deg, 2), round(found.blind_spot_km, 1)
    (12.73, 139.5)
    """
    launch.check_wave(setup, "O")
    how, strata = one_of("method", method, METHODS), Strata.of(setup)
    if setup.Y == 0:
        raise InputError("without a magnetic field there is no window; give a field above 0 nT")
    if window_sine(strata) >= 1:
        raise InputError(
            "over this curved Earth even a horizontal ray is too steep for the window by the time "
            "it is at X = 1; give a steeper field or a higher frequency"
        )
    angle, azimuth = cusp_limit_deg(setup), 180.0 if setup.dip_deg >= 0 else 0.0
    reflected = ray_by(how, setup, "O", angle, azimuth)
    spot = reflected.range_km if reflected.outcome == "landed" else None
    warn_of_edges([reflected])
    warn_of_curvature(reflected, draw_fan)
    if note := _why_no_ray(setup, strata):
        return Window(setup, angle, azimuth, None, None, reflected, None, None, spot, note)

    through = trace_through_window if how == "numeric" else draw_through_window
    ray, poleward = through(setup, azimuth), through(setup, 180 - azimuth)
    if ray.outcome == "escaped":
        warn_of_edges([ray])
    notes = {
        "absorbed": "The ray turns as a Z ray and runs into the resonance, where it is absorbed.",
        "escaped": "The layer is too weak to hold the Z ray, which escapes.",
        "landed": "Beyond the gyro wavelength there is no resonance: it comes down as an X ray.",
    }
    apex = ray.apex_height_km if ray.turns else None
    resonance = _resonance_km(ray) if ray.outcome == "absorbed" else None
    return Window(
        setup, angle, azimuth, ray, poleward, reflected, apex, resonance, spot, notes[ray.outcome]
    )


def _why_no_ray(setup: Setup, strata: Strata) -> str:
    if strata.X.max() <= 1 + JUST_ESCAPES:
        return "The layer does not reach X = 1, so every steep ray escapes and none is special."
    if Board.set_up(setup, "O").least_reach < window_sine(strata) - 1e-12:
        return "Over the curved Earth a ray in this direction turns before it reaches X = 1."
    _, *beyond_peak = strata.heights_of(np.ones(1))
    cut_off_km = strata.first_height_km(1 + setup.Y) or np.inf
    if setup.earth_radius_km and beyond_peak and beyond_peak[0] < cut_off_km:
        return "The Z ray may pass the peak, and over a curved Earth it has no way out up there."
    if abs(setup.Y - 1) < _GYRO_MARGIN:
        return "At the gyrofrequency the Z wave resonates at any density and has no ray."
    if abs(setup.dip_deg) > STEEPEST_DIP_DEG:
        return (
            f"With a dip beyond {STEEPEST_DIP_DEG:g} degrees the window is too near the resonance."
        )
    if setup.Y < WEAKEST_Y:
        return f"With Y below {WEAKEST_Y:g} the Z mode's layer is too thin to follow the ray in."
    return ""


def _resonance_km(ray: Ray) -> float:
    """The height that the ray approaches as n grows without end, extrapolated against 1/n."""
    q, height = ray.path.n_vertical, ray.path.height_km
    # The parabola goes through three points at which q is beyond a third of its last value.
    late = np.flatnonzero(q < q[-1] / 3)
    chosen = np.unique(late[[0, len(late) // 2, -1]])
    return float(np.polyfit(q[-1] / q[chosen], height[chosen], len(chosen) - 1)[-1])
