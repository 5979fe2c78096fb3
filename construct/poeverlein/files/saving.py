"""Writing results: files whole or not at all, and streams without erasing what they hold."""

import os
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

from poeverlein.errors import InputError
from poeverlein.files.disk import cause_of

Content = bytes | Iterable[bytes]
"""A file's bytes, or its parts, which are made only as they are written."""

_STANDARD_OUTPUT = "-", "/dev/stdout", "/dev/fd/1"


def is_standard_output(path: Path) -> bool:
    """Whether this is `-`, or another name of where standard output goes."""
    return str(path) in _STANDARD_OUTPUT or (str(path) != os.devnull and _is_open_as(path, 1))


def real_path(path: Path) -> Path:
    """Where links lead. `Path.resolve` would raise on a loop, which is reported when it is met."""
    return Path(os.path.realpath(path))


def check_writable(target: Path) -> None:
    """Refuse, before any work is done, a file that could not be written."""
    if is_standard_output(target):
        return
    with _writing(target):
        with suppress(FileNotFoundError):
            if stat.S_ISDIR(target.stat().st_mode):
                raise InputError(f"cannot write {target}: it is a folder; give a file name")
        if _is_stream(target):
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {target}: it is read-only; give another path")
        folder = next(parent for parent in real_path(target).parents if parent.exists())
        tempfile.TemporaryFile(dir=folder).close()


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write every file in full beside its place, in this order, and only then move them all in."""
    for target in contents:
        check_writable(target)
    with ExitStack() as cleanup:
        drafts: dict[Path, Path] = {}
        for target, content in contents.items():
            parts = [content] if isinstance(content, bytes) else content
            with _writing(target):
                if is_standard_output(target):
                    _write_to_stream(parts, sys.stdout)
                elif _is_open_as(target, 2):
                    _write_to_stream(parts, sys.stderr)
                elif _is_stream(target):
                    with target.open("ab") as stream:
                        stream.writelines(parts)
                else:
                    final = real_path(target)
                    # A hidden name that no one else has, and that is not too long.
                    drafts[final] = draft = final.with_name(
                        f".{final.name[:40]}.{os.getpid()}.{len(drafts)}"
                    )
                    cleanup.callback(draft.unlink, missing_ok=True)
                    _write_draft(parts, draft, final)
        for final, draft in drafts.items():
            with _writing(final):
                draft.replace(final)


def _write_draft(parts: Iterable[bytes], draft: Path, final: Path) -> None:
    """The draft has the owner and permissions of the file that it replaces, from its first byte."""
    final.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("wb") as file:
        if final.exists():
            old = final.stat()
            if hasattr(os, "chown"):
                with suppress(OSError):  # only some users may give a file away
                    os.chown(draft, -1, old.st_gid)
                    os.chown(draft, old.st_uid, -1)
            draft.chmod(stat.S_IMODE(old.st_mode))
        file.writelines(parts)


def _write_to_stream(parts: Iterable[bytes], stream: TextIO) -> None:
    """Write to the open stream itself: opening its name again would start at its beginning."""
    stream.flush()
    if hasattr(stream, "buffer"):
        stream.buffer.writelines(parts)
    else:  # a notebook's stream takes only text
        stream.writelines(part.decode(errors="replace") for part in parts)
    stream.flush()


def _is_open_as(path: Path, descriptor: int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(descriptor))
    except (OSError, ValueError):
        return False


def _is_stream(path: Path) -> bool:
    """A device, a pipe or an open descriptor has to be added to, never replaced."""
    is_descriptor = path.parent in (Path("/dev/fd"), Path("/proc/self/fd"))
    return path.exists() and (is_descriptor or not path.is_file())


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {cause_of(error)}; give another path") from None
