# SPDX-License-Identifier: GPL-3.0-or-later
"""Long runs that must leave memory flat. ./run check soak runs them; CI does not."""

import gc
import re
from pathlib import Path

import numpy as np
from bursts import RADIO, post, spaced, transmit, wait_until
from gnuradio import blocks, ddmcm, gr
from links import StageLink, paper, random_bits

SLACK_MB = 4


def megabytes():
    gc.collect()
    status = Path("/proc/self/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1024


def test_a_billion_samples_through_channel_and_receiver(rng):
    bursts = transmit([rng.bytes(size) for size in rng.integers(1, 1000, 12)]).bursts
    samples, _ = spaced(bursts, 75_000)
    rounds = -(-10**9 // len(samples))
    top, receiver = gr.top_block(), ddmcm.receiver(RADIO, threads=2)
    top.connect(blocks.vector_source_c(samples, True),
                blocks.head(8, rounds * len(samples)), ddmcm.channel(snr_db=20), receiver)
    top.start()
    sizes = []
    for tenth in range(1, 11):
        wait_until(lambda: receiver.counters()["samples"] >= tenth * 10**8, 300)
        sizes.append(megabytes())
    top.wait()
    print(receiver.counters(), np.round(sizes, 1), "MB")
    assert receiver.counters()["packets"] >= 0.999 * 12 * rounds
    assert max(sizes) - sizes[0] < SLACK_MB


def test_a_hundred_million_samples_from_a_moving_source():
    air = ddmcm.channel(profile="awgn", motion=[-0.01, 0], drift_time=1e6, carrier_hz=0,
                        interferers=0.1, impulse_rate=1e-3, impulse_ringing=100)
    top = gr.top_block()
    top.connect(blocks.null_source(8), blocks.head(8, 10**8), air, blocks.null_sink(8))
    top.start()
    sizes = []
    for tenth in range(1, 10):
        wait_until(lambda: air.nitems_read(0) >= tenth * 10**7, 300)
        sizes.append(megabytes())
    top.wait()
    assert max(sizes) - sizes[0] < SLACK_MB


def test_a_thousand_cycles_of_create_run_and_destroy(rng):
    def cycle(number):
        cfg = RADIO.replace(doppler=0.002 + 1e-6 * number)  # so that no cache can help
        top, receiver = gr.top_block(), ddmcm.receiver(cfg, threads=2)
        transmitter = ddmcm.transmitter(cfg)
        top.connect(transmitter, ddmcm.channel(snr_db=25), receiver)
        post(transmitter, [b"once"])
        top.run()
        assert receiver.counters()["packets"] == 1
        cfg = paper(subcarriers=16, taps=2, data_symbols=4, doppler=cfg.doppler)
        bits = random_bits(rng, cfg, 1)
        assert len(StageLink(cfg, bits, 20).run()) == len(bits)

    sizes = []
    for number in range(1000):
        cycle(number)
        if number % 100 == 99:
            sizes.append(megabytes())
    print(np.round(sizes, 1), "MB")
    assert max(sizes) - sizes[0] < SLACK_MB
