"""The verdicts as plain records."""

from collections.abc import Sequence
from dataclasses import asdict, fields

from poeverlein.files.results import Record
from poeverlein.paper.neglects import Neglect
from poeverlein.paper.verdicts import Claim, DraftingSpread
from poeverlein.studies.drafting_error import Draughtsman


def claims_content(claims: Sequence[Claim], hand: Draughtsman, costs: Sequence[Neglect]) -> Record:
    """The JSON content of `verify`."""
    return {
        "draughtsman": asdict(hand),
        "claims": [asdict(claim) for claim in claims],
        "neglects": [asdict(cost) for cost in costs],
    }


def claim_rows(claims: Sequence[Claim]) -> list[Record]:
    """Flat records, for a table."""
    no_spread = dict.fromkeys(field.name for field in fields(DraftingSpread))
    rows = []
    for claim in claims:
        row: Record = {}
        for key, value in asdict(claim).items():
            if key == "drafting":
                row |= {f"drafting_{name}": part for name, part in (value or no_spread).items()}
            elif key == "rounding":
                row["rounding_low"], row["rounding_high"] = value or (None, None)
            else:
                row[key] = value
        rows.append({k: "; ".join(v) if isinstance(v, tuple) else v for k, v in row.items()})
    return rows
