"""The cusp, and the cone of directions that have one."""

from dataclasses import replace
from functools import partial

from poeverlein.bisection import bisect
from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.setup import Setup
from poeverlein.paper import later
from poeverlein.paper.measures import (
    meeting_height_km,
    reversal_deg,
    reverses,
    turns_at,
    turns_below_steeper,
)
from poeverlein.paper.model import LONGER_WAVES_Y, Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import MERIDIAN, OBLIQUE_DEG, OTHER_PLANES, Domain, Trial
from poeverlein.studies.drafting_error import read_tip_many_times

_HERE = Heading.EXAMPLES
_OPPOSITE_DEG, _TIP_KM = 170, 0.01
"""We say that a ray reverses if it turns by this angle within this height of its top."""

_FLATTEST_LIMIT_DEG, _LIMIT_TOLERANCE_DEG = 80.0, 0.004
"""The cusp limit is sought up to the first, and to a tenth of what its printed digits need."""

_BESIDE_LIMIT_DEG = 0.05
"""Half a unit of its last printed digit."""

_LONGEST_Y = 99
"""Nearly the largest Y that rays are traced for."""


def _cone(model: Model) -> Domain[ModelRay]:
    """Cusped rays, from nearly vertical to nearly the limit."""
    return model.rays("O", [share * model.limit_deg for share in (0.05, 0.3, 0.6, 0.9)], MERIDIAN)


def _with_Y(model: Model, Y: float) -> Setup:
    """Only Y and the dip decide the limit, so the layer may stay as deep as it is."""
    frequency_mhz = 0.1  # low enough for any Y in a field that is allowed
    layer = replace(model.layer, plasma_frequency_mhz=frequency_mhz)
    return Setup(frequency_mhz, Y * frequency_mhz / GYRO_MHZ_PER_NT, model.setup.dip_deg, layer)


def _find_limit_deg(model: Model, setup: Setup) -> float:
    """The incidence at which northward O rays stop reversing."""
    low, high = bisect(
        lambda angle: reverses(model.ray("O", float(angle), 0.0, setup)),
        0.0,
        _FLATTEST_LIMIT_DEG,
        _LIMIT_TOLERANCE_DEG,
    )
    return float(low + high) / 2


def _limit(model: Model, setup: Setup, note: str) -> Evidence:
    """Found northward. The southward rays on either side of it have to bear it out."""
    limit = _find_limit_deg(model, setup)
    inside, outside = (
        model.ray("O", abs(limit + step), 180.0, setup)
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
)
def cusp_reversal(model: Model) -> Evidence:
    turn_deg, cone = partial(reversal_deg, depth_km=_TIP_KM), _cone(model)
    return Evidence(
        min(map(turn_deg, cone)),
        "deg",
        f"The least change of direction within the top {1e3 * _TIP_KM:g} m. We ask for over "
        f"{_OPPOSITE_DEG}°.",
        cone.sweep(lambda ray: turn_deg(ray) > _OPPOSITE_DEG),
    )


@Statement(
    "cusp-limit",
    _HERE,
    6,
    "O rays have a cusp up to 12.7° of incidence, north and south.",
    "geht",
    printed="12.7",
    later=later.SPITZE,
)
def cusp_limit(model: Model) -> Evidence:
    return _limit(model, model.setup, "The cusp limit.")


@Statement(
    "cusp-height",
    _HERE,
    6,
    "Every cusped ray turns at the vertical ray's height.",
    "reflektiert werden",
)
def cusp_height(model: Model) -> Evidence:
    vertical, cone = meeting_height_km(model.vertical), _cone(model)
    return Evidence(
        min(map(meeting_height_km, cone)),
        "km",
        "The lowest height at which climbing and descending wave meet, judged from below.",
        cone.sweep(lambda ray: turns_at(ray, vertical)),
    )


@Statement(
    "cusp-meridian-only",
    _HERE,
    7,
    "Cusps occur only in the meridian; in other planes the apex falls from the first degree on.",
    "kommen",
)
def cusp_meridian_only(model: Model) -> Evidence:
    rays = model.rays("O", OBLIQUE_DEG, OTHER_PLANES)
    return Evidence(
        model.vertical.apex_height_km - model.ray("O", 5.0, 90.0).apex_height_km,
        "km",
        "How far the O apex has sunk at 5° in the west-east plane.",
        rays.sweep(lambda ray: not reverses(ray) and turns_below_steeper(ray)),
    )


@Statement(
    "x-never-cusp",
    _HERE,
    9,
    "Below the gyro wavelength, the oblique X ray never has a cusp.",
    "hat",
)
def x_never_cusp(model: Model) -> Evidence:
    rays = model.every_ray("X") | model.rays_with_Y("X", LONGER_WAVES_Y)
    return Evidence(
        sum(map(reverses, rays)),
        "cusps",
        "He sets the longer waves apart in paragraph 15.",
        rays.sweep(lambda ray: not reverses(ray)),
    )


@Statement(
    "cusp-limit-grows", _HERE, 14, "The cone of cusped rays is wider for longer waves.", "ist"
)
def cusp_limit_grows(model: Model) -> Evidence:
    setups = _with_Y(model, _LONGEST_Y), _with_Y(model, 1), model.setup
    longest, gyro, his = (_find_limit_deg(model, setup) for setup in setups)
    shorter = model.ray("O", 0.9 * his, 0.0, _with_Y(model, model.setup.Y / 2))
    holds = longest > gyro > his and not reverses(shorter)
    return Evidence(
        gyro - his,
        "deg",
        "How much wider it is at the gyro wavelength than at his.",
        Trial(f"half his Y, his own, 1 and {_LONGEST_Y}", holds),
    )


@Statement(
    "cusp-limit-gyro",
    _HERE,
    14,
    "At the gyro wavelength the cusps reach to 17.3°.",
    "reicht",
    printed="17.3",
    perhaps_calculated=True,
)
def cusp_limit_gyro(model: Model) -> Evidence:
    setup = _with_Y(model, 1)
    note = (
        "The cusp limit at the gyro wavelength. His footnote derives it from the length of the "
        "collapsed curve, and points to Fig. 1; he may have drawn such a figure for this wave."
    )
    return replace(_limit(model, setup, note), by_hand=partial(read_tip_many_times, setup))


@Statement(
    "cusp-limit-long-waves",
    _HERE,
    14,
    "For ever longer waves the cusp limit tends to 25°.",
    "reicht",
    printed="25",
)
def cusp_limit_long_waves(model: Model) -> Evidence:
    note = f"The cusp limit for a wave {_LONGEST_Y} times as long as the gyro wavelength."
    return _limit(model, _with_Y(model, _LONGEST_Y), note)
