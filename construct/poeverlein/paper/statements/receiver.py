"""The two rays of Fig. 5, and the measurements that he asks for."""

import math
from functools import partial

from poeverlein.medium.setup import MODES, Mode
from poeverlein.paper.case import LINK_INCIDENCE_DEG, LINK_ROUNDING_DEG
from poeverlein.paper.measures import EQUAL_KM
from poeverlein.paper.model import Model
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import Trial
from poeverlein.studies.drafting_error import draw_many_times

_HERE = Heading.RECEIVER
_RECEIVER = "268"
RECEIVER_KM = float(_RECEIVER)

_READABLE_KM = 1.5
"""The least difference in height that we credit a sounder with: a tenth of a pulse of 100 µs."""


def _rounding_km(model: Model, mode: Mode) -> tuple[float, float]:
    """The ranges at the two ends of what rounds to his angle."""
    angles = (LINK_INCIDENCE_DEG[mode] + side * LINK_ROUNDING_DEG for side in (-1, 1))
    low, high = sorted(ray.range_km for ray in model.rays(mode, angles))
    return low, high


def _landing(model: Model, mode: Mode) -> Evidence:
    angle = LINK_INCIDENCE_DEG[mode]
    return Evidence(
        model.ray(mode, angle).range_km,
        "km",
        f"Where the {mode} ray at {angle}° lands.",
        Trial("his data"),
        partial(
            draw_many_times, model.setup, mode, angle, "range_km", rounding_deg=LINK_ROUNDING_DEG
        ),
        _rounding_km(model, mode),
    )


@Statement(
    "two-paths", _HERE, 1, "The O ray at 24.1° lands at 268 km.", "gelangen", printed=_RECEIVER
)
def two_paths(model: Model) -> Evidence:
    return _landing(model, "O")


@Statement(
    "two-paths-x", _HERE, 1, "The X ray at 28.7° lands at 268 km.", "gelangen", printed=_RECEIVER
)
def two_paths_x(model: Model) -> Evidence:
    return _landing(model, "X")


@Statement("two-paths-meet", _HERE, 1, "Those two rays reach the same point.", "gelangen")
def two_paths_meet(model: Model) -> Evidence:
    lows, highs = zip(*(_rounding_km(model, mode) for mode in MODES), strict=True)
    trial = Trial("all angles that round to his two", max(lows) <= min(highs))
    return Evidence(min(highs), "km", "The furthest point that both can reach.", trial)


def _virtual_excess_km(model: Model, incidence_deg: float) -> float:
    """The southward O echo's virtual height, less that of the eastward one of the same range."""
    south = east = model.ray("O", incidence_deg, 180.0)
    for _ in range(4):  # the range is nearly in proportion to the angle
        east = model.ray("O", east.incidence_deg * south.range_km / east.range_km, 90.0)
    high, low = (math.sqrt(r.group_path_km**2 - r.range_km**2) / 2 for r in (south, east))
    return high - low


@Statement(
    "experiment-observable",
    Heading.CONCLUSION,
    2,
    "Heights of reflection, measured with receivers north or south of the transmitter, should show "
    "some of these results.",
    "müßte",
)
def experiment_observable(model: Model) -> Evidence:
    excess_km = _virtual_excess_km(model, max(model.beside_limit(-0.5), 0.1))
    return Evidence(
        excess_km,
        "km",
        "A sounder measures virtual heights. Near the cusp limit, the O echo's exceeds by this "
        "much that of an echo as far to the east, which has no cusp. We credit a sounder with "
        f"{_READABLE_KM} km.",
        Trial(
            "the O echo just inside the cusp limit, southward",
            excess_km > EQUAL_KM,
            "" if excess_km > _READABLE_KM else "The heights differ, but by too little to be read.",
        ),
    )
