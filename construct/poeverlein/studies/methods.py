"""One ray by either method, for studies that offer both."""

from poeverlein.errors import one_of
from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.ray import METHODS, Method, Ray


def check_method(method: str) -> Method:
    """Refuse a method that does not exist."""
    return one_of("method", method, METHODS)


def ray_by(
    method: Method, setup: Setup, mode: Mode, incidence_deg: float, azimuth_deg: float = 0.0
) -> Ray:
    """A ray for checked input, without warnings."""
    if method == "numeric":
        return trace_ray(setup, mode, incidence_deg, azimuth_deg)
    return ray_on(Sheet.of(setup, mode, azimuth_deg), incidence_deg)
