"""Unpack compressed files within the size limit, and name the kinds that are not read."""

import importlib
import io
import re
import zipfile

from poeverlein.errors import InputError
from poeverlein.files.disk import MAX_TEXT_BYTES
from poeverlein.files.profiles.tables import parsing

_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}
_MOST_WRAPPINGS = 3
_WORKBOOK = "xl/workbook.xml"
_NOT_READ = {
    rb"\x80[\x02-\x05]|\((dp|lp)\d+\n|c(numpy|copy_reg|pandas)[\w.]*\n": "a Python pickle, which "
    "could run code and is never opened; save the arrays with numpy.savez, or as CSV",
    rb"\xd0\xcf\x11\xe0": "an old or a locked Excel workbook; save it as .xlsx or as CSV",
    rb"CDF\x05": "netCDF of the CDF-5 kind; convert it with `nccopy -k nc4`",
    rb"\xcd\xf3\0\x01|\xcd\xf2\x60\x02": "NASA's CDF, not netCDF; export the profile as CSV",
    rb"PAR1|ARROW1": "a Parquet or Arrow table; export it as CSV",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a document or a picture; give the profile's numbers as CSV",
    rb".{257}ustar": "a tar archive; unpack it, and give one of its files",
    rb"\x1f\x9d|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!": "packed in a way that is not read; unpack it",
}


def unpack(data: bytes) -> bytes:
    """The file within any gzip, bzip2, xz or zip. A workbook and NumPy's .npz stay archives."""
    for _ in range(_MOST_WRAPPINGS):
        if is_zip(data):
            members = _members(data)
            if _WORKBOOK in members or all(name.endswith(".npy") for name in members):
                return _stored(members)
            data = _only(members)
        else:
            data = _decompress(data)
    if is_zip(data):
        raise InputError("it is packed too many times over; unpack it")
    for opening, kind in _NOT_READ.items():
        if re.match(opening, data, re.S):
            raise InputError(f"it is {kind}")
    return data


def is_zip(data: bytes) -> bool:
    """Whether the file is a zip archive, as a workbook is too."""
    return data.startswith(b"PK\x03\x04")


def is_workbook(data: bytes) -> bool:
    """Whether the file is Excel's .xlsx."""
    return is_zip(data) and _WORKBOOK in zipfile.ZipFile(io.BytesIO(data)).namelist()


def _members(data: bytes) -> dict[str, bytes]:
    """The files of an archive, each unpacked no further than its declared size."""
    with parsing("zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not member.filename.startswith("__MACOSX/")
        ]
        _check_size(sum(member.file_size for member in files))
        usual = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
        if any(member.compress_type not in usual or member.flag_bits & 1 for member in files):
            raise InputError("it is an archive that is locked, or packed unusually; unpack it")
        return {member.filename: archive.open(member).read(member.file_size) for member in files}


def _stored(members: dict[str, bytes]) -> bytes:
    """An archive without compression, which no library can unpack to more than it is."""
    file = io.BytesIO()
    with parsing("zip"), zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            if b"<!ENTITY" in content:
                raise InputError("it declares XML entities, which are not expanded; save it anew")
            archive.writestr(name, content)
    return file.getvalue()


def _only(members: dict[str, bytes]) -> bytes:
    if "content.xml" in members:
        raise InputError("it is an OpenDocument file; save it as .xlsx or as CSV")
    name, *others = members
    if others:
        raise InputError(
            f"it is an archive of {len(members)} files, such as {name!r:.60}; unpack it, and give "
            "one of them"
        )
    return members[name]


def _decompress(data: bytes) -> bytes:
    for opening, module in _COMPRESSIONS.items():
        if re.match(opening, data):
            with parsing(module), importlib.import_module(module).open(io.BytesIO(data)) as file:
                inner: bytes = file.read(MAX_TEXT_BYTES + 1)
            _check_size(len(inner))
            return inner
    return data


def _check_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(
            f"it unpacks to more than the limit of {MAX_TEXT_BYTES / 1e6:g} MB; give a smaller file"
        )
