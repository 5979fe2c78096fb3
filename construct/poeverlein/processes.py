"""Sharing out jobs among processes, which end as soon as anything goes wrong.

Each worker has a pipe of its own. The pools of `concurrent.futures` and loky share one, and wait
for ever if a worker dies while it is writing its answer.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from poeverlein.errors import TracingError, warn, whole_number

MAX_WORKERS = 60
"""Windows cannot wait on many more pipes at once."""

Result = TypeVar("Result")


class Pool:
    """Runs jobs in its workers, or in this process if it has none. `process_pool` makes one."""

    def __init__(self) -> None:
        self.workers: list[Connection] = []

    def run(
        self,
        jobs: Sequence[Callable[[], Result]],
        progress: Callable[[int], object] | None = None,
    ) -> list[Result]:
        """The jobs' results, in their order. Their errors and warnings come up in this process."""
        results = {}
        in_turn = ((index, job()) for index, job in enumerate(jobs))
        for index, result in self._as_completed(jobs) if self.workers else in_turn:
            results[index] = result
            if progress:
                progress(1)
        return [results[index] for index in range(len(jobs))]

    def _as_completed(self, jobs: Sequence[Callable[[], Result]]) -> Iterator[tuple[int, Result]]:
        """Keep every worker busy, and give each job's index and result as it comes in."""
        waiting = list(enumerate(jobs))
        busy: dict[object, int] = {}
        while waiting or busy:
            try:
                for worker in self.workers:
                    if waiting and worker not in busy:
                        busy[worker], job = waiting.pop(0)
                        worker.send(job)
                # An idle worker's pipe is ready only if the worker has died.
                answering: Any = wait(self.workers)[0]
                result, warned = answering.recv()
            except (EOFError, OSError):
                raise TracingError(
                    "a worker process has died, perhaps for lack of memory; run it again"
                ) from None
            for warning in warned:
                warn(warning)
            if isinstance(result, Exception):
                raise result
            yield busy.pop(answering), result


@contextmanager
def process_pool(size: int) -> Iterator[Pool]:
    """A pool whose workers are killed when the block is left, however it is left."""
    size = whole_number("workers", size, 1, MAX_WORKERS)
    pool, spawning = Pool(), multiprocessing.get_context("spawn")
    with ExitStack() as stack:
        # Where no more processes are allowed, those that have started do the work.
        with suppress(OSError), _ignoring_ctrl_c():
            for _ in range(size if size > 1 else 0):
                ours, theirs = spawning.Pipe()
                process = spawning.Process(target=_serve, args=[theirs], daemon=True)
                with theirs:
                    process.start()
                stack.enter_context(ours)
                stack.callback(process.join)
                stack.callback(process.kill)
                pool.workers.append(ours)
        yield pool


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A process that is started meanwhile goes on ignoring it, so only this one answers it."""
    with ExitStack() as stack:
        with suppress(ValueError):  # only the main thread may set a handler
            usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
            stack.callback(signal.signal, signal.SIGINT, usual)
        yield


def _serve(pipe: Connection) -> None:
    """A worker's life: it answers each job with its result or its error, and its warnings."""
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv()
            with warnings.catch_warnings(record=True) as warned:
                try:
                    result = job()
                except Exception as error:
                    result = error
            pipe.send((result, [warning.message for warning in warned]))


def _end_with_the_parent() -> None:
    """A parent that is killed has no chance to end its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
