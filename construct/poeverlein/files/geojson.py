"""Curve families as GeoJSON. Coordinates are (n sin φ, n cos φ), with north to the right."""

import json
from pathlib import Path
from typing import Any

import shapely

from poeverlein.drafting.special.family import CurveFamily
from poeverlein.errors import InputError
from poeverlein.files.disk import FilePath, decode, naming, read_bytes, write_files
from poeverlein.medium.setup import Setup

FORMAT = "poeverlein-curves"
VERSION = 1
_WAVE_KEYS = "frequency_mhz", "field_nt", "dip_deg"


def to_geojson(family: CurveFamily) -> str:
    """A feature for each curve, with its level as the property `X`."""
    features = [
        {"type": "Feature", "properties": {"X": X}, "geometry": shapely.geometry.mapping(curve)}
        for X, curve in zip(family.levels, family.curves, strict=True)
    ]
    setup = family.setup and {key: getattr(family.setup, key) for key in _WAVE_KEYS}
    head = {"type": "FeatureCollection", "format": FORMAT, "version": VERSION}
    return json.dumps(head | {"mode": family.mode, "setup": setup, "features": features}) + "\n"


def write_curves(family: CurveFamily, path: FilePath) -> None:
    """Save a family as GeoJSON."""
    write_files({Path(path): to_geojson(family).encode()})


def read_curves(path: FilePath) -> CurveFamily:
    """Open a family that `write_curves`, `curves` or `digitize` has saved."""
    data = read_bytes(path)
    with naming(path):
        try:
            document = json.loads(decode(data))
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno}: not JSON ({error.msg}); give a family in GeoJSON"
            ) from None
        except (RecursionError, ValueError) as error:
            raise InputError(f"not a family in GeoJSON ({error})") from None
        return _family(document)


def _family(document: Any) -> CurveFamily:
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise InputError("it is no FeatureCollection; give a file from `digitize` or `curves`")
    # Other programs drop members that they do not know, and the first version needs none of them.
    if (version := document.get("version", VERSION)) not in (VERSION, str(VERSION)):
        raise InputError(
            f"its format version is {version!r:.20} and this release reads "
            f"{VERSION}; upgrade poeverlein"
        )
    curves = sorted(
        (_curve(f, n) for n, f in enumerate(document["features"], 1)), key=lambda c: c[0]
    )
    setup = document.get("setup")
    if setup is not None:
        if not isinstance(setup, dict) or not all(key in setup for key in _WAVE_KEYS):
            raise InputError(f"its setup needs {', '.join(_WAVE_KEYS)}; add them or remove it")
        setup = Setup(*(setup[key] for key in _WAVE_KEYS))
    return CurveFamily([c[0] for c in curves], [c[1] for c in curves], document.get("mode"), setup)


def _curve(feature: Any, number: int) -> tuple[float, Any]:
    try:
        kind, points = feature["geometry"]["type"], feature["geometry"]["coordinates"]
        outline = points[0] if kind == "Polygon" else points
        return float(feature["properties"]["X"]), outline
    except (LookupError, TypeError, ValueError, OverflowError):
        raise InputError(
            f"feature {number} lacks a geometry or a number as its property X; add them"
        ) from None
