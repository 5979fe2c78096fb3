"""Exchanging transmitter and receiver."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import product

import numpy as np

from poeverlein.arrays import Complexes
from poeverlein.errors import TracingError
from poeverlein.fullwave.wave import Wave
from poeverlein.links.reciprocity import ANTENNAS, antenna_fields
from poeverlein.paper import later
from poeverlein.paper.bench import Bench
from poeverlein.paper.case import LINK_INCIDENCE_DEG
from poeverlein.paper.measures import EQUAL_KM
from poeverlein.paper.neglects import UNIFORM_COLLISIONS
from poeverlein.paper.statement import RAYS, WAVE, Evidence, Heading, Statement
from poeverlein.paper.statements.special_case import BEAM_DEG, NOTABLE, beam_returns
from poeverlein.paper.sweep import (
    MERIDIAN,
    SPARSE_DEG,
    Domain,
    Trial,
    each,
    listed,
    sweep,
)
from poeverlein.rays.ray import Ray

_HERE = Heading.RECIPROCITY
_SAME_SHARE = 1e-3
_SAME_DB = 1e-3
_LINEAR = "vertical", "horizontal"


def _sent_back(bench: Bench, wave: Wave) -> Wave:
    return bench.wave(wave.mode, wave.incidence_deg, (wave.azimuth_deg + 180) % 360, wave.setup)


def _shares(bench: Bench, ray: Ray, antenna: str) -> tuple[float, float]:
    """Of an antenna's power that enters a ray, and of the ray's that such an antenna takes up."""
    entering, arriving = bench.polarisation(ray).electric[[0, -1]]
    sending, receiving = antenna_fields(
        np.array(ANTENNAS[antenna]), math.radians(ray.incidence_deg)
    )
    return float(abs(np.vdot(entering, sending)) ** 2), float(abs(receiving @ arriving) ** 2)


def _exchanged(
    bench: Bench, azimuth_deg: float, antennas: Iterable[str] = ANTENNAS
) -> dict[tuple[str, str], tuple[complex, complex]]:
    """For each pair of antennas on Fig. 5's O path, the amplitude received one way and back."""

    def received(wave: Wave, sending: str, receiving: str) -> complex:
        # An antenna receives with the field that it would send back, whose left is our right.
        pattern: Complexes = np.array(ANTENNAS[receiving], complex) * [1, -1]
        return complex(pattern @ wave.reflection_matrix @ ANTENNAS[sending])

    out = bench.wave("O", LINK_INCIDENCE_DEG["O"], azimuth_deg)
    back = _sent_back(bench, out)
    return {
        (a, b): (received(out, a, b), received(back, b, a)) for a, b in product(antennas, repeat=2)
    }


def _largest_change(bench: Bench, azimuth_deg: float, antennas: Iterable[str] = ANTENNAS) -> float:
    """In the received share of the power, when two antennas exchange roles."""
    pairs = _exchanged(bench, azimuth_deg, antennas).values()
    return max(abs(abs(out) ** 2 - abs(back) ** 2) for out, back in pairs)


@Statement(
    "reciprocity-fails",
    _HERE,
    1,
    "The reciprocity law does not hold with a field.",
    "ist",
    later=later.BUDDEN,
).by(WAVE)
def reciprocity_fails(bench: Bench) -> Evidence:
    changes = [_largest_change(bench, azimuth) for azimuth in (0.0, 90.0)]
    note = "The largest change in the received share of the power, when antennas exchange roles."
    tried = (
        f"{LINK_INCIDENCE_DEG['O']}° north and east, with each pair of vertical, horizontal and "
        "circular antennas"
    )
    return Evidence(max(changes), "", note, Trial(tried, min(changes) > NOTABLE))


@Statement(
    "polarisation-reversed",
    _HERE,
    3,
    "A ray that is travelled backward has the reverse sense.",
    "ist",
).by(RAYS)
def polarisation_reversed(bench: Bench) -> Evidence:
    def misfit(ray: Ray) -> float:
        """In the axis ratio, counted negative for the left sense, midway up both legs."""
        heights = bench.layer.base_km + bench.depth_km(ray) * np.linspace(0, 0.9, 10)
        ratios = []
        for one in ray, bench.backward(ray):
            wave, height = bench.polarisation(one), one.path.height_km
            signed = np.where(wave.sense_along_wave == "left", -1, 1) * wave.axis_ratio
            apex = int(height.argmax())
            legs = slice(apex), slice(None, apex, -1)
            ratios.append([np.interp(heights, height[leg], signed[leg]) for leg in legs])
        return float(abs(np.add(ratios[0], ratios[1][::-1])).max())

    trial = sweep(bench.ray, lambda ray: misfit(ray) < 0.01, Domain("OX", SPARSE_DEG, (0.0, 60.0)))
    note = "The largest misfit of the signed axis ratio, along the O ray at 20°."
    return Evidence(misfit(bench.ray("O", 20.0)), "", note, trial)


@Statement(
    "reciprocity",
    _HERE,
    3,
    "Exchanging the stations can change how the power splits between O and X.",
    "kann",
).by(RAYS)
def reciprocity(bench: Bench) -> Evidence:
    def change(ray: Ray) -> float:
        out, back = (_shares(bench, one, "vertical")[0] for one in (ray, bench.backward(ray)))
        return abs(out - back)

    angles = tuple(LINK_INCIDENCE_DEG.values())
    note = f"The change in the O share of a vertically polarised antenna at {angles[0]}°."
    trial = sweep(bench.ray, lambda ray: change(ray) > NOTABLE, Domain("O", angles))
    return Evidence(change(bench.ray("O", angles[0])), "", note, trial)


