"""Unpack a file, recognise its kind by its content, and hand it to the reader of that kind."""

import io
import re
import warnings
from importlib import import_module
from zipfile import ZIP_DEFLATED, ZipFile

from poeverlein.errors import InputError, warn
from poeverlein.files.disk import MAX_TEXT_BYTES, decode
from poeverlein.files.profiles import (
    delimited,
    hdf5,
    ionosondes,
    iri,
    nested,
    netcdf,
    quantities,
    saved_arrays,
    workbook,
)
from poeverlein.files.profiles.column_choice import Request
from poeverlein.files.profiles.raw_tables import parsing
from poeverlein.files.profiles.records import records_in
from poeverlein.files.profiles.rows import Record

_HDF5 = rb"(.{512})?\x89HDF\r\n\x1a\n"
_NETCDF = rb"(CDF[\x01\x02\x05]|%b.*(_NCProperties|DIMENSION_LIST))" % _HDF5
_BINARY = (  # what marks a file, its kind, and its reader
    (_HDF5 + rb".*Table Layout", "Madrigal HDF5", hdf5.read),
    (_HDF5 + rb".*par2d", "EISCAT HDF5", hdf5.read),
    (rb"(?=%b)(?=.*MSL_alt).*ELEC_dens" % _NETCDF, "COSMIC ionPrf", netcdf.read),
    (_NETCDF, "netCDF", netcdf.read),
    (rb"MATLAB.{506}\x89HDF", "MATLAB", hdf5.read),
    (_HDF5, "HDF5", hdf5.read),
    (rb".{124}(\x00\x01IM|\x01\x00MI)", "MATLAB", saved_arrays.read_matlab),
    (rb"PK\x03\x04.*xl/workbook\.xml", "Excel workbook", workbook.read),
    (rb"\x93NUMPY|PK\x03\x04", "NumPy", saved_arrays.read_numpy),
)
_JSON = r'\s*(\{\s*["}]|\[\s*([\[{\]]|[-\d.eE+]+\s*,))'
"""Not a header in brackets."""
_XML = r"\s*<(\?xml|!DOCTYPE SAO|SAORecord)"

_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}
_ZIP = b"PK\x03\x04"
_LOCKED = 0x1
"""The flag of a member of a zip archive that needs a password."""
_MOST_WRAPPINGS = 3
_NOT_READ = {
    _ZIP: "packed too many times over; unpack it",
    rb"\x80[\x02-\x05]|\((dp|lp)\d+\n|c(numpy|copy_reg|pandas)[\w.]*\n": "a Python pickle, which "
    "could run code and is never opened; save the arrays with numpy.savez, or as CSV",
    rb"\xd0\xcf\x11\xe0": "an old or a locked Excel workbook; save it as .xlsx or as CSV",
    rb"\xcd\xf3\0\x01|\xcd\xf2\x60\x02": "NASA's CDF, not netCDF; export the profile as CSV",
    rb"PAR1|ARROW1": "a Parquet or Arrow table; export it as CSV",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a document or a picture; give the profile's numbers as CSV",
    rb".{257}ustar": "a tar archive; unpack it, and give one of its files",
    rb"\x1f\x9d|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!": "packed in a way that is not read; unpack it",
}


def find_records(data: bytes, request: Request, wanted: int = 1) -> tuple[str, list[Record]]:
    """The kind of a file, and its records. Those after the `wanted` one may be damaged."""
    data = _unpack(data)
    for opening, kind, read in _BINARY:
        if re.match(opening, data, re.S):
            # The libraries warn of styles, attributes and signalling NaNs.
            with parsing(kind), warnings.catch_warnings(action="ignore"):
                tables = read(data)
            return kind, records_in(tables, request)

    text = decode(data)
    is_sao = re.match(ionosondes.SAO_OPENING, text)
    if request.value is quantities.DENSITY and (is_sao or re.search(iri.LISTING_MARK, text)):
        if request.columns or request.given_units:
            warn("its format fixes its own columns and units; --columns and --units are ignored")
        if is_sao:
            return "Digisonde SAO", ionosondes.read_sao(text, wanted)
        return "IRI listing", iri.read_listing(text)
    if re.match(_JSON, text):
        kind, tables = "JSON", nested.read_json(text)
    elif tables := iri.read_web_form(text):
        kind = "IRI web form"
    elif re.match(_XML, text):
        kind, tables = "SAOXML", ionosondes.read_saoxml(text)
    else:
        kind, tables = "delimited text", delimited.read(text)
    return kind, records_in(tables, request)


def _unpack(data: bytes) -> bytes:
    """The file within any gzip, bzip2, xz or zip. A workbook and NumPy's .npz stay archives."""
    for _ in range(_MOST_WRAPPINGS):
        for opening, module in _COMPRESSIONS.items():
            if re.match(opening, data):
                with parsing(module):
                    data = import_module(module).open(io.BytesIO(data)).read(MAX_TEXT_BYTES + 1)
                _check_size(len(data))
        if data.startswith(_ZIP):
            members = _members(data)
            if "xl/workbook.xml" in members or all(name.endswith(".npy") for name in members):
                return _stored(members)
            if "content.xml" in members:
                raise InputError("it is an OpenDocument file; save it as .xlsx or as CSV")
            name, data = members.popitem()
            if members:
                raise InputError(
                    f"it is an archive of {len(members) + 1} files, such as {name!r:.60}; unpack "
                    "it, and give one of them"
                )
    for opening, kind in _NOT_READ.items():
        if re.match(opening, data, re.S):
            raise InputError(f"it is {kind}")
    return data


def _members(data: bytes) -> dict[str, bytes]:
    """The files of an archive, each unpacked no further than its declared size."""
    with parsing("zip"), ZipFile(io.BytesIO(data)) as archive:
        files = [file for file in archive.filelist if not re.search("^__MACOSX/|/$", file.filename)]
        _check_size(sum(file.file_size for file in files))
        if any(file.compress_type > ZIP_DEFLATED or file.flag_bits & _LOCKED for file in files):
            raise InputError("it is an archive that is locked, or packed unusually; unpack it")
        return {file.filename: archive.open(file).read(file.file_size) for file in files}


def _stored(members: dict[str, bytes]) -> bytes:
    """An archive without compression, which no library can unpack to more than it is."""
    file = io.BytesIO()
    with parsing("zip"), ZipFile(file, "w") as archive:
        for name, content in members.items():
            if b"<!ENTITY" in content:
                raise InputError("it declares XML entities, which are not expanded; save it anew")
            archive.writestr(name, content)
    return file.getvalue()


def _check_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(
            f"it unpacks to more than the limit of {MAX_TEXT_BYTES / 1e6:g} MB; give a smaller file"
        )
