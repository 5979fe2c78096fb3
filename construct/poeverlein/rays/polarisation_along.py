"""The polarisation along a ray."""

import numpy as np

from poeverlein.medium.earth import Earth
from poeverlein.medium.polarisation import Polarisation, polarisation_at
from poeverlein.medium.setup import sin_deg
from poeverlein.rays.ray import Ray


def polarisation(ray: Ray) -> Polarisation:
    """Find the wave's polarisation along a ray, by the paper's equations (2) to (4).

    Parameters
    ----------
    ray : Ray
        From `construct` or `integrate`.

    Returns
    -------
    Polarisation
        With a value for each point of ``ray.path``. On a sphere its vectors are local.

    Examples
    --------
    >>> import poeverlein as pv
    >>> wave = pv.polarisation(pv.construct(pv.PAPER, "O", 0))
    >>> round(float(wave.axis_ratio[0]), 2), str(wave.sense_along_field[0])
    (0.96, 'left')
    """
    path, earth = ray.path, Earth(ray.setup.earth_radius_km)
    sine = sin_deg(ray.incidence_deg) / earth.enlargement(path.height_km)
    ordinary = np.full(len(sine), ray.mode == "O")
    if ray.mode == "O" and path.X.max() > 1 + 1e-5:
        # Through the window it becomes a Z ray, whose index exceeds that of any O wave.
        ordinary = (sine**2 + path.n_vertical**2 <= 1 - path.X / (1 + ray.setup.Y) + 1e-6) & (
            path.X <= 1
        )
    return polarisation_at(ray.setup, ray.azimuth_deg, ordinary, path.X, sine, path.n_vertical)
