"""Exchanging transmitter and receiver."""

import math
from collections.abc import Iterable
from itertools import product

import numpy as np

from poeverlein.errors import TracingError
from poeverlein.fullwave.wave import Wave
from poeverlein.links.reciprocity import ANTENNAS, antenna_fields
from poeverlein.medium.setup import Setup
from poeverlein.paper import later
from poeverlein.paper.case import LINK_INCIDENCE_DEG
from poeverlein.paper.measures import EQUAL_KM, signed_axis_ratio
from poeverlein.paper.model import Model, ModelRay
from poeverlein.paper.neglects import UNIFORM_COLLISIONS
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.statements.special_case import BEAM_DEG, NOTABLE, at_limit, returned_as_sent
from poeverlein.paper.sweep import MERIDIAN, NORTH_AND_SKEW, SPARSE_DEG, Trial, listed

_HERE = Heading.RECIPROCITY
_SAME_SHARE, _SAME_DB, _SAME_RATIO = 1e-3, 1e-3, 0.01
"""Within these, shares of the power, losses and axis ratios count as equal both ways."""

_LINEAR = "vertical", "horizontal"


def _sent_back(model: Model, wave: Wave) -> Wave:
    return model.wave(wave.mode, wave.incidence_deg, (wave.azimuth_deg + 180) % 360, wave.setup)


def _shares(ray: ModelRay, antenna: str) -> tuple[float, float]:
    """Of an antenna's power that enters a ray, and of the ray's that such an antenna takes up."""
    entering, arriving = ray.polarisation.electric[[0, -1]]
    sending, receiving = antenna_fields(
        np.array(ANTENNAS[antenna]), math.radians(ray.incidence_deg)
    )
    return float(abs(np.vdot(entering, sending)) ** 2), float(abs(receiving @ arriving) ** 2)


def _exchanged(
    model: Model, azimuth_deg: float, antennas: Iterable[str] = ANTENNAS
) -> dict[tuple[str, str], tuple[complex, complex]]:
    """For each pair of antennas on Fig. 5's O path, the amplitude received one way and back."""

    def received(wave: Wave, sending: str, receiving: str) -> complex:
        # An antenna receives with the field that it would send back, whose left is our right.
        pattern = np.multiply(ANTENNAS[receiving], [1, -1])
        return complex(pattern @ wave.reflection_matrix @ ANTENNAS[sending])

    out = model.wave("O", LINK_INCIDENCE_DEG["O"], azimuth_deg)
    back = _sent_back(model, out)
    return {
        (a, b): (received(out, a, b), received(back, b, a)) for a, b in product(antennas, repeat=2)
    }


def _largest_change(model: Model, azimuth_deg: float) -> float:
    """In the received share of the power, when two antennas exchange roles."""
    pairs = _exchanged(model, azimuth_deg).values()
    return max(abs(abs(out) ** 2 - abs(back) ** 2) for out, back in pairs)


@Statement(
    "reciprocity-fails",
    _HERE,
    1,
    "The reciprocity law does not hold with a field.",
    "ist",
    later=later.BUDDEN,
    by="full wave",
)
def reciprocity_fails(model: Model) -> Evidence:
    changes = [_largest_change(model, azimuth) for azimuth in (0.0, 90.0)]
    tried = (
        f"{LINK_INCIDENCE_DEG['O']}° north and east, with each pair of vertical, horizontal and "
        "circular antennas"
    )
    return Evidence(
        max(changes),
        "",
        "The largest change in the received share of the power, when antennas exchange roles.",
        Trial(tried, min(changes) > NOTABLE),
    )


@Statement(
    "polarisation-reversed",
    _HERE,
    3,
    "A ray that is travelled backward has the reverse sense.",
    "ist",
)
def polarisation_reversed(model: Model) -> Evidence:
    def misfit(ray: ModelRay) -> float:
        """In the signed axis ratio, at ten heights on each leg."""
        heights = model.layer.base_km + ray.depth_km * np.linspace(0, 0.9, 10)
        ratios = []
        for one in ray, ray.backward:
            height, signed = one.path.height_km, signed_axis_ratio(one)
            legs = slice(one.apex_index), slice(None, one.apex_index, -1)
            ratios.append([np.interp(heights, height[leg], signed[leg]) for leg in legs])
        out, back = ratios  # the climb of one is the descent of the other
        return float(abs(np.add(out, back[::-1])).max())

    return Evidence(
        misfit(model.example),
        "",
        "The largest misfit of the signed axis ratio, along the O ray at 20°.",
        model.rays("OX", SPARSE_DEG, NORTH_AND_SKEW).sweep(lambda ray: misfit(ray) < _SAME_RATIO),
    )


@Statement(
    "reciprocity",
    _HERE,
    3,
    "Exchanging the stations can change how the power splits between O and X.",
    "kann",
)
def reciprocity(model: Model) -> Evidence:
    def change(ray: ModelRay) -> float:
        return abs(_shares(ray, "vertical")[0] - _shares(ray.backward, "vertical")[0])

    rays = model.rays("O", LINK_INCIDENCE_DEG.values())
    example, _ = rays
    return Evidence(
        change(example),
        "",
        f"The change in the O share of a vertically polarised antenna at {example.incidence_deg}°.",
        rays.sweep(lambda ray: change(ray) > NOTABLE),
    )


