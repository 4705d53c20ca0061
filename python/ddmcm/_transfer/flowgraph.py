# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks around the modem, and a run that ends cleanly."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Optional

import numpy as np
import pmt
from gnuradio import gr

from .._ddmcm import config
from .recordings import Reader, Writer
from .samples import Samples, count_clipped

_DONE = -1
_BUFFER_SAMPLES = 1 << 17
_LARGEST_RATIO = 256
# A resampler holds back fewer than this many samples, at the link's rate.
RESAMPLER_TAIL = 256


class Flowgraph(gr.top_block):
    """Runs until it ends, fails, or is interrupted by SIGINT or SIGTERM."""

    def __init__(self, name: str):
        super().__init__(name, catch_exceptions=True)
        self.handle_sigint = False
        self.was_interrupted = False
        self._failure: Optional[Exception] = None

    @property
    def has_failed(self) -> bool:
        return self._failure is not None

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Hands a block's error to run_until(). The scheduler would only log it."""
        try:
            yield
        except Exception as error:
            self._failure = self._failure or error

    def run_until(self, is_done: Callable[[], bool]) -> None:
        """`is_done` is called often, from this thread, and may do the feeding."""

        def interrupt(number: int, frame: object) -> None:
            self.was_interrupted = True
            signal.signal(number, signal.SIG_DFL)  # a second one ends the process

        signals = signal.SIGINT, signal.SIGTERM
        handlers = {number: signal.signal(number, interrupt) for number in signals}
        self.start()
        waiter = threading.Thread(target=self.wait, daemon=True)
        waiter.start()
        try:
            while waiter.is_alive():
                if self.was_interrupted or self.has_failed or is_done():
                    break
                waiter.join(0.01)
        finally:
            self.stop()
            waiter.join()
            for number, handler in handlers.items():
                signal.signal(number, handler)
        self.raise_failure()

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure


def resampler(link: config, rate: Optional[float], sending: bool) -> list[Any]:
    """The blocks, if any, that go between the link and a radio or file at `rate`."""
    if rate is None or math.isclose(rate, link.sample_rate or rate, rel_tol=1e-7):
        return []
    from gnuradio import filter

    ratio = rate / link.sample_rate
    carriers = link.used_carriers
    width = 2 * np.minimum(carriers, link.subcarriers - carriers).max() / link.subcarriers
    if not max(width, 1 / 16) <= ratio <= _LARGEST_RATIO:
        raise ValueError(
            f"the radio or file runs at {rate:g} samples/s, which is too "
            f"{'low' if ratio < 1 else 'high'} for a link at {link.sample_rate:g}"
        )
    arms = 32
    lower, input_rate = min(ratio, 1), 1 if sending else ratio
    taps = filter.firdes.low_pass_2(arms, arms * input_rate, lower / 2, lower / 12, 70)
    block = filter.pfb_arb_resampler_ccf(ratio if sending else 1 / ratio, taps, arms)
    block.set_min_output_buffer(0, _BUFFER_SAMPLES)
    return [block]


class RecordingSource(gr.sync_block):
    """A recording, and then `padding` zeros."""

    def __init__(self, graph: Flowgraph, reader: Reader, padding: int):
        super().__init__("recording_source", None, [np.complex64])
        self.set_min_output_buffer(0, _BUFFER_SAMPLES)
        self._graph, self._reader, self._padding = graph, reader, padding

    def work(self, inputs: object, outputs: list[Samples]) -> int:
        out = outputs[0]
        with self._graph.reporting():
            samples = self._reader.read(len(out))
            if samples is None:
                if self._padding == 0:
                    return _DONE
                samples = np.zeros(min(len(out), self._padding), np.complex64)
                self._padding -= len(samples)
            out[:len(samples)] = samples
            return len(samples)
        return _DONE


class SampleSink(gr.sync_block):
    """Counts samples, clipping and a radio's overflows, and may record each input."""

    def __init__(
        self,
        graph: Flowgraph,
        writers: list[Writer],
        rate: Optional[float],
        inputs: int = 1,
    ):
        super().__init__("sample_sink", [np.complex64] * inputs, None)
        self.samples = self.clipped = self.overflows = 0
        self._graph, self._writers, self._rate = graph, writers, rate
        self._last_stamp: Optional[tuple[int, float]] = None

    def work(self, inputs: list[Samples], outputs: object) -> int:
        count = len(inputs[0])
        with self._graph.reporting():
            for tag in self.get_tags_in_window(0, 0, count, pmt.intern("rx_time")):
                self._stamp(tag.offset, sum(pmt.to_python(tag.value)))
            for writer, samples in zip(self._writers, inputs):
                writer.write(samples)
            self.clipped += sum(map(count_clipped, inputs))
            self.samples += count
            return count
        return _DONE

    def _stamp(self, sample: int, time: float) -> None:
        """gr-uhd tags the first sample with its time, and the first after an overflow."""
        if self._last_stamp and self._rate:
            last_sample, last_time = self._last_stamp
            lost = round((time - last_time) * self._rate) - (sample - last_sample)
            if lost > 0:
                self.overflows += 1
                for writer in self._writers:
                    writer.mark_gap(sample, lost)
        self._last_stamp = sample, time


class PacketSink(gr.basic_block):
    """Passes each PDU's metadata and payload to a function."""

    def __init__(self, graph: Flowgraph, take: Callable[[dict[str, Any], bytes], None]):
        super().__init__("packet_sink", None, None)
        self._graph, self._take = graph, take
        self.message_port_register_in(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("pdus"), self.handle)

    def handle(self, pdu: Any) -> None:
        with self._graph.reporting():
            payload = bytes(pmt.u8vector_elements(pmt.cdr(pdu)))
            self._take(pmt.to_python(pmt.car(pdu)), payload)

    def drain(self) -> None:
        """After the run: takes what the scheduler left in the queue."""
        while not self.empty_p(pmt.intern("pdus")):
            self.handle(self.delete_head_nowait(pmt.intern("pdus")))
        self._graph.raise_failure()