@Statement(
    "reciprocity-composition",
    _HERE,
    3,
    "The two components then add up to something different at the receiver.",
    "wird",
    later=later.BUDDEN,
).by(RAYS)
def reciprocity_composition(bench: Bench) -> Evidence:
    def power(antenna: str, azimuth_deg: float) -> float:
        """Of both rays of Fig. 5 between equal antennas, whatever their phases."""
        rays = [bench.ray(mode, angle, azimuth_deg) for mode, angle in LINK_INCIDENCE_DEG.items()]
        return sum(math.prod(_shares(bench, ray, antenna)) for ray in rays)

    ratios = {antenna: power(antenna, 0.0) / power(antenna, 180.0) for antenna in ANTENNAS}
    equal = [antenna for antenna, ratio in ratios.items() if abs(ratio - 1) < NOTABLE]
    trial = Trial(
        "the two rays of Fig. 5 between equal antennas: vertical, horizontal or circular",
        len(equal) < len(ratios),
        f"Between {listed(equal, 'or')} antennas both directions give the same." if equal else "",
    )
    note = "The mean power received northward over that southward, between right-circular antennas."
    return Evidence(ratios["right"], "", note, trial)


@reciprocity_composition.by(WAVE)
def reciprocity_composition_as_wave(bench: Bench) -> Evidence:
    # Budden's theorem: like antennas receive the same both ways, and unlike ones the opposite.
    misfit = max(
        abs(out - (back if a == b else -back))
        for (a, b), (out, back) in _exchanged(bench, 0.0, _LINEAR).items()
    )
    if misfit > _SAME_SHARE:
        raise TracingError(f"it misses Budden's theorem by {misfit:.2g} in amplitude")
    change = _largest_change(bench, 0.0)
    note = (
        f"With circular antennas the full wave's received share changes by up to {change:.2f}. "
        f"With linear ones it meets Budden's theorem, in amplitude and phase, to {_SAME_SHARE:g}."
    )
    exception = "Between vertical or horizontal antennas both directions give the same."
    trial = Trial("every pair of those antennas", change > NOTABLE, exception)
    return Evidence(change, "", note, trial)


def _damped(bench: Bench, incidences_deg: tuple[float, ...]) -> Domain:
    """With collisions, or both directions would be equal in losing nothing."""
    setup = replace(bench.setup, collisions=UNIFORM_COLLISIONS / 10)
    return Domain("OX", incidences_deg, (0.0, 60.0), {"uniform collisions": setup})


@Statement(
    "reciprocity-per-mode",
    _HERE,
    4,
    "A narrower reciprocity law holds for each component alone.",
    "wohl",
).by(RAYS)
def reciprocity_per_mode(bench: Bench) -> Evidence:
    def change_db(ray: Ray) -> float:
        return abs(ray.absorption_db - bench.backward(ray).absorption_db)

    def is_alike_both_ways(ray: Ray) -> bool:
        delay_km = abs(ray.group_path_km - bench.backward(ray).group_path_km)
        return delay_km < EQUAL_KM and change_db(ray) < _SAME_DB

    domain = _damped(bench, (5.0, 30.0, 70.0))
    worst = max(change_db(ray) for ray in each(bench.ray, domain))
    note = "The largest difference in loss between the two directions. Delays are compared too."
    return Evidence(worst, "dB", note, sweep(bench.ray, is_alike_both_ways, domain))


@reciprocity_per_mode.by(WAVE)
def reciprocity_per_mode_as_wave(bench: Bench) -> Evidence:
    def change(wave: Wave) -> float:
        own = "returned_o" if wave.mode == "O" else "returned_x"
        return float(abs(getattr(wave, own) - getattr(_sent_back(bench, wave), own)))

    domain = _damped(bench, (30.0,))
    worst = max(change(wave) for wave in each(bench.wave, domain))
    note = f"The full wave's returned shares differ by {worst:.4f}."
    return Evidence(worst, "", note, sweep(bench.wave, lambda w: change(w) < _SAME_SHARE, domain))


@Statement(
    "reciprocity-window",
    _HERE,
    4,
    "Reciprocity fails even for the O ray alone at the cusp limit: a notable intensity arrives "
    "northward, but not southward.",
    "muß",
    later=later.BUDDEN,
).by(WAVE)
def reciprocity_window(bench: Bench) -> Evidence:
    near = abs(bench.beside_limit(-0.5))
    beam = [beam_returns(bench, azimuth) for azimuth in MERIDIAN]
    at_limit, beside = (
        [bench.wave("O", angle, azimuth).returned for azimuth in MERIDIAN]
        for angle in (bench.limit_deg, near)
    )
    note = (
        f"Of a beam {BEAM_DEG:g}° wide, {beam[0]:.0%} returns northward and {beam[1]:.0%} "
        f"southward. Of a plane wave it is {at_limit[0]:.3%} and {at_limit[1]:.3%}, and at {near}° "
        f"{beside[0]:.2%} and {beside[1]:.2%}."
    )
    north_is_favoured = any(north > south + NOTABLE for north, south in (beam, at_limit, beside))
    tried = f"an O beam at the limit, and plane waves there and at {near}°, north and south"
    return Evidence(beside[0], "", note, Trial(tried, north_is_favoured))
