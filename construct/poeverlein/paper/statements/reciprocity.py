"""Exchanging transmitter and receiver."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from poeverlein.arrays import Complexes
from poeverlein.fullwave.wave import Wave
from poeverlein.paper.bench import Bench
from poeverlein.paper.case import LINK_INCIDENCE_DEG
from poeverlein.paper.measures import EQUAL_KM
from poeverlein.paper.neglects import UNIFORM_COLLISIONS
from poeverlein.paper.statement import RAYS, WAVE, Evidence, Heading, Statement
from poeverlein.paper.statements.window import NOTABLE
from poeverlein.paper.sweep import MERIDIAN, SPARSE_DEG, Domain, Trial, sweep
from poeverlein.rays.results import Ray
from poeverlein.studies.reciprocity import ANTENNAS

_HERE = Heading.RECIPROCITY
_SAME_SHARE = 1e-3
_SAME_DB = 1e-3


def _sent_back(bench: Bench, wave: Wave) -> Wave:
    return bench.wave(wave.mode, wave.incidence_deg, (wave.azimuth_deg + 180) % 360, wave.setup)


def _received(wave: Wave, sending: str, receiving: str) -> float:
    """The share of the power that passes from one antenna to the other."""
    # An antenna receives with the field that it would send back, whose left is the wave's right.
    pattern: Complexes = np.array(ANTENNAS[receiving], complex) * [1, -1]
    return float(abs(pattern @ wave.reflection_matrix @ ANTENNAS[sending]) ** 2)


@Statement("reciprocity-fails", _HERE, 1, "The reciprocity law does not hold with a field.").by(
    WAVE
)
def reciprocity_fails(bench: Bench) -> Evidence:
    angle = LINK_INCIDENCE_DEG["O"]

    def largest_change(azimuth_deg: float, antennas: list[str]) -> float:
        out = bench.wave("O", angle, azimuth_deg)
        back = _sent_back(bench, out)
        pairs = product(antennas, repeat=2)
        return max(abs(_received(out, a, b) - _received(back, b, a)) for a, b in pairs)

    changes = [largest_change(azimuth, list(ANTENNAS)) for azimuth in (0.0, 90.0)]
    note = (
        "The largest change in the received share of the power, when two antennas exchange roles. "
        "For vertical and horizontal antennas in the meridian it is "
        f"{largest_change(0.0, ['vertical', 'horizontal']):.3f}: there the law holds."
    )
    tried = f"{angle}° north and east, with each pair of vertical, horizontal and circular antennas"
    return Evidence(max(changes), "", note, Trial(tried, min(changes) > NOTABLE))


@Statement(
    "polarisation-reversed", _HERE, 3, "A ray that is travelled backward has the reverse sense."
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
).by(RAYS)
def reciprocity(bench: Bench) -> Evidence:
    def o_share(ray: Ray) -> float:
        """Of the power of a vertically polarised antenna."""
        phi = math.radians(ray.incidence_deg)
        entering = bench.polarisation(ray).electric[0]
        return float(abs(entering @ [math.cos(phi), 0, -math.sin(phi)]) ** 2)

    def change(ray: Ray) -> float:
        return abs(o_share(ray) - o_share(bench.backward(ray)))

    angles = tuple(LINK_INCIDENCE_DEG.values())
    note = f"The change in the O share of a vertically polarised antenna at {angles[0]}°."
    trial = sweep(bench.ray, lambda ray: change(ray) > NOTABLE, Domain("O", angles))
    return Evidence(change(bench.ray("O", angles[0])), "", note, trial)


def _damped(bench: Bench, incidences_deg: tuple[float, ...]) -> Domain:
    """With collisions, or both directions would be equal in losing nothing."""
    setup = replace(bench.setup, collisions=UNIFORM_COLLISIONS / 10)
    return Domain("OX", incidences_deg, (0.0, 60.0), {"uniform collisions": setup})


@Statement(
    "reciprocity-per-mode",
    _HERE,
    4,
    "A narrower reciprocity law holds for each component alone.",
    surmised=True,
).by(RAYS)
def reciprocity_per_mode(bench: Bench) -> Evidence:
    def change_db(ray: Ray) -> float:
        return abs(ray.absorption_db - bench.backward(ray).absorption_db)

    def is_alike_both_ways(ray: Ray) -> bool:
        delay_km = abs(ray.group_path_km - bench.backward(ray).group_path_km)
        return delay_km < EQUAL_KM and change_db(ray) < _SAME_DB

    domain = _damped(bench, (5.0, 30.0, 70.0))
    worst = max(change_db(bench.ray(*case[:4])) for case in domain)
    note = "The largest difference in loss between the two directions. Delays are compared too."
    return Evidence(worst, "dB", note, sweep(bench.ray, is_alike_both_ways, domain))


@reciprocity_per_mode.by(WAVE)
def reciprocity_per_mode_as_wave(bench: Bench) -> Evidence:
    def change(wave: Wave) -> float:
        own = "returned_o" if wave.mode == "O" else "returned_x"
        return float(abs(getattr(wave, own) - getattr(_sent_back(bench, wave), own)))

    domain = _damped(bench, (30.0,))
    worst = max(change(bench.wave(*case[:4])) for case in domain)
    note = f"The full wave's returned shares differ by {worst:.4f}."
    return Evidence(worst, "", note, sweep(bench.wave, lambda w: change(w) < _SAME_SHARE, domain))


@Statement(
    "reciprocity-window",
    _HERE,
    4,
    "Reciprocity fails even for the O ray alone at the cusp limit: a notable intensity arrives "
    "northward, but not southward.",
).by(WAVE)
def reciprocity_window(bench: Bench) -> Evidence:
    def north_is_favoured(north: Wave) -> bool:
        return north.returned > _sent_back(bench, north).returned + NOTABLE

    near = abs(bench.beside_limit(-0.5))
    north, south = (bench.wave("O", near, azimuth).returned for azimuth in MERIDIAN)
    note = f"At {near}°, {north:.2%} of the power returns northward, and {south:.2%} southward."
    trial = sweep(bench.wave, north_is_favoured, Domain("O", (near, bench.limit_deg)))
    return Evidence(north, "", note, trial)
