"""The `fine` drawing in a table, whose gradient jumps at every row.

A panel that ends on every row is exact, but slow. So where many rows lie very nearly on one smooth
curve they share a panel, whose levels take their X from the least-squares polynomial through the
profile. What the rows depart from it then cancels to first order, and the second is estimated.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre

from poeverlein.arrays import Floats, Ints, spread
from poeverlein.drafting.levels import Panels
from poeverlein.drafting.polygon import Distances, Pieces
from poeverlein.drafting.sheet import Sheet
from poeverlein.medium.strata import Strata

_TERMS = 8
"""Of the polynomial. As many Gauss points in each slab fit it exactly."""

_NODES, _WEIGHTS = legendre.leggauss(_TERMS)


def group_rows(sheet: Sheet, panels: Panels, tolerance_km: float) -> Panels:
    """Split the panels until each lies in one slab, or is smooth and well clear of its turn."""
    strata, settled = sheet.strata, []
    while True:
        first, beyond = panels.within(strata.height_km)
        single = first == beyond
        clear = np.flatnonzero(
            ~single & (abs(panels.turn_km - panels.near_km) >= panels.thickness_km)
        )
        smooth = clear[_fit(strata, panels[clear])[1] < tolerance_km * sheet.surfaces.top**2]
        # Evenly in height, so that all the rays of a fan have the same levels here.
        settled += [panels[single], replace(panels[smooth], turn_km=np.full(len(smooth), np.inf))]
        single[smooth] = True
        if single.all():
            return Panels.joined(settled)
        panels = panels[~single].split(halfway(strata, panels[~single]))


def halfway(strata: Strata, panels: Panels) -> Floats:
    """Where to halve each panel: on its roundest row if it has any, which other rays choose too."""
    first, beyond = panels.within(strata.height_km)
    digits = np.maximum(np.frexp((first - 1) ^ (beyond - 1))[1] - 1, 0)
    roundest = (beyond - 1) >> digits << digits
    return np.where(first < beyond, strata.height_km[roundest], panels.height_at(0.5))


def levels_at(strata: Strata, panels: Panels, height_km: Floats) -> tuple[Floats, Floats]:
    """X at each panel's heights, and its roughness: ∫ (X − polynomial)² dz."""
    first, beyond = panels.within(strata.height_km)
    X = strata.X_in(np.broadcast_to(first - 1, height_km.shape), height_km)
    roughness, several = np.zeros(len(panels)), np.flatnonzero(first < beyond)
    if len(several):
        shared = panels[several]
        polynomial, roughness[several] = _fit(strata, shared)
        place = 2 * (height_km[:, several] - shared.low_km) / shared.thickness_km - 1
        X[:, several] = legendre.legval(place, polynomial, tensor=False)
    return X, roughness


def smoothing_error_km(sheet: Sheet, pieces: Pieces) -> Floats:
    """The second-order effect of the roughness. Without a field it is ⅜ sec⁵φ times as large."""
    secant = Distances(*pieces.slopes).group_path.max(axis=0)
    return np.asarray(pieces.levels.roughness / sheet.surfaces.top**2 * secant**5)


def _fit(strata: Strata, panels: Panels) -> tuple[Floats, Floats]:
    """Each panel's polynomial and roughness. Panels with the same edges are fitted once."""
    if not len(panels):
        return np.zeros((_TERMS, 0)), np.zeros(0)
    _, one, same = np.unique(panels.low_km + 1j * panels.high_km, True, True)
    low, high = panels.low_km[one], panels.high_km[one]
    first, beyond = panels[one].within(strata.height_km)
    panel, nth = spread(beyond - first + 1)
    slab: Ints = first[panel] - 1 + nth
    floor, ceiling = (strata.height_km[slab + k].clip(low[panel], high[panel]) for k in (0, 1))
    z = floor + (ceiling - floor) * (_NODES[:, None] + 1) / 2
    X, dz = (
        strata.X_in(np.broadcast_to(slab, z.shape), z),
        (ceiling - floor) * _WEIGHTS[:, None] / 2,
    )

    basis = legendre.legvander(2 * (z - low[panel]) / (high - low)[panel] - 1, _TERMS - 1)
    starts = np.flatnonzero(nth == 0)
    moments = np.add.reduceat(np.einsum("gs,gsk->ks", X * dz, basis), starts, axis=1)
    polynomial = moments * (2 * np.arange(_TERMS)[:, None] + 1) / (high - low)
    departure = X - np.einsum("ks,gsk->gs", polynomial[:, panel], basis)
    return polynomial[:, same], np.add.reduceat((departure**2 * dz).sum(axis=0), starts)[same]
