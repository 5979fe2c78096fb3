"""Recognise a profile file by its content, and read it."""

from dataclasses import dataclass, replace

from poeverlein.display import Brief
from poeverlein.errors import InputError, whole_number
from poeverlein.files.disk import FilePath, decode, naming, read_bytes
from poeverlein.files.profiles import (
    delimited,
    iri,
    netcdf,
    packing,
    sao,
    saoxml,
    saved_arrays,
    trees,
    workbook,
)
from poeverlein.files.profiles.chooser import Request
from poeverlein.files.profiles.edges import Cut, HeightRange
from poeverlein.files.profiles.records import Record, records_in
from poeverlein.files.profiles.rows import MeasuredTrace, warn
from poeverlein.files.profiles.tables import Table
from poeverlein.files.profiles.units import given_units
from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import Setup


@dataclass(frozen=True, eq=False, repr=False)
class ProfileFile(Brief):
    """What a profile file holds."""

    profile: TabulatedProfile
    kind: str
    units: tuple[str, str]
    """Of the file's heights and values."""
    record: int
    records: int
    gyrofrequency_mhz: float | None
    dip_deg: float | None
    traces: tuple[MeasuredTrace, ...]
    notes: tuple[str, ...]
    labels: tuple[str, ...] = ()
    """For each record its time, or whatever else the file tells it by."""

    def applied_to(self, setup: Setup) -> Setup:
        """The set-up with this profile, and with the file's field if it gives one."""
        if self.gyrofrequency_mhz is not None and self.dip_deg is not None:
            field_nt = self.gyrofrequency_mhz / GYRO_MHZ_PER_NT
            setup = replace(setup, field_nt=field_nt, dip_deg=self.dip_deg)
        return replace(setup, profile=self.profile)


def read_profile(
    path: FilePath,
    *,
    record: int | None = None,
    columns: str | None = None,
    units: str | None = None,
    heights_km: HeightRange | None = None,
) -> ProfileFile:
    """Read a table of text, a workbook, an ionosonde's or a model's file, or saved arrays.

    `record` counts from 1. `columns` ("1,3" or two names) says which are the height and the
    value, and `units` ("km,cm-3") what they are in, where the file does not. `heights_km`
    keeps the rows from one height to another; either may be None.
    """
    wanted = 1 if record is None else whole_number("record", record, 1, 10**6)
    cut = Cut.of(heights_km)
    data = read_bytes(path)
    with naming(path):
        kind, records = _records(packing.unpack(data), wanted, columns, units)
        count = len(records)
        if wanted > count:
            raise InputError(f"it has {count} record(s), not {wanted}; give --record 1 to {count}")
        try:
            rows = records[wanted - 1].read()
            profile = rows.profile(cut)
        except InputError as error:
            if count == 1 or "--record" in str(error):
                raise
            raise InputError(f"{error} (record {wanted} of {count}; --record chooses)") from None
    labels = tuple(each.label for each in records)
    if count > 1 and record is None:
        first = ", ".join(filter(None, ["the first", labels[0]]))
        warn(f"{path} has {count} records; using {first} (choose another with --record)")
    stated = str(rows.height_unit), str(rows.value_unit)
    station = rows.station
    field = station.gyrofrequency_mhz, station.dip_deg
    return ProfileFile(
        profile, kind, stated, wanted, count, *field, station.traces, station.notes, labels
    )


def _records(
    data: bytes, wanted: int, columns: str | None, units: str | None
) -> tuple[str, list[Record]]:
    if not (found := _binary_tables(data)):
        text = decode(data)
        lines = text.removesuffix("\n").split("\n")
        if fixed := _fixed_records(lines, wanted):
            if columns or units:
                warn(
                    f"a {fixed[0]} file fixes its own columns and units; --columns and --units "
                    "are ignored"
                )
            return fixed
        found = _text_tables(text, lines)
    kind, tables = found
    return kind, records_in(tables, Request(columns, given_units(units)))


def _binary_tables(data: bytes) -> tuple[str, list[Table]] | None:
    if netcdf.is_classic(data):
        return netcdf.read_classic(data)
    if netcdf.is_hdf5(data):
        return netcdf.read_hdf5(data)
    if packing.is_workbook(data):
        return "Excel workbook", workbook.read(data)
    if saved_arrays.is_matlab(data):
        return "MATLAB", saved_arrays.read_matlab(data)
    if saved_arrays.is_numpy(data):
        return "NumPy", saved_arrays.read_numpy(data)
    return None


def _fixed_records(lines: list[str], wanted: int) -> tuple[str, list[Record]] | None:
    """Of the formats that leave nothing to choose."""
    if sao.is_sao(lines):
        return "Digisonde SAO", sao.find_records(lines, wanted)
    if iri.is_listing(lines):
        return "IRI listing", iri.read_listing(lines)
    return None


def _text_tables(text: str, lines: list[str]) -> tuple[str, list[Table]]:
    if trees.is_json(text):
        return "JSON", trees.read_json(text)
    if iri.is_web_form(lines):
        return "IRI web form", iri.read_web_form(lines)
    if saoxml.is_xml(text):
        return "SAOXML", saoxml.read(text)
    return "delimited text", delimited.read(lines)
