"""Reading users' files with a size limit, and writing results whole or not at all."""

import codecs
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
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
        raise InputError(f"cannot read {path}: {_cause(error)}; check the path") from None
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


def check_writable(path: FilePath) -> None:
    """Refuse, before any work is done, a file that could not be written."""
    target = Path(path)
    with _writing(target):
        if target.is_dir():
            raise InputError(f"cannot write {target}: it is a folder; give a file name")
        if _is_stream(target):
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {target}: it is read-only; give another path")
        folder = next(parent for parent in target.resolve().parents if parent.exists())
        tempfile.TemporaryFile(dir=folder).close()


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file in full beside its place, and only then move them all in."""
    for target in contents:
        check_writable(target)
    with ExitStack() as cleanup:
        drafts = {}
        for target, data in contents.items():
            with _writing(target):
                if _is_stream(target):
                    target.write_bytes(data)
                    continue
                final = target.resolve()
                final.parent.mkdir(parents=True, exist_ok=True)
                drafts[final] = draft = final.with_name(f".{final.name}.{os.getpid()}.part")
                cleanup.callback(draft.unlink, missing_ok=True)
                draft.write_bytes(data)
        for final, draft in drafts.items():
            with _writing(final):
                draft.replace(final)


def _is_stream(path: Path) -> bool:
    """A device or a pipe has to be written to, never replaced."""
    return path.exists() and not path.is_file()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {_cause(error)}; give another path") from None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
