"""Run each statement's checks, and judge it by the rules of `docs/findings.md`."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from poeverlein.display import Brief, Rows
from poeverlein.errors import InputError, PoeverleinWarning, TracingError
from poeverlein.fans.fan import Progress
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.setup import Setup
from poeverlein.paper.case import PAPER
from poeverlein.paper.model import Model
from poeverlein.paper.statement import Evidence, Stance, Statement, Witness
from poeverlein.paper.statements import STATEMENTS
from poeverlein.paper.sweep import Trial, listed
from poeverlein.studies.drafting_error import Draughtsman, variations
from poeverlein.studies.window import STEEPEST_DIP_DEG

Verdict = Literal[
    "confirmed", "within drafting error", "qualified", "answered", "differs", "undecided"
]

WITNESS_NAMES: dict[Witness, str] = {
    "construction": "the construction",
    "numeric": "the numeric tracer",
    "full wave": "the full wave",
    "formula": "the formula",
}

_LEAST_Y, _GREATEST_Y = 0.1, 0.95
"""The checks take his wave to be split notably, and to be shorter than the gyro wavelength."""

_AGREEMENT = {"km": 0.01, "deg": 0.05, "dB": 0.01, "X": 1e-4, "": 2e-3}
"""How closely the two ray methods' figures have to agree, by unit. Counts have to be equal."""


@dataclass(frozen=True)
class DraftingSpread:
    """What careful hands make of a drawn figure: the middle 95% of the simulated drawings.

    Attributes
    ----------
    low, median, high : float
        The quantiles at 2.5%, 50% and 97.5%, in the claim's `unit`.
    printed_inside : bool
        Whether that spread reaches the printed figure, to its printed precision.
    depends_on : tuple of str
        The changes of one assumption of the `Draughtsman` that reverse `printed_inside`.
    """

    low: float
    median: float
    high: float
    printed_inside: bool
    depends_on: tuple[str, ...]


Results = dict[tuple[str, Witness], tuple[Evidence, DraftingSpread | None]]
"""By the statement's id and the method. Only the construction has a drafting spread."""


@dataclass(frozen=True, repr=False)
class Claim(Brief):
    """A statement of the paper, and our verdict on it.

    Attributes
    ----------
    id : str
        A short name, such as "cusp-limit".
    section : str
        The paper's section, with our translation of its heading.
    statement : str
        What he says, in our words.
    printed : float or None
        The figure that he prints, if the statement has one.
    constructed : float or None
        That figure as the construction gives it, or the formulas if no ray is needed. For a
        statement in words, it is one telling figure, which `note` explains.
    numeric : float or None
        The same figure by the numeric tracer.
    unit : str
        Of those three, such as "km", "deg" or "X". It is empty for a pure number.
    verdict : str
        "confirmed"; "within drafting error"; "qualified", if it holds with an exception;
        "answered", if he only allows it and it is not so; "differs"; or "undecided", if the
        methods disagree or one fails.
    note : str
        What the figure is and what was asked for, followed by `exception` and `remark`.
    drafting : DraftingSpread or None
        What simulated hand drawings give, for a figure that may come from a drawing.
    place : str
        The paragraph or footnote within `section`.
    surmised : bool
        Whether he does not assert it. `stance` says more.
    tried : str
        The rays, waves or values over which it was checked.
    methods : tuple of str
        Those that checked it, of "construction", "numeric", "full wave" and "formula".
    full_wave : float or None
        The full wave's figure: a share of the power, whatever the `unit`.
    exception : str
        Where it stops holding.
    rounding : pair of float or None
        The least and the greatest figure that the rounding of his printed angle alone allows.
    verdict_if_calculated : str or None
        The verdict without a drafting error, for a figure that he may have calculated.
    stance : {"asserts", "surmises", "allows"}
        Whether he asserts it, surmises it, or only allows that it might be so.
    stance_word : str
        The German word that shows the stance.
    remark : str
        What happens beyond what he claims, or beyond what a flat Earth can stand for.
    later : str
        What became known afterwards, and its source.
    """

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
    place: str = ""
    surmised: bool = False
    tried: str = ""
    methods: tuple[Witness, ...] = ()
    full_wave: float | None = None
    exception: str = ""
    rounding: tuple[float, float] | None = None
    verdict_if_calculated: Verdict | None = None
    stance: Stance = "asserts"
    stance_word: str = ""
    remark: str = ""
    later: str = ""


