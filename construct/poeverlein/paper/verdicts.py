"""Run each statement's checks, and judge it by the rules of `docs/findings.md`."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from poeverlein.display import Brief, Rows
from poeverlein.errors import InputError, PoeverleinWarning, TracingError
from poeverlein.fans.fan import Progress
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.setup import Setup
from poeverlein.paper.bench import Bench, Witness
from poeverlein.paper.case import PAPER
from poeverlein.paper.statement import Evidence, Stance, Statement
from poeverlein.paper.statements import STATEMENTS
from poeverlein.paper.sweep import Trial, listed
from poeverlein.studies.drafting_error import Draughtsman, variations
from poeverlein.studies.window import STEEPEST_DIP_DEG

Verdict = Literal[
    "confirmed", "within drafting error", "qualified", "answered", "differs", "undecided"
]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)

WITNESS_NAMES: dict[Witness, str] = {
    "construction": "the construction",
    "numeric": "the numeric tracer",
    "full wave": "the full wave",
    "formula": "the formula",
}

_Y_LIMITS = 0.1, 0.95
_AGREEMENT = {"km": 0.01, "deg": 0.05, "dB": 0.01, "X": 1e-4, "": 2e-3}
"""How closely the two ray methods' figures have to agree, by unit. Counts have to be equal."""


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


Testimony = dict[tuple[str, Witness], tuple[Evidence, DraftingSpread | None]]
"""By the statement's id and the method. Only the construction can be done by hand."""


@dataclass(frozen=True, repr=False)
class Claim(Brief):
    """A statement of the paper, and our verdict on it."""

    id: str
    section: str
    statement: str
    printed: float | None
    constructed: float | None
    """By the construction, or from the formulas if no ray is needed."""
    numeric: float | None
    unit: str
    verdict: Verdict
    note: str
    drafting: DraftingSpread | None
    place: str = ""
    """The paragraph or footnote within `section`."""
    surmised: bool = False
    """Whether he does not assert it. `stance` says more."""
    tried: str = ""
    methods: tuple[Witness, ...] = ()
    full_wave: float | None = None
    """A share of the power, whatever the `unit`."""
    exception: str = ""
    """Where it stops holding. The note has this too, and then the `remark`."""
    rounding: tuple[float, float] | None = None
    """The figures that the rounding of his printed angle alone allows."""
    verdict_if_calculated: Verdict | None = None
    """For a figure that he may have calculated, rather than read off a drawing."""
    stance: Stance = "asserts"
    """Whether he asserts it, surmises it, or only allows that it might be so."""
    stance_word: str = ""
    """The German word that shows the stance."""
    remark: str = ""
    """What happens beyond what he claims, or beyond what a flat Earth can stand for."""
    later: str = ""
    """What became known afterwards, and its source."""


def verify(
    setup: Setup = PAPER,
    draughtsman: Draughtsman | None = None,
    *,
    progress: Progress | None = None,
) -> Rows[Claim]:
    """Check every statement. With another field than the paper's, see which verdicts turn."""
    _check_comparable(setup)
    return conclude(gather(setup, draughtsman or Draughtsman(), progress=progress))


def gather(
    setup: Setup,
    hand: Draughtsman,
    witnesses: Collection[Witness] = WITNESS_NAMES,
    progress: Progress | None = None,
) -> Testimony:
    """Run the checks of some methods. Those of the others may run in another process."""
    drawn, traced = Bench(setup, "construction"), Bench(setup, "numeric")
    testimony: Testimony = {}
    for statement in STATEMENTS:
        for witness in filter(witnesses.__contains__, statement.checks):
            bench = traced if witness == "numeric" else drawn
            evidence = hear(statement, witness, bench)
            is_drawn = witness == "construction"
            spread = drafting_spread(statement, evidence, hand) if is_drawn else None
            testimony[statement.id, witness] = evidence, spread
        if progress:
            progress(1)
    return testimony


def conclude(testimony: Testimony) -> Rows[Claim]:
    """The verdict on every statement."""
    claims = []
    for statement in STATEMENTS:
        found, spreads = zip(*(testimony[statement.id, w] for w in statement.checks), strict=True)
        by_witness = dict(zip(statement.checks, found, strict=True))
        claims.append(examine(statement, by_witness, spreads[0]))
    return Rows(claims)


def examine(
    statement: Statement, found: Mapping[Witness, Evidence], spread: DraftingSpread | None = None
) -> Claim:
    """The verdict on one statement is that of its methods, if they agree."""
    first = next(iter(found.values()))
    verdicts = {witness: judge(statement, evidence, spread) for witness, evidence in found.items()}
    remark = next(filter(None, (one.trial.remark for one in found.values())), "")
    doubt = _disagreement(found, verdicts)
    verdict: Verdict = "undecided" if doubt else next(iter(verdicts.values()))
    if_calculated = judge(statement, first, None) if statement.perhaps_calculated else None

    notes = [
        *(evidence.note for witness, evidence in found.items() if witness != "numeric"),
        _drafting_note(statement, first, spread),
        "If he calculated the figure instead, it differs." if if_calculated == "differs" else "",
        doubt,
        first.trial.exception,
        remark,
    ]
    values = {witness: evidence.value for witness, evidence in found.items()}
    return Claim(
        statement.id,
        statement.heading.value,
        statement.text,
        statement.value,
        values.get("construction", values.get("formula")),
        values.get("numeric"),
        first.unit,
        verdict,
        " ".join(filter(None, notes)),
        spread,
        statement.place,
        statement.stance != "asserts",
        _tried(found),
        tuple(found),
        values.get("full wave"),
        first.trial.exception,
        first.rounding,
        if_calculated,
        statement.stance,
        statement.word,
        remark,
        statement.later,
    )


