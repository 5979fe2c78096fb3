"""Put a ray's path together from its straight and its curved parts."""

from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.earth import Earth
from poeverlein.medium.setup import Mode
from poeverlein.medium.strata import Strata
from poeverlein.rays.distances import Distances, through_free_space
from poeverlein.rays.ray import Ray, RayPath, Reflection, outcomes, ray_along

_NO_LEG_KM = 1e-9
_LEG_STEP_KM, _MOST_POINTS = 2.0, 5000
"""Between the points of a straight leg over a sphere, whose chords then sag by under 0.1 m."""


class Points(NamedTuple):
    """Along one part of a ray, without its start."""

    height_km: Floats
    covered: Floats
    """The `Distances` from its start."""
    n_vertical: Floats


class PathSoFar:
    """A path that grows from the transmitter on."""

    def __init__(self, strata: Strata, incidence_deg: float) -> None:
        self._strata, self._incidence = strata, np.radians([incidence_deg])
        self._incidence_deg = incidence_deg
        self._turns: dict[int, Reflection] = {}
        nothing = np.zeros((len(Distances._fields), 1))
        self._parts = [Points(np.zeros(1), nothing, np.cos(self._incidence))]

    @property
    def end(self) -> Points:
        """The last point, with its distances from the transmitter."""
        return Points(*(column[..., -1:] for column in self._parts[-1]))

    def add(self, points: Points, end_km: float) -> None:
        """Go on through these points. The last is put at `end_km` exactly, despite rounding."""
        heights = np.append(points.height_km[:-1], end_km)
        covered = self._parts[-1].covered[:, -1:] + points.covered
        self._parts.append(Points(heights, covered, points.n_vertical))

    def add_straight_leg(self, start_km: float, end_km: float) -> None:
        """Go on through free space."""
        if abs(end_km - start_km) < _NO_LEG_KM:
            return
        earth, sense = self._strata.earth, np.sign(end_km - start_km)
        heights = _heights_along_leg(earth, self._incidence, start_km, end_km)[1:]
        covered = sense * through_free_space(earth, self._incidence, np.array(start_km), heights)
        n_vertical = sense * earth.climb(self._incidence, heights) / earth.enlargement(heights)
        self.add(Points(heights, covered, n_vertical), end_km)

    def mark_turn(self, kind: Reflection) -> None:
        """The ray turns at the last point."""
        self._turns[sum(len(part.height_km) for part in self._parts) - 1] = kind

    def as_ray(self, mode: Mode, azimuth_deg: float) -> Ray:
        """The constructed ray that has this path."""
        height, covered, n_vertical = map(np.hstack, zip(*self._parts, strict=True))
        x, aside, group, phase, absorption = covered
        lateral = self._strata.earth.lateral_offsets(x, np.diff(aside))
        X = self._strata.X_at(height)
        path = RayPath(x, lateral, height, group, phase, X, n_vertical, absorption)
        outcome = outcomes(height[-1:], self._strata)[0].item()
        launch = self._strata.setup, mode, self._incidence_deg, azimuth_deg
        return ray_along(path, self._turns, outcome, "construction", launch)


def _heights_along_leg(
    earth: Earth, incidence_rad: Floats, start_km: float, end_km: float
) -> Floats:
    """Enough points to show a straight leg, which is a curve in range and height on a sphere."""
    if earth.radius_km is None:
        return np.array([start_km, end_km])
    low, high = np.sort([start_km, end_km])
    _, length_km = earth.straight_leg(incidence_rad, low, high)
    count = min(int(2 * length_km.item() / _LEG_STEP_KM), _MOST_POINTS)
    # Squares crowd toward the bottom, where a low ray runs furthest for its rise.
    heights = low + (high - low) * np.linspace(0, 1, count + 2) ** 2
    return np.asarray(heights if start_km < end_km else heights[::-1])
