# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem against what real radios do to a signal."""

import numpy as np
import pytest
from bursts import (RADIO, faded, noise, noisy, pdu, receive, reclocked, shifted, spaced,
                    transmit)
from gnuradio import ddmcm
from scipy.signal import welch

MODULATIONS = "bpsk", "qpsk", "qam16", "qam64"
RATES = "1/2", "2/3", "3/4"


@pytest.fixture
def payloads(rng):
    return [rng.bytes(200) for _ in range(6)]


@pytest.fixture
def clean(payloads):
    return spaced(transmit(payloads).bursts, 700)[0]


@pytest.mark.parametrize("modulation", MODULATIONS)
def test_every_format_decodes_at_both_lengths_with_all_offsets(rng, modulation):
    sent = [(rng.bytes(size), rate) for rate in RATES for size in (1, 4095)]
    messages = [pdu(p, modulation=modulation, code_rate=rate) for p, rate in sent]
    samples, _ = spaced(transmit(messages).bursts, 333)
    air = shifted(reclocked(samples, 50), -2.6 / 64) + 0.2
    got = receive(noisy(rng, air, 35))
    assert [(p, m["code_rate"]) for p, m in zip(got.payloads, got.meta)] == sent
    assert {meta["modulation"] for meta in got.meta} == {modulation}


@pytest.mark.parametrize("ppm", [-50, 50])
def test_long_packets_survive_a_clock_offset_on_a_single_path(rng, ppm):
    sent = [rng.bytes(4095) for _ in range(3)]
    samples, _ = spaced(transmit([pdu(p, code_rate="3/4") for p in sent]).bursts, 333)
    assert len(receive(noisy(rng, reclocked(samples, ppm), 35)).payloads) == 3


@pytest.mark.parametrize("ppm, subcarriers", [(50, -4), (-50, -3.5)])
def test_longest_burst_survives_unrelated_clock_and_carrier(rng, ppm, subcarriers):
    payload = rng.bytes(4095)
    samples, _ = spaced(transmit([pdu(payload, modulation="bpsk")]).bursts, 500)
    air = shifted(reclocked(faded(rng, samples, 16, 0.003), ppm), subcarriers / 64)
    assert receive(noisy(rng, air, 18)).payloads == [payload]


@pytest.mark.parametrize("scale", [1e-12, 1e-5, 1, 32768, 1e12])
def test_any_input_scale_works(rng, payloads, clean, scale):
    assert receive(scale * noisy(rng, clean, 15)).payloads == payloads


def test_level_may_jump_between_bursts(rng, payloads):
    bursts = [b * 1e-3 ** (i % 2) for i, b in enumerate(transmit(payloads).bursts)]
    assert receive(noisy(rng, spaced(bursts, 300)[0], 85)).payloads == payloads


@pytest.mark.parametrize("subcarriers", [0, 0.5, -1, 3.3])
def test_dc_as_strong_as_the_signal_does_no_harm(rng, payloads, clean, subcarriers):
    air = shifted(clean, subcarriers / 64) + RADIO.amplitude * np.exp(1j)
    assert receive(noisy(rng, air, 12)).payloads == payloads


@pytest.mark.parametrize("dc, power", [(0, 1), (1, 1), (1, 1e-4), (1, 0), (0, 0)])
def test_noise_and_dc_wake_no_decoder(rng, dc, power):
    counters = receive(dc + noise(rng, 1_000_000, power)).counters
    assert counters["packets"] == 0 and counters["detections"] <= 1


@pytest.mark.parametrize("frequency", [1 / 32, 0.0123])
def test_a_tone_wakes_no_decoder(rng, frequency):
    counters = receive(noisy(rng, shifted(np.ones(300_000), frequency), 20)).counters
    assert counters["packets"] == 0 and counters["detections"] <= 1


@pytest.mark.parametrize("kept", [100, 300, 600, 1500, 20_000])
def test_next_packet_decodes_after_samples_are_lost(rng, payloads, kept):
    long, *others = transmit([rng.bytes(4095), *payloads]).bursts
    got = receive(noisy(rng, spaced([long[:kept], *others], 0)[0], 25))
    assert got.payloads == payloads


def test_next_packet_decodes_after_a_corrupt_header(rng, payloads):
    first, *others = transmit(payloads).bursts
    first[350:1100] = noise(rng, 750, RADIO.amplitude**2)
    got = receive(noisy(rng, spaced([first, *others], 0)[0], 25))
    assert got.payloads == payloads[1:] and got.counters["header_failures"] == 1


@pytest.mark.parametrize("modulation", MODULATIONS)
@pytest.mark.parametrize("byte", [b"\0", b"\xff"])
def test_constant_payload_is_scrambled_and_does_not_clip(modulation, byte):
    samples = transmit([pdu(byte * 4095, modulation=modulation)]).samples
    assert np.abs(samples.view(np.float32)).max() < 0.99
    assert np.std(samples) == pytest.approx(RADIO.amplitude, rel=0.05)


def test_spectrum_is_45_db_down_at_half_the_sample_rate(rng):
    samples, _ = spaced(transmit([rng.bytes(500) for _ in range(20)]).bursts, 100)
    f, density = welch(samples, window="blackmanharris", nperseg=1024, detrend=False,
                       return_onesided=False)
    assert density[f == -0.5].item() < 10**-4.5 * density[np.abs(f) < 0.35].mean()


def test_independent_paper_channel_loses_little(rng):
    sent = [rng.bytes(500) for _ in range(60)]
    samples, _ = spaced(transmit(sent).bursts, rng.integers(0, 999, 60))
    air = shifted(reclocked(faded(rng, samples, 16, 0.003), -40), 3.1 / 64) + 0.2j
    got = receive(noisy(rng, air, 12)).payloads
    assert set(got) <= set(sent) and len(got) >= 57  # 1% loses more once in 300 runs


TDL_C = dict(profile="tdl_c", delay_spread_s=300e-9, sample_rate=2e6, doppler_hz=2e3)


@pytest.mark.parametrize(
    "settings, channel, snr_db",
    [
        ({}, {}, 12),
        ({}, dict(profile="awgn"), 7),
        ({}, TDL_C, 25),
        (dict(modulation="qam16"), {}, 19),
        (dict(preset="acoustic"), {}, 12),
    ],
    ids=["paper", "awgn", "tdl_c", "qam16", "acoustic"],
)
def test_simulated_loss_is_near_one_percent_or_less(settings, channel, snr_db):
    cfg = ddmcm.config(**settings)
    (point,) = ddmcm.simulate(cfg, snr_db, channel=channel, frames=100, workers=1)
    assert point["frame_errors"] <= 4  # 1% loses more once in 300 runs
    assert point["bits_per_sample"] > 0.55 * 0.96


def test_simulator_counts_a_missed_packet_as_lost():
    (point,) = ddmcm.simulate(RADIO, -20, frames=5, workers=1)
    assert point["fer"] == 1
