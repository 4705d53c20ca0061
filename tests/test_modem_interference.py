# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem among carriers, impulses and gain steps."""

import numpy as np
import pytest
from bursts import RADIO, noise, receive
from spoilers import carrier, clicks, keying, missing, on_air, paper_fading, train


def several(rng, n):
    return sum(carrier(n, frequency, 8) for frequency in (-0.33, -0.07, 0.19, 0.3))


def wandering(n):
    return 0.1 + 0.2 * np.sin(np.arange(n) * 2e-5)


SPOILERS = {
    "weak carrier": lambda rng, n: carrier(n, 0.211, -6),
    "carrier on a subcarrier": lambda rng, n: carrier(n, 10 / 64, 3),
    "strong carrier": lambda rng, n: carrier(n, -0.117, 20),
    "neighbour": lambda rng, n: carrier(n, -0.47, 20),
    "several carriers": several,
    "drifting carrier": lambda rng, n: carrier(n, wandering(n), 15),
    "keyed carrier": lambda rng, n: carrier(n, 0.3, 12) * keying(rng, n, 700),
    "fsk": lambda rng, n: carrier(n, -0.2 + 0.02 * keying(rng, n, 150), 10),
    "fast keying": lambda rng, n: carrier(n, 0.07, 20) * keying(rng, n, 100),
    "fast, wide fsk": lambda rng, n: carrier(n, 0.1 + 0.05 * keying(rng, n, 50), 20),
    "clicks": lambda rng, n: clicks(rng, n, 2e-3, 25),
    "huge clicks": lambda rng, n: clicks(rng, n, 1e-3, 70),
    "ringing clicks": lambda rng, n: clicks(rng, n, 5e-4, 25, ringing=4),
    "clicks and a carrier": lambda rng, n: clicks(rng, n, 1e-3, 30) + carrier(n, 0.1, 10),
}


@pytest.mark.parametrize("name", SPOILERS)
def test_packets_survive(rng, name):
    payloads, bursts = train()
    samples = on_air(rng, bursts)
    assert missing(payloads, samples + SPOILERS[name](rng, len(samples))) <= 1


@pytest.mark.parametrize("name", SPOILERS)
def test_interference_alone_gives_no_packet_and_hardly_a_detection(rng, name):
    count = 500_000
    counters = receive(noise(rng, count, 0.01) + SPOILERS[name](rng, count)).counters
    assert counters["packets"] == counters["crc_failures"] == 0
    assert counters["detections"] <= 3


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_two_antennas_survive_at_any_scale(rng, scale):
    payloads, bursts = train()
    rows = []
    for _ in range(2):
        samples = np.concatenate([np.pad(paper_fading(rng, b), 300) for b in bursts])
        n = len(samples)
        rows.append(samples + noise(rng, n, 0.03)
                    + SPOILERS["clicks and a carrier"](rng, n))
    assert missing(payloads, scale * np.array(rows), RADIO.replace(antennas=2)) == 0


def test_the_output_does_not_depend_on_how_the_stream_is_cut(rng):
    _, bursts = train()
    samples = on_air(rng, bursts[:4], snr_db=11)
    samples += SPOILERS["clicks and a carrier"](rng, len(samples))
    whole = receive(samples)
    assert whole.payloads
    for chunk in 37, 1000:
        cut = receive(samples, chunk=chunk)
        assert cut.meta == whole.meta
        assert cut.counters == pytest.approx(whole.counters)


def test_the_last_packet_comes_out_from_under_a_carrier(rng):
    payloads, bursts = train()
    samples = np.pad(bursts[0], (3000, 0))
    samples = samples + noise(rng, len(samples), 0.01) + carrier(len(samples), 0.2, 15)
    assert receive(samples).payloads == payloads[:1]


@pytest.mark.parametrize("step_db", [-20, 20])
@pytest.mark.parametrize("place", [0.2, 0.55, 0.9])
def test_packets_survive_a_gain_step(rng, step_db, place):
    def step(rng, burst):
        heard = paper_fading(rng, burst)
        heard += noise(rng, len(heard), 0.01)
        heard[int(place * len(heard)):] *= 10 ** (step_db / 20)
        return heard

    payloads, bursts = train()
    assert missing(payloads, on_air(rng, bursts, step, snr_db=45)) == 0


def test_a_strong_bursts_start_is_no_impulse(rng):
    payloads, bursts = train()
    got = receive(on_air(rng, bursts, lambda rng, burst: burst, snr_db=60))
    assert got.payloads == payloads and got.counters["impulses"] == 0
    assert min(meta["snr_db"] for meta in got.meta) > 28


def test_the_counters_give_the_carrier_and_the_clicks(rng):
    count = 400_000
    hits = clicks(rng, count, 2e-4, 30)
    counters = receive(noise(rng, count) + carrier(count, -0.2345, 10) + hits).counters
    assert counters["interferer_frequency"] == pytest.approx(-0.2345, abs=1e-3)
    assert counters["interfered"] > 0.9 * count
    assert counters["impulses"] == pytest.approx(np.count_nonzero(hits), rel=0.2)
