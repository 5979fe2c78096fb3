"""The verdicts, as JSON and CSV have them."""

from collections.abc import Sequence
from dataclasses import fields

from poeverlein.display import Record, record_of
from poeverlein.paper.neglects import Neglect
from poeverlein.paper.verdicts import Claim, DraftingSpread
from poeverlein.studies.drafting_error import Draughtsman


def claims_content(claims: Sequence[Claim], hand: Draughtsman, costs: Sequence[Neglect]) -> Record:
    """The JSON content of `verify`."""
    return {"draughtsman": hand, "claims": claims, "neglects": costs}


def claim_rows(claims: Sequence[Claim]) -> list[Record]:
    """Flat records, for a table. A claim without a spread or a rounding has empty cells there."""
    rows = []
    for claim in claims:
        row: Record = {}
        for key, value in record_of(claim).items():
            if key == "drafting":
                for field in fields(DraftingSpread):
                    row[f"drafting_{field.name}"] = getattr(value, field.name, None)
            elif key == "rounding":
                row["rounding_low"], row["rounding_high"] = value or (None, None)
            else:
                row[key] = value
        rows.append({k: "; ".join(v) if isinstance(v, tuple) else v for k, v in row.items()})
    return rows
