"""Results as plain records, and records as strict JSON or as CSV."""

import csv
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, is_dataclass, replace
from itertools import chain, islice
from typing import Any

import numpy as np

from poeverlein.fullwave.wave import Wave
from poeverlein.medium.collisions import CollisionTable
from poeverlein.medium.layers import ChapmanLayer, LinearLayer, ParabolicLayer, QuasiParabolicLayer
from poeverlein.medium.profiles import LayerSum, Profile, TabulatedProfile
from poeverlein.medium.setup import Setup
from poeverlein.rays.polarisation import polarisation
from poeverlein.rays.ray import MEASURES, Fan, Ray

SCHEMA = 1
_ROWS_AT_ONCE = 4096
Record = dict[str, Any]

_AMOUNTS = *MEASURES, "absorption_db"
RAY_KEYS = "mode", "incidence_deg", "azimuth_deg", "method", "outcome", "reflection", *_AMOUNTS
WAVE_KEYS = (
    *("mode", "incidence_deg", "azimuth_deg"),
    *("returned", "returned_o", "returned_x", "transmitted", "absorbed"),
)
LAYER_KINDS: dict[str, Any] = {
    "linear": LinearLayer,
    "parabolic": ParabolicLayer,
    "quasi-parabolic": QuasiParabolicLayer,
    "chapman": ChapmanLayer,
}


def setup_record(setup: Setup) -> Record:
    """Everything needed to trace the same rays again."""
    names = "frequency_mhz", "wavelength_m", "field_nt", "dip_deg", "gyrofrequency_mhz", "Y"
    wave = {name: getattr(setup, name) for name in names}
    collisions = setup.collisions
    return wave | {
        "earth_radius_km": setup.earth_radius_km,
        "collisions": asdict(collisions) if isinstance(collisions, CollisionTable) else collisions,
        "profile": _profile(setup.profile),
    }


def _profile(profile: Profile) -> Record:
    if isinstance(profile, LayerSum):
        return {"kind": "sum", "layers": [_profile(layer) for layer in profile.layers]}
    kinds = LAYER_KINDS | {"table": TabulatedProfile}
    kind = next(name for name, layer in kinds.items() if isinstance(profile, layer))
    return {"kind": kind} | (asdict(profile) if is_dataclass(profile) else {})


def ray_record(ray: Ray) -> Record:
    """A ray's summary."""
    head = ray.mode, ray.incidence_deg, ray.azimuth_deg, ray.method, ray.outcome, ray.reflection
    return _summary(head, [getattr(ray, name) for name in _AMOUNTS])


def fan_records(fan: Fan) -> Iterator[Record]:
    """The summary of each ray of a fan."""
    names = "incidence_deg", "outcome", "reflection", *_AMOUNTS
    for angle, outcome, kind, *distances in _rows(getattr(fan, name) for name in names):
        head = fan.mode, angle, fan.azimuth_deg, "construction", outcome, kind or None
        yield _summary(head, distances)


def _summary(head: tuple[Any, ...], distances: list[float]) -> Record:
    """A ray that does not land has no range, and one that escapes has no apex either.

    That one has its absorption on the way through.
    """
    record = dict(zip(RAY_KEYS, head, strict=False))
    for name, distance in zip(_AMOUNTS, distances, strict=True):
        exists = record["outcome"] == "landed" or (name.startswith("apex") and record["reflection"])
        exists = exists or (name == "absorption_db" and record["outcome"] == "escaped")
        record[name] = distance + 0.0 if exists else None
    return record


def path_records(ray: Ray) -> Iterator[Record]:
    """Every point of a ray's path, with its polarisation."""
    wave = polarisation(ray)
    scalars = (
        "axis_ratio",
        "sense_along_wave",
        "sense_along_field",
        "longitudinal_ratio",
        "field_angle_deg",
    )
    columns = vars(ray.path) | {name: getattr(wave, name) for name in scalars}
    columns |= {
        f"poynting_{part}": wave.poynting[:, i] for i, part in enumerate(("range", "lateral", "up"))
    }
    columns["absorption_db"] = columns.pop("absorption_db")  # last, after the older columns
    head = {"mode": ray.mode, "incidence_deg": ray.incidence_deg, "azimuth_deg": ray.azimuth_deg}
    return (head | dict(zip(columns, row, strict=True)) for row in _rows(columns.values()))


