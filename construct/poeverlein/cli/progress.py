"""Progress, on standard error, of whatever turns out to take long."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

BAR_AFTER_S = 1.0
LINE_EVERY_S = 5.0
"""Where standard error is no terminal, there is a plain line instead of a bar."""

_REDRAW_S = 0.1

Item = TypeVar("Item")
Advance = Callable[[int], None]
"""Called with the number of steps just finished."""


@contextmanager
def progress_bar(name: str, total: int | None = None) -> Iterator[Advance]:
    """Show that work goes on, once it has taken a while. Without a `total`, no share is shown."""
    done: list[int] = []
    began, finished = time.monotonic(), threading.Event()

    def write_lines() -> None:
        while not finished.wait(LINE_EVERY_S):
            share = f"{sum(done) / total:.0%} after " if total else ""
            sys.stderr.write(f"{name.lower()}: {share}{time.monotonic() - began:.0f} s\n")

    def draw_bar() -> None:
        if finished.wait(BAR_AFTER_S):
            return
        from rich.console import Console
        from rich.progress import Progress

        with Progress(
            console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
        ) as bar:
            task = bar.add_task(name, total=total)
            while not finished.wait(_REDRAW_S):
                bar.update(task, completed=sum(done), refresh=True)

    watcher = threading.Thread(target=draw_bar if sys.stderr.isatty() else write_lines, daemon=True)
    watcher.start()
    try:
        yield done.append
    finally:
        finished.set()
        watcher.join()


def counted(items: Iterable[Item], advance: Advance) -> Iterator[Item]:
    """The items, each counted as done when the next is asked for."""
    for item in items:
        yield item
        advance(1)
