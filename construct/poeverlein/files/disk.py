"""Reading users' files with a size limit."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from poeverlein.errors import InputError

FilePath = str | os.PathLike[str]

MAX_TEXT_BYTES = 32_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: FilePath, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The whole file, unless it is empty or larger than `limit`."""
    try:
        with Path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_large else file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {cause_of(error)}; check the path") from None
    if too_large or len(data) > limit:
        raise InputError(
            f"{path} is larger than the limit of {limit / 1e6:g} MB; give a smaller file"
        )
    if not data:
        raise InputError(f"{path} is empty; give a file with data in it")
    return data


def decode(data: bytes) -> str:
    """Text in whatever encoding it was saved in, with plain line ends."""
    marked = [name for mark, name in _MARKS if data.startswith(mark)]
    head = data[:400]
    if not marked and head.count(0) > len(head) / 4:
        marked = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    try:
        text = data.decode(marked[0] if marked else "utf-8")
    except UnicodeDecodeError:
        text = data.decode(marked[0] if marked else "cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("it is not text, nor a known binary kind; unpack it, or export it as CSV")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name before any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def cause_of(error: Exception) -> str:
    """The system's own words for a failure."""
    return str(getattr(error, "strerror", None) or error).lower()
