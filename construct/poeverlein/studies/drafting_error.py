"""How well a ray can be drawn by hand: a seeded Monte Carlo on the `1948` drawing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.crossings import Crossings
from poeverlein.drafting.hand import SLOPE_RULES, HandDrawing, SlopeRule
from poeverlein.drafting.normals import Directions, measure_normals
from poeverlein.drafting.procedure import draft
from poeverlein.drafting.results.board import Board
from poeverlein.drafting.results.readout import summarise
from poeverlein.drafting.special.passage import cusp_limit_deg
from poeverlein.errors import InputError, number, whole_number
from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup

GYRO_MHZ_PER_NT_1948 = 5.27e17 / 3.00e10 * 1e-5 / (2e6 * math.pi)
"""From the paper's e/m in esu and c in cm/s. One nT is 1e-5 oersted."""

_FLATTEST_RAD = math.radians(1)
_MOST_CROSSINGS = 20_000_000


@dataclass(frozen=True)
class Draughtsman:
    """Assumptions about the hand procedure, none of which the paper states.

    The defaults are ordinary drawing-office practice. Trials are shared out evenly among the
    combinations of `curves` and `slope_rules`.
    """

    curves: tuple[int, ...] = (5, 10, 20)
    slope_rules: tuple[SlopeRule, ...] = SLOPE_RULES
    unit_mm: float = 100.0
    """The radius of n = 1 in the index diagram."""
    km_per_mm: float = 1.0
    """The scale of the sheet on which the ray is drawn."""
    pencil_mm: float = 0.3
    """The width of a line. A line or a joint is off by half of it, as a standard deviation."""
    protractor_deg: float = 0.5
    """The standard deviation of a normal, found by eye and carried across."""
    constants_1948: bool = True
    trials: int = 1800
    seed: int = 1948

    def __post_init__(self) -> None:
        if not self.curves or not self.slope_rules:
            raise InputError("the draughtsman needs at least one number of curves and one rule")
        drawings = self.drawings
        number("unit_mm", self.unit_mm, 10, 2000, "mm")
        number("km_per_mm", self.km_per_mm, 0.01, 100)
        number("pencil_mm", self.pencil_mm, 0, 4, "mm")
        number("protractor_deg", self.protractor_deg, 0, 10, "degrees")
        whole_number(
            "trials",
            self.trials,
            len(drawings),
            min(50_000, _MOST_CROSSINGS // max(self.curves) // 20),
        )
        whole_number("seed", self.seed, 0, 2**63 - 1)

    @property
    def drawings(self) -> list[HandDrawing]:
        """Every combination of a number of curves and a slope rule."""
        return [HandDrawing(*choice) for choice in product(self.curves, self.slope_rules)]


def variations(hand: Draughtsman) -> Iterator[tuple[str, Draughtsman]]:
    """One assumption changed at a time: choices are narrowed, and errors halved or doubled.

    Each has only to show if a figure stays within its spread, and gets a third of the trials.
    """
    hand = replace(hand, trials=max(hand.trials // 3, len(hand.drawings)))
    for count in hand.curves if len(hand.curves) > 1 else ():
        yield f"{count} curves only", replace(hand, curves=(count,))
    for rule in hand.slope_rules if len(hand.slope_rules) > 1 else ():
        yield f"{rule} slopes only", replace(hand, slope_rules=(rule,))
    for word, k in ("half", 0.5), ("twice", 2.0):
        protractor, pencil = min(k * hand.protractor_deg, 10), min(k * hand.pencil_mm, 4)
        yield f"{word} the protractor error", replace(hand, protractor_deg=protractor)
        # A wider pencil and smaller sheets come to the same thing.
        yield f"{word} the pencil width for the sheets' size", replace(hand, pencil_mm=pencil)
    era = "today's" if hand.constants_1948 else "the 1948"
    yield f"{era} constants", replace(hand, constants_1948=not hand.constants_1948)


def draw_many_times(
    setup: Setup,
    mode: Mode,
    incidence_deg: float,
    measure: str,
    hand: Draughtsman,
    rounding_deg: float = 0.0,
) -> Floats:
    """One distance of a meridian ray, such as "range_km", as it comes out in every trial.

    If the incidence is a rounded figure, the true one lies anywhere within `rounding_deg` of it.
    """
    setup, random = _as_reckoned(setup, hand), np.random.default_rng(hand.seed)
    unrounded = random.spawn(1)[0]
    count, slip_mm = hand.trials // len(hand.drawings), hand.pencil_mm / 2
    results = []
    for drawing in hand.drawings:
        board = Board.set_up(setup, mode, 0.0, drawing)
        lines = board.sheet.rule_lines(
            incidence_deg + unrounded.uniform(-rounding_deg, rounding_deg, count)
        )
        if incidence_deg > 0:  # the vertical ray's line is the diagram's own axis
            misruled = lines.distance + random.normal(0, slip_mm / hand.unit_mm, count)
            lines = replace(lines, distance=misruled.clip(1e-3, 0.999))
        family = board.rule.family
        errors = random.normal(0, math.radians(hand.protractor_deg), (count, len(family) + 1, 2))
        drawn = draft(board.sheet, lines, board.rule, partial(_misread, family, errors))
        pieces = np.bincount(drawn.pieces.panels.ray, minlength=count)
        joints = (pieces + 1) * (1 if measure.startswith("apex") else 2)
        slip_km = random.normal(0, slip_mm * hand.km_per_mm * np.sqrt(joints))
        results.append(summarise(drawn)[measure] + slip_km)
    return np.concatenate(results)


def read_tip_many_times(setup: Setup, hand: Draughtsman) -> Floats:
    """The cusp limit in degrees, from a line ruled through the tip of the collapsed curve."""
    tip = math.sin(math.radians(cusp_limit_deg(_as_reckoned(setup, hand))))
    slip = hand.pencil_mm / 2 / hand.unit_mm
    ruled = np.random.default_rng(hand.seed).normal(tip, slip, hand.trials)
    return np.asarray(np.degrees(np.arcsin(ruled.clip(0, 1))))


def _as_reckoned(setup: Setup, hand: Draughtsman) -> Setup:
    """The set-up with the field that gives the draughtsman's Y."""
    if not hand.constants_1948:
        return setup
    return replace(setup, field_nt=setup.field_nt * GYRO_MHZ_PER_NT_1948 / GYRO_MHZ_PER_NT)


def _misread(family: Floats, errors_rad: Floats, crossings: Crossings) -> Directions:
    """Turn every normal a little. Nobody would mistake a climbing one for a descending one.

    There is an error for each trial, curve and side; the last is the extra curve's. So a crossing
    that serves two pieces is read once.
    """
    along, left, up = measure_normals(crossings)
    X = crossings.curves.X
    curve = np.where(np.isin(X, family), np.searchsorted(family, X), len(family))
    angle = np.arctan2(abs(up), along)
    least = np.minimum(_FLATTEST_RAD, np.minimum(angle, np.pi - angle))
    angle = np.clip(
        angle + errors_rad[crossings.ray, curve, (up < 0).astype(int)], least, np.pi - least
    )
    return Directions(np.cos(angle), left, np.sign(up) * np.sin(angle))
