# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs blocks on NumPy arrays. A flowgraph that does not end by itself fails its test."""

import threading

import numpy as np
from gnuradio import blocks, gr

TIMEOUT_S = 120
_SUFFIXES = {np.uint8: "b", np.float32: "f", np.complex64: "c"}


def source(items, tags=()):
    """A finite source. Each row of a matrix is one item."""
    items = np.asarray(items)
    dtype = {"c": np.complex64, "f": np.float32}.get(items.dtype.kind, np.uint8)
    make = getattr(blocks, "vector_source_" + _SUFFIXES[dtype])
    width = items.shape[1] if items.ndim > 1 else 1
    return make(items.astype(dtype).ravel().tolist(), False, width, list(tags))


class Sink:
    """Collects one output of a block."""

    def __init__(self, top, block, dtype, port=0):
        self.dtype = dtype
        size = block.output_signature().sizeof_stream_item(port)
        self.width = size // np.dtype(dtype).itemsize
        self.block = getattr(blocks, "vector_sink_" + _SUFFIXES[dtype])(self.width)
        top.connect((block, port), self.block)

    def items(self):
        values = np.array(self.block.data(), self.dtype)
        return values.reshape(-1, self.width) if self.width > 1 else values


def wait_for_end(top):
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    waiter.join(TIMEOUT_S)
    if waiter.is_alive():
        top.stop()
        raise AssertionError("the flowgraph did not end")


def finish(top, most_items=100_000_000):
    """Runs a flowgraph to its end, with at most so many items in a call of a block."""
    top.start(most_items)
    wait_for_end(top)


def run_to_sinks(block, inputs, dtypes, tags=(), most_items=100_000_000):
    """Feeds an array to each input, the first with `tags`. Gives a Sink a dtype."""
    top = gr.top_block()
    for port, items in enumerate(inputs):
        top.connect(source(items, () if port else tags), (block, port))
    sinks = [Sink(top, block, dtype, port) for port, dtype in enumerate(dtypes)]
    finish(top, most_items)
    return sinks


def run(block, *inputs, out=np.complex64, **options):
    """A block's first output, or one array for each dtype if `out` is a list."""
    if isinstance(out, list):
        return [sink.items() for sink in run_to_sinks(block, inputs, out, **options)]
    return run(block, *inputs, out=[out], **options)[0]


def gaussian(rng, *shape):
    """Circular complex Gaussian numbers of unit power."""
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)
