"""Electron density against height: what every profile offers, tables, and sums."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats, frozen
from poeverlein.errors import InputError, number, warn

MAX_HEIGHT_KM = 100_000.0
MAX_DENSITY_M3 = 1e15
MAX_ROWS = 200_000

_MOST_SHOWN = 3
"""Of the layers of a sum, in its repr."""

_THINNEST_PEAK_M3 = 2e9
"""Even by night the ionosphere is denser, so a thinner peak suggests a wrong unit."""

STEP_KM = 1e-6
"""A jump in density is a ramp one millimetre thick, so no method needs a special case for it."""

DensityFormula = Callable[[float], tuple[float, float]]
"""Density in m⁻³ and its gradient in m⁻³/km, as a function of height in km."""


class Profile(ABC):
    """Electron density against height: what the layers and `TabulatedProfile` have in common.

    Profiles add up with ``+``. For a shape of your own, fill a `TabulatedProfile`.
    """

    @abstractmethod
    def density_at(self, height_km: ArrayLike) -> Floats:
        """The electron density in m⁻³, at these heights in km."""

    @abstractmethod
    def _edges_km(self) -> Floats: ...

    @abstractmethod
    def _formula(self, height_km: float) -> DensityFormula: ...

    def _scale_km(self, height_km: Floats) -> Floats:
        return np.full_like(height_km, np.inf)

    def _on_sphere(self, radius_km: float) -> Profile:
        return self

    def __add__(self, other: Profile) -> LayerSum:
        return LayerSum((self, other))

    def __radd__(self, other: int) -> Profile:
        return self if other == 0 else NotImplemented  # for sum(), which starts from 0


# A profile's public face is `density_at` alone. The package asks for the rest through these.


def edges_km(profile: Profile) -> Floats:
    """Rising heights between which the density is smooth: base first, top (or inf) last."""
    return profile._edges_km()


def formula_near(profile: Profile, height_km: float) -> DensityFormula:
    """The expression that holds around this height, continued smoothly past its edges."""
    return profile._formula(height_km)


def scale_km(profile: Profile, height_km: Floats) -> Floats:
    """The distance over which the gradient changes; infinite where the profile is straight."""
    return profile._scale_km(height_km)


def on_sphere(profile: Profile, radius_km: float) -> Profile:
    """The profile over an Earth of this radius, which only a quasi-parabolic layer minds."""
    return profile._on_sphere(radius_km)


def empty(height_km: float) -> tuple[float, float]:
    """The formula of free space."""
    return 0.0, 0.0


@dataclass(frozen=True, eq=False, init=False)
class TabulatedProfile(Profile):
    """Density that is linear between the rows of a table, and zero outside them.

    Rows may come in any order. Two rows at one height make a step, in the order of the table.

    Parameters
    ----------
    height_km : array_like
        The true height of each row, in km.
    density_m3 : array_like
        Its electron density, in m⁻³.

    Examples
    --------
    >>> import poeverlein as pv
    >>> table = pv.TabulatedProfile([100, 300, 500], [0, 1e12, 2e11])
    >>> table.peak_height_km, float(table.density_at(200))
    (300.0, 500000000000.0)
    """

    height_km: Floats
    density_m3: Floats

    def __init__(self, height_km: ArrayLike, density_m3: ArrayLike) -> None:
        height = _column("height_km", height_km, MAX_HEIGHT_KM)
        density = _column("density_m3", density_m3, MAX_DENSITY_M3)
        if len(height) != len(density):
            raise InputError(
                f"{len(height)} heights but {len(density)} densities; give one of each for a row"
            )
        if np.ptp(height) == 0:
            raise InputError(f"every row is at {height[0]:g} km; give at least two heights")
        if 0 < density.max() < _THINNEST_PEAK_M3:
            warn(
                f"a peak of {density.max():.3g} m-3 is very thin for an ionosphere; "
                "check that the densities are not in cm-3"
            )
        if height[0] > height[-1]:
            height, density = height[::-1], density[::-1]
        order = np.argsort(height, kind="stable")
        vars(self).update(height_km=frozen(height[order]), density_m3=frozen(density[order]))

    @cached_property
    def _ramped(self) -> tuple[Floats, Floats]:
        """The rows with an empty one at each end, and every step spread over `STEP_KM`."""
        height = self.height_km
        padded = np.concatenate([[max(height[0] - STEP_KM, 0)], height, height[-1:]])
        # Push each row up, until it lies at least one step above the row before.
        ramps = STEP_KM * np.arange(len(padded))
        knots = np.maximum.accumulate(padded - ramps) + ramps
        knots = np.where(knots - padded < STEP_KM / 100, padded, knots)  # undo the rounding
        return knots, np.pad(self.density_m3, 1)

    @property
    def peak_density_m3(self) -> float:
        """The largest density in the table, in m⁻³."""
        return float(self.density_m3.max())

    @property
    def peak_height_km(self) -> float:
        """The height of the largest density, in km. If several rows have it, the middle one's."""
        heights = self.height_km[self.density_m3 == self.density_m3.max()]
        return float(heights[len(heights) // 2])

    def density_at(self, height_km: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(height_km, float), *self._ramped))

    def _edges_km(self) -> Floats:
        return self._ramped[0]

    def _formula(self, height_km: float) -> DensityFormula:
        heights, densities = self._ramped
        row = int(np.searchsorted(heights, height_km))
        if not 0 < row < len(heights):
            return empty
        base, density = float(heights[row - 1]), float(densities[row - 1])
        gradient = float((densities[row] - density) / (heights[row] - base))
        return lambda z: (density + gradient * (z - base), gradient)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, TabulatedProfile)
            and np.array_equal(self.height_km, other.height_km)
            and np.array_equal(self.density_m3, other.density_m3)
        )

    def __hash__(self) -> int:
        return hash((len(self.height_km), self.peak_density_m3, self.peak_height_km))

    def __reduce__(self) -> tuple[type[TabulatedProfile], tuple[Floats, Floats]]:
        return TabulatedProfile, (self.height_km, self.density_m3)

    def __repr__(self) -> str:
        return (
            f"TabulatedProfile({len(self.height_km)} rows, "
            f"peak {self.peak_density_m3:.4g} m⁻³ at {self.peak_height_km:g} km)"
        )