def verify(
    setup: Setup = PAPER,
    draughtsman: Draughtsman | None = None,
    *,
    progress: Progress | None = None,
) -> Rows[Claim]:
    """Check every statement of the paper. This takes about half a minute.

    Each is tried over the whole domain that he claims for it: by the construction and the numeric
    tracer, by the full wave, or on his formulas.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere: `PAPER`, or a variation of it, to see which
        verdicts turn. It needs a linear layer, a flat Earth, no collisions, Y from 0.1 to 0.95
        and a dip within 89 degrees.
    draughtsman : Draughtsman, optional
        The assumptions from which drafting errors are simulated.
    progress : callable, optional
        Called with 1 after each statement.

    Returns
    -------
    Rows of Claim
        A verdict on each statement, in the paper's order.

    Raises
    ------
    InputError
        If his statements do not apply to the set-up.

    Examples
    --------
    >>> import poeverlein as pv
    >>> claims = pv.verify()  # doctest: +SKIP
    >>> [claim.id for claim in claims if claim.verdict == "differs"]  # doctest: +SKIP
    ['reciprocity-window']
    """
    if not isinstance(setup, Setup) or not isinstance(setup.profile, LinearLayer):
        raise InputError("the paper's statements are about a linear layer; give a set-up with one")
    if setup.earth_radius_km is not None or setup.collisions:
        raise InputError(
            "the paper's statements are about a flat Earth without collisions; give such a set-up"
        )
    if not _LEAST_Y <= setup.Y <= _GREATEST_Y or abs(setup.dip_deg) > STEEPEST_DIP_DEG:
        raise InputError(
            f"Y is {setup.Y:.3g} and the dip {setup.dip_deg:g}; the checks need Y from "
            f"{_LEAST_Y} to {_GREATEST_Y} and a dip within {STEEPEST_DIP_DEG:g} degrees"
        )
    return conclude(gather(setup, draughtsman or Draughtsman(), progress=progress))


def gather(
    setup: Setup,
    hand: Draughtsman,
    witnesses: Collection[Witness] = WITNESS_NAMES,
    progress: Progress | None = None,
) -> Results:
    """Run the checks of some methods. Those of the others may run in another process."""
    drawn, traced = Model(setup), Model(setup, "numeric")
    results: Results = {}
    for statement in STATEMENTS:
        for witness in statement.checks:
            if witness in witnesses:
                is_traced = witness == "numeric"
                evidence = run_check(statement, witness, traced if is_traced else drawn)
                spread = None if is_traced else drafting_spread(statement, evidence, hand)
                results[statement.id, witness] = evidence, spread
        if progress:
            progress(1)
    return results


def conclude(results: Results) -> Rows[Claim]:
    """The verdict on every statement."""
    claims = []
    for statement in STATEMENTS:
        found, spreads = zip(*(results[statement.id, w] for w in statement.checks), strict=True)
        by_witness = dict(zip(statement.checks, found, strict=True))
        claims.append(examine(statement, by_witness, spreads[0]))
    return Rows(claims)


def examine(
    statement: Statement, found: Mapping[Witness, Evidence], spread: DraftingSpread | None = None
) -> Claim:
    """The verdict on one statement is that of its methods, if they agree."""
    first, *_ = found.values()
    verdicts = {witness: judge(statement, evidence, spread) for witness, evidence in found.items()}
    remark = next(filter(None, (one.trial.remark for one in found.values())), "")
    disagreement = _disagreement(found, verdicts)
    verdict: Verdict = "undecided" if disagreement else judge(statement, first, spread)
    if_calculated = judge(statement, first, None) if statement.perhaps_calculated else None

    notes = [
        *(evidence.note for witness, evidence in found.items() if witness != "numeric"),
        _drafting_note(statement, first, spread),
        "If he calculated the figure instead, it differs." if if_calculated == "differs" else "",
        disagreement,
        first.trial.exception,
        remark,
    ]
    tried, wave = first.trial.tried, found.get("full wave", first)
    if wave.trial.tried != tried:
        tried += f"; by the full wave, {wave.trial.tried}"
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
        statement.place or f"paragraph {statement.paragraph}",
        statement.stance != "asserts",
        tried,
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


def run_check(statement: Statement, witness: Witness, model: Model) -> Evidence:
    """Run one check. Far from his data a method may fail, which decides nothing."""
    try:
        # The checks neglect what he neglects, on purpose.
        with warnings.catch_warnings(action="ignore", category=PoeverleinWarning):
            return statement.checks[witness](model)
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


def drafting_spread(
    statement: Statement, evidence: Evidence, hand: Draughtsman
) -> DraftingSpread | None:
    """Simulate the drawings of a figure, and again with each assumption changed."""
    if (draw := evidence.by_hand) is None:
        return None

    def spread_of(assumed: Draughtsman) -> DraftingSpread:
        low, median, high = np.quantile(draw(assumed), [0.025, 0.5, 0.975]).tolist()
        return DraftingSpread(low, median, high, statement.is_within(low, high), ())

    usual = spread_of(hand)
    reversing = (
        name
        for name, varied in variations(hand)
        if spread_of(varied).printed_inside != usual.printed_inside
    )
    return replace(usual, depends_on=tuple(reversing))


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
