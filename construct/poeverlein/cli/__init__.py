"""The command line: parsing and printing, and no physics."""

import codecs
import io
import os
import signal
import sys
import time
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from poeverlein.errors import InputError, PoeverleinWarning, TracingError

_TIDYING_UP_S = 2.0
"""For this long after a signal, another is ignored, so that unfinished files can be removed."""

_SPELLED = {
    "°": " deg",
    "φ": "phi",
    "α": "alpha",
    "ω": "w",
    "ø": "o",
    "²": "^2",
    "′": "'",
}


def main() -> NoReturn:
    """Run the command in `sys.argv`, and exit."""
    if sys.stderr is None:  # it is closed, and `print` would use standard output instead
        sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115
    if sys.stdout is None:
        _tell("error: standard output is closed; redirect it to a file, or to the null device")
        sys.exit(2)
    codecs.register_error("spell", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")
    received, ignored_until = 0, 0.0

    def interrupt(number: int, _: object) -> None:
        """Answer Ctrl-C and SIGTERM alike."""
        nonlocal received, ignored_until
        if time.monotonic() > ignored_until:
            received, ignored_until = number, time.monotonic() + _TIDYING_UP_S
            raise KeyboardInterrupt

    signals = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    for number in signals:
        signal.signal(number, interrupt)
    status = run(sys.argv[1:])
    for number in signals:
        signal.signal(number, signal.SIG_IGN)
    if status and received:
        _tell(f"stopped by {signal.Signals(received).name}")
        status = 128 + received
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status. Bad input never gives a traceback."""
    said: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            _tell(f"warning: {message}")

    try:
        with warnings.catch_warnings(action="always", category=PoeverleinWarning):
            warnings.showwarning = show
            from poeverlein.cli.app import command

            words = list(arguments) or ["--help"]
            status = command(words[0]).main(words, "poeverlein", standalone_mode=False)
            sys.stdout.flush()
            return status if isinstance(status, int) else 0
    except TracingError as error:
        _tell(f"error: {error}")
        return 3
    except BrokenPipeError:
        _drop_what_cannot_be_written()
        return 1
    except KeyboardInterrupt:
        return 130
    except (InputError, OSError) as error:
        _drop_what_cannot_be_written()
        _tell(f"error: {error}")
        return 2
    except Exception as error:
        # Typer's errors come from click or from its own copy of it, depending on the version.
        if type(error).__name__ == "Abort":
            return 130
        if not hasattr(error, "format_message"):
            raise
        # Where typer converts through pydantic, only the cause holds the value.
        causes: list[Any] = getattr(error.__cause__, "errors", list)()
        given = "".join(f" ({cause['input']!r:.40})" for cause in causes)
        _tell(f"error: {error.format_message().rstrip('.')}{given}; see --help")
        return 2


def _drop_what_cannot_be_written() -> None:
    """Discard what a broken stream still holds, or the flush at exit would give a traceback."""
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _tell(message: str) -> None:
    """One line on standard error, with no control characters from a user's file."""
    print("".join(c if c.isprintable() else " " for c in message), file=sys.stderr)


def _spell(error: Any) -> tuple[str, int]:
    """Answer a `UnicodeEncodeError`: write what a console cannot show in plain letters."""
    text = unicodedata.normalize(
        "NFKD", "".join(_SPELLED.get(c, c) for c in error.object[error.start : error.end])
    )
    # A superscript minus decomposes into U+2212, so that is spelled last.
    return text.replace("−", "-").encode("ascii", "replace").decode(), error.end
