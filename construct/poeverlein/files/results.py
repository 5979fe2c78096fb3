"""Results as plain records, and records as strict JSON or as CSV."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from poeverlein.medium.layers import ChapmanLayer, LinearLayer, ParabolicLayer, QuasiParabolicLayer
from poeverlein.medium.profiles import LayerSum, Profile, TabulatedProfile
from poeverlein.medium.setup import Setup
from poeverlein.rays.polarisation import polarisation
from poeverlein.rays.results import MEASURES, Fan, Ray

SCHEMA = 1
Record = dict[str, Any]

RAY_KEYS = "mode", "incidence_deg", "azimuth_deg", "method", "outcome", "reflection", *MEASURES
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
    return wave | {"earth_radius_km": setup.earth_radius_km, "profile": _profile(setup.profile)}


def _profile(profile: Profile) -> Record:
    if isinstance(profile, LayerSum):
        return {"kind": "sum", "layers": [_profile(layer) for layer in profile.layers]}
    kinds = LAYER_KINDS | {"table": TabulatedProfile}
    kind = next(name for name, layer in kinds.items() if isinstance(profile, layer))
    return {"kind": kind} | (asdict(profile) if is_dataclass(profile) else {})


def ray_record(ray: Ray) -> Record:
    """A ray's summary."""
    head = ray.mode, ray.incidence_deg, ray.azimuth_deg, ray.method, ray.outcome, ray.reflection
    return _summary(head, [getattr(ray, name) for name in MEASURES])


def fan_records(fan: Fan) -> list[Record]:
    """The summary of each ray of a fan."""
    columns = (
        getattr(fan, n).tolist() for n in ("incidence_deg", "outcome", "reflection", *MEASURES)
    )
    return [
        _summary(
            (fan.mode, angle, fan.azimuth_deg, "construction", outcome, kind or None), distances
        )
        for angle, outcome, kind, *distances in zip(*columns, strict=True)
    ]


def _summary(head: tuple[Any, ...], distances: list[float]) -> Record:
    """A ray that does not land has no range, and one that escapes has no apex either."""
    record = dict(zip(RAY_KEYS, head, strict=False))
    for name, distance in zip(MEASURES, distances, strict=True):
        exists = record["outcome"] == "landed" or (name.startswith("apex") and record["reflection"])
        record[name] = distance if exists else None
    return record


def path_records(ray: Ray) -> list[Record]:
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
    head = {"mode": ray.mode, "incidence_deg": ray.incidence_deg, "azimuth_deg": ray.azimuth_deg}
    return [head | row for row in rows_of(columns)]


def rows_of(columns: Mapping[str, Any]) -> list[Record]:
    """Records from equally long columns."""
    lists = (np.asarray(column).tolist() for column in columns.values())
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def to_json(setup: Setup | None, content: Mapping[str, Any]) -> str:
    """A document with the schema's version and the set-up before its content."""
    document = {"schema": SCHEMA, "setup": setup and setup_record(setup), **content}
    return json.dumps(_plain(document), indent=1, allow_nan=False) + "\n"


def to_csv(records: Sequence[Record], columns: Iterable[str] = ()) -> str:
    """A header and a line for each record. `columns` serves where there may be no records."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0] if records else columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _cell(value) for key, value in record.items()} for record in records)
    return text.getvalue()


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
    if isinstance(value, float):
        return f"{value + 0.0:.10g}" if math.isfinite(value) else None
    return f"'{value}" if isinstance(value, str) and value[:1] in tuple("=+-@\t\r") else value
