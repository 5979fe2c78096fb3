"""The special case at the cusp limit, now called the window, and the splitting of rays."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from poeverlein.fullwave.wave import Wave
from poeverlein.medium.layers import ParabolicLayer
from poeverlein.medium.setup import Setup
from poeverlein.paper import later
from poeverlein.paper.bench import Bench
from poeverlein.paper.measures import falls
from poeverlein.paper.statement import FORMULA, RAYS, WAVE, Evidence, Heading, Statement
from poeverlein.paper.sweep import (
    MERIDIAN,
    OBLIQUE_DEG,
    Case,
    Domain,
    Trial,
    describe,
    each,
    listed,
    sweep,
)

_HERE = Heading.SPECIAL_CASE
_NORTH, _SOUTH = MERIDIAN

NOTABLE = 0.01
"""The share of the power that we take for a notable part. Less than this is nothing."""

BEAM_DEG = 1.0
"""His ray is a fairly sharp beam, like a searchlight's (B, Graphical procedure). This is its width
at half power, which he does not give."""

_NEIGHBOURS_DEG = 0.5, 1.0, 2.0, 4.0
"""Distances from the cusp limit. The last is his "further off", where reflection is total."""

_CLOSING_IN_DEG = 0.5, 0.1, 0.01, 0.0
_THIN_LAYER_KM = 1.0


def _neighbours(bench: Bench, way: int) -> list[float]:
    """Incidences inside the limit (−1) or outside it (+1), the nearest first."""
    angles = (bench.beside_limit(way * step) for step in _NEIGHBOURS_DEG)
    return [angle for angle in angles if angle >= 0]


def beam_returns(bench: Bench, azimuth_deg: float) -> float:
    """The share that comes back of an O beam at the cusp limit."""
    return bench.wave("O", bench.limit_deg, azimuth_deg, beam_deg=BEAM_DEG).returned


def _strays(wave: Wave) -> float:
    """The share that does not come back as the wave that was sent, as rays would have it."""
    return max(1 - (wave.returned_o if wave.mode == "O" else wave.returned_x), 0)


@Statement(
    "continuity-conditions",
    _HERE,
    2,
    "Except at the cusp limit, the fields can be matched at the turn, so the rays are right.",
    "ergibt",
).by(WAVE)
def continuity_conditions(bench: Bench) -> Evidence:
    def is_no_southern_neighbour(case: Case) -> bool:
        """In the next section he asserts that those split.

        The northern ones count: he only calls a split conceivable, and only of those with a cusp.
        """
        is_near = abs(case.incidence_deg - bench.limit_deg) < _NEIGHBOURS_DEG[-1]
        return not (is_near and case.mode == "O" and case.azimuth_deg == _SOUTH)

    near = Domain("OX", _neighbours(bench, -1) + _neighbours(bench, +1), MERIDIAN)
    far = Domain("OX", (0.0, 5.0, 30.0, 45.0, 60.0, 75.0, 85.0), (_NORTH, 90.0, _SOUTH))
    north = bench.wave("O", bench.beside_limit(1.0), _NORTH)
    changed = {
        angle: max(bench.wave("O", angle, azimuth).returned_x for azimuth in far.azimuths_deg)
        for angle in far.incidences_deg[-3:]
    }
    note = (
        f"We ask that all but {NOTABLE:.0%} of a plane wave comes back in its own mode. So much "
        f"does at {north.incidence_deg:g}° north, beyond the cusps, where he names no loss. Flat "
        "O waves come back partly as X: "
        f"{listed(f'up to {share:.1%} at {angle:g}°' for angle, share in changed.items())}."
    )
    trial = sweep(
        bench.wave, lambda w: _strays(w) < NOTABLE, near, far, claimed=is_no_southern_neighbour
    )
    return Evidence(north.returned_o, "", note, trial)


@Statement(
    "window-apex",
    _HERE,
    5,
    "The southward ray at the cusp limit passes X = 1 and turns at X = 1.34.",
    "wird",
    printed="1.34",
    continued_in="its footnote",
    later=later.ELLIS,
).by(RAYS)
def window_apex(bench: Bench) -> Evidence:
    found, trial = bench.window(), Trial("his data")
    if found.ray is None or found.azimuth_deg != _SOUTH:
        return Evidence(None, "X", "No southward ray passes.", trial.provided(False))
    note = (
        f"The density at which the special ray turns, {found.ray.apex_height_km:.2f} km up. He "
        f"likens it to 1 + Y, which is {1 + bench.setup.Y:.3f}."
    )
    return Evidence(float(found.ray.path.X.max()), "X", note, trial)


@Statement(
    "window-absorbed",
    _HERE,
    5,
    "That ray is absorbed, and so presumably does not come back, which leaves a blind spot to the "
    "south.",
    "vermutlich",
    continued_in="paragraph 7",
    later=later.ELLIS,
).by(RAYS)
def window_absorbed(bench: Bench) -> Evidence:
    found = bench.window()
    absorbed = found.ray is not None and found.ray.outcome == "absorbed"
    no_other_ray_lands_there = falls(
        [bench.ray("O", a, _SOUTH).range_km for a in OBLIQUE_DEG[::-1]]
    )
    holds = absorbed and found.azimuth_deg == _SOUTH and no_other_ray_lands_there
    note = (
        "The height of the resonance that it runs into. The blind spot is "
        f"{found.blind_spot_km:.1f} km away. He asserts the absorption, and surmises only that "
        "nothing returns."
    )
    return Evidence(found.resonance_height_km, "km", note, Trial("his data", holds))


@window_absorbed.by(WAVE)
def window_absorbed_as_wave(bench: Bench) -> Evidence:
    returned = bench.wave("O", bench.limit_deg, _SOUTH).returned
    remark = (
        f"Of a beam {BEAM_DEG:g}° wide, {beam_returns(bench, _SOUTH):.0%} returns. That is its "
        "flanks, the neighbouring directions, which he expects to be partly reflected."
    )
    trial = Trial("a plane wave, with his data", returned < NOTABLE, remark=remark)
    return Evidence(returned, "", f"Of a plane wave, {returned:.3%} returns.", trial)


@Statement(
    "window-north",
    _HERE,
    6,
    "The northward ray at the cusp limit splits, and a part of it returns to the ground.",
    "wahrscheinlich",
    later=later.MJOLHUS,
).by(WAVE)
def window_north(bench: Bench) -> Evidence:
    of_beam, plane = beam_returns(bench, _NORTH), bench.wave("O", bench.limit_deg, _NORTH).returned
    note = f"Of a beam {BEAM_DEG:g}° wide, {of_beam:.0%} of the power returns."
    exception = (
        f"But that is its flanks. He has the ray itself split, and of a plane wave {plane:.3%} "
        "returns."
    )
    trial = Trial(
        "a beam and a plane wave",
        NOTABLE < of_beam < 1 - NOTABLE,
        exception if plane < NOTABLE else "",
    )
    return Evidence(of_beam, "", note, trial)


@Statement(
    "window-north-absorbed",
    _HERE,
    6,
    "Another part of that ray turns very slightly higher, and is absorbed.",
    "wahrscheinlich",
).by(RAYS)
def window_north_absorbed(bench: Bench) -> Evidence:
    found, note = bench.window(), "Where the northward branch beyond X = 1 turns."
    if found.ray is None or found.poleward_ray is None or found.azimuth_deg != _SOUTH:
        return Evidence(None, "km", note, Trial("his data", holds=False))
    usual, north = found.reflected_ray.apex_height_km, found.poleward_ray
    slightly_km = (found.ray.apex_height_km - usual) / 10  # beside what the southward ray gains
    holds = north.outcome == "absorbed" and 0 < north.apex_height_km - usual < slightly_km
    return Evidence(north.apex_height_km, "km", note, Trial("his data", holds))


@window_north_absorbed.by(WAVE)
def window_north_absorbed_as_wave(bench: Bench) -> Evidence:
    absorbed = bench.wave("O", bench.limit_deg, _NORTH, beam_deg=BEAM_DEG).absorbed
    note = f"Of a beam {BEAM_DEG:g}° wide, {absorbed:.0%} is absorbed."
    return Evidence(absorbed, "", note, Trial("his data", absorbed > NOTABLE))


def _too_weak_for_the_special_ray(bench: Bench) -> tuple[Setup, float, list[float]]:
    """A layer that peaks midway between its turn and the others', and those others' angles."""
    peak = 1 + bench.setup.Y / 2
    layer = ParabolicLayer(bench.setup.frequency_mhz * math.sqrt(peak), 225, 25)
    return replace(bench.setup, profile=layer), peak, [0.0, min(2 * bench.limit_deg, 60)]


@Statement(
    "window-escapes-alone",
    _HERE,
    8,
    "A layer that reflects every other ray may still let the southward one through.",
    "kann",
).by(RAYS)
def window_escapes_alone(bench: Bench) -> Evidence:
    setup, peak, angles = _too_weak_for_the_special_ray(bench)
    found, near = bench.window(setup), [share * bench.limit_deg for share in (0.99, 1.01)]
    others = Domain("O", angles + near, MERIDIAN, {f"a peak at X = {peak:.2f}": setup})
    escaping = [
        r.azimuth_deg for r in (found.ray, found.poleward_ray) if r and r.outcome == "escaped"
    ]
    trial = sweep(bench.ray, lambda ray: ray.outcome == "landed", others)
    return Evidence(peak, "X", "The peak of such a layer.", trial.provided(escaping == [_SOUTH]))


@window_escapes_alone.by(WAVE)
def window_escapes_alone_as_wave(bench: Bench) -> Evidence:
    setup, _, angles = _too_weak_for_the_special_ray(bench)
    launches = (bench.limit_deg, _SOUTH), (bench.limit_deg, _NORTH), (angles[-1], _SOUTH)
    south, *others = (bench.wave("O", *launch, setup).transmitted for launch in launches)
    trial = Trial("the limit north and south, and twice that angle", max(others) < NOTABLE < south)
    return Evidence(south, "", f"Of a plane wave, {south:.1%} gets through.", trial)


def _barrier_X(bench: Bench, incidence_deg: float) -> float:
    """The span of X from where the line leaves the O curves to where the wave can go on above.

    Above X = 1 the curves have a dimple in place of the O curve's tip, which the line has to cut.
    """
    from scipy.optimize import brentq

    sine, Y = math.sin(math.radians(incidence_deg)), bench.setup.Y
    tilt, alpha = math.radians(90 - abs(bench.setup.dip_deg)), np.geomspace(1e-7, 1.5, 1000)

    def past_the_line(X: float) -> float:
        n_squared = bench.index_squared("O" if X < 1 else "X", np.full_like(alpha, X), Y, alpha)
        n = np.sqrt(n_squared.clip(0))
        if X < 1:
            return float((n * np.sin(tilt + alpha)).max() - sine)
        x = n * np.sin(tilt - alpha)
        return float(sine - x[:-1][np.diff(x) > 0].min(initial=1))  # on the wall that turns back

    def edge(side: int) -> float:
        levels = 1 + side * np.geomspace(1e-9, Y, 60)
        first = next((i for i, X in enumerate(levels) if past_the_line(X) > 0), None)
        if first is None:
            return side * math.inf
        return brentq(past_the_line, levels[first - 1], levels[first]) if first else 1.0

    return edge(+1) - edge(-1)


@Statement(
    "window-partial",
    Heading.PARTIAL,
    1,
    "Its neighbours are partly reflected, by a barrier that thins to nothing at the cusp limit.",
    "findet",
    continued_in="paragraph 2",
    later=later.MJOLHUS,
).by(FORMULA)
def window_partial(bench: Bench) -> Evidence:
    km_per_X = 1 / float(bench.setup.X(bench.layer.base_km + 1))

    def barrier_km(offset_deg: float) -> float:
        return km_per_X * _barrier_X(bench, abs(bench.limit_deg + offset_deg))

    inside, outside = ([barrier_km(side * step) for step in _CLOSING_IN_DEG] for side in (-1, 1))
    holds = all(falls(side) and side[-1] < side[0] / 100 for side in (inside, outside))
    note = (
        f"The barrier's thickness {_CLOSING_IN_DEG[0]}° outside the limit. As far inside, it is "
        f"{inside[0]:.2f} km."
    )
    tried = f"O from {_CLOSING_IN_DEG[0]}° on either side of the limit up to it"
    return Evidence(outside[0], "km", note, Trial(tried, holds))


@window_partial.by(WAVE)
def window_partial_as_wave(bench: Bench) -> Evidence:
    sides = _neighbours(bench, -1), _neighbours(bench, +1)
    at_limit = bench.wave("O", bench.limit_deg, _SOUTH).returned
    returned = [[bench.wave("O", angle, _SOUTH).returned for angle in side] for side in sides]
    grows = all(a < b for side in returned for a, b in pairwise([at_limit, *side]))
    nearest, *_, furthest = returned[1]
    holds = grows and NOTABLE < nearest < 1 - NOTABLE < furthest
    note = f"Of a plane wave at {sides[1][1]}°, {returned[1][1]:.0%} returns."
    tried = describe(list(Domain("O", sides[0] + sides[1], (_SOUTH,))))
    return Evidence(returned[1][1], "", note, Trial(tried, holds))


@Statement(
    "cusp-splits",
    Heading.PARTIAL,
    3,
    "Every cusped ray might shed a second ray at its cusp.",
    "denkbar",
).by(WAVE)
def cusp_splits(bench: Bench) -> Evidence:
    inner = max(bench.beside_limit(-_NEIGHBOURS_DEG[-1]), 0.0)
    cusped = Domain("O", sorted({0.0, min(5.0, inner), inner}), MERIDIAN)
    trial = sweep(bench.wave, lambda wave: _strays(wave) > NOTABLE, cusped)
    most = max(map(_strays, each(bench.wave, cusped)))
    depth_km = _THIN_LAYER_KM * (bench.layer.plasma_frequency_mhz / bench.setup.frequency_mhz) ** 2
    thin = replace(bench.layer, height_km=bench.layer.base_km + depth_km)
    in_thin_layer = _strays(bench.wave("O", 0.0, _SOUTH, replace(bench.setup, profile=thin)))
    note = (
        f"{'Notable' if most > NOTABLE else 'Negligible'} in his layer: "
        f"from {_NEIGHBOURS_DEG[-1]:g}° inside the cusp limit on, a ray sheds under "
        f"{most + 1e-4:.2%} of its power; we ask for {NOTABLE:.0%}. In a layer "
        f"only {_THIN_LAYER_KM:g} km deep, the vertical ray would shed {in_thin_layer:.1%}."
    )
    return Evidence(most, "", note, trial)
