"""One ray by either method, for studies that offer both."""

from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.medium.setup import Mode, Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.ray import Method, Ray


def ray_by(
    method: Method, setup: Setup, mode: Mode, incidence_deg: float, azimuth_deg: float = 0.0
) -> Ray:
    """A ray for checked input, without warnings."""
    if method == "numeric":
        return trace_ray(setup, mode, incidence_deg, azimuth_deg)
    return ray_on(Sheet.of(setup, mode, azimuth_deg), incidence_deg)
