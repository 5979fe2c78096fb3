"""netCDF-3, and HDF5 with what is built on it: netCDF-4, Madrigal's files and MATLAB 7.3."""

import io
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles import trees
from poeverlein.files.profiles.cells import is_number
from poeverlein.files.profiles.tables import Allowance, Column, Table, as_cells, as_text, parsing

_HDF5 = b"\x89HDF\r\n\x1a\n"
_MATLAB_HEADER = 512
_MADRIGAL_TABLE, _MADRIGAL_LEGEND = "Data/Table Layout", "Metadata/Data Parameters"
_IONPRF_UNITS = {"MSL_alt": "km", "ELEC_dens": "cm-3"}
"""As the format prescribes them, for a file that does not state them."""
_UNWRITTEN = {"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295}
"""netCDF's fill for whole numbers. That for floats is so large that it is known anywhere."""
_BYTES_PER_NUMBER = 8
_UNIT_KEYS = "units", "unit"
_DESCRIPTION_KEYS = "long_name", "standard_name", "description"
_FILL_KEYS = "_fillvalue", "missing_value", "fill_value", "fillval"


def is_classic(data: bytes) -> bool:
    """Whether the file is netCDF-3."""
    return data.startswith((b"CDF\x01", b"CDF\x02"))


def is_hdf5(data: bytes) -> bool:
    """Whether the file is HDF5."""
    return data.startswith(_HDF5) or data.startswith(_HDF5, _MATLAB_HEADER)


def read_classic(data: bytes) -> tuple[str, list[Table]]:
    """The kind of a netCDF-3 file, and its variables."""
    from scipy.io import netcdf_file

    tree, allowance = {}, Allowance()
    with parsing("netCDF"), netcdf_file(io.BytesIO(data)) as file:
        for name, variable in file.variables.items():
            array, dimensions = np.asarray(variable.data), tuple(variable.dimensions)
            allowance.spend(array.size)
            if array.dtype.kind == "S" and array.ndim > 1:  # texts are arrays of letters
                array = np.ascontiguousarray(array).view(f"S{array.shape[-1]}")[..., 0]
                dimensions = dimensions[:-1]
            tree[name] = _column(name, array, vars(variable), dimensions)
        return _kind(tree, "netCDF"), trees.tables_in(tree)


def read_hdf5(data: bytes) -> tuple[str, list[Table]]:
    """The kind of an HDF5 file, and its datasets."""
    try:
        import h5py
    except ImportError:
        raise InputError(
            "netCDF-4, HDF5 and MATLAB 7.3 files need h5py; install the extra with: "
            'pip install ".[hdf5]" (in the source folder)'
        ) from None
    with parsing("HDF5"), h5py.File(io.BytesIO(data), "r") as file:
        paths: list[str] = []
        file.visit(paths.append)  # follows no link to another file
        datasets = {
            path: item
            for path in paths
            if isinstance(item := file[path], h5py.Dataset) and _holds_its_data(item)
        }
        if (layout := datasets.get(_MADRIGAL_TABLE)) is not None:
            return "Madrigal HDF5", _madrigal(layout, datasets.get(_MADRIGAL_LEGEND))
        tree = _tree(datasets)
        is_netcdf = any("_Netcdf4Dimid" in dataset.attrs for dataset in datasets.values())
        kind = "MATLAB" if data.startswith(b"MATLAB") else "netCDF" if is_netcdf else "HDF5"
        return _kind(tree, kind), trees.tables_in(tree)


def _holds_its_data(dataset: Any) -> bool:
    """Data that is stored in other files is left there."""
    return dataset.shape is not None and not (dataset.external or dataset.is_virtual)


def _kind(tree: Mapping[str, Any], otherwise: str) -> str:
    return "COSMIC ionPrf" if tree.keys() >= _IONPRF_UNITS.keys() else otherwise


def _load(dataset: Any, allowance: Allowance) -> NDArray[Any]:
    """A chunk is unpacked whole, even if the dataset is smaller."""
    count = max(math.prod(dataset.shape), math.prod(dataset.chunks or ()))
    allowance.spend(count * math.ceil(dataset.dtype.itemsize / _BYTES_PER_NUMBER))
    return np.asarray(dataset[()])


def _tree(datasets: Mapping[str, Any]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    allowance = Allowance()
    for path, dataset in datasets.items():
        *groups, name = path.split("/")
        if as_text(dataset.attrs.get("NAME", "")).startswith("This is a netCDF dimension but not"):
            continue
        node = tree
        for group in groups:
            node = node.setdefault(group, {})
        array = _load(dataset, allowance)
        if as_text(dataset.attrs.get("MATLAB_class", "")) == "char":
            node[name] = "".join(map(chr, array.flat))
        elif array.dtype.names:
            node[name] = array
        else:
            node[name] = _column(name, array, dataset.attrs, _dimensions(name, dataset))
    return tree


def _dimensions(name: str, dataset: Any) -> tuple[str, ...]:
    if dataset.is_scale and dataset.ndim == 1:
        return (name,)
    if "DIMENSION_LIST" not in dataset.attrs or not all(len(axis) for axis in dataset.dims):
        return ()
    return tuple(axis[0].name.rpartition("/")[2] for axis in dataset.dims)


def _madrigal(layout: Any, legend: Any) -> list[Table]:
    """One long table, whose units and descriptions stand in another."""
    allowance = Allowance()
    rows = _load(layout, allowance)
    entries = _load(legend, allowance) if legend is not None else ()
    about = {as_text(entry["mnemonic"]).lower(): entry for entry in entries}
    columns = []
    for name in rows.dtype.names or ():
        if (cells := as_cells(rows[name])) is not None:
            column = Column(name, cells)
            if (entry := about.get(name.lower())) is not None:
                unit, description = as_text(entry["units"]), as_text(entry["description"])
                column = replace(column, unit=unit.replace("N/A", ""), description=description)
            columns.append(column)
    return [Table(columns)]


def _column(
    name: str, array: NDArray[Any], attributes: Mapping[str, Any], dimensions: tuple[str, ...]
) -> Column | str | float | None:
    """A variable with its unit; or its value, if it has no axis."""
    if (cells := as_cells(array)) is None or not cells.size:
        return None
    known = {key.lower(): attributes[key] for key in attributes}
    if cells.dtype != object:
        with np.errstate(all="ignore"):
            cells = _unpacked(cells, array.dtype, known)
    if not cells.ndim:
        scalar: str | float = cells.item()
        return scalar
    unit, description = (
        next((as_text(known[key]) for key in keys if key in known), "")
        for keys in (_UNIT_KEYS, _DESCRIPTION_KEYS)
    )
    return Column(name, cells, unit or _IONPRF_UNITS.get(name, ""), description, dimensions)


def _unpacked(stored: Floats, dtype: np.dtype[Any], attributes: Mapping[str, Any]) -> Floats:
    """The numbers that the stored ones stand for, by the CF conventions."""

    def numbers(key: str, *default: float) -> list[float]:
        words = [as_text(part) for part in np.ravel(attributes.get(key, []))]
        return [float(word) for word in words if is_number(word)] or list(default)

    fills = [fill for key in _FILL_KEYS for fill in numbers(key)]
    fills.append(_UNWRITTEN.get(dtype.str[1:], math.nan))
    # An attribute may be written with other digits than the data.
    is_real = ~np.isin(stored, np.array(fills).astype(dtype) if dtype.kind == "f" else fills)
    if as_text(attributes.get("_unsigned")).lower() == "true":
        stored = stored % 256.0**dtype.itemsize
    values = stored * numbers("scale_factor", 1)[0] + numbers("add_offset", 0)[0]
    lowest, highest = numbers("valid_min", -math.inf) + numbers("valid_max", math.inf)
    limits = numbers("valid_range", lowest, highest)
    # Limits are those of the stored numbers, unless they are of another type than those.
    kinds = {np.asarray(a).dtype.kind for key, a in attributes.items() if key.startswith("valid_")}
    limited = values if "f" in kinds and dtype.kind != "f" else stored
    return np.where(is_real & (limited >= limits[0]) & (limited <= limits[-1]), values, np.nan)
