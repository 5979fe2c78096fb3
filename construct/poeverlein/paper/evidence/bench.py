"""What a check works with, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from poeverlein.medium.index import Mode
from poeverlein.medium.profiles import edges_km
from poeverlein.medium.setup import Setup
from poeverlein.rays.results import Method, Ray
from poeverlein.studies.methods import ray_by
from poeverlein.studies.window import Window, window

EQUAL_KM = 0.01
"""Two distances count as equal within the accuracy of the construction."""

OBLIQUE_DEG = (5.0, 10.0, 15.0, 20.0, 30.0, 45.0, 60.0)
LONGER_WAVES_Y = (0.2, 0.4, 0.6, 0.9)
AZIMUTHS_DEG = (0.0, 30.0, 60.0, 90.0, 180.0)


@dataclass(frozen=True)
class Evidence:
    """One telling figure, and for a statement in words whether it held over the whole sweep."""

    value: float | None
    unit: str
    note: str
    """Says what the figure is, and what was swept."""
    holds: bool | None = None
    """None for a statement that is judged by its printed figure, or cannot be judged."""
    exception: str = ""
    """Names the cases that were set apart, if it failed in them."""
    drawing: tuple[Mode, float, str] | None = None
    """The mode, incidence and distance, if the figure can be drawn by hand."""


class Bench:
    """Rays of one set-up by one method, each traced once."""

    def __init__(self, setup: Setup, method: Method) -> None:
        self.setup, self.method = setup, method
        self._rays: dict[tuple[Setup, Mode, float, float], Ray] = {}

    def ray(
        self, mode: Mode, incidence_deg: float, azimuth_deg: float = 0.0, setup: Setup | None = None
    ) -> Ray:
        """A ray in the bench's set-up, or in a variation of it."""
        key = setup or self.setup, mode, incidence_deg, azimuth_deg
        if key not in self._rays:
            self._rays[key] = ray_by(self.method, *key)
        return self._rays[key]

    def with_Y(self, Y: float) -> Setup:
        """The set-up at the frequency that gives this Y."""
        return replace(self.setup, frequency_mhz=self.setup.gyrofrequency_mhz / Y)

    @property
    def field_free(self) -> Setup:
        """The set-up without its field."""
        return replace(self.setup, field_nt=0.0)

    @cached_property
    def base_km(self) -> float:
        """Where the layer begins."""
        return float(edges_km(self.setup.profile)[0])

    @cached_property
    def window(self) -> Window:
        """The special case."""
        return window(self.setup, method=self.method)


Check = Callable[[Bench], Evidence]
CHECKS: dict[str, tuple[Check, bool]] = {}
"""By statement: its check, and whether the numeric tracer can repeat it."""


def check(statement_id: str, *, traced: bool = True) -> Callable[[Check], Check]:
    """Register a function as the check of a statement."""

    def register(function: Check) -> Check:
        CHECKS[statement_id] = function, traced
        return function

    return register


def lopsidedness_km(ray: Ray) -> float:
    """How far the apex lies from the midpoint of the range."""
    return abs(ray.apex_range_km - ray.range_km / 2)


def falls(values: list[float]) -> bool:
    """Whether each value is below the one before."""
    return all(b < a for a, b in pairwise(values))
