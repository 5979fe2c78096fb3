"""The cusp, and the cone of directions that have one."""

from dataclasses import replace
from functools import partial

from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.setup import Setup
from poeverlein.paper import later
from poeverlein.paper.bench import LONGER_WAVES_Y, Bench
from poeverlein.paper.measures import (
    EQUAL_KM,
    cusp_limit_deg,
    falls,
    meeting_height_km,
    reversal_deg,
    reverses,
    turns_below_steeper,
)
from poeverlein.paper.statement import RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import (
    MERIDIAN,
    OBLIQUE_DEG,
    OTHER_PLANES,
    PLANES,
    SPARSE_DEG,
    Domain,
    Trial,
    each,
    sweep,
)
from poeverlein.rays.ray import Ray
from poeverlein.studies.drafting_error import read_tip_many_times

_HERE = Heading.EXAMPLES
_OPPOSITE_DEG = 170
_TIP_KM = 0.01
_BESIDE_LIMIT_DEG = 0.05
_LONGEST_Y = 99
"""Nearly the largest Y that rays are traced for."""


def _cone(bench: Bench) -> Domain:
    limit = bench.limit_deg
    return Domain("O", [share * limit for share in (0.05, 0.3, 0.6, 0.9)], MERIDIAN)


def _with_Y(bench: Bench, Y: float) -> Setup:
    """Only Y and the dip decide the limit, so the layer may stay as deep as it is."""
    frequency_mhz = 0.1  # low enough for any Y in a field that is allowed
    layer = replace(bench.layer, plasma_frequency_mhz=frequency_mhz)
    return Setup(frequency_mhz, Y * frequency_mhz / GYRO_MHZ_PER_NT, bench.setup.dip_deg, layer)


def _limit(bench: Bench, setup: Setup, note: str) -> Evidence:
    """Found northward. The southward rays on either side of it have to bear it out."""
    limit = cusp_limit_deg(bench, setup)
    inside, outside = (
        bench.ray("O", abs(limit + step), 180.0, setup)
        for step in (-_BESIDE_LIMIT_DEG, _BESIDE_LIMIT_DEG)
    )
    trial = Trial("bisection on whether the O ray reverses, north and south")
    return Evidence(limit, "deg", note, trial.provided(reverses(inside) and not reverses(outside)))


@Statement(
    "cusp-reversal",
    _HERE,
    4,
    "At the cusp the ray reverses its direction.",
    "kehrt",
    later=later.SPITZE,
).by(RAYS)
def cusp_reversal(bench: Bench) -> Evidence:
    def turn_deg(ray: Ray) -> float:
        return reversal_deg(ray, _TIP_KM)

    trial = sweep(bench.ray, lambda ray: turn_deg(ray) > _OPPOSITE_DEG, _cone(bench))
    note = (
        f"The least change of direction within the top {1e3 * _TIP_KM:g} m. We ask for over "
        f"{_OPPOSITE_DEG}°."
    )
    return Evidence(min(map(turn_deg, each(bench.ray, _cone(bench)))), "deg", note, trial)


@Statement(
    "cusp-limit",
    _HERE,
    6,
    "O rays have a cusp up to 12.7° of incidence, north and south.",
    "geht",
    printed="12.7",
    later=later.SPITZE,
).by(RAYS)
def cusp_limit(bench: Bench) -> Evidence:
    return _limit(bench, bench.setup, "The cusp limit.")


@Statement(
    "cusp-height",
    _HERE,
    6,
    "Every cusped ray turns at the vertical ray's height.",
    "reflektiert werden",
).by(RAYS)
def cusp_height(bench: Bench) -> Evidence:
    vertical = meeting_height_km(bench.ray("O", 0.0))

    def turns_as_high(ray: Ray) -> bool:
        heights = ray.apex_height_km, meeting_height_km(ray)
        return all(abs(height - vertical) < EQUAL_KM for height in heights)

    lowest = min(meeting_height_km(ray) for ray in each(bench.ray, _cone(bench)))
    note = "The lowest height at which climbing and descending wave meet, judged from below."
    return Evidence(lowest, "km", note, sweep(bench.ray, turns_as_high, _cone(bench)))


@Statement(
    "cusp-meridian-only",
    _HERE,
    7,
    "Cusps occur only in the meridian; in other planes the apex falls from the first degree on.",
    "kommen",
).by(RAYS)
def cusp_meridian_only(bench: Bench) -> Evidence:
    def is_smooth_and_lower(ray: Ray) -> bool:
        return not reverses(ray) and turns_below_steeper(bench, ray)

    trial = sweep(bench.ray, is_smooth_and_lower, Domain("O", OBLIQUE_DEG, OTHER_PLANES))
    sunk = bench.ray("O", 0.0).apex_height_km - bench.ray("O", 5.0, 90.0).apex_height_km
    return Evidence(sunk, "km", "How far the O apex has sunk at 5° in the west-east plane.", trial)


@Statement(
    "x-never-cusp",
    _HERE,
    9,
    "Below the gyro wavelength, the oblique X ray never has a cusp.",
    "hat",
).by(RAYS)
def x_never_cusp(bench: Bench) -> Evidence:
    planes = Domain("X", OBLIQUE_DEG, PLANES)
    wavelengths = Domain("X", SPARSE_DEG, setups=bench.wavelengths(*LONGER_WAVES_Y))
    cusps = sum(reverses(ray) for ray in each(bench.ray, planes, wavelengths))
    note = "He sets the longer waves apart in paragraph 15."
    trial = sweep(bench.ray, lambda ray: not reverses(ray), planes, wavelengths)
    return Evidence(cusps, "cusps", note, trial)


@Statement(
    "cusp-limit-grows", _HERE, 14, "The cone of cusped rays is wider for longer waves.", "ist"
).by(RAYS)
def cusp_limit_grows(bench: Bench) -> Evidence:
    setups = _with_Y(bench, _LONGEST_Y), _with_Y(bench, 1), bench.setup
    limits = [cusp_limit_deg(bench, setup) for setup in setups]
    shorter = bench.ray("O", 0.9 * limits[-1], 0.0, _with_Y(bench, bench.setup.Y / 2))
    trial = Trial(
        f"half his Y, his own, 1 and {_LONGEST_Y}", falls(limits) and not reverses(shorter)
    )
    note = "How much wider it is at the gyro wavelength than at his."
    return Evidence(limits[1] - limits[2], "deg", note, trial)


@Statement(
    "cusp-limit-gyro",
    _HERE,
    14,
    "At the gyro wavelength the cusps reach to 17.3°.",
    "reicht",
    printed="17.3",
    perhaps_calculated=True,
).by(RAYS)
def cusp_limit_gyro(bench: Bench) -> Evidence:
    setup = _with_Y(bench, 1)
    note = (
        "The cusp limit at the gyro wavelength. His footnote derives it from the length of the "
        "collapsed curve, and points to Fig. 1; he may have drawn such a figure for this wave."
    )
    found = _limit(bench, setup, note)
    return replace(found, by_hand=partial(read_tip_many_times, setup))


@Statement(
    "cusp-limit-long-waves",
    _HERE,
    14,
    "For ever longer waves the cusp limit tends to 25°.",
    "reicht",
    printed="25",
).by(RAYS)
def cusp_limit_long_waves(bench: Bench) -> Evidence:
    note = f"The cusp limit for a wave {_LONGEST_Y} times as long as the gyro wavelength."
    return _limit(bench, _with_Y(bench, _LONGEST_Y), note)
