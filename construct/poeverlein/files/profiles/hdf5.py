"""HDF5, with what is built on it: MATLAB 7.3, and the radar files of Madrigal and EISCAT."""

import io
import math
from typing import Any

import numpy as np

from poeverlein.errors import InputError
from poeverlein.files.profiles import nested, netcdf, rows
from poeverlein.files.profiles.raw_tables import Allowance, Cells, Column, Table, as_column, as_text

_EISCAT = "data/par2d", "metadata/par2d", "data/utime"
_BYTES_PER_NUMBER = 8
_NUMBERS_PER_GROUP = 500
"""Links can make a few groups into millions."""


def read(data: bytes) -> list[Table]:
    """The datasets of every group. Data that is stored in other files is left there."""
    try:
        import h5py
    except ImportError:
        raise InputError(
            "HDF5 and MATLAB 7.3 files need h5py; install the extra with: "
            'pip install ".[hdf5]" (in the source folder)'
        ) from None
    allowance = Allowance()

    def load(dataset: Any) -> Any:
        if not dataset.size or dataset.external or dataset.is_virtual:
            return np.empty(0)
        count = max(dataset.size, math.prod(dataset.chunks or ()))  # a chunk is unpacked whole
        allowance.spend(count * math.ceil(dataset.dtype.itemsize / _BYTES_PER_NUMBER))
        return np.asarray(dataset[()])

    def tree(name: str, item: Any, *parents: Any) -> object:
        if isinstance(item, h5py.Dataset):
            array = load(item)
            if "#refs#" in file and h5py.check_ref_dtype(array.dtype):  # MATLAB's cells
                return [tree(name, file[link]) for link in array.flat]
            if as_text(item.attrs.get("MATLAB_class")) == "char":
                return "".join(map(chr, array.flat))
            return netcdf.column(name, array, item.attrs, ())
        if not isinstance(item, h5py.Group) or item in parents or name == "#refs#":
            return None
        allowance.spend(_NUMBERS_PER_GROUP)
        keys: dict[object, str] = {}  # one for each member, though it may have two names
        for key in item:
            if not isinstance(item.get(key, getlink=True), h5py.ExternalLink):
                keys.setdefault(item.get(key), key)
        return {key: tree(key, member, item, *parents) for member, key in keys.items()}

    with h5py.File(io.BytesIO(data)) as file:
        if "Data/Table Layout" in file:
            legend = file.get("Metadata/Data Parameters")
            return [_madrigal(load(file["Data/Table Layout"]), load(legend) if legend else ())]
        if "metadata/par2d" in file:
            return [_eiscat(*(load(file[path]) for path in _EISCAT))]
        return nested.tables_in(tree("", file))


def _madrigal(layout: Any, legend: Any) -> Table:
    """One long table, whose units and descriptions stand in another."""
    about = {
        as_text(entry["mnemonic"]).lower(): (as_text(entry["units"]), as_text(entry["description"]))
        for entry in legend
    }
    columns = filter(None, (as_column(name, layout[name]) for name in layout.dtype.names))
    return Table([Column(c.name, c.cells, *about.get(c.name.lower(), ())) for c in columns])


def _eiscat(parameters: Cells, legend: Cells, times: Cells) -> Table:
    """A row for each parameter, with the gates of all the profiles one after the other."""
    columns = [
        Column(as_text(name), row.astype(float), as_text(unit), as_text(description))
        for row, (name, description, unit, *_) in zip(parameters, legend, strict=True)
    ]
    starts, heights = times[0], columns[0].cells
    # A new profile begins where the heights fall back by half of the greatest.
    profile = np.cumsum(np.diff(heights, prepend=0) < -np.nanmax(heights) / 2)
    if profile[-1] + 1 == len(starts):
        columns.append(Column("unix time", starts[profile]))
    note = "Its a priori densities and its uncorrected power profiles are passed over."
    return Table(columns, station=rows.Station(notes=(note,)))
