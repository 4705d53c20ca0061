# SPDX-License-Identifier: GPL-3.0-or-later
"""Timed flowgraphs of GNU Radio's own blocks."""

from typing import Any

import numpy as np
from gnuradio import blocks, channels, ddmcm, digital, gr, trellis

from timing import (Measurement, discard, noise, require, seconds_to_run, source, spaced,
                    through)

_PACKET_BYTES = 500
_OFDM = {"fft_len": 64, "cp_len": 16, "packet_length_tag_key": "length", "bps_payload": 2}


def fading_model() -> Measurement:
    samples = noise(200_000)

    def measure() -> float:
        top = gr.top_block()
        air = channels.selective_fading_model(
            8, 0.003, False, 0, 1, list(range(16)), [0.25] * 16, 16)
        top.connect(source(top, samples), air)
        discard(top, air)
        return samples.size / seconds_to_run(top)

    return measure


def siso(generators: list[int], block_count: int) -> Measurement:
    """Min-sum, on the all-zero codeword, with soft output for the coded bits.

    The time that its sources and sink take alone is not counted.
    """
    steps = 2560
    llrs = 10 + 5 * noise(2 * steps).real.reshape(steps, 2)
    costs = (llrs @ np.array([[0, 0, 1, 1], [0, 1, 0, 1]])).astype(np.float32).ravel()
    priors = np.zeros(2 * steps, np.float32)

    def harness_seconds() -> float:
        top, sink = gr.top_block(), blocks.vector_sink_f(1, costs.size * block_count)
        top.connect(source(top, costs, block_count), sink)
        discard(top, source(top, priors, block_count))
        return seconds_to_run(top)

    def measure() -> float:
        top, sink = gr.top_block(), blocks.vector_sink_f(1, costs.size * block_count)
        decoder = trellis.siso_f(trellis.fsm(1, 2, generators), steps, 0, -1, False, True,
                                 trellis.TRELLIS_MIN_SUM)
        top.connect(source(top, priors, block_count), decoder)
        top.connect(source(top, costs, block_count), (decoder, 1))
        top.connect(decoder, sink)
        seconds = seconds_to_run(top) - harness_seconds()
        labels = np.reshape(sink.data(), (-1, 4)).argmin(axis=1)
        require(np.mean(labels != 0) < 0.01, "the stock decoder did not decode")
        return len(labels) / seconds

    return measure


def _ofdm_transmitter(top: Any, packets: int) -> Any:
    payload = np.random.default_rng(1).integers(0, 256, _PACKET_BYTES, np.uint8)
    modem = digital.ofdm_tx(**_OFDM)
    top.connect(source(top, payload, packets),
                blocks.stream_to_tagged_stream(1, 1, _PACKET_BYTES, "length"), modem)
    return modem


def ofdm_tx() -> Measurement:
    def measure() -> float:
        top, sink = gr.top_block(), blocks.null_sink(gr.sizeof_gr_complex)
        top.connect(_ofdm_transmitter(top, 3000), sink)
        seconds = seconds_to_run(top)
        return int(sink.nitems_read(0)) / seconds

    return measure


def ofdm_rx() -> Measurement:
    """On AWGN at 20 dB, since it decodes nothing on the paper's channel."""
    packets = 400
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(_ofdm_transmitter(top, packets), sink)
    top.run()
    samples = through(ddmcm.channel(profile="awgn", snr_db=20),
                      spaced(np.array(sink.data(), np.complex64), packets))

    def measure() -> float:
        top, payloads = gr.top_block(), blocks.vector_sink_b()
        top.connect(source(top, samples), digital.ofdm_rx(**_OFDM), payloads)
        seconds = seconds_to_run(top)
        require(len(payloads.data()) > 0.8 * packets * _PACKET_BYTES,
                "the stock receiver did not decode")
        return samples.size / seconds

    return measure
