"""The usual names of the layers, for the height at which a ray turns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.profiles import Profile

_REGIONS_KM = {"D": (50.0, 90.0), "E": (90.0, 160.0), "F1": (160.0, 260.0)}
"""Where each lower layer may have its peak or its ledge. Whatever lies above them is F2."""

_HEIGHTS_KM = np.arange(0.0, 1000.0, 4.0)
"""Far enough apart that the rounding of a table's rows makes no ledge."""

_LEDGE = 0.7
"""At a ledge the gradient is less than this share of the steepest below it, and of that above."""


@dataclass(frozen=True)
class Layers:
    """The layers of a profile from the ground up, each with the height at which it ends."""

    tops_km: dict[str, float]

    @classmethod
    def of(cls, profile: Profile) -> Layers:
        """A layer ends at its peak or ledge. A lone layer is named by the height of its peak."""
        density = profile.density_at(_HEIGHTS_KM)
        rise, peak_km = np.diff(np.maximum.accumulate(density)), _HEIGHTS_KM[density.argmax()]
        tops, floor_km = dict[str, float](), 0.0
        for name, (low_km, high_km) in _REGIONS_KM.items():
            if name != "F1" and 0 < peak_km < high_km:
                return cls(tops | {name: np.inf})
            if ledge_km := _ledge_km(rise, floor_km, low_km, high_km):
                tops[name] = floor_km = ledge_km
        return cls(tops | {"F2": np.inf})

    def name_at(self, height_km: float) -> str:
        """The layer that turns a ray at this height."""
        return next(name for name, top_km in self.tops_km.items() if height_km <= top_km)


def _ledge_km(rise: Floats, floor_km: float, low_km: float, high_km: float) -> float | None:
    """The top of the flattest step between these heights, if it is flat enough."""
    tops = _HEIGHTS_KM[1:]
    below = np.maximum.accumulate(np.where(tops > floor_km, rise, 0))
    steepest = np.minimum(below, np.maximum.accumulate(rise[::-1])[::-1])
    flat = np.flatnonzero((rise < _LEDGE * steepest) & (low_km < tops) & (tops <= high_km))
    return float(tops[flat[(rise[flat] / steepest[flat]).argmin()]]) if len(flat) else None
