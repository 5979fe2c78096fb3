"""The two rays of Fig. 5, and the measurements that he asks for."""

import math
from functools import partial

from poeverlein.medium.index import MODES, Mode
from poeverlein.paper.bench import Bench
from poeverlein.paper.case import LINK_INCIDENCE_DEG, LINK_ROUNDING_DEG
from poeverlein.paper.statement import RAYS, WAVE, Evidence, Heading, Statement
from poeverlein.paper.sweep import Trial
from poeverlein.studies.drafting_error import draw_many_times

_HERE = Heading.RECEIVER
_RECEIVER = "268"
RECEIVER_KM = float(_RECEIVER)

_STRIP_DEG = 0.5
"""Half the width of a strip of ground that a receiver can be set up in: about 5 km."""


def _rounding_km(bench: Bench, mode: Mode) -> tuple[float, float]:
    """The ranges at the two ends of what rounds to his angle."""
    angles = (LINK_INCIDENCE_DEG[mode] + side * LINK_ROUNDING_DEG for side in (-1, 1))
    low, high = sorted(bench.ray(mode, angle).range_km for angle in angles)
    return low, high


def _landing(bench: Bench, mode: Mode) -> Evidence:
    angle = LINK_INCIDENCE_DEG[mode]
    return Evidence(
        bench.ray(mode, angle).range_km,
        "km",
        f"Where the {mode} ray at {angle}° lands.",
        Trial("his data"),
        partial(
            draw_many_times, bench.setup, mode, angle, "range_km", rounding_deg=LINK_ROUNDING_DEG
        ),
        _rounding_km(bench, mode),
    )


@Statement("two-paths", _HERE, 1, "The O ray at 24.1° lands at 268 km.", printed=_RECEIVER).by(RAYS)
def two_paths(bench: Bench) -> Evidence:
    return _landing(bench, "O")


@Statement("two-paths-x", _HERE, 1, "The X ray at 28.7° lands at 268 km.", printed=_RECEIVER).by(
    RAYS
)
def two_paths_x(bench: Bench) -> Evidence:
    return _landing(bench, "X")


@Statement("two-paths-meet", _HERE, 1, "Those two rays reach the same point.").by(RAYS)
def two_paths_meet(bench: Bench) -> Evidence:
    lows, highs = zip(*(_rounding_km(bench, mode) for mode in MODES), strict=True)
    trial = Trial("all angles that round to his two", max(lows) <= min(highs))
    return Evidence(min(highs), "km", "The furthest point that both can reach.", trial)


def _virtual_excess_km(bench: Bench, incidence_deg: float) -> float:
    """The southward O echo's virtual height, less that of the eastward one of the same range."""
    south = east = bench.ray("O", incidence_deg, 180.0)
    for _ in range(4):  # the range is nearly in proportion to the angle
        east = bench.ray("O", east.incidence_deg * south.range_km / east.range_km, 90.0)
    high, low = (math.sqrt(r.group_path_km**2 - r.range_km**2) / 2 for r in (south, east))
    return high - low


@Statement(
    "experiment-observable",
    Heading.CONCLUSION,
    2,
    "Echo soundings with receivers north or south of the transmitter should show some of these "
    "results.",
    surmised=True,
).by(WAVE)
def experiment_observable(bench: Bench) -> Evidence:
    inner, outer = (max(bench.beside_limit(side * _STRIP_DEG), 0.1) for side in (-1, 1))
    returned = max(bench.wave("O", angle, 180.0).returned for angle in (inner, outer))
    near, far = (bench.ray("O", angle, 180.0).range_km for angle in (inner, outer))
    note = (
        f"From {near:.0f} to {far:.0f} km south, at most this share of the O echo arrives. We take "
        "the loss of half as observable. The delay shows less: there the virtual height exceeds "
        f"that as far to the east by {_virtual_excess_km(bench, inner):.1f} km."
    )
    trial = Trial(f"O at {inner}° and {outer}° southward", returned < 0.5)
    return Evidence(returned, "", note, trial)
