"""What the paper states, in our words, each statement beside its check.

A sweep's domain comes from his words. Where he says "much", "nearly" or "far", a named constant
gives our reading.
"""

from poeverlein.paper.statement import Heading, Statement
from poeverlein.paper.statements import (
    absorption,
    assumptions,
    cusps,
    formulas,
    heights,
    planes,
    polarisation,
    procedure,
    receiver,
    reciprocity,
    special_case,
    vertical,
    wavelength,
)

_TOPICS = (
    formulas, procedure, assumptions, vertical, cusps, heights, planes, wavelength,
    receiver, special_case, polarisation, absorption, reciprocity,
)  # fmt: skip
"""Statements of one paragraph keep this order."""

_ALL = [s for topic in _TOPICS for s in vars(topic).values() if isinstance(s, Statement)]

STATEMENTS = sorted(_ALL, key=lambda s: (list(Heading).index(s.heading), s.paragraph))
"""In the paper's order."""
