"""SAOXML 5, the ionosondes' exchange format. The names are those of its DTD, release 5.0.1g."""

import math
import re
from typing import TYPE_CHECKING

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles.rows import MeasuredTrace, Station
from poeverlein.files.profiles.tables import Column, Table, parsing
from poeverlein.files.profiles.units import KM_PER, MHZ_PER

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_BOUNDS = "internal-bound", "external-bound"
"""Types of `Profile` that only mark the uncertainty of another."""


def is_xml(text: str) -> bool:
    """Whether the text is an XML document."""
    return bool(re.match(r"\s*<(\?xml|!DOCTYPE SAO|SAORecord)", text))


def read(text: str) -> list[Table]:
    """A table for each tabulated profile."""
    from xml.etree import ElementTree

    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not expanded; remove them")
    with parsing("XML"):
        root = ElementTree.fromstring(text.strip())
        records = list(root.iter("SAORecord"))
        if not records:
            raise InputError(
                f"it is XML with the root {root.tag!r:.40}, not SAOXML; export the profile as CSV"
            )
        tables = [
            Table(_columns(tabulated), record.get("StartTimeUTC", ""), station=_station(record))
            for record in records
            for profile in record.iterfind("ProfileList/Profile")
            if profile.get("Type") not in _BOUNDS
            for tabulated in profile.iterfind("Tabulated")
        ]
    if not tables:
        raise InputError(
            "its SAOXML records hold no tabulated profile; give a file whose ionogram was inverted"
        )
    return tables


def _numbers(element: "Element") -> Floats:
    """A list's own numbers, without those of the bounds nested in it."""
    words = " ".join([element.text or "", *(bound.tail or "" for bound in element)]).split()
    numbers = np.array(words, dtype=float)
    return np.where(numbers == float(element.get("NoValue") or "nan"), np.nan, numbers)


def _columns(tabulated: "Element") -> list[Column]:
    """Plasma frequencies go before densities, which are written with fewer digits."""
    values = sorted(
        tabulated.iterfind("ProfileValueList"), key=lambda v: v.get("Name") != "PlasmaFrequency"
    )
    return [
        *(
            Column("Altitude", _numbers(a), a.get("Units", "km"))
            for a in tabulated.iterfind("AltitudeList")
        ),
        *(Column(v.get("Name", ""), _numbers(v), v.get("Units", "")) for v in values),
    ]


def _station(record: "Element") -> Station:
    def constant(name: str) -> float:
        element = record.find(f"SystemInfo/SolarTerrestrialData/{name}")
        return math.nan if element is None else float(element.get("Val") or "nan")

    traces = []
    for trace in record.iterfind("TraceList/Trace"):
        frequencies, ranges = trace.find("FrequencyList"), trace.find("RangeList")
        layer, mode = trace.get("Layer", ""), trace.get("Polarization", "")
        is_usual = layer in ("E", "F", "F1", "F2") and mode in ("O", "X")
        is_first_hop = trace.get("Multiple", "1") in ("0", "1")
        if is_usual and is_first_hop and frequencies is not None and ranges is not None:
            mhz = _numbers(frequencies) * MHZ_PER.get(frequencies.get("Units", "MHz"), math.nan)
            km = _numbers(ranges) * KM_PER.get(ranges.get("Units", "km"), math.nan)
            traces.append(MeasuredTrace(layer, mode, mhz, km))
    return Station.of_ionosonde(constant("GyroFrequency"), constant("DipAngle"), traces)
