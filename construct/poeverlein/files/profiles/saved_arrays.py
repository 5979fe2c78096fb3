"""Arrays as MATLAB and NumPy save them."""

import io
import math
import re
import struct
import zlib

import numpy as np

from poeverlein.errors import InputError
from poeverlein.files.profiles import nested
from poeverlein.files.profiles.raw_tables import MAX_NUMBERS, Allowance, Table

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_TYPES = {*range(1, 19)} - {8, 10, 11}
_CELL, _OBJECT, _SPARSE, _LAST_NUMERIC = 1, 3, 5, 15
_COMPLEX = 0x800
_SMALL = 0x10000
_NUMBERS_PER_OBJECT = 50
"""What a cell or a struct costs in memory, even an empty one."""
_MOST_BYTES = 8 * MAX_NUMBERS

Element = tuple[int, memoryview]
"""The type and the content of a piece of a MAT-file."""


def read_matlab(data: bytes) -> list[Table]:
    """The variables of a MAT-file of version 5 to 7, with those in structs and cells."""
    from scipy.io import loadmat, matlab

    order = "<" if data[:_HEADER_BYTES].endswith(b"IM") else ">"
    _inspect(memoryview(data)[_HEADER_BYTES:], order, Allowance())
    variables = loadmat(io.BytesIO(data), simplify_cells=True)  # type: ignore[arg-type]
    objects = matlab.MatlabFunction, matlab.MatlabOpaque
    tables = nested.tables_in(
        {k: v for k, v in variables.items() if k[:2] != "__" and not isinstance(v, objects)}
    )
    if not any(table.columns for table in tables):
        raise InputError("it holds no plain arrays; export a MATLAB table with writetable, as CSV")
    return tables


def _inspect(data: memoryview, order: str, allowance: Allowance) -> list[Element]:
    """Count and check what the file declares. SciPy allocates it unseen, and may crash on it."""
    elements = []
    while len(data) >= 8:
        kind, size = struct.unpack_from(f"{order}II", data)
        if kind >= _SMALL:  # its size stands beside its type, and its content in the size's place
            size, kind = divmod(kind, _SMALL)
            content, length = data[4:8][:size], 8
        else:
            content = data[8 : 8 + size]
            length = 8 + (size if kind == _COMPRESSED else 8 * math.ceil(size / 8))
        if len(content) < size or kind not in _TYPES:
            raise ValueError("an element is cut short, or of no known type")
        if kind == _COMPRESSED:
            inner = zlib.decompressobj().decompress(content, _MOST_BYTES)
            if len(inner) == _MOST_BYTES:
                allowance.spend(_MOST_BYTES)
            _inspect(memoryview(inner), order, allowance)
        elif kind == _MATRIX and size:
            _check_matrix(_inspect(content, order, allowance), order, allowance)
        elements.append((kind, content))
        data = data[length:]
    return elements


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
        allowance.spend(max(count, parts[-1][1].nbytes // 8))
        real_parts = 6 if form == _SPARSE else 4
        is_whole = (
            len(parts) == (real_parts + 1 if flags & _COMPLEX else real_parts) and not members
        )
    if not is_whole or len(shape) < 2:
        raise ValueError("a matrix lacks some of its parts")


def read_numpy(data: bytes) -> list[Table]:
    """The one array of an .npy file, or the named ones of an unpacked .npz."""
    if re.search(rb"\{'descr': [^}]*'\|O'", data):
        raise InputError(
            "it holds pickled objects, which could run code and are never opened; save plain "
            "arrays of numbers"
        )
    saved = np.load(io.BytesIO(data), allow_pickle=False)
    arrays = {"": saved} if isinstance(saved, np.ndarray) else dict(saved)
    Allowance().spend(sum(map(np.size, arrays.values())))
    return nested.tables_in({name: a if a.ndim else a.item() for name, a in arrays.items()})
