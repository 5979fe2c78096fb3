"""Set the evidence beside the paper's statements, and judge by the rules of `docs/findings.md`."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np

from poeverlein.drafting.results.rays import Progress
from poeverlein.errors import FlatEarthWarning, InputError
from poeverlein.medium.index import Mode
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.setup import Setup
from poeverlein.paper.case import PAPER
from poeverlein.paper.evidence import CHECKS, Bench, Evidence
from poeverlein.paper.printed import STATEMENTS, Statement
from poeverlein.studies.drafting_error import Draughtsman, draw_many_times, variations
from poeverlein.studies.window import STEEPEST_DIP_DEG

Verdict = Literal["confirmed", "within drafting error", "qualified", "differs", "beyond ray theory"]
VERDICTS: tuple[Verdict, ...] = (
    "confirmed",
    "within drafting error",
    "qualified",
    "differs",
    "beyond ray theory",
)
_Y_LIMITS = 0.1, 0.95


@dataclass(frozen=True)
class DraftingSpread:
    """What careful hands make of a drawn figure: the middle 95% of the trials."""

    low: float
    median: float
    high: float
    printed_inside: bool
    """Whether that spread reaches the printed figure, to its printed precision."""
    depends_on: tuple[str, ...]
    """The changes of one assumption that turn `printed_inside` round."""


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, and our verdict on it."""

    id: str
    section: str
    statement: str
    printed: float | None
    constructed: float | None
    numeric: float | None
    unit: str
    verdict: Verdict
    note: str
    drafting: DraftingSpread | None


def verify(
    setup: Setup = PAPER,
    draughtsman: Draughtsman | None = None,
    *,
    progress: Progress | None = None,
) -> tuple[Claim, ...]:
    """Check every statement. With another field than the paper's, see which verdicts turn."""
    _check_comparable(setup)
    hand = draughtsman or Draughtsman()
    drawn, traced = Bench(setup, "construction"), Bench(setup, "numeric")
    claims = []
    for statement in STATEMENTS:
        run, repeatable = CHECKS[statement.id]
        with warnings.catch_warnings(action="ignore", category=FlatEarthWarning):  # as was his
            evidence, witness = run(drawn), run(traced) if repeatable else None
        spread = _spread(statement, setup, evidence.drawing, hand) if evidence.drawing else None
        notes = [evidence.note, evidence.exception, _spread_note(spread, evidence.unit)]
        if witness and witness.holds != evidence.holds:
            notes.append("The numeric tracer does not bear this out.")
        claims.append(
            Claim(
                statement.id,
                statement.section,
                statement.text,
                statement.value,
                evidence.value,
                witness.value if witness else None,
                evidence.unit,
                judge(statement, evidence, spread),
                " ".join(filter(None, notes)),
                spread,
            )
        )
        if progress:
            progress(1)
    return tuple(claims)


def judge(statement: Statement, evidence: Evidence, spread: DraftingSpread | None) -> Verdict:
    """The rules, in one place."""
    if evidence.holds is not None:
        return (
            "differs" if not evidence.holds else "qualified" if evidence.exception else "confirmed"
        )
    if statement.value is None or evidence.value is None:
        return "beyond ray theory"
    if abs(evidence.value - statement.value) <= statement.half_digit:
        return "confirmed"
    return (
        "within drafting error"
        if statement.drawn and spread and spread.printed_inside
        else "differs"
    )


def _check_comparable(setup: Setup) -> None:
    if not isinstance(setup, Setup) or not isinstance(setup.profile, LinearLayer):
        raise InputError("the paper's statements are about a linear layer; give a set-up with one")
    if not _Y_LIMITS[0] <= setup.Y <= _Y_LIMITS[1] or abs(setup.dip_deg) > STEEPEST_DIP_DEG:
        raise InputError(
            f"Y is {setup.Y:.3g} and the dip {setup.dip_deg:g}; the checks need Y from "
            f"{_Y_LIMITS[0]} to {_Y_LIMITS[1]} and a dip within {STEEPEST_DIP_DEG:g} degrees"
        )


def _spread(
    statement: Statement, setup: Setup, drawing: tuple[Mode, float, str], hand: Draughtsman
) -> DraftingSpread:
    def trial(assumed: Draughtsman) -> tuple[float, float, float, bool]:
        low, median, high = np.quantile(
            draw_many_times(setup, *drawing, assumed), [0.025, 0.5, 0.975]
        ).tolist()
        printed, slack = statement.value or 0.0, statement.half_digit
        return low, median, high, low - slack <= printed <= high + slack

    usual = trial(hand)
    turning = (name for name, varied in variations(hand) if trial(varied)[3] != usual[3])
    return DraftingSpread(*usual, tuple(turning))


def _spread_note(spread: DraftingSpread | None, unit: str) -> str:
    if spread is None:
        return ""
    side = "inside" if spread.printed_inside else "outside"
    note = (
        f"Hand drawings give {spread.low:.1f} to {spread.high:.1f} {unit}, with the "
        f"printed figure {side}."
    )
    if spread.depends_on:
        return f"{note} That turns with: {'; '.join(spread.depends_on)}."
    return f"{note} No single assumption turns that."