def judge(statement: Statement, evidence: Evidence, spread: DraftingSpread | None) -> Verdict:
    """One method's verdict."""
    trial = evidence.trial
    if trial.holds:
        return "qualified" if trial.exception else "confirmed"
    if trial.holds is not None:
        return "answered" if statement.stance == "allows" else "differs"
    if evidence.value is None:
        return "undecided"
    if statement.is_within(evidence.value, evidence.value):
        return "confirmed"
    by_rounding = evidence.rounding and statement.is_within(*evidence.rounding)
    by_drawing = spread and spread.printed_inside
    return "within drafting error" if by_rounding or by_drawing else "differs"


def hear(statement: Statement, witness: Witness, bench: Bench) -> Evidence:
    """Run one check. Far from his data a method may fail, which decides nothing."""
    try:
        # The checks neglect what he neglects, on purpose.
        with warnings.catch_warnings(action="ignore", category=PoeverleinWarning):
            return statement.checks[witness](bench)
    except (TracingError, InputError) as error:
        return Evidence(
            None, "", f"{WITNESS_NAMES[witness].capitalize()} failed: {error}.", Trial("")
        )


def _disagreement(found: Mapping[Witness, Evidence], verdicts: Mapping[Witness, Verdict]) -> str:
    """Says how the methods differ, if they do."""
    if "numeric" in found and verdicts["numeric"] == "undecided":
        return found["numeric"].note
    if len(set(verdicts.values())) > 1:
        votes = (f"{WITNESS_NAMES[witness]} says {vote!r}" for witness, vote in verdicts.items())
        return f"The methods disagree: {listed(votes)}."
    if "numeric" not in found:
        return ""
    drawn, traced = found["construction"], found["numeric"]
    if drawn.trial.exception != traced.trial.exception:
        return "The construction and the numeric tracer disagree on where it holds."
    if abs((drawn.value or 0) - (traced.value or 0)) > _AGREEMENT.get(drawn.unit, 0):
        return "The construction and the numeric tracer disagree on the figure."
    return ""


def _tried(found: Mapping[Witness, Evidence]) -> str:
    tried, wave = next(iter(found.values())).trial.tried, found.get("full wave")
    if wave and wave.trial.tried != tried:
        return f"{tried}; by the full wave, {wave.trial.tried}"
    return tried


def _check_comparable(setup: Setup) -> None:
    if not isinstance(setup, Setup) or not isinstance(setup.profile, LinearLayer):
        raise InputError("the paper's statements are about a linear layer; give a set-up with one")
    if setup.earth_radius_km is not None or setup.collisions:
        raise InputError(
            "the paper's statements are about a flat Earth without collisions; give such a set-up"
        )
    if not _Y_LIMITS[0] <= setup.Y <= _Y_LIMITS[1] or abs(setup.dip_deg) > STEEPEST_DIP_DEG:
        raise InputError(
            f"Y is {setup.Y:.3g} and the dip {setup.dip_deg:g}; the checks need Y from "
            f"{_Y_LIMITS[0]} to {_Y_LIMITS[1]} and a dip within {STEEPEST_DIP_DEG:g} degrees"
        )


def drafting_spread(
    statement: Statement, evidence: Evidence, hand: Draughtsman
) -> DraftingSpread | None:
    """Simulate the drawings of a figure, and again with each assumption changed."""
    if (draw := evidence.by_hand) is None:
        return None

    def trial(assumed: Draughtsman) -> tuple[float, float, float, bool]:
        low, median, high = np.quantile(draw(assumed), [0.025, 0.5, 0.975]).tolist()
        return low, median, high, statement.is_within(low, high)

    usual = trial(hand)
    turning = (name for name, varied in variations(hand) if trial(varied)[3] != usual[3])
    return DraftingSpread(*usual, tuple(turning))


def _drafting_note(statement: Statement, evidence: Evidence, spread: DraftingSpread | None) -> str:
    if spread is None:
        return ""
    unit = "°" if evidence.unit == "deg" else f" {evidence.unit}"
    reach = {True: "reaches", False: "does not reach"}
    sentences = [
        f"Hand drawings give {spread.low:.1f} to {spread.high:.1f}{unit}, which "
        f"{reach[spread.printed_inside]} his figure."
    ]
    if spread.depends_on:
        sentences.append(f"The opposite is true with {listed(spread.depends_on, 'or')}.")
    if rounding := evidence.rounding:
        sentences.append(
            f"The rounding of his angle alone allows {rounding[0]:.2f} to {rounding[1]:.2f}{unit}, "
            f"which {reach[statement.is_within(*rounding)]} it."
        )
    return " ".join(sentences)
