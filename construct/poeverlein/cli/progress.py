"""Progress, on standard error, of whatever turns out to take long."""

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from poeverlein.fans.fan import Progress

BAR_AFTER_S = 1.0
LINE_EVERY_S = 5.0
"""Where standard error is no terminal, there is a plain line instead of a bar."""

_REDRAW_S = 0.1

Item = TypeVar("Item")


@dataclass
class _Work:
    name: str
    total: int | None
    done: int = 0
    began: float = field(default_factory=time.monotonic)
    over: threading.Event = field(default_factory=threading.Event)

    def advance(self, count: int) -> None:
        self.done += count

    def tell(self) -> None:
        while not self.over.wait(LINE_EVERY_S):
            share = f"{self.done / self.total:.0%} after " if self.total else ""
            sys.stderr.write(f"{self.name.lower()}: {share}{time.monotonic() - self.began:.0f} s\n")

    def draw(self) -> None:
        if self.over.wait(BAR_AFTER_S):
            return
        from rich.console import Console
        from rich.progress import Progress as Bar

        console = Console(stderr=True)
        with Bar(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(self.name, total=self.total)
            while not self.over.wait(_REDRAW_S):
                bar.update(task, completed=self.done, refresh=True)


@contextmanager
def progress_bar(name: str, total: int | None = None) -> Iterator[Progress]:
    """Show that work goes on, once it has taken a while. Without a `total`, no share is shown."""
    work = _Work(name, total)
    watcher = threading.Thread(target=work.draw if sys.stderr.isatty() else work.tell, daemon=True)
    watcher.start()
    try:
        yield work.advance
    finally:
        work.over.set()
        watcher.join()


def counted(items: Iterable[Item], advance: Progress) -> Iterator[Item]:
    """The items, each counted as done when the next is asked for."""
    for item in items:
        yield item
        advance(1)
