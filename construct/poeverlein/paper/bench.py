"""The world that a check is run in. It asks the bench for all its physics."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.fullwave.wave import Wave, full_wave
from poeverlein.medium.index import MODES, Mode, index_squared
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.polarisation import Polarisation
from poeverlein.medium.setup import Setup
from poeverlein.rays.polarisation import polarisation
from poeverlein.rays.ray import Method, Ray
from poeverlein.studies.methods import ray_by
from poeverlein.studies.window import Window, window

Witness = Literal["construction", "numeric", "full wave", "formula"]

LONGER_WAVES_Y = (0.1, 0.3, 0.6, 0.9)
BEYOND_GYRO_Y = (1.2, 1.87)
"""The first waves stay below the gyro wavelength. The others are 257 and 400 m in his field."""

ALL_Y = *LONGER_WAVES_Y, *BEYOND_GYRO_Y


@dataclass
class Bench:
    """Rays by one method, and full waves, in one set-up and its variations. Each is found once."""

    setup: Setup
    method: Method = "construction"

    def __post_init__(self) -> None:
        self._rays: dict[tuple[Setup, Mode, float, float], Ray] = {}
        self._waves: dict[tuple[Setup, Mode, float, float, float | None], Wave] = {}
        self._polarisation = cache(polarisation)

    def ray(
        self, mode: Mode, incidence_deg: float, azimuth_deg: float = 0.0, setup: Setup | None = None
    ) -> Ray:
        """A ray in the bench's set-up, or in another."""
        launch = setup or self.setup, mode, incidence_deg, azimuth_deg
        if launch not in self._rays:
            self._rays[launch] = ray_by(self.method, *launch)
        return self._rays[launch]

    def like(
        self,
        ray: Ray,
        *,
        mode: Mode | None = None,
        incidence_deg: float | None = None,
        azimuth_deg: float | None = None,
        setup: Setup | None = None,
    ) -> Ray:
        """The ray that is launched as this one is, but for what is given."""
        return self.ray(
            mode or ray.mode,
            ray.incidence_deg if incidence_deg is None else incidence_deg,
            ray.azimuth_deg if azimuth_deg is None else azimuth_deg,
            setup or ray.setup,
        )

    def backward(self, ray: Ray) -> Ray:
        """The ray that is sent back from where this one lands."""
        return self.like(ray, azimuth_deg=(ray.azimuth_deg + 180) % 360)

    def field_free(self, ray: Ray) -> Ray:
        """The ray of the same incidence without a field."""
        return self.ray("O", ray.incidence_deg, 0.0, replace(ray.setup, field_nt=0.0))

    def wave(
        self,
        mode: Mode,
        incidence_deg: float,
        azimuth_deg: float = 0.0,
        setup: Setup | None = None,
        beam_deg: float | None = None,
    ) -> Wave:
        """The full-wave solution for a ray's launch: a plane wave, or a beam of this width."""
        setup, launch = setup or self.setup, (incidence_deg, azimuth_deg, beam_deg)
        if (setup, mode, *launch) not in self._waves:
            for each in MODES:  # one solution serves both
                self._waves[setup, each, *launch] = full_wave(
                    setup, each, incidence_deg, azimuth_deg, beam_deg=beam_deg
                )
        return self._waves[setup, mode, *launch]

    def window(self, setup: Setup | None = None) -> Window:
        """The special case."""
        return window(setup, method=self.method) if setup else self._window

    @cached_property
    def _window(self) -> Window:
        return window(self.setup, method=self.method)

    @property
    def limit_deg(self) -> float:
        """The cusp limit as the collapsed curve gives it, for aiming rays inside it or beyond."""
        return self.window().window_incidence_deg

    def beside_limit(self, offset_deg: float) -> float:
        """A neighbouring direction, to a tenth of a degree."""
        return round(self.limit_deg + offset_deg, 1)

    def index_squared(self, mode: Mode, X: Floats, Y: float, alpha_rad: Floats) -> Floats:
        """n² by equation (1), at the angle α between wave normal and field."""
        return index_squared(mode, X, Y, np.sin(alpha_rad) ** 2, np.cos(alpha_rad) ** 2)

    def polarisation(self, ray: Ray) -> Polarisation:
        """The wave at every point of a ray."""
        return self._polarisation(ray)

    @property
    def layer(self) -> LinearLayer:
        """The ionosphere."""
        assert isinstance(self.setup.profile, LinearLayer)
        return self.setup.profile

    def depth_km(self, ray: Ray) -> float:
        """How far a ray enters the layer."""
        return ray.apex_height_km - self.layer.base_km

    def with_Y(self, Y: float) -> Setup:
        """The set-up at the frequency that gives this Y."""
        return replace(self.setup, frequency_mhz=self.setup.gyrofrequency_mhz / Y)

    def wavelengths(self, *Ys: float) -> dict[str, Setup]:
        """Set-ups for a sweep over wavelengths, by name."""
        return {f"Y = {Y:g}": self.with_Y(Y) for Y in Ys}

    def dips(self, *dips_deg: float) -> dict[str, Setup]:
        """Set-ups for a sweep over latitudes, by name."""
        return {f"dip {dip:g}°": replace(self.setup, dip_deg=dip) for dip in dips_deg}
