"""The verdicts in a few sentences."""

from collections import Counter
from collections.abc import Sequence

from poeverlein.paper.verdicts import VERDICTS, Claim


def tally(claims: Sequence[Claim]) -> str:
    """How many statements got each verdict."""
    counts = Counter(claim.verdict for claim in claims)
    parts = ", ".join(f"{verdict} {counts[verdict]}" for verdict in VERDICTS if counts[verdict])
    return f"Of {len(claims)} statements checked: {parts}."


def findings(claims: Sequence[Claim]) -> list[str]:
    """The tally, then a sentence for each printed figure that does not come out as printed."""
    sentences = [tally(claims)]
    for claim in claims:
        if claim.printed is None or claim.constructed is None or claim.verdict == "confirmed":
            continue
        found = f"The paper: {claim.statement} We find {with_unit(claim.constructed, claim.unit)}"
        if spread := claim.drafting:
            found += (
                f", and simulated hand drawings give {spread.low:.1f} to "
                f"{spread.high:.1f} {claim.unit}"
            )
        sentences.append(f"{found}: {claim.verdict}.")
    if qualified := sum(claim.verdict == "qualified" for claim in claims):
        sentences.append(
            f"{qualified} statements in words hold with an exception, named beside each."
        )
    return sentences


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
