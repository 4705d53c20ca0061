# SPDX-License-Identifier: GPL-3.0-or-later
"""Running blocks on arrays, for experiments."""

import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

Array = NDArray[Any]
_IDLE_SECONDS = 1


def run_to_end(top: Any) -> None:
    """To the end, or until all work stops: ofdm_rx may wait for ever for a payload."""
    top.start()
    waiter = threading.Thread(target=top.wait)
    waiter.start()
    try:
        while waiter.is_alive():
            before = time.process_time()
            waiter.join(_IDLE_SECONDS)
            if time.process_time() - before < _IDLE_SECONDS / 100:
                break
    finally:
        top.stop()
        waiter.join()


def through(chain: list[Any], items: Array, kind: Any, port: int = 0) -> Array:
    """What a chain of blocks makes of the items, at one of its last block's outputs."""
    with tempfile.TemporaryDirectory() as folder:
        given, made = str(Path(folder, "in")), str(Path(folder, "out"))
        items.tofile(given)
        top, last = gr.top_block(), chain[-1]
        size = chain[0].input_signature().sizeof_stream_item(0)
        top.connect(blocks.file_source(size, given), *chain)
        sizes = [last.output_signature().sizeof_stream_item(i) for i in range(port + 1)]
        for unused in range(port):
            top.connect((last, unused), blocks.null_sink(sizes[unused]))
        sink = blocks.file_sink(sizes[port], made)
        top.connect((last, port), sink)
        run_to_end(top)
        sink.close()
        return np.fromfile(made, kind)
