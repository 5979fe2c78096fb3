"""Add up the pieces and the straight legs, to the columns of a fan."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Complexes, Floats
from poeverlein.families.sheet import Sheet
from poeverlein.fans import sideways
from poeverlein.fans.panels import UNUSED, Legs
from poeverlein.fans.pieces import Pieces
from poeverlein.rays.distances import Distances, through_free_space
from poeverlein.rays.ray import SAME_HEIGHT_KM, outcomes

Columns = dict[str, NDArray[Any]]


def summarise(sheet: Sheet, incidence_deg: Floats, legs: Legs, pieces: Pieces) -> Columns:
    """The columns of a `Fan`, from the ends of the rays' legs."""
    count, earth = len(incidence_deg), sheet.earth
    steps, steps_aside = _leg_distances(sheet, np.radians(incidence_deg), legs, pieces)
    total, apex = np.zeros((2, len(steps), count))
    aside, apex_aside = np.zeros((2, count), complex)
    apex_km, end_km, reflection = np.full(count, -np.inf), np.zeros(count), np.full(count, "", "U7")
    waiting = np.arange(len(legs))
    while len(waiting):
        ray, first = np.unique(legs.ray[waiting], return_index=True)
        leg, waiting = waiting[first], np.delete(waiting, first)
        total[:, ray] += steps[:, leg]
        aside[ray] = earth.carried(aside[ray], Distances(*steps).range[leg])
        aside[ray] += steps_aside[leg]
        end_km[ray] = legs.end_km[leg]
        higher = end_km[ray] > apex_km[ray] + SAME_HEIGHT_KM
        ray, leg = ray[higher], leg[higher]
        apex[:, ray], apex_km[ray], reflection[ray] = total[:, ray], end_km[ray], legs.turn[leg]
        apex_aside[ray] = aside[ray]
    whole = Distances(*total)
    return {
        "range_km": whole.range,
        "lateral_km": aside.real,
        "group_path_km": whole.group_path,
        "phase_path_km": whole.phase_path,
        "absorption_db": whole.absorption,
        "apex_height_km": apex_km,
        "apex_range_km": Distances(*apex).range,
        "apex_lateral_km": apex_aside.real,
        "outcome": outcomes(end_km, sheet.strata),
        "reflection": reflection,
    }


def _leg_distances(
    sheet: Sheet, incidence_rad: Floats, legs: Legs, pieces: Pieces
) -> tuple[Floats, Floats | Complexes]:
    """The `Distances` that each leg covers, in its pieces and in free space; and its step aside."""
    strata, leg = sheet.strata, pieces.panels.leg
    low, high = np.sort([legs.start_km, legs.end_km], axis=0)
    gaps = strata.gaps_km[:, :, None].clip(low, high)
    free = through_free_space(strata.earth, incidence_rad[legs.ray], *gaps)
    steps, used = free.sum(axis=1), leg != UNUSED
    for total, by_panel in zip(steps, pieces.steps_km.sum(axis=1), strict=True):
        total += np.bincount(leg[used], by_panel[used], len(legs))
    if strata.earth.radius_km is None or sheet.plane.is_meridian:
        return steps, Distances(*steps).lateral
    return steps, sideways.at_ends_of_legs(strata, legs, pieces, Distances(*free).range)
