"""Results as strict JSON, with the set-up that they belong to, or as CSV.

A result is a record, or a dataclass that `record_of` makes one of.
"""

import csv
import json
import math
from collections.abc import Iterable, Iterator
from itertools import chain
from types import SimpleNamespace
from typing import Any

import numpy as np

from poeverlein.display import Record, record_of
from poeverlein.medium.layers import ChapmanLayer, LinearLayer, ParabolicLayer, QuasiParabolicLayer
from poeverlein.medium.profiles import LayerSum, Profile, TabulatedProfile
from poeverlein.medium.setup import Setup

SCHEMA = 1
LAYER_KINDS: dict[str, type[Profile]] = {
    "linear": LinearLayer,
    "parabolic": ParabolicLayer,
    "quasi-parabolic": QuasiParabolicLayer,
    "chapman": ChapmanLayer,
}
_PROFILE_KINDS = LAYER_KINDS | {"table": TabulatedProfile, "sum": LayerSum}
_SETUP_KEYS = (
    "frequency_mhz", "wavelength_m", "field_nt", "dip_deg", "gyrofrequency_mhz", "Y",
    "earth_radius_km", "collisions", "profile",
)  # fmt: skip


def setup_record(setup: Setup) -> Any:
    """Everything needed to trace the same rays again, in plain values."""
    return _plain(record_of(setup, *_SETUP_KEYS))


def to_json(setup: Setup | None, content: Record) -> str:
    """A document with the schema's version and the set-up before its content."""
    return "".join(json_parts(setup, content))


def json_parts(setup: Setup | None, content: Record) -> Iterator[str]:
    """The same in parts. An iterator of flat records among the content is never held whole."""
    document = {"schema": SCHEMA, "setup": setup and setup_record(setup), **content}
    for place, (key, value) in enumerate(document.items()):
        yield f"{',' if place else '{'}\n {json.dumps(key)}: "
        if isinstance(value, Iterator):
            yield from _json_list(value)
        else:
            yield json.dumps(_plain(value), indent=1).replace("\n", "\n ")
    yield "\n}\n"


def _json_list(records: Iterator[Record]) -> Iterator[str]:
    """Laid out as `indent=1` would, but by the quick encoder, which cannot indent."""
    encode = json.JSONEncoder(separators=(",\n   ", ": ")).encode
    before = "["
    for record in records:
        members = encode(_plain(record))[1:-1]
        yield f"{before}\n  {{\n   {members}\n  }}"
        before = ","
    yield "[]" if before == "[" else "\n ]"


def to_csv(results: Iterable[object]) -> str:
    """A header and a line for each result."""
    return "".join(csv_parts(results))


def csv_parts(results: Iterable[object], keys: Iterable[str] = ()) -> Iterator[str]:
    """The same, a line at a time. The columns are `keys`, or else those of the first result."""
    # `writerow` returns what its file's `write` does, which here is the line itself.
    line_of = csv.writer(SimpleNamespace(write=str), lineterminator="\n").writerow
    records = map(record_of, results)
    first = next(records, {})
    header = list(keys or first)
    yield line_of(header)
    if first:
        for record in chain([first], records):
            yield line_of([_cell(record.get(key)) for key in header])


def _plain(value: Any) -> Any:
    """What JSON can hold: no arrays or dataclasses, no negative zero, and None for infinity."""
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if isinstance(value, str | int | None):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    record = record_of(getattr(value, "__geo_interface__", value))  # a shape becomes GeoJSON
    if isinstance(value, Profile):
        kind = next(name for name, kind in _PROFILE_KINDS.items() if isinstance(value, kind))
        record = {"kind": kind} | record
    return {key: _plain(item) for key, item in record.items()}


def _cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula is marked as text."""
    if isinstance(value, tuple):
        return " ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{value + 0.0:.10g}" if math.isfinite(value) else None
    return f"'{value}" if isinstance(value, str) and value[:1] in tuple("=+-@\t\r") else value
