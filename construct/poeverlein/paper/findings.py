"""The verdicts in a few sentences."""

from collections import Counter
from collections.abc import Sequence

from poeverlein.paper.sweep import listed
from poeverlein.paper.verdicts import Claim, Verdict

_PHRASES: dict[Verdict, tuple[str, str]] = {
    "confirmed": ("holds as he states it", "hold as he states them"),
    "within drafting error": (
        "is a figure that is off by no more than a careful drawing would be",
        "are figures that are off by no more than a careful drawing would be",
    ),
    "qualified": ("holds with an exception", "hold with exceptions"),
    "answered": (
        "is a mere possibility that proves negligible",
        "are mere possibilities that prove negligible",
    ),
    "differs": ("does not hold", "do not hold"),
    "undecided": ("is left undecided by our methods", "are left undecided by our methods"),
}
"""For one statement, and for several."""


def tally(claims: Sequence[Claim]) -> str:
    """How many statements got each verdict."""
    counts = Counter(claim.verdict for claim in claims)
    parts = (
        f"{count} {one if count == 1 else several}"
        for verdict, (one, several) in _PHRASES.items()
        if (count := counts[verdict])
    )
    return f"We checked {len(claims)} statements. Of these, {listed(parts)}."


def findings(claims: Sequence[Claim]) -> list[str]:
    """The tally, then each printed figure that is not confirmed and each statement that fails."""
    figures = (
        f"He writes: {claim.statement} We find {with_unit(claim.constructed, claim.unit)}, which "
        + ("differs." if claim.verdict == "differs" else f"is {claim.verdict}.")
        for claim in claims
        if claim.printed is not None and claim.verdict != "confirmed"
    )
    failures = (
        f"He {claim.stance}: {claim.statement} That does not hold. {claim.note}"
        for claim in claims
        if claim.printed is None and claim.verdict == "differs"
    )
    return [tally(claims), *figures, *failures]


def with_unit(value: float | None, unit: str) -> str:
    """A claim's figure for a reader: no more digits than the methods agree on."""
    if value is None:
        return "-"
    digits = (
        f"{value:z.{4 if unit in ('X', '', 'MHz') else 2}f}"
        if isinstance(value, float)
        else str(value)
    )
    return {"deg": f"{digits}°", "X": f"X = {digits}"}.get(unit, f"{digits} {unit}".rstrip())
