"""Read a profile file of any kind."""

from dataclasses import replace

from poeverlein.arrays import array_dataclass
from poeverlein.display import Brief
from poeverlein.errors import InputError, warn, whole_number
from poeverlein.files.disk import FilePath, naming, read_bytes
from poeverlein.files.profiles import formats, quantities
from poeverlein.files.profiles.column_choice import Request
from poeverlein.files.profiles.rows import MeasuredTrace
from poeverlein.files.profiles.trimming import Cut, HeightRange
from poeverlein.files.profiles.units import given
from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import Setup


@array_dataclass
class ProfileFile(Brief):
    """What `read_profile` found in a file.

    Attributes
    ----------
    profile : TabulatedProfile
        The electron density against height, of the record that was read.
    kind : str
        The file's format, such as "delimited text", "netCDF" or "Digisonde SAO".
    units : (str, str)
        The units of the file's own heights and values, such as ("km", "cm-3").
    record : int
        Which of the file's profiles this is, counting from 1.
    records : int
        How many profiles the file holds.
    gyrofrequency_mhz : float or None
        The gyrofrequency in MHz, if an ionosonde's file gives it.
    dip_deg : float or None
        The field's dip in degrees, positive downward, if an ionosonde's file gives it.
    traces : tuple of MeasuredTrace
        The echoes that an ionosonde measured, if any.
    notes : tuple of str
        What else the file holds that is not used.
    labels : tuple of str
        For each record its time, or whatever else the file tells it by.
    columns : (str, str)
        The names of the two columns or variables that were read.
    """

    profile: TabulatedProfile
    kind: str
    units: tuple[str, str]
    record: int
    records: int
    gyrofrequency_mhz: float | None
    dip_deg: float | None
    traces: tuple[MeasuredTrace, ...]
    notes: tuple[str, ...]
    labels: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()

    def applied_to(self, setup: Setup) -> Setup:
        """Put this profile into a set-up, and the file's field too if it gives one.

        Parameters
        ----------
        setup : Setup
            The frequency, the field and the ionosphere, such as `PAPER`.

        Returns
        -------
        Setup
            A copy, with everything else unchanged.
        """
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
    """Read the electron density against height from a file.

    The file may be a table of text, a workbook, JSON, netCDF, HDF5, MATLAB's or NumPy's arrays, an
    IRI listing, or an ionosonde's SAO or SAOXML, and may be compressed. Its kind is recognised by
    its content. A unit is never guessed.

    Parameters
    ----------
    path : str or path-like
        The file.
    record : int, optional
        Which of several profiles, counting from 1. By default the first, with a warning.
    columns : str, optional
        The height's column or variable and then the value's, by name or by number from 1, as in
        "1,3" or "alt,Ne". By default they are found by their names.
    units : str, optional
        Their units, as in "km,cm-3"; either may be left out. Heights are in km, m or cm. Values
        are densities in m-3 or cm-3, their logarithms (log-m-3, ln-cm-3), or plasma frequencies
        in MHz, kHz, Hz, GHz or rad/s. These go before what the file says.
    heights_km : (float or None, float or None), optional
        Keep only the rows from one height to another, in km. None leaves that end open.

    Returns
    -------
    ProfileFile
        The profile and what else the file tells. Its `applied_to` puts it into a set-up.

    Raises
    ------
    InputError
        If the file holds no profile, or does not settle its columns and their units.

    Warns
    -----
    PoeverleinWarning
        Of rows that were dropped, of other records or columns that might have been meant, and of
        values that are unlikely for an ionosphere.

    Examples
    --------
    >>> import poeverlein as pv
    >>> found = pv.read_profile("data/valley.csv")
    >>> found.columns, found.profile.peak_height_km
    (('height_km', 'density_m3'), 300.0)
    >>> setup = found.applied_to(pv.Setup(frequency_mhz=5))
    >>> pv.read_profile("data/no_header.txt", units="km,cm-3").units
    ('km', 'cm-3')
    """
    wanted = 1 if record is None else whole_number("record", record, 1, 10**6)
    cut = Cut.of(heights_km)
    data = read_bytes(path)
    with naming(path):
        request = Request(quantities.DENSITY, columns, given(units))
        kind, records = formats.find_records(data, request, wanted)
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
        first = f"the first, {labels[0]}" if labels[0] else "the first"
        warn(f"{path} has {count} records; using {first} (choose another with --record)")
    stated = str(rows.height_unit), str(rows.value_unit)
    return ProfileFile(profile, kind, stated, wanted, count, *rows.station, labels, rows.columns)
