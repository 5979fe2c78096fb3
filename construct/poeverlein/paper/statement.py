"""A statement of the paper together with its check, and what a check hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from typing import Literal, Self

from poeverlein.arrays import Floats
from poeverlein.paper.model import Model
from poeverlein.paper.sweep import Trial
from poeverlein.studies.drafting_error import Draughtsman

Witness = Literal["construction", "numeric", "full wave", "formula"]
"""The methods by which a statement can be checked."""

Stance = Literal["asserts", "surmises", "allows"]
_HEDGES: dict[str, Stance] = {
    "wohl": "surmises",  # presumably
    "vermutlich": "surmises",  # presumably
    "wahrscheinlich": "surmises",  # probably
    "müßte": "surmises",  # ought to
    "denkbar": "allows",  # conceivable
}
"""With any other word he asserts. His "kann" asserts that a case exists."""


class Heading(Enum):
    """The paper's sections in their order, with our translation of each heading."""

    INTRODUCTION = "A, Introduction"
    FORMULAS = "B, Basic facts and formulas"
    PROCEDURE = "B, Graphical procedure"
    DATA = "C, Data and assumptions"
    FIELD_FREE = "C, Without a field"
    EXAMPLES = "C, Examples of ray paths"
    RECEIVER = "C, From one transmitter to one receiver"
    SPECIAL_CASE = "C, A special case"
    PARTIAL = "C, Partial reflection"
    POLARISATION = "C, Polarisation"
    RECIPROCITY = "C, The reciprocity law"
    CONCLUSION = "D, Conclusion"


@dataclass(frozen=True)
class Evidence:
    """What one method has found. The full wave's figure is always a share of the power."""

    value: float | None
    """The printed figure as we find it, or for a statement in words one telling figure."""
    unit: str
    note: str
    """Says what the figure is."""
    trial: Trial
    by_hand: Callable[[Draughtsman], Floats] | None = None
    """Simulates drawings of a figure that he read, or may have read, off a drawing."""
    rounding: tuple[float, float] | None = None
    """The least and the greatest figure that the rounding of his printed angle allows."""


Check = Callable[[Model], Evidence]


@dataclass(frozen=True)
class Statement:
    """What he says, in our words. It decorates its check, which is never shown `printed`."""

    id: str
    heading: Heading
    paragraph: int
    """Counted from the heading. A displayed formula or a page break starts no new one."""
    text: str
    word: str = ""
    """His verb, or the word with which he hedges it."""
    place: str = ""
    """Where under its heading it stands, if that is not just the paragraph."""
    printed: str | None = None
    """With the paper's digits, which set its precision."""
    perhaps_calculated: bool = False
    """Whether the text leaves it open if the figure comes from a drawing."""
    later: str = ""
    """What became known afterwards."""
    by: Literal["rays", "formula", "full wave"] = "rays"
    """What it is checked on. Rays are both constructed and traced numerically."""
    checks: dict[Witness, Check] = field(default_factory=dict)

    @property
    def stance(self) -> Stance:
        """How firmly he says it."""
        return _HEDGES.get(self.word, "asserts")

    @property
    def value(self) -> float | None:
        """The printed figure as a number."""
        return None if self.printed is None else float(self.printed)

    def is_within(self, low: float, high: float) -> bool:
        """Whether some number from `low` to `high` rounds to the printed figure."""
        assert self.printed is not None
        half_digit = 0.5 * 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        return low - half_digit <= float(self.printed) <= high + half_digit

    def __call__(self, check: Check) -> Self:
        """Decorates the check, by the method or methods that `by` names."""
        if self.by == "rays":
            self.checks["construction"] = self.checks["numeric"] = check
        else:
            self.checks[self.by] = check
        return self

    def also_by_wave(self, check: Check) -> None:
        """Decorates a second check, by the full wave."""
        self.checks["full wave"] = check
