"""The polarisation along a ray."""

import numpy as np

from poeverlein.medium.polarisation import Polarisation, polarisation_at
from poeverlein.rays.results import Ray


def polarisation(ray: Ray) -> Polarisation:
    """The polarisation at every point of a ray's path."""
    path = ray.path
    sine = np.full_like(path.X, np.sin(np.radians(ray.incidence_deg)))
    ordinary = np.full(len(sine), ray.mode == "O")
    if ray.mode == "O" and path.X.max() > 1 + 1e-5:
        # Through the window it becomes a Z ray, whose index exceeds that of any O wave.
        ordinary = (sine**2 + path.n_vertical**2 <= 1 - path.X / (1 + ray.setup.Y) + 1e-6) & (
            path.X <= 1
        )
    return polarisation_at(ray.setup, ray.azimuth_deg, ordinary, path.X, sine, path.n_vertical)
