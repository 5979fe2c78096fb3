"""Panels in a table. Rows that lie very nearly on one smooth curve share one."""

from dataclasses import replace

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.families.sheet import Sheet
from poeverlein.fans.panels import Panels
from poeverlein.medium import smoothing
from poeverlein.medium.strata import Strata


def group_rows(sheet: Sheet, panels: Panels, tolerance_km: float) -> Panels:
    """Split the panels until each lies in one slab, or is smooth and well clear of its turn."""
    strata, settled = sheet.strata, []
    while True:
        first, beyond = panels.within(strata.height_km)
        single = first == beyond
        clear = np.flatnonzero(
            ~single & (abs(panels.turn_km - panels.near_km) >= panels.thickness_km)
        )
        _, roughness = _fit(strata, panels[clear])
        smooth = clear[smoothing.error_km(roughness, sheet.surfaces.top) < tolerance_km]
        # Evenly in height, so that all the rays of a fan have the same levels here.
        settled += [panels[single], replace(panels[smooth], turn_km=np.full(len(smooth), np.inf))]
        single[smooth] = True
        if single.all():
            return Panels.joined(settled)
        panels = panels[~single].split(halfway(strata, panels[~single]))


def halfway(strata: Strata, panels: Panels) -> Floats:
    """Where to halve each panel: on its roundest row if it has any, which other rays choose too."""
    first, beyond = panels.within(strata.height_km)
    # The roundest number between two is a multiple of the highest power of 2 in which they differ.
    last = beyond - 1
    power = 2 ** np.log2(np.maximum((first - 1) ^ last, 1)).astype(int)
    roundest = last - last % power
    return np.where(first < beyond, strata.height_km[roundest], panels.height_at(0.5))


def levels_at(strata: Strata, panels: Panels, height_km: Floats) -> tuple[Floats, Floats]:
    """X at each panel's heights, and its roughness: ∫ (X − polynomial)² dz."""
    first, beyond = panels.within(strata.height_km)
    X = strata.X_in(np.broadcast_to(first - 1, height_km.shape), height_km)
    roughness, several = np.zeros(len(panels)), np.flatnonzero(first < beyond)
    if len(several):
        shared = panels[several]
        polynomial, roughness[several] = _fit(strata, shared)
        edges = shared.low_km, shared.high_km
        X[:, several] = smoothing.smoothed_X(polynomial, *edges, height_km[:, several])
    return X, roughness


def _fit(strata: Strata, panels: Panels) -> tuple[Floats, Floats]:
    """Each panel's polynomial and roughness. Panels with the same edges are fitted once."""
    if not len(panels):
        return np.zeros(0), np.zeros(0)
    edges = panels.low_km + 1j * panels.high_km  # each pair as one number
    _, one, same = np.unique(edges, return_index=True, return_inverse=True)
    polynomial, roughness = smoothing.fit_rows(strata, panels.low_km[one], panels.high_km[one])
    return polynomial[:, same], roughness[same]
