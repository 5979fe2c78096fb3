"""The physics that the checks are run on.

A check gets all its rays and waves from a `Model`. So it runs alike on the construction and on the
numeric tracer, and the tests can hand it a false model, in which its verdict has to turn.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.fullwave.wave import Wave, full_wave
from poeverlein.medium.index import index_squared
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.polarisation import Polarisation
from poeverlein.medium.setup import MODES, Mode, Setup
from poeverlein.paper.sweep import OBLIQUE_DEG, PLANES, SPARSE_DEG, Domain, find_all
from poeverlein.rays.polarisation_along import polarisation
from poeverlein.rays.ray import Method, Ray
from poeverlein.studies.methods import ray_by
from poeverlein.studies.window import Window, window

LONGER_WAVES_Y = (0.1, 0.3, 0.6, 0.9)
BEYOND_GYRO_Y = (1.2, 1.87)
"""The first waves stay below the gyro wavelength. The others are 257 and 400 m in his field."""

ALL_Y = *LONGER_WAVES_Y, *BEYOND_GYRO_Y


@array_dataclass
class ModelRay(Ray):
    """A ray that can ask its model for the rays that it is compared with."""

    model: Model = field(kw_only=True)

    def like(self, **changes: Any) -> ModelRay:
        """The same launch, but for its `mode`, `incidence_deg`, `azimuth_deg` or `setup`."""
        launch = replace(self, **changes)
        return self.model.ray(launch.mode, launch.incidence_deg, launch.azimuth_deg, launch.setup)

    @property
    def backward(self) -> ModelRay:
        """The ray that is sent back from where this one lands."""
        return self.like(azimuth_deg=(self.azimuth_deg + 180) % 360)

    @property
    def field_free(self) -> ModelRay:
        """The ray of the same incidence without a field."""
        return self.model.ray("O", self.incidence_deg, 0.0, replace(self.setup, field_nt=0.0))

    @property
    def depth_km(self) -> float:
        """How far it enters the layer."""
        return self.apex_height_km - self.model.layer.base_km

    @property
    def lopsidedness_km(self) -> float:
        """How far the apex lies from the midpoint of the range."""
        return abs(self.apex_range_km - self.range_km / 2)

    @property
    def apex_index(self) -> int:
        """The place of the highest point in the path."""
        return int(self.path.height_km.argmax())

    @property
    def points_km(self) -> Floats:
        """The path as rows of (range, lateral, height)."""
        return np.column_stack([self.path.range_km, self.path.lateral_km, self.path.height_km])

    @cached_property
    def polarisation(self) -> Polarisation:
        """The wave at every point of the path."""
        return polarisation(self)


@dataclass
class Model:
    """Rays by one method, and full waves, in one set-up and its variations. Each is found once.

    `rays` and `waves` give a whole `Domain` of them. Their arguments are those of `find_all`.
    """

    setup: Setup
    method: Method = "construction"

    def __post_init__(self) -> None:
        self._ray, self._wave, self._window = cache(self._trace), cache(full_wave), cache(window)
        self.rays, self.waves = partial(find_all, self.ray), partial(find_all, self.wave)

    def _trace(self, *launch: Any) -> ModelRay:
        return ModelRay(**vars(ray_by(self.method, *launch)), model=self)

    def ray(
        self, mode: Mode, incidence_deg: float, azimuth_deg: float = 0.0, setup: Setup | None = None
    ) -> ModelRay:
        """A ray in the model's set-up, or in another."""
        return self._ray(setup or self.setup, mode, incidence_deg, azimuth_deg)

    @property
    def example(self) -> ModelRay:
        """The northward O ray at 20°, a smooth one of Fig. 3, whose figures most notes quote."""
        return self.ray("O", 20.0)

    @property
    def vertical(self) -> ModelRay:
        """The vertical O ray."""
        return self.ray("O", 0.0)

    def every_ray(self, modes: str = "OX") -> Domain[ModelRay]:
        """The oblique rays of all directions."""
        return self.rays(modes, OBLIQUE_DEG, PLANES)

    def rays_with_Y(self, modes: str, Ys: Iterable[float]) -> Domain[ModelRay]:
        """Oblique northward rays at several wavelengths."""
        return self.rays(modes, SPARSE_DEG, setups=self.wavelengths(Ys))

    def wave(
        self,
        mode: Mode,
        incidence_deg: float,
        azimuth_deg: float = 0.0,
        setup: Setup | None = None,
        beam_deg: float | None = None,
    ) -> Wave:
        """The full-wave solution for a ray's launch: a plane wave, or a beam of this width."""
        # One solution serves both modes, provided that they are asked for together.
        both = {
            m: self._wave(setup or self.setup, m, incidence_deg, azimuth_deg, beam_deg=beam_deg)
            for m in MODES
        }
        return both[mode]

    def window(self, setup: Setup | None = None) -> Window:
        """The special case."""
        return self._window(setup or self.setup, method=self.method)

    @property
    def limit_deg(self) -> float:
        """The cusp limit as the collapsed curve gives it, for aiming rays inside it or beyond."""
        return self.window().window_incidence_deg

    def beside_limit(self, offset_deg: float) -> float:
        """A neighbouring direction, to a tenth of a degree."""
        return round(self.limit_deg + offset_deg, 1)

    @property
    def beyond_limit_deg(self) -> list[float]:
        """The oblique directions in which a meridian O ray turns smoothly."""
        return [angle for angle in OBLIQUE_DEG if angle > self.limit_deg]

    def index_squared(self, mode: Mode, X: ArrayLike, Y: float, alpha_rad: ArrayLike) -> Floats:
        """n² by equation (1), at the angle α between wave normal and field."""
        return index_squared(mode, np.asarray(X), Y, np.sin(alpha_rad) ** 2, np.cos(alpha_rad) ** 2)

    @property
    def layer(self) -> LinearLayer:
        """The ionosphere."""
        assert isinstance(self.setup.profile, LinearLayer)
        return self.setup.profile

    def changed(self, **changes: Any) -> Setup:
        """The set-up with other values for some of its fields."""
        return replace(self.setup, **changes)

    def with_Y(self, Y: float) -> Setup:
        """The set-up at the frequency that gives this Y."""
        return self.changed(frequency_mhz=self.setup.gyrofrequency_mhz / Y)

    def wavelengths(self, Ys: Iterable[float]) -> dict[str, Setup]:
        """Set-ups for a sweep over wavelengths, by name."""
        return {f"Y = {Y:g}": self.with_Y(Y) for Y in Ys}