def wave_record(wave: Wave) -> Record:
    """A full wave's shares, and its reflection matrix as a real and an imaginary one."""
    matrix = {"real": wave.reflection_matrix.real, "imaginary": wave.reflection_matrix.imag}
    record = {key: getattr(wave, key) for key in WAVE_KEYS}
    return record | {"reflection_matrix": matrix, "error_estimate": wave.error_estimate}


def matrix_columns(wave: Wave) -> Record:
    """The reflection matrix for a table: `r21_real` is of its second row and first column."""
    return {
        f"r{row + 1}{column + 1}_{name}": float(part)
        for (row, column), value in np.ndenumerate(wave.reflection_matrix)
        for name, part in (("real", value.real), ("imaginary", value.imag))
    }


def field_records(wave: Wave) -> Iterator[Record]:
    """A full wave's strength at each height."""
    head, own = {key: getattr(wave, key) for key in WAVE_KEYS[:3]}, replace(wave)  # keeps no arrays
    for height, strength in _rows([own.height_km, own.field_strength]):
        yield head | {"height_km": height, "field_strength": strength}


def rows_of(columns: Mapping[str, Any]) -> list[Record]:
    """Records from equally long columns."""
    return [dict(zip(columns, row, strict=True)) for row in _rows(columns.values())]


def _rows(columns: Iterable[Any]) -> Iterator[tuple[Any, ...]]:
    """Plain values, a few rows at a time, and with no negative zero."""
    arrays = [np.asarray(column) for column in columns]
    for start in range(0, len(arrays[0]), _ROWS_AT_ONCE):
        parts = (array[start : start + _ROWS_AT_ONCE] for array in arrays)
        yield from zip(*((p + 0.0 if p.dtype == float else p).tolist() for p in parts), strict=True)


def to_json(setup: Setup | None, content: Mapping[str, Any]) -> str:
    """A document with the schema's version and the set-up before its content."""
    return "".join(json_parts(setup, content))


def json_parts(setup: Setup | None, content: Mapping[str, Any]) -> Iterator[str]:
    """The same in parts. An iterator of flat records among the content is never held whole."""
    document = {"schema": SCHEMA, "setup": setup and setup_record(setup), **content}
    for place, (key, value) in enumerate(document.items()):
        yield f"{',' if place else '{'}\n {json.dumps(key)}: "
        if isinstance(value, Iterator):
            yield from _json_list(value)
        else:
            yield json.dumps(_plain(value), indent=1, allow_nan=False).replace("\n", "\n ")
    yield "\n}\n"


def _json_list(records: Iterator[Record]) -> Iterator[str]:
    """Laid out as `indent=1` would, but by the quick encoder, which cannot indent."""
    encode = json.JSONEncoder(allow_nan=False, separators=(",\n   ", ": ")).encode
    before = "["
    for record in records:
        try:
            members = encode(record)[1:-1]
        except ValueError:  # a number that is not finite
            members = encode(_plain(record))[1:-1]
        yield f"{before}\n  {{\n   {members}\n  }}"
        before = ","
    yield "[]" if before == "[" else "\n ]"


def to_csv(records: Iterable[Record], columns: Iterable[str] = ()) -> str:
    """A header and a line for each record. `columns` serves where there may be no records."""
    return "".join(csv_parts(records, columns))


def csv_parts(records: Iterable[Record], columns: Iterable[str] = ()) -> Iterator[str]:
    """The same, a line at a time."""
    rest, line_of = iter(records), csv.writer(_Echo(), lineterminator="\n").writerow
    first = list(islice(rest, 1))
    keys = list(first[0] if first else columns)
    yield line_of(keys)
    for record in chain(first, rest):
        yield line_of([_cell(record.get(key)) for key in keys])


class _Echo:
    """A file that hands back what is written to it."""

    def write(self, text: str) -> str:
        return text


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return value


def _cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula is marked as text."""
    if isinstance(value, tuple):
        return " ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{value + 0.0:.10g}" if math.isfinite(value) else None
    return f"'{value}" if isinstance(value, str) and value[:1] in tuple("=+-@\t\r") else value
