"""Curve families as GeoJSON. Coordinates are (n sin φ, n cos φ), with north to the right."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from poeverlein.errors import InputError
from poeverlein.families.family import Curve, CurveFamily
from poeverlein.files.disk import FilePath, decode, naming, read_bytes
from poeverlein.files.saving import write_files
from poeverlein.medium.setup import Setup

FORMAT = "poeverlein-curves"
VERSION = 1
_WAVE_KEYS = "frequency_mhz", "field_nt", "dip_deg"
_SHAPEFILE_NAME = 10
"""A shapefile keeps only so many letters of a property's name."""


def to_geojson(family: CurveFamily) -> str:
    """A feature for each curve, with its level as the property `X`.

    Each repeats the mode and the set-up, since GDAL and QGIS keep properties and drop the rest.
    """
    setup = family.setup and {key: getattr(family.setup, key) for key in _WAVE_KEYS}
    known = ({"mode": family.mode} if family.mode else {}) | (setup or {})
    features = [
        {"type": "Feature", "properties": {"X": X} | known, "geometry": _geometry(curve)}
        for X, curve in zip(family.levels, family.curves, strict=True)
    ]
    head = {"type": "FeatureCollection", "format": FORMAT, "version": VERSION}
    return json.dumps(head | {"mode": family.mode, "setup": setup, "features": features}) + "\n"


def _geometry(curve: Curve) -> dict[str, Any]:
    """Rings run counterclockwise, as GeoJSON has it."""
    clockwise = len(curve.coords) > 2 and not shapely.is_ccw(curve)
    return shapely.geometry.mapping(curve.reverse() if clockwise else curve)


def write_curves(family: CurveFamily, path: FilePath) -> None:
    """Save a family of n(φ) curves as GeoJSON, which `read_curves` and any GIS can open.

    Each curve is a feature with its level as the property `X`. Its coordinates are
    (n sin φ, n cos φ), with north to the right.

    Parameters
    ----------
    family : CurveFamily
        The curves, as from `draw_family` or `digitize`.
    path : str or path-like
        The file, which is replaced if it exists.

    Raises
    ------
    InputError
        If the file cannot be written.
    """
    write_files({Path(path): to_geojson(family).encode()})


def read_curves(path: FilePath) -> CurveFamily:
    """Open a family of n(φ) curves that was saved as GeoJSON.

    Parameters
    ----------
    path : str or path-like
        A file from `write_curves`, or from the command `curves` or `digitize`, of any release. It
        may have been edited and saved again in a GIS.

    Returns
    -------
    CurveFamily
        With the mode, the frequency and the field that the file states, if it does.

    Raises
    ------
    InputError
        If the file is no such family, or mixes the curves of several waves.

    Examples
    --------
    >>> import poeverlein as pv
    >>> family = pv.read_curves("data/curves_1.0.0.geojson")
    >>> family.mode, family.levels
    ('X', (0.0, 0.2, 0.4, 0.6))
    >>> pv.write_curves(family, "copy.geojson")
    >>> pv.read_curves("copy.geojson") == family
    True
    """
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
    features = isinstance(document, dict) and document.get("features")
    if not isinstance(features, list):
        raise InputError("it is no FeatureCollection; give a file from `digitize` or `curves`")
    # Other programs drop members that they do not know, and the first version needs none of them.
    if (version := document.get("version", VERSION)) not in (VERSION, str(VERSION)):
        raise InputError(
            f"its format version is {version!r:.20} and this release reads "
            f"{VERSION}; upgrade poeverlein"
        )
    curves = sorted((_curve(f, n) for n, f in enumerate(features, 1)), key=lambda c: c[0])
    whole = document.get("setup")
    if whole is not None and not (isinstance(whole, dict) and set(_WAVE_KEYS) <= set(whole)):
        raise InputError(f"its setup needs {', '.join(_WAVE_KEYS)}; add them or remove it")
    records = [document, whole or {}, *(feature["properties"] for feature in features)]
    mode, *wave = (_stated(key, records) for key in ("mode", *_WAVE_KEYS))
    if 0 < wave.count(None) < len(wave):
        raise InputError(f"its features need all of {', '.join(_WAVE_KEYS)}, or none of them")
    setup = None if None in wave else Setup(*wave)
    return CurveFamily([X for X, _ in curves], [line for _, line in curves], mode, setup)


def _stated(key: str, records: list[dict[str, Any]]) -> Any:
    """The one value that the file gives for this key, if any."""
    values = (record.get(key, record.get(key[:_SHAPEFILE_NAME])) for record in records)
    first, *others = [value for value in values if value not in (None, "")] or [None]
    for other in others:
        numbers = isinstance(first, int | float) and isinstance(other, int | float)
        if not (math.isclose(first, other, rel_tol=1e-9) if numbers else first == other):
            raise InputError(
                f"it gives {key} as {first!r:.20} and as {other!r:.20}; keep the curves of one wave"
            )
    return first


def _curve(feature: Any, number: int) -> tuple[float, Any]:
    try:
        kind, parts = feature["geometry"]["type"], feature["geometry"]["coordinates"]
        parts = parts if kind.startswith("Multi") else [parts]
        # A polygon's first ring is its outline. A third number is a height, which means nothing.
        lines = [np.array(p[0] if "Polygon" in kind else p, float, ndmin=2)[:, :2] for p in parts]
        level = float(feature["properties"]["X"])
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
        raise InputError(
            f"feature {number} lacks a geometry or a number as its property X; add them"
        ) from None
    if len(lines) == 1:
        return level, lines[0]
    if all(min(line.shape) == 2 and np.isfinite(line).all() for line in lines):
        joined = shapely.line_merge(shapely.MultiLineString(lines))
        if isinstance(joined, shapely.LineString):
            return level, joined
    raise InputError(f"feature {number} is in {len(lines)} parts that do not join; make them one")
