# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs flowgraphs against the clock."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

_FEED_BYTES = 1 << 19
"""Buffers around a timed block are large, so that little time goes on the harness."""

Samples = NDArray[np.complex64]
Measurement = Callable[[], float]
"""Does one timed run, checks its output, and returns items a second."""


class WrongOutput(Exception):
    """A timed run did not do its job, so its speed means nothing."""


def require(holds: Any, complaint: str) -> None:
    if not holds:
        raise WrongOutput(complaint)


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Confine this thread, and those that it starts, to so many cores."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def seconds_to_run(top: Any, clock: Callable[[], float] = time.process_time) -> float:
    """By default, the CPU time of all the flowgraph's threads."""
    start = clock()
    top.run()
    return clock() - start


def source(top: Any, data: NDArray[Any], repeats: int = 1) -> Any:
    """A block that gives the array so many times. A matrix's rows are vectors."""
    make = {"c": blocks.vector_source_c, "f": blocks.vector_source_f,
            "u": blocks.vector_source_b}[data.dtype.kind]
    width = data.size // len(data)
    stream = make(data.ravel(), repeats > 1, width)
    stream.set_min_output_buffer(_FEED_BYTES // (data.itemsize * width))
    if repeats == 1:
        return stream
    head = blocks.head(data.itemsize * width, len(data) * repeats)
    head.set_min_output_buffer(_FEED_BYTES // (data.itemsize * width))
    top.connect(stream, head)
    return head


def discard(top: Any, block: Any, port: int = 0) -> None:
    size = block.output_signature().sizeof_stream_item(port)
    block.set_min_output_buffer(port, _FEED_BYTES // size)
    top.connect((block, port), blocks.null_sink(size))


def through(block: Any, samples: Samples) -> Samples:
    """What a block makes of these samples. Not timed."""
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(source(top, samples), block, sink)
    top.run()
    return np.array(sink.data(), np.complex64)


def noise(count: int) -> Samples:
    parts = np.random.default_rng(count).standard_normal(2 * count, np.float32)
    return (parts * np.float32(0.5**0.5)).view(np.complex64)


def spaced(samples: Samples, bursts: int, gap: int = 160) -> Samples:
    """The equally long bursts in `samples`, with silence before and after each."""
    rows = np.pad(samples.reshape(bursts, -1), ((0, 0), (gap, 0)))
    return np.pad(rows.ravel(), (0, gap))
