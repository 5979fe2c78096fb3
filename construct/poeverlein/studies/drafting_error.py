"""How well a ray can be drawn by hand: a seeded Monte Carlo on the `1948` drawing."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise, product

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.bisection import bisect
from poeverlein.drafting.parabola import EXTRA_CURVE, widening
from poeverlein.errors import InputError, number, whole_number
from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.setup import Mode, Setup, sin_deg
from poeverlein.rays.drawings import SLOPE_RULES, HandDrawing, SlopeRule
from poeverlein.rays.ray import Ray
from poeverlein.studies.window_ray import cusp_limit_deg

GYRO_MHZ_PER_NT_1948 = 5.27e17 / 3.00e10 * 1e-5 / (2e6 * math.pi)
"""From the paper's e/m in esu and c in cm/s. One nT is 1e-5 oersted."""

_FLATTEST_RAD = math.radians(1)
"""No normal is misread as flatter than this, or its piece would have no end."""

_MOST_TRIALS, _MOST_CURVES_IN_ALL = 50_000, 1_000_000
"""These bound the memory that the trials take."""

_WIDEST_PENCIL_MM, _WORST_PROTRACTOR_DEG = 4, 10
"""Beyond these it is no careful drawing."""

_STEP_DEG, _MOST_STEPS = 0.1, 20
"""Between the rays that are drawn without error."""

_FINER = 10
"""A jump in the range is located so many times more finely than those steps."""

_MOST_MISREAD = 0.4
"""As a share of the parabola's depth. Any higher, and the line would miss the extra curve."""


