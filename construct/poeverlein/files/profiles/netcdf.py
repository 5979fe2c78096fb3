"""netCDF of every version, and the CF conventions, which HDF5 files borrow."""

import re
from collections import defaultdict
from contextlib import suppress

import numpy as np

from poeverlein.files.profiles.nested import Node, tables_in
from poeverlein.files.profiles.raw_tables import Allowance, Cells, Column, Table, as_column, as_text

_IONPRF_UNITS = {"MSL_alt": "km", "ELEC_dens": "cm-3"}
"""As COSMIC's format prescribes them, for a file that does not state them."""
_PADDING = b"\xa7\xa7\xa7\xa7"
"""The library reads ahead of a classic file's header, and fails if it meets the end. So this is
added there, and a variable that ends in it has been cut short."""
_FILL = "_fillvalue|missing_value|fill_value|fillval"


def read(data: bytes) -> list[Table]:
    """The variables of every group."""
    import netCDF4

    allowance = Allowance()

    def tree(group: netCDF4.Dataset) -> Node:
        found: Node = {}
        for name, variable in group.variables.items():
            allowance.spend(int(variable.size))
            array = np.asarray(variable[...])
            if array.tobytes().endswith(_PADDING):
                raise EOFError
            if array.dtype == "S1" and array.ndim > 1:  # texts are arrays of letters
                array = netCDF4.chartostring(array, "bytes")
            found[name] = column(name, array, variable.__dict__, variable.dimensions[: array.ndim])
        return found | {name: tree(inner) for name, inner in group.groups.items()}

    if data.startswith(b"CDF"):
        data += _PADDING * len(data)
    with netCDF4.Dataset("profile", memory=data) as file:
        file.set_auto_maskandscale(False)
        return tables_in(tree(file))


def column(name: str, array: Cells, attributes: Node, dimensions: tuple[str, ...]) -> object:
    """A variable as a column with its unit; or its value, if it has no axis."""
    about = {key.lower(): value for key, value in attributes.items()}
    if array.size and array.dtype.kind in "iuf":
        array = _unpacked(array, about)
    if not array.size or not (found := as_column(name, array)):
        return array
    if not array.ndim:
        return found.cells.item()
    said = defaultdict(str, {key: as_text(value) for key, value in about.items()})
    is_negated = said["positive"] == "down" and np.nanmedian(array) < 0
    return Column(
        name,
        -array if is_negated else found.cells,
        said["units"] or said["unit"] or _IONPRF_UNITS.get(name, ""),
        f"{said['long_name']} {said['standard_name']}".strip() or said["description"],
        dimensions,
        said["calendar"] or "standard",
    )


def _unpacked(stored: Cells, about: Node) -> Cells:
    """The numbers that the stored ones stand for.

    Files spell the attributes loosely and give them any type, so they are tidied first.
    """
    packing: Node = {"_Unsigned": as_text(about.get("_unsigned")).lower()}
    limits, fills = {}, list[float]()
    for key, value in about.items():
        with suppress(ValueError, TypeError):
            numbers = np.array([as_text(part) for part in np.ravel(value)], float)
            cast = numbers.astype(stored.dtype)
            cast = cast[np.isclose(cast, numbers)]
            if re.fullmatch(_FILL, key):
                fills += list(cast)
            elif key in ("scale_factor", "add_offset"):
                packing[key] = numbers
            elif key.startswith("valid_"):
                # Limits are those of the stored numbers, unless they are of another type.
                if np.asarray(value).dtype.kind == "f" and stored.dtype.kind != "f":
                    limits[key] = numbers
                elif cast.size:
                    packing[key] = cast
    return _by_cf(_by_cf(stored, packing | {"missing_value": fills}), limits)


def _by_cf(stored: Cells, attributes: Node) -> Cells:
    """netCDF4 masks and scales a variable as it reads it, so it gets one in memory to read."""
    import netCDF4

    with netCDF4.Dataset("variable", "w", diskless=True, format="NETCDF3_64BIT_DATA") as file:
        file.createDimension("n", stored.size)
        variable = file.createVariable(
            "v", stored.dtype.name.replace("float16", "f4"), "n", fill_value=False
        )
        variable[:] = stored.ravel()
        variable.setncatts(attributes)
        return np.reshape(variable[:].astype(float).filled(np.nan), stored.shape)
