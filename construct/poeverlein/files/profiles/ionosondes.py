"""The files of ionosondes, with their profiles, traces and fields: SAO 4.x and SAOXML 5.

An SAO record opens with 80 three-character counts on two lines. Count g is the number of elements
in group g. The groups follow in order, each from a new line, in fields that may touch.

SAOXML's names are those of its DTD, release 5.0.1g.
"""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, warn
from poeverlein.files.profiles.raw_tables import Column, Table, parsing
from poeverlein.files.profiles.rows import MeasuredTrace, Record, Rows, Station
from poeverlein.files.profiles.units import KM_PER, MHZ_PER, Unit

_COUNTS = r"( [ \d]\d|\d{3}){40}"
SAO_OPENING = rf"(?m)(\s*\n)?+(.*\n)?{_COUNTS}\s*$"
"""One of the first two lines of an SAO file, at least, is a line of counts."""
_STAMP = r"..(\d{4})\d{3}(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)"
"""The year, the day of the year, and then month, day, hour, minute and second."""
_FILL = 9999.0
_GROUPS_BY_WIDTH = {
    1: (3, 10, 15, 20, 24, 28, 32, 41, 45, 49, 54, 55, 56),
    2: (5,),
    3: (9, 14, 19, 23, 27, 31, 34, 35, 36, 44, 48),
    7: (1, 6),
    11: (37, 38, 39, 42, 57),
    20: (40,),
    120: (2,),
}
"""The width of a group's fields in characters, where it is not the usual one."""
_WIDTH = {group: width for width, groups in _GROUPS_BY_WIDTH.items() for group in groups}
_USUAL_WIDTH = 8
_LINE_LENGTH = 120
_STATION, _TIME, _HEIGHTS, _FREQUENCIES, _DENSITIES = 1, 3, 51, 52, 53
_TRACES = (  # the layer, the mode, and the groups of frequencies and of virtual heights
    ("F2", "O", 11, 7),
    ("F1", "O", 16, 12),
    ("E", "O", 21, 17),
    ("F2", "X", 25, 22),
    ("F1", "X", 29, 26),
    ("E", "X", 33, 30),
)

Groups = dict[int, bytes]
"""The fields of each group, on one line."""


def read_sao(text: str, wanted: int) -> list[Record]:
    """Locate every record. Damage after the wanted one ends the search with a warning."""
    records: list[Groups] = []
    lines = enumerate(text.removesuffix("\n").split("\n"), 1)
    try:
        for number, line in lines:
            if line.strip():
                records.append(_groups(number, line, (line for _, line in lines)))
    except InputError as error:
        if len(records) < wanted:
            raise
        warn(f"only {len(records)} SAO record(s) can be read, because of {error}")
    usable = (f"try --record {i}" for i, record in enumerate(records, 1) if _has_profile(record))
    remedy = next(usable, "give a file whose ionogram was inverted")
    refusal = f"SAO record {wanted} holds no profile; {remedy}"
    return [Record(_label(record), partial(_rows, record, refusal)) for record in records]


def _label(record: Groups) -> str:
    stamp = re.match(_STAMP, record.get(_TIME, b"").decode())
    time = stamp.expand(r"\1-\2-\3T\4:\5:\6") if stamp else ""
    return time if _has_profile(record) else f"{time} (no profile)".strip()


def _groups(number: int, first: str, rest: Iterator[str]) -> Groups:
    """Take one record's lines, given the first and its number."""
    damage = InputError(
        f"line {number}: no whole SAO record begins here; get a whole copy of the file"
    )
    index = first.rstrip() + next(rest, "").rstrip()
    if not re.fullmatch(f"({_COUNTS}){{2}}", index, re.A):
        raise damage
    *counts, _version = map(int, re.findall("...", index))
    record = {}
    for group, count in enumerate(counts, 1):
        width = _WIDTH.get(group, _USUAL_WIDTH)
        length = _LINE_LENGTH - _LINE_LENGTH % width  # as many whole fields as fit
        needed = math.ceil(count * width / length)
        if len(lines := list(islice(rest, needed))) < needed:
            raise damage
        if count:
            fields = "".join(line[:length].ljust(length, "?") for line in lines)
            record[group] = fields[: count * width].encode("ascii", "replace")
    return record


def _has_profile(record: Groups) -> bool:
    """Whether the ionogram was inverted to a profile."""
    return _HEIGHTS in record and (_FREQUENCIES in record or _DENSITIES in record)