@dataclass(frozen=True)
class Draughtsman:
    """Assumptions about the hand procedure, from which `verify` simulates drafting errors.

    The paper states none of them. The defaults are ordinary drawing-office practice.

    Parameters
    ----------
    curves : tuple of int
        The numbers of curves that he may have drawn.
    slope_rules : tuple of {"mid-layer", "averaged-ends"}
        The ways in which a piece may have got its slope, as in `HandDrawing`.
    unit_mm : float
        The radius of n = 1 in the index diagram, from 10 to 2000 mm.
    km_per_mm : float
        The scale of the sheet on which the ray is drawn, from 0.01 to 100 km to the mm.
    pencil_mm : float
        The width of a line, up to 4 mm. The vertical line, the tips from which the turn is read,
        and each joint are off by half of it, as a standard deviation.
    protractor_deg : float
        The standard deviation of a normal that is found by eye, up to 10 degrees.
    constants_1948 : bool
        Whether to draw with the paper's e/m and c, rather than today's.
    trials : int
        The number of drawings, up to 50 000. They are shared out evenly among the combinations of
        `curves` and `slope_rules`.
    seed : int
        For the random errors. The same seed gives the same drawings.

    Raises
    ------
    InputError
        If a value is out of range.

    Examples
    --------
    >>> import poeverlein as pv
    >>> careful = pv.Draughtsman(curves=(20, 40), protractor_deg=0.25)
    >>> len(careful.drawings)
    4
    """

    curves: tuple[int, ...] = (5, 10, 20)
    slope_rules: tuple[SlopeRule, ...] = SLOPE_RULES
    unit_mm: float = 100.0
    km_per_mm: float = 1.0
    pencil_mm: float = 0.3
    protractor_deg: float = 0.5
    constants_1948: bool = True
    trials: int = 1800
    seed: int = 1948

    def __post_init__(self) -> None:
        if not self.curves or not self.slope_rules:
            raise InputError("the draughtsman needs at least one number of curves and one rule")
        fewest = len(self.drawings)  # which also refuses a bad number of curves or a bad rule
        number("unit_mm", self.unit_mm, 10, 2000, "mm")
        number("km_per_mm", self.km_per_mm, 0.01, 100)
        number("pencil_mm", self.pencil_mm, 0, _WIDEST_PENCIL_MM, "mm")
        number("protractor_deg", self.protractor_deg, 0, _WORST_PROTRACTOR_DEG, "degrees")
        most = min(_MOST_TRIALS, _MOST_CURVES_IN_ALL // max(self.curves))
        whole_number("trials", self.trials, fewest, most)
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
    if len(hand.curves) > 1:
        for count in hand.curves:
            yield f"{count} curves only", replace(hand, curves=(count,))
    if len(hand.slope_rules) > 1:
        for rule in hand.slope_rules:
            yield f"{rule} slopes only", replace(hand, slope_rules=(rule,))
    for word, k in ("half", 0.5), ("twice", 2.0):
        protractor = min(k * hand.protractor_deg, _WORST_PROTRACTOR_DEG)
        pencil = min(k * hand.pencil_mm, _WIDEST_PENCIL_MM)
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
    """The "range_km" or "apex_range_km" of a meridian ray, as it comes out in every trial.

    If the incidence is a rounded figure, the true one lies anywhere within `rounding_deg` of it.
    A few neighbouring rays are drawn without error, and each trial varies the nearest of them.
    """
    sheet, random = _sheet(_as_reckoned(setup, hand), mode), np.random.default_rng(hand.seed)
    unrounded, count = random.spawn(1)[0], hand.trials // len(hand.drawings)
    legs = 1 if measure == "apex_range_km" else 2
    results = []
    for drawing in hand.drawings:
        true_deg = incidence_deg + unrounded.uniform(-rounding_deg, rounding_deg, count)
        # The line is ruled a little off. The curves' tips are misjudged too, which gives the turn
        # of yet another line. The vertical ray's line is the diagram's own axis, and has no error.
        slips = random.normal(0, hand.pencil_mm / 2 / hand.unit_mm, (2, count))
        sines = (sin_deg(true_deg) + slips.cumsum(axis=0)).clip(1e-3, 0.999)
        ruled_deg, read_deg = np.where(incidence_deg == 0, 0, np.degrees(np.arcsin(sines)))

        draw = partial(_without_error, sheet, hand=drawing)
        angles = _steps_over(np.append(ruled_deg, read_deg), incidence_deg)
        jump_deg = _find_jump(draw, angles)
        angles = np.union1d(angles, jump_deg)
        rays = [draw(angle) for angle in angles.tolist()]
        found_km = np.interp(ruled_deg, angles, [getattr(ray, measure) for ray in rays])
        # The straight legs below the layer are drawn at the true angle.
        both_rad = np.radians([true_deg, ruled_deg])
        (true_km, ruled_km), _ = sheet.earth.straight_leg(both_rad, 0, sheet.strata.base_km)
        found_km += legs * (true_km - ruled_km)
        if jump_deg:  # the turn as it is read, not the line, decides which side a trial is on
            sides_km = [getattr(draw(angle), measure) for angle in jump_deg]
            found_km += np.subtract(*np.interp([read_deg, ruled_deg], jump_deg, sides_km))
        turns_km = [ray.apex_height_km for ray in rays]
        too_high_km = np.subtract(*np.interp([read_deg, ruled_deg], angles, turns_km))
        nearest = abs(read_deg[:, None] - angles).argmin(axis=1)
        for index, ray in enumerate(rays):
            trials = nearest == index
            found_km[trials] += _errors_km(ray, legs, too_high_km[trials], hand, random)
        results.append(found_km)
    return np.concatenate(results)


# The variations of a hand need the same rays again.
_sheet, _without_error = lru_cache(maxsize=4)(Sheet.of), lru_cache(maxsize=256)(ray_on)


def _steps_over(wanted_deg: Floats, incidence_deg: float) -> Floats:
    """Even steps from the incidence, which cover the wanted angles."""
    step = max(_STEP_DEG, np.ptp(wanted_deg) / _MOST_STEPS)
    steps = (wanted_deg - incidence_deg).round(9) / step
    angles = incidence_deg + step * np.arange(np.floor(steps.min()), np.ceil(steps.max()) + 1)
    return np.unique(angles.clip(0, 89))


def _find_jump(draw: Callable[[float], Ray], angles_deg: Floats) -> tuple[float, ...]:
    """The angles just before and after the parabola takes in another layer, if it does.

    There the range jumps, by 5 km with five curves. Only the first such place is looked for: if the
    line's error spans several, the layers are thin and the jumps are small beside that error.
    """

    def crossings(angle_deg: float) -> int:
        drawn = draw(angle_deg).construction
        assert drawn is not None
        return len(drawn.crossings)

    first = crossings(angles_deg[0])
    for low, high in pairwise(angles_deg):
        if crossings(high) != first:
            return bisect(lambda angle: crossings(angle) == first, low, high, (high - low) / _FINER)
    return ()


def _errors_km(
    ray: Ray, legs: int, too_high_km: Floats, hand: Draughtsman, random: np.random.Generator
) -> Floats:
    """What misread normals, a misread turn and the joints add to the climb, or to both legs."""
    drawn = ray.construction
    assert drawn is not None
    along, _, up = drawn.normals.T
    true_angle, count = np.arctan2(abs(up), along), len(too_high_km)

    # Every normal is turned a little. Nobody would take a climbing one for a descending one.
    least = np.minimum(_FLATTEST_RAD, np.minimum(true_angle, np.pi - true_angle))
    turned = random.normal(0, math.radians(hand.protractor_deg), (count, len(up)))
    angle = np.clip(true_angle + turned, least, np.pi - least)

    # Half a parabola runs as far as a straight piece that is `widening` times as deep.
    turns_km = np.array([ray.apex_height_km, *(turn.height_km for turn in ray.turns)])
    from_turn_km = abs(drawn.crossing_heights_km - turns_km[:, None])
    depth_km, in_parabola = from_turn_km.min(axis=0) / EXTRA_CURVE, drawn.thickness_km == 0
    rise_km = np.where(in_parabola, widening(EXTRA_CURVE) * depth_km, drawn.thickness_km)
    # A turn that is read too high deepens it, and brings its extra curve nearer to the true turn.
    excess = np.where(in_parabola, too_high_km[:, None] / depth_km, 0)
    excess = excess.clip(-_MOST_MISREAD, _MOST_MISREAD)
    stretch = (1 + excess) / np.sqrt(1 - excess * (1 / EXTRA_CURVE - 1))
    if legs == 1:  # the descent does not count
        rise_km[up <= 0] = 0
    by_angles = (stretch / np.tan(angle) - 1 / np.tan(true_angle)) @ rise_km

    # Each leg has a joint at its start, and one at the end of each of its pieces.
    pieces = in_parabola.sum() + sum(len(polygon.coords) - 1 for polygon in drawn.polygon.geoms)
    slip_km = hand.pencil_mm / 2 * hand.km_per_mm * math.sqrt(legs * (pieces / 2 + 1))
    return np.asarray(by_angles + random.normal(0, slip_km, count))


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
