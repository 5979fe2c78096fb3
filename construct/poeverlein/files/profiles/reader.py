"""Recognise a profile file by its content, and read it."""

from dataclasses import dataclass, replace

from poeverlein.errors import InputError, whole_number
from poeverlein.files.disk import FilePath, decode, naming, read_bytes
from poeverlein.files.profiles import delimited, ionprf, iri, sao
from poeverlein.files.profiles.rows import MeasuredTrace, Rows, warn
from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import Setup


@dataclass(frozen=True, eq=False)
class ProfileFile:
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
) -> ProfileFile:
    """Read delimited text, an IRI listing, a Digisonde SAO file or a COSMIC ionPrf file.

    `record` counts from 1. For delimited text, `columns` ("1,3" or two names) says which are the
    height and the value, and `units` ("km,cm-3") what they are in, where the header does not.
    """
    wanted = 1 if record is None else whole_number("record", record, 1, 10**6)
    data = read_bytes(path)
    with naming(path):
        kind, rows, count = _read(data, wanted, columns, units)
        profile = rows.profile()
    if count > 1 and record is None:
        warn(f"{path} has {count} records; using the first (choose another with --record)")
    field = rows.gyrofrequency_mhz, rows.dip_deg
    stated = rows.height_unit, rows.value_unit
    return ProfileFile(profile, kind, stated, wanted, count, *field, rows.traces, tuple(rows.notes))


def _read(
    data: bytes, wanted: int, columns: str | None, units: str | None
) -> tuple[str, Rows, int]:
    lines = [] if ionprf.is_netcdf(data) else decode(data).removesuffix("\n").split("\n")
    if not lines:
        kind, records = "COSMIC ionPrf", [ionprf.read(data)]
    elif sao.is_sao(lines):
        kind, records = "Digisonde SAO", []
    elif iri.is_listing(lines):
        kind, records = "IRI listing", iri.read_listing(lines)
    elif iri.is_web_form(lines):
        kind, records = "IRI web form", iri.read_web_form(lines, columns, units)
    else:
        kind, records = "delimited text", delimited.read(lines, columns, units)
    if (columns or units) and kind not in ("IRI web form", "delimited text"):
        warn(f"a {kind} file fixes its own columns and units; --columns and --units are ignored")

    located = [] if records else sao.find_records(lines, wanted)
    count = len(records or located)
    if wanted > count:
        raise InputError(f"it has {count} record(s), not {wanted}; give --record 1 to {count}")
    if records:
        return kind, records[wanted - 1], count
    if not sao.has_profile(located[wanted - 1]):
        others = [i for i, other in enumerate(located, 1) if sao.has_profile(other)]
        remedy = (
            f"try --record {others[0]}" if others else "give a file whose ionogram was inverted"
        )
        raise InputError(f"SAO record {wanted} holds no profile; {remedy}")
    return kind, sao.read_record(lines, located[wanted - 1]), count