def _rows(record: Groups, refusal: str) -> Rows:
    """The profile, field and traces of one record."""
    if not _has_profile(record):
        raise InputError(refusal)

    def numbers(group: int) -> Floats:
        fields = np.frombuffer(record.get(group, b""), f"S{_WIDTH.get(group, _USUAL_WIDTH)}")
        with parsing(f"SAO group {group}"):
            values = fields.astype(float)
        return np.where(values == _FILL, np.nan, values)

    # The plasma frequencies have more digits than the densities.
    group, name, unit = _FREQUENCIES, "plasma frequency", "MHz"
    if group not in record:
        group, name, unit = _DENSITIES, "electron density", "cm-3"
    heights, values = numbers(_HEIGHTS), numbers(group)
    heights[heights == 0] = np.nan
    if len(heights) != len(values):
        raise InputError(
            f"its SAO record has {len(values)} values for {len(heights)} heights; "
            "get a whole copy of the file"
        )
    traces = [(layer, mode, numbers(mhz), numbers(km)) for layer, mode, mhz, km in _TRACES]
    gyro, dip, *_ = map(float, [*numbers(_STATION), np.nan, np.nan])
    station = _station(gyro, dip, traces)
    return Rows(heights, values, Unit("km"), Unit(unit), ("true height", name), station)


def read_saoxml(text: str) -> list[Table]:
    """A table for each tabulated profile."""
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not expanded; remove them")
    with parsing("XML"):
        root = fromstring(text.strip())
        records = list(root.iter("SAORecord"))
        if not records:
            raise InputError(
                f"it is XML with the root {root.tag!r:.40}, not SAOXML; export the profile as CSV"
            )
        tables = [
            Table(_columns(tabulated), record.get("StartTimeUTC", ""), station=_xml_station(record))
            for record in records
            for profile in record.iterfind("ProfileList/Profile")
            if "bound" not in profile.get("Type", "")  # which only marks another's uncertainty
            for tabulated in profile.iterfind("Tabulated")
        ]
    if not tables:
        raise InputError(
            "its SAOXML records hold no tabulated profile; give a file whose ionogram was inverted"
        )
    return tables


def _numbers(element: Element) -> Floats:
    """A list's own numbers, without those of the bounds nested in it."""
    words = " ".join([element.text or "", *(bound.tail or "" for bound in element)]).split()
    numbers = np.array(words, dtype=float)
    return np.where(numbers == float(element.get("NoValue") or "nan"), np.nan, numbers)


def _columns(tabulated: Element) -> list[Column]:
    """Plasma frequencies go before densities, which are written with fewer digits."""
    heights = [
        Column("Altitude", _numbers(a), a.get("Units", "km"))
        for a in tabulated.findall("AltitudeList")
    ]
    values = [
        Column(v.get("Name", ""), _numbers(v), v.get("Units", ""))
        for v in tabulated.findall("ProfileValueList")
    ]
    return heights + sorted(values, key=lambda column: column.name != "PlasmaFrequency")


def _xml_station(record: Element) -> Station:
    traces = []
    for trace in record.iterfind("TraceList/Trace[FrequencyList][RangeList]"):
        layer, mode = trace.get("Layer", ""), trace.get("Polarization", "")
        # The first hop, from one of the usual layers.
        if re.fullmatch("(E|F[12]?) [OX] [01]", f"{layer} {mode} {trace.get('Multiple', 1)}"):
            frequencies, ranges = trace.findall("FrequencyList")[0], trace.findall("RangeList")[0]
            mhz = _numbers(frequencies) * MHZ_PER.get(frequencies.get("Units", "MHz"), np.nan)
            km = _numbers(ranges) * KM_PER.get(ranges.get("Units", "km"), np.nan)
            traces.append((layer, mode, mhz, km))
    values = {
        each.tag: each.get("Val") for each in record.iterfind("SystemInfo/SolarTerrestrialData/*")
    }
    gyro, dip = (float(values.get(name) or "nan") for name in ("GyroFrequency", "DipAngle"))
    return _station(gyro, dip, traces)


def _station(
    gyro_mhz: float, dip_deg: float, traces: list[tuple[str, str, Floats, Floats]]
) -> Station:
    """The field and the traces, without the values that only stand for missing ones.

    No echo comes at 0.1 MHz or at 100 MHz, and the Earth's gyrofrequency stays well below 3 MHz.
    """
    kept = tuple(
        MeasuredTrace(layer, mode, mhz[real], km[real])
        for layer, mode, mhz, km in traces
        if len(km) == len(mhz) and any(real := (km > 0) & (km < _FILL) & (mhz > 0.1) & (mhz < 100))
    )
    if 0 < gyro_mhz < 3 and abs(dip_deg) <= 90:
        return Station(gyro_mhz, dip_deg, kept)
    return Station(traces=kept)
