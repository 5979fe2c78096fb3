"""The plane of incidence at equal scales, over flat or curved ground."""

from __future__ import annotations

from collections.abc import Sequence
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
from poeverlein.rays.results import Ray

_SHADES = 400
_GROUND = "#e7dfd0"


@dataclass(frozen=True, eq=False)
class SideView:
    """Places ranges and heights in a picture. A sphere is upright at the middle of the rays."""

    rays: Sequence[Ray]
    ends_km: tuple[float, float] | None = None
    """Two ranges whose middle is to be upright instead."""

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
        self._shade(ax)
        if self._radius_km is None:
            style.frame(ax, "range (km)", "height (km)", equal=True)
        else:
            self._curve_the_ground(ax, self._radius_km)
            style.frame(ax, "range along the ground (km)", "height at the middle (km)", equal=True)
        style.mark_directions(ax, ray.azimuth_deg)
        style.mark_field(ax, ray.setup, ray.azimuth_deg, field_at)

    def _shade(self, ax: Axes) -> None:
        """Grey that deepens with the electron density."""
        limits = *ax.get_xlim(), *ax.get_ylim()
        height = np.linspace(*limits[2:], _SHADES)[:, None]
        if (R := self._radius_km) is not None:
            height = np.hypot(np.linspace(*limits[:2], _SHADES) - self._middle_km, R + height) - R
        X = self.rays[0].setup.X(height.clip(0))
        shade = np.where(1e-3 * X.max() < X, 0.25 + 0.75 * X / max(X.max(), 1e-300), 0)
        ax.imshow(shade, extent=limits, origin="lower", cmap="Greys", vmin=0, vmax=4.5, zorder=0)

    def _curve_the_ground(self, ax: Axes, R: float) -> None:
        """Each range is marked below where its vertical meets the ground or leaves the picture."""
        (left, right), (bottom, _), middle = ax.get_xlim(), ax.get_ylim(), self._middle_km
        ax.autoscale(False)
        edges = middle + R * np.arcsin(((np.array([left, right]) - middle) / R).clip(-1, 1))
        x, y = self.place(np.linspace(edges[0], edges[1], _SHADES), 0)
        ax.fill_between(x, y, min(bottom, y.min()), facecolor=_GROUND, linewidth=0, zorder=1)
        ax.plot(x, y, color=style.INK, linewidth=0.8)
        ranges = np.asarray(MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(*edges))
        places = self.place(ranges, 0)[0]
        if bottom > 0:
            places = middle + (R + bottom) * np.tan((ranges - middle) / R)
        shown = (left < places) & (places < right)
        ax.set_xticks(places[shown], [f"{r:g}".replace("-", "−") for r in ranges[shown]])
