"""The usual names of the layers, for the height at which a ray turns."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

import numpy as np

from poeverlein.links.multihop import LinkPath
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata

_REGIONS_KM = {"D": (50.0, 90.0), "E": (90.0, 160.0), "F1": (160.0, 260.0)}
"""Where each lower layer may have its peak or its ledge. Whatever lies above them is F2."""

_SPAN_KM = 4.0
"""A gradient is taken over this much height, so that the rounding of a table makes no ledge."""

_LEDGE = 0.7
"""At a ledge the gradient is less than this share of the steepest below it, and of that above."""


def name_of(path: LinkPath, apexes_km: Iterable[float]) -> tuple[str, str]:
    """The label and the layers of a ray: 2F2 and F2, or 1E+2F2 and E+F2 if its hops differ."""
    layers = [layer_at(m.setup, km) for m, km in zip(path.media, apexes_km, strict=True)]
    layers *= path.hops // len(layers)  # where one medium serves all hops
    runs = [(len(list(hops)), layer) for layer, hops in groupby(layers)]
    return "+".join(f"{n}{layer}" for n, layer in runs), "+".join(layer for _, layer in runs)


def layer_at(setup: Setup, height_km: float) -> str:
    """The layer that turns a ray at this height."""
    return next(name for name, top_km in _tops_km(setup).items() if height_km <= top_km)


@lru_cache(maxsize=32)
def _tops_km(setup: Setup) -> dict[str, float]:
    """The layers that there are, from the lowest up, and the height at which each ends.

    A layer ends at its peak or ledge. The densest has no end, and is named by its peak's height.
    """
    strata = Strata.of(setup)
    heights = strata.divided_km(np.minimum(strata.scale_km / 8, _SPAN_KM))
    X = strata.X_at(heights)
    # No ray turns in a valley, so the valleys are filled.
    filled, peak_km = np.maximum.accumulate(X), heights[X.argmax()]
    rise = np.interp(heights + _SPAN_KM, heights, filled) - filled
    steepest_above, floor_km = np.maximum.accumulate(rise[::-1])[::-1], 0.0
    tops_km: dict[str, float] = {}
    for name, (low_km, high_km) in _REGIONS_KM.items():
        if name != "F1" and peak_km < high_km:
            return tops_km | {name: np.inf}
        steepest_below = np.maximum.accumulate(np.where(heights > floor_km, rise, 0))
        steepest = np.minimum(steepest_below, steepest_above)
        flat = (rise < _LEDGE * steepest) & (low_km < heights) & (heights <= high_km)
        if flat.any():
            flatness = rise[flat] / steepest[flat]
            tops_km[name] = floor_km = heights[flat][flatness == flatness.min()][-1] + _SPAN_KM / 2
    return tops_km | {"F2": np.inf}