def _column(name: str, values: ArrayLike, high: float) -> Floats:
    try:
        column: Floats = np.ma.filled(np.ma.array(values, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of numbers: {error}") from None
    if column.ndim != 1 or not 2 <= len(column) <= MAX_ROWS:
        raise InputError(f"{name} has shape {column.shape}; give one column, 2 to {MAX_ROWS} rows")
    row = np.argmin((column >= 0) & (column <= high))  # the first bad row, if there is one
    number(f"{name}[{row}]", column[row], 0, high)
    return np.asarray(column)


@dataclass(frozen=True)
class LayerSum(Profile):
    """Several profiles whose densities add, as ``+`` gives them.

    Attributes
    ----------
    layers : tuple of Profile
        The terms of the sum.
    """

    layers: tuple[Profile, ...]

    def __post_init__(self) -> None:
        if not self.layers or not all(isinstance(layer, Profile) for layer in self.layers):
            raise InputError(f"cannot add up {self.layers!r}; give one or more profiles")
        parts = (p.layers if isinstance(p, LayerSum) else (p,) for p in self.layers)
        vars(self).update(layers=tuple(layer for part in parts for layer in part))

    def __repr__(self) -> str:
        shown = self.layers if len(self.layers) <= _MOST_SHOWN else f"<{len(self.layers)} layers>"
        return f"LayerSum(layers={shown})"

    def density_at(self, height_km: ArrayLike) -> Floats:
        return np.asarray(np.sum([layer.density_at(height_km) for layer in self.layers], axis=0))

    def _edges_km(self) -> Floats:
        return np.unique(np.concatenate([layer._edges_km() for layer in self.layers]))

    def _formula(self, height_km: float) -> DensityFormula:
        formulas = [layer._formula(height_km) for layer in self.layers]

        def total(z: float) -> tuple[float, float]:
            densities, gradients = zip(*(formula(z) for formula in formulas), strict=True)
            return sum(densities), sum(gradients)

        return total

    def _scale_km(self, height_km: Floats) -> Floats:
        return np.asarray(np.min([layer._scale_km(height_km) for layer in self.layers], axis=0))

    def _on_sphere(self, radius_km: float) -> Profile:
        return LayerSum(tuple(layer._on_sphere(radius_km) for layer in self.layers))
