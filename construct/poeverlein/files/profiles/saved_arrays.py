"""Arrays as MATLAB and NumPy save them."""

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.errors import InputError
from poeverlein.files.profiles import packing, trees
from poeverlein.files.profiles.tables import MAX_NUMBERS, Allowance, Table, parsing

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_OBJECT, _SPARSE, _LAST_NUMERIC, _OPAQUE = 3, 5, 15, 17
_COMPLEX = 0x800
_NUMBERS_PER_OBJECT = 50
"""What a cell or a struct costs in memory, even an empty one."""


def is_matlab(data: bytes) -> bool:
    """Whether the file is a MAT-file of version 5 to 7."""
    return data[_HEADER_BYTES - 4 : _HEADER_BYTES] in (b"\0\x01IM", b"\x01\0MI")


def is_numpy(data: bytes) -> bool:
    """Whether the file is .npy or .npz. Other archives have been unpacked by now."""
    return data.startswith(b"\x93NUMPY") or packing.is_zip(data)


def read_matlab(data: bytes) -> list[Table]:
    """The variables, with those in structs and cells."""
    from scipy.io import loadmat

    with parsing("MATLAB"), warnings.catch_warnings(action="ignore"):
        order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
        _inspect(memoryview(data)[_HEADER_BYTES:], order, Allowance())
        variables = loadmat(io.BytesIO(data), simplify_cells=True)  # type: ignore[arg-type]
        tables = trees.tables_in({k: v for k, v in variables.items() if not k.startswith("__")})
    if not any(table.columns for table in tables):
        raise InputError("it holds no plain arrays; export a MATLAB table with writetable, as CSV")
    return tables


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the content of each element."""
    while len(data) >= 8:
        kind, size = struct.unpack_from(f"{order}II", data)
        if kind >> 16:  # a small element has its size beside its type
            yield kind & 0xFFFF, data[4 : 4 + (kind >> 16)]
            data = data[8:]
        else:
            yield kind, data[8 : 8 + size]
            data = data[8 + size + (0 if kind == _COMPRESSED else -size % 8) :]


def _inspect(data: memoryview, order: str, allowance: Allowance) -> None:
    """Count what the file declares. SciPy allocates it unseen, and trusts the types."""
    for kind, content in _elements(data, order):
        if kind == _COMPRESSED:
            inner = zlib.decompressobj().decompress(content, 8 * MAX_NUMBERS + 8)
            allowance.spend(len(inner) // 8 if len(inner) > 8 * MAX_NUMBERS else 0)
            _inspect(memoryview(inner), order, allowance)
        elif kind == _MATRIX and len(content):
            parts = list(_elements(content, order))
            flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
            form = flags & 0xFF
            if form != _OPAQUE:
                count = math.prod(np.frombuffer(parts[1][1], f"{order}u4").tolist())
                allowance.spend(count * (_NUMBERS_PER_OBJECT if form <= _OBJECT else 1))
            if _OBJECT < form <= _LAST_NUMERIC:
                expected = 4 + 2 * (form == _SPARSE) + bool(flags & _COMPLEX)
                if len(parts) != expected or not _DATA_TYPES.issuperset(k for k, _ in parts):
                    raise ValueError("a matrix lacks its numbers")
            _inspect(content, order, allowance)
        elif kind != _MATRIX and kind not in _DATA_TYPES:
            raise ValueError(f"no element has the type {kind}")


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
