"""Read a profile file of any kind."""

from dataclasses import dataclass, replace

from poeverlein.display import Brief
from poeverlein.errors import InputError, whole_number
from poeverlein.files.disk import FilePath, decode, naming, read_bytes
from poeverlein.files.profiles import containers, iri, packing, sao
from poeverlein.files.profiles.chooser import Request
from poeverlein.files.profiles.quantities import DENSITY
from poeverlein.files.profiles.records import records_in
from poeverlein.files.profiles.rows import MeasuredTrace, Record, warn
from poeverlein.files.profiles.trimming import Cut, HeightRange
from poeverlein.files.profiles.units import given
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
    columns: tuple[str, ...] = ()
    """The names of the two columns or variables that were read."""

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
        kind, records = _records(
            packing.unpack(data), wanted, Request(DENSITY, columns, given(units))
        )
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
        first = f"the first, {labels[0]}".removesuffix(", ")
        warn(f"{path} has {count} records; using {first} (choose another with --record)")
    stated = str(rows.height_unit), str(rows.value_unit)
    return ProfileFile(profile, kind, stated, wanted, count, *rows.station, labels, rows.columns)


def _records(data: bytes, wanted: int, request: Request) -> tuple[str, list[Record]]:
    if found := containers.binary_tables(data):
        kind, tables = found
    elif sao.is_sao(text := decode(data)) or iri.is_listing(text):
        if request.columns or request.units:
            warn("its format fixes its own columns and units; --columns and --units are ignored")
        if sao.is_sao(text):
            return "Digisonde SAO", sao.find_records(text, wanted)
        return "IRI listing", iri.read_listing(text)
    else:
        kind, tables = containers.text_tables(data)
    return kind, records_in(tables, request)
