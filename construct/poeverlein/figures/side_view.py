"""The plane of incidence at equal scales, over flat or curved ground."""

from collections.abc import Mapping, Sequence
from typing import Any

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
"""Enough points along an axis, and greys, for the layer and the ground to look smooth."""

_GROUND = "#e7dfd0"

Shape = Ray | shapely.Geometry
"""A ray, or anything else that is made of (range, height) in km."""


class SideView:
    """Draws ranges and heights on some axes. A sphere is upright at the middle of the rays.

    `ionospheres` are set-ups by range. Each is shown where it is the nearest, in place of the first
    ray's. `middle_km` is another range at which the sphere is to be upright.
    """

    def __init__(
        self,
        ax: Axes,
        rays: Sequence[Ray],
        ionospheres: Mapping[float, Setup] | None = None,
        middle_km: float | None = None,
    ) -> None:
        setup, ranges = rays[0].setup, np.hstack([ray.path.range_km for ray in rays])
        self.ax, self.rays, self.radius_km = ax, rays, setup.earth_radius_km
        self.ionospheres = ionospheres or {0: setup}
        self.middle_km = (ranges.min() + ranges.max()) / 2 if middle_km is None else middle_km

    def place(self, range_km: ArrayLike, height_km: ArrayLike) -> Floats:
        """The picture's x and y, as two rows."""
        return Earth(self.radius_km).side_view(range_km, height_km, self.middle_km)

    def of(self, shape: Shape) -> Floats:
        """The same for the points of a shape."""
        line = shape.path.side_view if isinstance(shape, Ray) else shape
        return self.place(*shapely.get_coordinates(line).T)

    def plot(self, *shapes: Shape, **look: Any) -> None:
        """A line for each shape."""
        for shape in shapes:
            self.ax.plot(*self.of(shape), **look)

    def frame_all(self, *shapes: Shape) -> None:
        """Axes around these shapes, or else around the whole rays, from the ground up."""
        x, y = np.hstack([self.of(shape) for shape in shapes or self.rays])
        width = np.ptp(x)
        top = max(1.14 * y.max(), width / 6, 1.0)
        margin = max(0.1 * width, (0.9 * top - width) / 2)
        across = x.min() - 1.3 * margin, x.max() + 0.7 * margin  # the field's arrow is on the left
        if self.radius_km:
            self.frame(across, (y.min() - 0.12 * top, top), (0.045, 0.8))
        else:
            self.frame(across, (0, top), (0.045, 0.5))

    def frame(self, across: style.Pair, up: style.Pair, field_at: style.Pair) -> None:
        """Within these limits: the layer, the ground, scales, compass and field."""
        ax, ray = self.ax, self.rays[0]
        ax.set(xlim=across, ylim=up)
        self.shade()
        names = "range (km)", "height (km)"
        if self.radius_km:
            self._curve_the_ground(self.radius_km, *across, up[0])
            names = "range along the ground (km)", "height at the middle (km)"
        style.frame(ax, *names, equal=True)
        style.mark_directions(ax, ray.azimuth_deg)
        style.mark_field(ax, ray.setup, ray.azimuth_deg, field_at)

    def shade(self) -> None:
        """Bands of grey that deepen with the electron density, within the present limits."""
        ax, R, setups = self.ax, self.radius_km, self.ionospheres
        columns = _POINTS if R or len(setups) > 1 else 2
        along, height = x, y = np.meshgrid(
            np.linspace(*ax.get_xlim(), columns), np.linspace(*ax.get_ylim(), _POINTS)
        )
        if R:
            from_centre = x - self.middle_km, R + y
            along, height = (
                self.middle_km + R * np.arctan2(*from_centre),
                np.hypot(*from_centre) - R,
            )
        nearest, X = abs(along[..., None] - [*setups]).argmin(axis=-1), np.zeros_like(height)
        for index, setup in enumerate(setups.values()):
            X[nearest == index] = setup.X(height[nearest == index].clip(0))
        if X.any():
            levels = np.linspace(1e-3, 1, _SHADES)
            # The wide limits of the colour map keep all bands among its light greys.
            bands = ax.contourf(
                x, y, X / X.max(), levels, cmap="Greys", vmin=-0.35, vmax=5.7, zorder=0
            )
            bands.set(edgecolor="face", linewidth=0.3)  # or a viewer shows seams between them

    def _curve_the_ground(self, R: float, left: float, right: float, bottom: float) -> None:
        """Each range is marked below where its vertical meets the ground or leaves the picture."""
        ax, middle = self.ax, self.middle_km
        first, last = middle + R * np.arcsin((np.subtract([left, right], middle) / R).clip(-1, 1))
        x, y = self.place(np.linspace(first, last, _POINTS), 0)
        ax.fill_between(x, y, min(bottom, y.min()), facecolor=_GROUND, linewidth=0, zorder=1)
        ax.plot(x, y, color=style.INK, linewidth=0.8)
        ranges = np.asarray(MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(first, last))
        places = self.place(ranges, 0)[0]
        if bottom > 0:
            places = middle + (R + bottom) * np.tan((ranges - middle) / R)
        shown = (left < places) & (places < right)
        ax.set_xticks(places[shown], [f"{r:g}".replace("-", "−") for r in ranges[shown]])
