"""Runs tasks in worker processes, so that one that hangs or crashes costs only its own result.

The standard pools cannot stop one task, and lose every task when a worker dies.
"""

import contextlib
import gc
import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import wait
from typing import Any, TypeVar

from bmeta import interrupts

T = TypeVar("T")
R = TypeVar("R")
MEMORY_LIMIT = 4 << 30
RECURSION_LIMIT = 12_000  # room for formulas nested as deeply as the parser allows


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    while parent is not None and os.getppid() == parent.pid:
        time.sleep(0.5)
    os._exit(1)


def collect_garbage_less_often() -> None:
    """Tunes the collector for a process that builds many small trees and hardly any cycles."""
    gc.freeze()
    # An old Hypothesis cannot see the frozen module that holds its generator.
    warnings.filterwarnings("ignore", "It looks like `register_random`")
    gc.set_threshold(50_000)


def _serve(connection: Any, work: Callable[[Any], Any]) -> None:
    interrupts.leave_to_the_parent()
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    collect_garbage_less_often()
    if sys.platform == "linux":
        import resource

        threading.Thread(target=_exit_with_parent, daemon=True).start()
        with contextlib.suppress(ValueError):  # a lower limit is already in force
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_LIMIT, MEMORY_LIMIT))
    with contextlib.suppress(EOFError, OSError):
        while True:
            connection.send(work(connection.recv()))


class _Worker:
    def __init__(self, work: Callable[[Any], Any]) -> None:
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, work), daemon=True)
        sys.stdout.flush()  # or the copy would print it again
        with interrupts.blocked():
            self.process.start()
        theirs.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def in_order(
    work: Callable[[T], R],
    tasks: Iterable[T],
    workers: int,
    seconds: float,
    lost: Callable[[T, str], R],
    reuse: bool = True,
) -> Iterator[R]:
    """Yields the results in the tasks' order. `lost(task, cause)` replaces one that never came."""
    pending = enumerate(tasks)
    idle: list[_Worker] = []
    busy: dict[_Worker, tuple[int, T, float]] = {}
    finished: dict[int, R] = {}
    following = 0
    try:
        while True:
            while len(busy) < workers and (job := next(pending, None)):
                worker = idle.pop() if idle else _Worker(work)
                busy[worker] = (*job, time.monotonic() + seconds)
                with contextlib.suppress(OSError):  # a dead worker shows below
                    worker.connection.send(job[1])
            if not busy:
                return
            soonest = min(deadline for _, _, deadline in busy.values())
            ready = wait([w.connection for w in busy], max(soonest - time.monotonic(), 0))
            for worker, (number, task, deadline) in list(busy.items()):
                if worker.connection not in ready and time.monotonic() < deadline:
                    continue
                cause = "" if worker.connection in ready else "timed out"
                try:
                    finished[number] = lost(task, cause) if cause else worker.connection.recv()
                except (EOFError, OSError):
                    finished[number] = lost(task, cause := "crashed or ran out of memory")
                del busy[worker]
                if reuse and not cause:
                    idle.append(worker)
                else:
                    worker.stop()
            while following in finished:
                yield finished.pop(following)
                following += 1
    finally:
        for worker in (*idle, *busy):
            worker.stop()
