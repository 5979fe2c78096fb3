"""COSMIC radio-occultation profiles: ionPrf files, in netCDF-3."""

import io

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles.header import unit_in
from poeverlein.files.profiles.rows import Rows

_VARIABLES = {"MSL_alt": "km", "ELEC_dens": "cm-3"}
"""With the units that the format prescribes, for a file that does not state them."""


def is_netcdf(data: bytes) -> bool:
    """Whether the file is netCDF, of any version."""
    return data.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


def read(data: bytes) -> Rows:
    """The altitudes and electron densities."""
    from scipy.io import netcdf_file

    if not data.startswith((b"CDF\x01", b"CDF\x02")):
        raise InputError("it is a newer kind of netCDF; convert it with `nccopy -k classic`")
    columns: list[Floats] = []
    units = []
    try:
        with np.errstate(all="ignore"), netcdf_file(io.BytesIO(data), maskandscale=True) as file:
            missing = [name for name in _VARIABLES if name not in file.variables]
            for name in () if missing else _VARIABLES:
                variable = file.variables[name]
                columns.append(np.ma.filled(np.ma.array(variable[:], dtype=float), np.nan))
                units.append(getattr(variable, "units", _VARIABLES[name].encode()).decode())
    except Exception as error:  # scipy's parser raises whatever a damaged header leads it into
        raise InputError(
            f"its netCDF structure is damaged ({type(error).__name__}); get a "
            "whole copy of the file"
        ) from None
    if missing:
        raise InputError(f"this netCDF file has no variable {missing[0]}; give an ionPrf file")
    if columns[0].ndim != 1 or columns[0].shape != columns[1].shape:
        raise InputError("MSL_alt and ELEC_dens are not two equal columns; give an ionPrf file")
    height_unit, value_unit = unit_in(units[0], True), unit_in(units[1], False)
    if height_unit is None or value_unit is None:
        raise InputError(f"its units {units} are unknown; give an ionPrf file in km and el/cm3")
    return Rows(columns[0].tolist(), columns[1].tolist(), [], height_unit, value_unit)
