"""Read the results off a finished drawing: a ray with its path, or a fan's columns."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Complexes, Floats
from poeverlein.drafting.levels import UNUSED
from poeverlein.drafting.polygon import Distances, through_free_space
from poeverlein.drafting.procedure import Draft
from poeverlein.drafting.results import sideways
from poeverlein.drafting.results.record import record
from poeverlein.drafting.smooth import smooth_curve
from poeverlein.medium.strata import Strata
from poeverlein.rays.results import SAME_HEIGHT_KM, Ray, RayPath, Reflection, ray_along


def summarise(drawn: Draft) -> dict[str, NDArray[Any]]:
    """The columns of a `Fan`, from the ends of the polygon's legs."""
    legs, count, earth = drawn.legs, len(drawn.lines.distance), drawn.sheet.strata.earth
    steps, steps_aside = _leg_distances(drawn)
    total, apex = np.zeros((2, len(steps), count))
    aside, apex_aside = np.zeros((2, count), complex)
    apex_km, end_km, reflection = np.full(count, -np.inf), np.zeros(count), np.full(count, "", "U7")
    waiting = np.arange(len(legs))
    while len(waiting):
        ray, first = np.unique(legs.ray[waiting], return_index=True)
        leg, waiting = waiting[first], np.delete(waiting, first)
        total[:, ray] += steps[:, leg]
        aside[ray] = sideways.carried(earth, aside[ray], Distances(*steps).range[leg])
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
        "outcome": _outcomes(end_km, drawn.sheet.strata),
        "reflection": reflection,
    }


def _leg_distances(drawn: Draft) -> tuple[Floats, Floats | Complexes]:
    """The `Distances` that each leg covers, in its pieces and in free space; and its step aside."""
    legs, strata, leg = drawn.legs, drawn.sheet.strata, drawn.pieces.panels.leg
    low, high = np.sort([legs.start_km, legs.end_km], axis=0)
    gaps, incidence = (
        strata.gaps_km[:, :, None].clip(low, high),
        drawn.lines.incidence_rad[legs.ray],
    )
    free = through_free_space(strata.earth, incidence, *gaps)
    steps, used = free.sum(axis=1), leg != UNUSED
    for total, by_panel in zip(steps, drawn.pieces.steps_km.sum(axis=1), strict=True):
        total += np.bincount(leg[used], by_panel[used], len(legs))
    if strata.earth.radius_km is None or drawn.sheet.plane.is_meridian:
        return steps, Distances(*steps).lateral
    return steps, sideways.at_ends_of_legs(drawn, Distances(*free).range)


def single_out(drawn: Draft, ray: int) -> Draft:
    """The part of a drawing that belongs to one of its rays."""
    own_legs = np.flatnonzero(drawn.legs.ray == ray)
    legs, pieces = drawn.legs[own_legs], drawn.pieces[drawn.pieces.panels.ray == ray]
    leg = np.where(pieces.panels.leg == UNUSED, UNUSED, own_legs.searchsorted(pieces.panels.leg))
    panels = replace(pieces.panels, ray=0 * pieces.panels.ray, leg=leg)
    return replace(
        drawn,
        lines=drawn.lines[ray : ray + 1],
        legs=replace(legs, ray=0 * legs.ray),
        pieces=replace(pieces, panels=panels),
    )


def read_ray(parts: list[Draft], incidence_deg: float, azimuth_deg: float) -> Ray:
    """The one ray of a drawing, which may go on from one sheet to another."""
    sheet = parts[0].sheet
    legs = [smooth_curve(drawn, leg) for drawn in parts for leg in range(len(drawn.legs))]
    kinds = np.concatenate([drawn.legs.turn for drawn in parts]).tolist()
    ends = np.cumsum([len(leg.height_km) - 1 for leg in legs]).tolist()
    turns: dict[int, Reflection] = {
        end: kind for end, kind in zip(ends, kinds, strict=True) if kind
    }
    height = np.concatenate([[0], *(leg.height_km[1:] for leg in legs)])
    q = np.concatenate(
        [np.cos(parts[0].lines.incidence_rad), *(leg.n_vertical[1:] for leg in legs)]
    )
    steps = np.hstack([leg.steps_km for leg in legs])
    x, _, group, phase, absorption = np.pad(steps, ((0, 0), (1, 0))).cumsum(axis=1)
    path = RayPath(
        x,
        sideways.along_path(sheet.strata.earth, x, Distances(*steps).lateral),
        height,
        group,
        phase,
        sheet.strata.X_at(height),
        _through_turns(q, height, [*turns]),
        absorption,
    )
    outcome = _outcomes(height[-1:], sheet.strata)[0].item()
    launch = sheet.strata.setup, sheet.wave.mode, incidence_deg, azimuth_deg
    ray = ray_along(path, turns, outcome, "construction", launch)
    return replace(ray, _record=partial(record, parts))


def _through_turns(q: Floats, height_km: Floats, turns: list[int]) -> Floats:
    """At a turn the line cuts no curve. There n cos φ is read off its neighbours, against u."""
    q[turns] = np.nan
    known = np.flatnonzero(np.isfinite(q))
    filled: Floats = np.interp(np.arange(len(q)), known, q[known])
    for turn in turns:
        near = known[abs(known - turn) <= 2]
        u = np.sign(near - turn) * np.sqrt(abs(height_km[near] - height_km[turn]))
        if len(np.unique(u)) == 4:
            filled[turn] = np.linalg.solve(np.vander(u / abs(u).max()), q[near])[-1]
    return filled


def _outcomes(end_km: Floats, strata: Strata) -> NDArray[np.str_]:
    aloft = np.where(end_km == strata.height_km[-1], "escaped", "absorbed")
    return np.where(end_km == 0, "landed", aloft)
