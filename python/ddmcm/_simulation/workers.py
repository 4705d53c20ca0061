# SPDX-License-Identifier: GPL-3.0-or-later
"""Where frames are simulated: this machine's threads, or a Dask cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from importlib import import_module
from typing import NamedTuple, Optional

from .._ddmcm import __version__
from .counts import Counts
from .points import Point

_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 60
_this_thread = threading.local()


class Batch(NamedTuple):
    frames: list[Counts]
    seconds: float


class Workers(NamedTuple):
    executor: Executor
    threads: Callable[[], int]


def run_batch(point: Point, first_frame: int, frames: int) -> Batch:
    """Count each frame apart, so that a point can stop at the same one however it is cut.

    A simulator is slow to make and serves one thread, so each thread keeps its last.
    """
    if getattr(_this_thread, "key", None) != point.key:
        _this_thread.simulator = point.simulator()
        _this_thread.key = point.key
    start = time.perf_counter()
    counts = [
        Counts.copy_of(_this_thread.simulator.run(point.seed, frame, 1))
        for frame in range(first_frame, first_frame + frames)
    ]
    return Batch(counts, time.perf_counter() - start)


def _release() -> str:
    return __version__


@contextmanager
def _threads(count: int) -> Iterator[Workers]:
    executor = ThreadPoolExecutor(count)
    try:
        yield Workers(executor, lambda: count)
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    """Dask gives the batches of a lost worker to the others."""
    try:
        dask = import_module("distributed")
    except ImportError:
        raise ValueError("a scheduler needs Dask: install python3-distributed") from None
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler at {address}: {error}") from None

    @lru_cache(maxsize=1)
    def threads_at(second: int) -> int:
        return max(int(sum(client.nthreads().values())), 1)

    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
            releases = set(client.run(_release).values())
        except Exception as error:  # whatever a worker raised comes through
            raise ConnectionError(
                f"{address} needs workers that can import gnuradio.ddmcm: {error}"
            ) from None
        if releases - {__version__}:
            raise ValueError(
                f"the workers of {address} have gr-ddmcm {', '.join(sorted(releases))}, "
                f"and this is {__version__}"
            )
        try:
            executor = client.get_executor(pure=False)
            yield Workers(executor, lambda: threads_at(int(time.monotonic())))
        except CancelledError:
            raise ConnectionError(f"lost the Dask scheduler at {address}") from None
        except dask.KilledWorker as error:
            raise ConnectionError(f"the workers keep dying: {error}") from None


def open_workers(
    count: Optional[int], scheduler: Optional[str]
) -> AbstractContextManager[Workers]:
    """The cluster at `scheduler`, or else `count` threads, by default one to a core."""
    if scheduler is not None:
        return _cluster(scheduler)
    if count is None and hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    return _threads(count or os.cpu_count() or 1)
