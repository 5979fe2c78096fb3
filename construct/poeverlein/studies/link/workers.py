"""Sharing out jobs among processes."""

import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")


def shared_out(
    work: Callable[[Job], Result], jobs: Iterable[Job], workers: int
) -> Iterator[Result]:
    """The results in order. With one worker, or where none can be started, this process works."""
    with ExitStack() as stack:
        results: Iterator[Result] = map(work, jobs)
        if workers > 1:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            with suppress(OSError, NotImplementedError):
                # Ctrl-C is for this process to answer.
                deaf = signal.SIGINT, signal.SIG_IGN
                pool = ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, deaf)
                stack.callback(pool.shutdown, cancel_futures=True)
                results = pool.map(work, jobs)
        yield from results
