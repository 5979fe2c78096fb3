"""The plane of incidence at equal scales, over flat or curved ground."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.figures import style
from poeverlein.medium.earth import Earth
from poeverlein.medium.setup import Setup
from poeverlein.rays.ray import Ray

_POINTS, _SHADES = 400, 24
_GROUND = "#e7dfd0"


@dataclass(frozen=True, eq=False)
class SideView:
    """Places ranges and heights in a picture. A sphere is upright at the middle of the rays."""

    rays: Sequence[Ray]
    ends_km: tuple[float, float] | None = None
    """Two ranges whose middle is to be upright instead."""
    ionospheres: Mapping[float, Setup] | None = None
    """Set-ups by range. Each is shown where it is the nearest, in place of the first ray's."""

    @property
    def _radius_km(self) -> float | None:
        return self.rays[0].setup.earth_radius_km

    @cached_property
    def _middle_km(self) -> float:
        if self.ends_km:
            return sum(self.ends_km) / 2
        ranges = [(ray.path.range_km.min(), ray.path.range_km.max()) for ray in self.rays]
        return float(np.min(ranges) + np.max(ranges)) / 2

    def place(self, range_km: ArrayLike, height_km: ArrayLike) -> Floats:
        """The picture's x and y, as two rows."""
        return Earth(self._radius_km).side_view(range_km, height_km, self._middle_km)

    def of(self, line: Ray | shapely.Geometry) -> Floats:
        """A ray, or a line of (range, height)."""
        shape = line.path.side_view if isinstance(line, Ray) else line
        return self.place(*shapely.get_coordinates(shape).T)

    def frame_all(self, ax: Axes) -> None:
        """Axes around the whole rays, from the ground up."""
        self.frame_around(ax, np.hstack([self.of(ray) for ray in self.rays]))

    def frame_around(self, ax: Axes, points: Floats) -> None:
        """Axes around these points of the picture."""
        x, y = points
        left, right = x.min(), x.max()
        top = max(1.14 * y.max(), (right - left) / 6, 1.0)
        margin = max(0.1 * (right - left), (0.9 * top - (right - left)) / 2)
        limits = left - 1.3 * margin, right + 0.7 * margin
        bottom = 0.0 if self._radius_km is None else y.min() - 0.12 * top
        ax.set(xlim=limits, ylim=(bottom, top))
        self.frame(ax, field_at=(0.045, 0.5) if self._radius_km is None else (0.045, 0.8))

    def frame(self, ax: Axes, field_at: tuple[float, float] = (0.07, 0.88)) -> None:
        """Within the present limits: the layer, the ground, scales, compass and field."""
        ray = self.rays[0]
        self.shade(ax)
        if self._radius_km is None:
            style.frame(ax, "range (km)", "height (km)", equal=True)
        else:
            self._curve_the_ground(ax, self._radius_km)
            style.frame(ax, "range along the ground (km)", "height at the middle (km)", equal=True)
        style.mark_directions(ax, ray.azimuth_deg)
        style.mark_field(ax, ray.setup, ray.azimuth_deg, field_at)

    def shade(self, ax: Axes) -> None:
        """Bands of grey that deepen with the electron density, within the present limits."""
        R, setups = self._radius_km, self.ionospheres or {0.0: self.rays[0].setup}
        columns = _POINTS if R or len(setups) > 1 else 2
        x, y = np.meshgrid(
            np.linspace(*ax.get_xlim(), columns), np.linspace(*ax.get_ylim(), _POINTS)
        )
        along, height = x, y
        if R:
            along = self._middle_km + R * np.arctan2(x - self._middle_km, R + y)
            height = np.hypot(x - self._middle_km, R + y) - R
        nearest, X = abs(along[..., None] - [*setups]).argmin(axis=-1), np.zeros_like(height)
        for index, setup in enumerate(setups.values()):
            X[nearest == index] = setup.X(height[nearest == index].clip(0))
        if X.any():
            levels = np.linspace(1e-3, 1, _SHADES)
            bands = ax.contourf(
                x, y, X / X.max(), levels, cmap="Greys", vmin=-0.35, vmax=5.7, zorder=0
            )
            bands.set(edgecolor="face", linewidth=0.3)  # or a viewer shows seams between them

    def _curve_the_ground(self, ax: Axes, R: float) -> None:
        """Each range is marked below where its vertical meets the ground or leaves the picture."""
        (left, right), (bottom, _), middle = ax.get_xlim(), ax.get_ylim(), self._middle_km
        ax.autoscale(False)
        edges = middle + R * np.arcsin(((np.array([left, right]) - middle) / R).clip(-1, 1))
        x, y = self.place(np.linspace(edges[0], edges[1], _POINTS), 0)
        ax.fill_between(x, y, min(bottom, y.min()), facecolor=_GROUND, linewidth=0, zorder=1)
        ax.plot(x, y, color=style.INK, linewidth=0.8)
        ranges = np.asarray(MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(*edges))
        places = self.place(ranges, 0)[0]
        if bottom > 0:
            places = middle + (R + bottom) * np.tan((ranges - middle) / R)
        shown = (left < places) & (places < right)
        ax.set_xticks(places[shown], [f"{r:g}".replace("-", "−") for r in ranges[shown]])
