"""The special case at the cusp limit, now called the window, and the splitting of rays."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from poeverlein.bisection import bisect
from poeverlein.fullwave.wave import Wave
from poeverlein.medium.layers import ParabolicLayer
from poeverlein.medium.setup import Setup, sin_deg
from poeverlein.paper import later
from poeverlein.paper.measures import rises
from poeverlein.paper.model import Model
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import MERIDIAN, OBLIQUE_DEG, Case, Trial, listed

_HERE = Heading.SPECIAL_CASE
_NORTH, _SOUTH = MERIDIAN

NOTABLE = 0.01
"""The share of the power that we take for a notable part. Less than this is nothing."""

BEAM_DEG = 1.0
"""His ray is a fairly sharp beam, like a searchlight's (B, Graphical procedure). This is its width
at half power, which he does not give."""

_NEIGHBOURS_DEG = 0.5, 1.0, 2.0, 4.0
"""Distances from the cusp limit. The last is his "further off", where reflection is total."""

_OFF_LIMIT_DEG = 0.0, 0.01, 0.1, 0.5
"""Distances from the cusp limit, over which the barrier has to grow from nothing."""

_THIN_LAYER_KM = 1.0
"""A dozen of his wavelengths: thin enough for ray theory to begin to fail."""


def _neighbours(model: Model, way: int) -> list[float]:
    """Incidences inside the limit (−1) or outside it (+1), the nearest first."""
    angles = (model.beside_limit(way * step) for step in _NEIGHBOURS_DEG)
    return [angle for angle in angles if angle >= 0]


def at_limit(model: Model, azimuth_deg: float, beam_deg: float | None = None) -> Wave:
    """The O wave at the cusp limit: a plane wave, or a beam of this width."""
    return model.wave("O", model.limit_deg, azimuth_deg, beam_deg=beam_deg)


def returned_as_sent(wave: Wave) -> float:
    """The share that comes back in its own mode. Rays have it all do so."""
    return wave.returned_o if wave.mode == "O" else wave.returned_x


def _strays(wave: Wave) -> float:
    """The share that is lost, or changes its mode."""
    return max(1 - returned_as_sent(wave), 0)


@Statement(
    "continuity-conditions",
    _HERE,
    2,
    "Except at the cusp limit, the fields can be matched at the turn, so the rays are right.",
    "ergibt",
    by="full wave",
)
def continuity_conditions(model: Model) -> Evidence:
    def is_no_southern_neighbour(case: Case) -> bool:
        """In the next section he asserts that those split.

        The northern ones count: he only calls a split conceivable, and only of those with a cusp.
        """
        is_near = abs(case.incidence_deg - model.limit_deg) < _NEIGHBOURS_DEG[-1]
        return not (is_near and case.mode == "O" and case.azimuth_deg == _SOUTH)

    steep, flat, planes = (0.0, 5.0, 30.0, 45.0), (60.0, 75.0, 85.0), (_NORTH, 90.0, _SOUTH)
    waves = model.waves("OX", _neighbours(model, -1) + _neighbours(model, +1), MERIDIAN)
    waves |= model.waves("OX", steep + flat, planes)
    north = model.wave("O", model.beside_limit(1.0), _NORTH)
    changed = {
        angle: max(wave.returned_x for wave in model.waves("O", [angle], planes)) for angle in flat
    }
    return Evidence(
        north.returned_o,
        "",
        f"We ask that all but {NOTABLE:.0%} of a plane wave comes back in its own mode. So much "
        f"does at {north.incidence_deg:g}° north, beyond the cusps, where he names no loss. Flat "
        "O waves come back partly as X: "
        f"{listed(f'up to {share:.1%} at {angle:g}°' for angle, share in changed.items())}.",
        waves.sweep(lambda wave: _strays(wave) < NOTABLE, claimed=is_no_southern_neighbour),
    )


@Statement(
    "window-apex",
    _HERE,
    5,
    "The southward ray at the cusp limit passes X = 1 and turns at X = 1.34.",
    "wird",
    printed="1.34",
    place="paragraph 5 and its footnote",
    later=later.ELLIS,
)
def window_apex(model: Model) -> Evidence:
    found = model.window()
    if found.ray is None or found.azimuth_deg != _SOUTH:
        return Evidence(None, "X", "No southward ray passes.", Trial("his data", holds=False))
    return Evidence(
        float(found.ray.path.X.max()),
        "X",
        f"The density at which the special ray turns, {found.ray.apex_height_km:.2f} km up. He "
        f"likens it to 1 + Y, which is {1 + model.setup.Y:.3f}.",
        Trial("his data"),
    )


@Statement(
    "window-absorbed",
    _HERE,
    5,
    "That ray is absorbed, and so presumably does not come back, which leaves a blind spot to the "
    "south.",
    "vermutlich",
    place="paragraph 5 and paragraph 7",
    later=later.ELLIS,
)
def window_absorbed(model: Model) -> Evidence:
    found = model.window()
    absorbed = found.ray is not None and found.ray.outcome == "absorbed"
    # If the range only grows with the angle, no other ray lands on that spot.
    is_blind = rises(ray.range_km for ray in model.rays("O", OBLIQUE_DEG, (_SOUTH,)))
    return Evidence(
        found.resonance_height_km,
        "km",
        "The height of the resonance that it runs into. The blind spot is "
        f"{found.blind_spot_km:.1f} km away. He asserts the absorption, and surmises only that "
        "nothing returns.",
        Trial("his data", absorbed and found.azimuth_deg == _SOUTH and is_blind),
    )


@window_absorbed.also_by_wave
def window_absorbed_as_wave(model: Model) -> Evidence:
    plane, beam = at_limit(model, _SOUTH).returned, at_limit(model, _SOUTH, BEAM_DEG).returned
    remark = (
        f"Of a beam {BEAM_DEG:g}° wide, {beam:.0%} returns. That is its flanks, the neighbouring "
        "directions, which he expects to be partly reflected."
    )
    trial = Trial("a plane wave, with his data", plane < NOTABLE, remark=remark)
    return Evidence(plane, "", f"Of a plane wave, {plane:.3%} returns.", trial)


@Statement(
    "window-north",
    _HERE,
    6,
    "The northward ray at the cusp limit splits, and a part of it returns to the ground.",
    "wahrscheinlich",
    later=later.MJOLHUS,
    by="full wave",
)
def window_north(model: Model) -> Evidence:
    plane, beam = at_limit(model, _NORTH).returned, at_limit(model, _NORTH, BEAM_DEG).returned
    exception = (
        f"But that is its flanks. He has the ray itself split, and of a plane wave {plane:.3%} "
        "returns."
    )
    splits = NOTABLE < beam < 1 - NOTABLE
    return Evidence(
        beam,
        "",
        f"Of a beam {BEAM_DEG:g}° wide, {beam:.0%} of the power returns.",
        Trial("a beam and a plane wave", splits, exception if plane < NOTABLE else ""),
    )


@Statement(
    "window-north-absorbed",
    _HERE,
    6,
    "Another part of that ray turns very slightly higher, and is absorbed.",
    "wahrscheinlich",
)
def window_north_absorbed(model: Model) -> Evidence:
    found, note = model.window(), "Where the northward branch beyond X = 1 turns."
    if found.ray is None or found.poleward_ray is None or found.azimuth_deg != _SOUTH:
        return Evidence(None, "km", note, Trial("his data", holds=False))
    usual, north = found.reflected_ray.apex_height_km, found.poleward_ray
    slightly_km = (found.ray.apex_height_km - usual) / 10  # beside what the southward ray gains
    holds = north.outcome == "absorbed" and 0 < north.apex_height_km - usual < slightly_km
    return Evidence(north.apex_height_km, "km", note, Trial("his data", holds))


@window_north_absorbed.also_by_wave
def window_north_absorbed_as_wave(model: Model) -> Evidence:
    absorbed = at_limit(model, _NORTH, BEAM_DEG).absorbed
    return Evidence(
        absorbed,
        "",
        f"Of a beam {BEAM_DEG:g}° wide, {absorbed:.0%} is absorbed.",
        Trial("his data", absorbed > NOTABLE),
    )


def _weak_layer(model: Model) -> tuple[Setup, float]:
    """A layer that peaks midway between the special ray's turn and the others', and its peak X."""
    peak = 1 + model.setup.Y / 2
    layer = ParabolicLayer(model.setup.frequency_mhz * math.sqrt(peak), 225, 25)
    return model.changed(profile=layer), peak


@Statement(
    "window-escapes-alone",
    _HERE,
    8,
    "A layer that reflects every other ray may still let the southward one through.",
    "kann",
)
def window_escapes_alone(model: Model) -> Evidence:
    setup, peak = _weak_layer(model)
    found, limit = model.window(setup), model.limit_deg
    angles = 0.0, min(2 * limit, 60), 0.99 * limit, 1.01 * limit
    others = model.rays("O", angles, MERIDIAN, {f"a peak at X = {peak:.2f}": setup})
    escaping = [
        r.azimuth_deg for r in (found.ray, found.poleward_ray) if r and r.outcome == "escaped"
    ]
    trial = others.sweep(lambda ray: ray.outcome == "landed").provided(escaping == [_SOUTH])
    return Evidence(peak, "X", "The peak of such a layer.", trial)


@window_escapes_alone.also_by_wave
def window_escapes_alone_as_wave(model: Model) -> Evidence:
    setup, _ = _weak_layer(model)
    limit = model.limit_deg
    launches = (limit, _SOUTH), (limit, _NORTH), (min(2 * limit, 60), _SOUTH)
    south, *others = (model.wave("O", *launch, setup).transmitted for launch in launches)
    trial = Trial("the limit north and south, and twice that angle", max(others) < NOTABLE < south)
    return Evidence(south, "", f"Of a plane wave, {south:.1%} gets through.", trial)


def _barrier_X(model: Model, incidence_deg: float) -> float:
    """The span of X from where the line leaves the O curves to where the wave can go on above.

    Above X = 1 the curves have a dimple in place of the O curve's tip, which the line has to cut.
    """
    sine, Y = sin_deg(incidence_deg), model.setup.Y
    tilt, alpha = math.radians(90 - abs(model.setup.dip_deg)), np.geomspace(1e-7, 1.5, 1000)

    def line_misses(X: float) -> np.bool_:
        n = np.sqrt(model.index_squared("O" if X < 1 else "X", X, Y, alpha).clip(0))
        if X < 1:
            return np.all(n * np.sin(tilt + alpha) <= sine)
        x = n * np.sin(tilt - alpha)
        return np.all(x[:-1][np.diff(x) > 0] >= sine)  # on the wall that turns back

    def edge(side: int) -> float:
        for near, far in pairwise(1 + side * np.geomspace(1e-9, Y, 60)):
            if not line_misses(far):
                return float(bisect(line_misses, near, far)[0])
        return side * math.inf

    return edge(+1) - edge(-1)


@Statement(
    "window-partial",
    Heading.PARTIAL,
    1,
    "Its neighbours are partly reflected, by a barrier that thins to nothing at the cusp limit.",
    "findet",
    place="paragraph 1 and paragraph 2",
    later=later.MJOLHUS,
    by="formula",
)
def window_partial(model: Model) -> Evidence:
    km_per_X = 1 / float(model.setup.X(model.layer.base_km + 1))
    inside, outside = (
        [km_per_X * _barrier_X(model, abs(model.limit_deg + way * step)) for step in _OFF_LIMIT_DEG]
        for way in (-1, 1)
    )
    holds = all(rises(side) and side[0] < side[-1] / 100 for side in (inside, outside))
    return Evidence(
        outside[-1],
        "km",
        f"The barrier's thickness {_OFF_LIMIT_DEG[-1]}° outside the limit. As far inside, it is "
        f"{inside[-1]:.2f} km.",
        Trial(f"O from {_OFF_LIMIT_DEG[-1]}° on either side of the limit up to it", holds),
    )


@window_partial.also_by_wave
def window_partial_as_wave(model: Model) -> Evidence:
    def returned(angles_deg: list[float]) -> list[float]:
        return [wave.returned for wave in model.waves("O", angles_deg, (_SOUTH,))]

    inside, outside = _neighbours(model, -1), _neighbours(model, +1)
    grows = all(rises(returned([model.limit_deg, *side])) for side in (inside, outside))
    nearest, second, *_, furthest = returned(outside)
    holds = grows and NOTABLE < nearest < 1 - NOTABLE < furthest
    return Evidence(
        second,
        "",
        f"Of a plane wave at {outside[1]}°, {second:.0%} returns.",
        Trial(model.waves("O", inside + outside, (_SOUTH,)).description, holds),
    )


@Statement(
    "cusp-splits",
    Heading.PARTIAL,
    3,
    "Every cusped ray might shed a second ray at its cusp.",
    "denkbar",
    by="full wave",
)
def cusp_splits(model: Model) -> Evidence:
    inner = max(model.beside_limit(-_NEIGHBOURS_DEG[-1]), 0.0)
    cusped = model.waves("O", sorted({0.0, min(5.0, inner), inner}), MERIDIAN)
    most = max(map(_strays, cusped))
    depth_km = _THIN_LAYER_KM * (model.layer.plasma_frequency_mhz / model.setup.frequency_mhz) ** 2
    thin = replace(model.layer, height_km=model.layer.base_km + depth_km)
    in_thin_layer = _strays(model.wave("O", 0.0, _SOUTH, model.changed(profile=thin)))
    return Evidence(
        most,
        "",
        f"{'Notable' if most > NOTABLE else 'Negligible'} in his layer: "
        f"from {_NEIGHBOURS_DEG[-1]:g}° inside the cusp limit on, a ray sheds under "
        f"{most + 1e-4:.2%} of its power; we ask for {NOTABLE:.0%}. In a layer "
        f"only {_THIN_LAYER_KM:g} km deep, the vertical ray would shed {in_thin_layer:.1%}.",
        cusped.sweep(lambda wave: _strays(wave) > NOTABLE),
    )