@Statement(
    "reciprocity-composition",
    _HERE,
    3,
    "The two components then add up to something different at the receiver.",
    "wird",
    later=later.BUDDEN,
)
def reciprocity_composition(model: Model) -> Evidence:
    def power(antenna: str, azimuth_deg: float) -> float:
        """Of both rays of Fig. 5 between equal antennas, whatever their phases."""
        rays = [model.ray(mode, angle, azimuth_deg) for mode, angle in LINK_INCIDENCE_DEG.items()]
        return sum(math.prod(_shares(ray, antenna)) for ray in rays)

    ratios = {antenna: power(antenna, 0.0) / power(antenna, 180.0) for antenna in ANTENNAS}
    equal = [antenna for antenna, ratio in ratios.items() if abs(ratio - 1) < NOTABLE]
    trial = Trial(
        "the two rays of Fig. 5 between equal antennas: vertical, horizontal or circular",
        len(equal) < len(ratios),
        f"Between {listed(equal, 'or')} antennas both directions give the same." if equal else "",
    )
    note = "The mean power received northward over that southward, between right-circular antennas."
    return Evidence(ratios["right"], "", note, trial)


@reciprocity_composition.also_by_wave
def reciprocity_composition_as_wave(model: Model) -> Evidence:
    # Budden's theorem: like antennas receive the same both ways, and unlike ones the opposite.
    misfit = max(
        abs(out - (back if a == b else -back))
        for (a, b), (out, back) in _exchanged(model, 0.0, _LINEAR).items()
    )
    if misfit > _SAME_SHARE:
        raise TracingError(f"it misses Budden's theorem by {misfit:.2g} in amplitude")
    change = _largest_change(model, 0.0)
    exception = "Between vertical or horizontal antennas both directions give the same."
    return Evidence(
        change,
        "",
        f"With circular antennas the full wave's received share changes by up to {change:.2f}. "
        f"With linear ones it meets Budden's theorem, in amplitude and phase, to {_SAME_SHARE:g}.",
        Trial("every pair of those antennas", change > NOTABLE, exception),
    )


def _damped(model: Model) -> dict[str, Setup]:
    """With collisions, or both directions would be equal in losing nothing."""
    return {"uniform collisions": model.changed(collisions=UNIFORM_COLLISIONS / 10)}


@Statement(
    "reciprocity-per-mode",
    _HERE,
    4,
    "A narrower reciprocity law holds for each component alone.",
    "wohl",
)
def reciprocity_per_mode(model: Model) -> Evidence:
    def change_db(ray: ModelRay) -> float:
        return abs(ray.absorption_db - ray.backward.absorption_db)

    def is_alike_both_ways(ray: ModelRay) -> bool:
        delay_km = abs(ray.group_path_km - ray.backward.group_path_km)
        return delay_km < EQUAL_KM and change_db(ray) < _SAME_DB

    rays = model.rays("OX", (5.0, 30.0, 70.0), NORTH_AND_SKEW, _damped(model))
    return Evidence(
        max(map(change_db, rays)),
        "dB",
        "The largest difference in loss between the two directions. Delays are compared too.",
        rays.sweep(is_alike_both_ways),
    )


@reciprocity_per_mode.also_by_wave
def reciprocity_per_mode_as_wave(model: Model) -> Evidence:
    def change(wave: Wave) -> float:
        return abs(returned_as_sent(wave) - returned_as_sent(_sent_back(model, wave)))

    waves = model.waves("OX", (30.0,), NORTH_AND_SKEW, _damped(model))
    worst = max(map(change, waves))
    return Evidence(
        worst,
        "",
        f"The full wave's returned shares differ by {worst:.4f}.",
        waves.sweep(lambda wave: change(wave) < _SAME_SHARE),
    )


@Statement(
    "reciprocity-window",
    _HERE,
    4,
    "Reciprocity fails even for the O ray alone at the cusp limit: a notable intensity arrives "
    "northward, but not southward.",
    "muß",
    later=later.BUDDEN,
    by="full wave",
)
def reciprocity_window(model: Model) -> Evidence:
    near = abs(model.beside_limit(-0.5))
    beam = [at_limit(model, azimuth, BEAM_DEG).returned for azimuth in MERIDIAN]
    plane = [at_limit(model, azimuth).returned for azimuth in MERIDIAN]
    beside = [model.wave("O", near, azimuth).returned for azimuth in MERIDIAN]
    return Evidence(
        beside[0],
        "",
        f"Of a beam {BEAM_DEG:g}° wide, {beam[0]:.0%} returns northward and {beam[1]:.0%} "
        f"southward. Of a plane wave it is {plane[0]:.3%} and {plane[1]:.3%}, and at {near}° "
        f"{beside[0]:.2%} and {beside[1]:.2%}.",
        Trial(
            f"an O beam at the limit, and plane waves there and at {near}°, north and south",
            any(north > south + NOTABLE for north, south in (beam, plane, beside)),
        ),
    )
