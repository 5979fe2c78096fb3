"""Arrays as MATLAB and NumPy save them."""

import io
import math
import struct
import warnings
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.errors import InputError
from poeverlein.files.profiles import packing, trees
from poeverlein.files.profiles.tables import MAX_NUMBERS, Allowance, Table, parsing

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_TYPES = {*range(1, 19)} - {8, 10, 11}
_CELL, _OBJECT, _SPARSE, _LAST_NUMERIC = 1, 3, 5, 15
_COMPLEX = 0x800
_NUMBERS_PER_OBJECT = 50
"""What a cell or a struct costs in memory, even an empty one."""
_MOST_BYTES = 8 * MAX_NUMBERS

Element = tuple[int, memoryview]
"""The type and the content of a piece of a MAT-file."""


def is_matlab(data: bytes) -> bool:
    """Whether the file is a MAT-file of version 5 to 7."""
    return data[_HEADER_BYTES - 4 : _HEADER_BYTES] in (b"\0\x01IM", b"\x01\0MI")


def is_numpy(data: bytes) -> bool:
    """Whether the file is .npy or .npz. Other archives have been unpacked by now."""
    return data.startswith(b"\x93NUMPY") or packing.is_zip(data)


def read_matlab(data: bytes) -> list[Table]:
    """The variables, with those in structs and cells."""
    from scipy.io import loadmat
    from scipy.io.matlab import MatlabFunction, MatlabOpaque

    with parsing("MATLAB"), warnings.catch_warnings(action="ignore"):
        order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
        _inspect(_elements(memoryview(data)[_HEADER_BYTES:], order), order, Allowance())
        variables = loadmat(io.BytesIO(data), simplify_cells=True)  # type: ignore[arg-type]
        plain = {
            name: value
            for name, value in variables.items()
            if not name.startswith("__") and not isinstance(value, MatlabFunction | MatlabOpaque)
        }
        tables = trees.tables_in(plain)
    if not any(table.columns for table in tables):
        raise InputError("it holds no plain arrays; export a MATLAB table with writetable, as CSV")
    return tables


def _elements(data: memoryview, order: str) -> list[Element]:
    elements = []
    while len(data) >= 8:
        kind, size = struct.unpack_from(f"{order}II", data)
        start = 8
        if kind >> 16:  # a small element has its size beside its type
            kind, size, start = kind & 0xFFFF, kind >> 16, 4
        end = start + size
        if end > (len(data) if start == 8 else 8) or kind not in _TYPES:
            raise ValueError("an element is cut short, or of no known type")
        elements.append((kind, data[start:end]))
        data = data[end if kind == _COMPRESSED else end + -end % 8 :]
    return elements


def _inspect(elements: list[Element], order: str, allowance: Allowance) -> None:
    """Count and check what the file declares. SciPy allocates it unseen, and may crash on it."""
    for kind, content in elements:
        if kind == _COMPRESSED:
            unpacking = zlib.decompressobj()
            inner = unpacking.decompress(content, _MOST_BYTES)
            if unpacking.unconsumed_tail:
                allowance.spend(_MOST_BYTES)
            _inspect(_elements(memoryview(inner), order), order, allowance)
        elif kind == _MATRIX and len(content):
            parts = _elements(content, order)
            _check_matrix(parts, order, allowance)
            _inspect(parts, order, allowance)


def _check_matrix(parts: list[Element], order: str, allowance: Allowance) -> None:
    """A matrix is its flags, its shape and its name, and then its numbers or its members."""
    flags, _ = struct.unpack(f"{order}II", parts[0][1])
    if (form := flags & 0xFF) > _LAST_NUMERIC:  # functions and objects, which are passed over
        return
    shape = np.frombuffer(parts[1][1], f"{order}u4").tolist()
    count = math.prod(shape)
    members = sum(kind in (_MATRIX, _COMPRESSED) for kind, _ in parts)
    if form <= _OBJECT:
        allowance.spend(max(count, members) * _NUMBERS_PER_OBJECT)
        is_whole = members == count if form == _CELL else members % max(count, 1) == 0
    else:
        allowance.spend(max(count, sum(len(content) for _, content in parts) // 8))
        expected = 4 + 2 * (form == _SPARSE) + bool(flags & _COMPLEX)
        is_whole = len(parts) == expected and not members
    if not is_whole or len(shape) < 2:
        raise ValueError("a matrix lacks some of its parts")


def read_numpy(data: bytes) -> list[Table]:
    """The one array of an .npy file, or the named ones of an .npz."""
    allowance = Allowance()
    with parsing("NumPy"):
        if not packing.is_zip(data):
            return trees.tables_in(_array(io.BytesIO(data), allowance))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            arrays = {
                name.removesuffix(".npy"): _array(archive.open(name), allowance)
                for name in archive.namelist()
            }
        return trees.tables_in({k: a if a.ndim else a.item() for k, a in arrays.items()})


def _array(file: IO[bytes], allowance: Allowance) -> NDArray[Any]:
    npy = np.lib.format
    is_first_version = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (
        npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    )(file)
    if dtype.hasobject:
        raise InputError(
            "it holds pickled objects, which could run code and are never opened; save plain "
            "arrays of numbers"
        )
    allowance.spend(math.prod(shape) * max(dtype.itemsize // 8, 1))
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)
