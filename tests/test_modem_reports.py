# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's metadata, optional ports and counters, against the true values."""

import numpy as np
import pmt
import pytest
from bursts import (PORTS, RADIO, contents, faded, noise, noisy, pdu, receive, shifted,
                    spaced, stored, transmit)
from gnuradio import ddmcm


@pytest.fixture
def train(rng):
    """The samples of twelve bursts, and their starts."""
    bursts = transmit([rng.bytes(500) for _ in range(12)]).bursts
    return spaced(bursts, rng.integers(100, 2000, 12))


def column(got, key):
    assert len(got.meta) >= 10
    return np.array([meta[key] for meta in got.meta])


@pytest.mark.parametrize("subcarriers", [-4, -1.5, 0, 0.31, 4])
def test_offsets_are_true(rng, train, subcarriers):
    samples, starts = train
    got = receive(noisy(rng, shifted(samples, subcarriers / 64), 15))
    assert list(column(got, "sequence")) == list(range(12))
    np.testing.assert_allclose(column(got, "offset"), starts, atol=1)
    np.testing.assert_allclose(64 * column(got, "carrier_offset"), subcarriers, atol=0.02)


@pytest.mark.parametrize("snr_db", [8, 15, 25])
@pytest.mark.parametrize("is_faded", [False, True], ids=["awgn", "paper"])
def test_snr_is_true(rng, train, snr_db, is_faded):
    samples = faded(rng, train[0], 16, 0.003) if is_faded else train[0]
    estimates = [meta["snr_db"] for meta in receive(noisy(rng, samples, snr_db)).meta]
    assert np.mean(estimates) == pytest.approx(snr_db, abs=1.5)


@pytest.mark.parametrize("taps, doppler", [(16, 0.003), (8, 0.001), (4, 0.004)])
def test_spreads_are_true(rng, train, taps, doppler):
    samples, starts = train
    got = receive(noisy(rng, faded(rng, samples, taps, doppler), 20))
    delays = np.arange(taps)
    assert column(got, "doppler").mean() == pytest.approx(doppler, rel=0.2)
    assert column(got, "delay_spread").mean() == pytest.approx(delays.std(), rel=0.15)
    late = column(got, "offset") - starts[column(got, "sequence")]
    assert late.mean() == pytest.approx(delays.mean(), abs=1)


def test_physical_units_come_with_a_sample_rate(rng):
    cfg = ddmcm.config("acoustic")
    samples, _ = spaced(transmit([b"hello"], cfg).bursts, 100)
    (meta,) = receive(noisy(rng, shifted(samples, 100 / 4000), 20), cfg).meta
    assert meta["carrier_offset_hz"] == pytest.approx(100, abs=2)
    assert meta["doppler_hz"] == pytest.approx(4000 * meta["doppler"])
    assert meta["delay_spread_s"] == pytest.approx(meta["delay_spread"] / 4000)


def test_iterations_stop_when_the_crc_passes(rng, train):
    assert set(column(receive(noisy(rng, train[0], 25)), "iterations")) == {1}
    hard = receive(noisy(rng, faded(rng, train[0], 16, 0.003), 6))
    assert 1.5 < column(hard, "iterations").mean() < RADIO.iterations


def test_each_packet_has_its_own_format(rng):
    formats = [
        dict(modulation="qam64", code="5,7", code_rate="3/4", sequence=65535),
        dict(modulation="bpsk", code="none", code_rate="1/2", sequence=7),
        dict(modulation="qam16", code="15,17", code_rate="2/3", sequence=0),
    ]
    sent = transmit([*(pdu(b"abc", **f, other=1) for f in formats), b"abc"])
    formats.append(dict(modulation="qpsk", code="ldpc", code_rate="1/2", sequence=3))
    got = receive(noisy(rng, sent.samples, 35))
    assert [{key: meta[key] for key in formats[0]} for meta in got.meta] == formats


def test_channel_port_shows_the_paths(rng):
    samples, _ = spaced(transmit([rng.bytes(500)]).bursts, 300)
    air = np.convolve(samples, [2, 0, 0, 0, 0, 1j])
    got = receive(noisy(rng, air, 25), ports=PORTS)
    ((meta, taps),) = contents(got.stores["channel"])
    gains = np.abs(taps.reshape(-1, meta["taps"])).mean(axis=0) / RADIO.amplitude
    first, second = np.argsort(-gains)[:2]
    assert meta["crc_ok"] and second - first == 5
    assert gains[[first, second]] == pytest.approx([2, 1], rel=0.2)


def test_symbols_port_shows_the_constellation(rng):
    samples, _ = spaced(transmit([rng.bytes(500)]).bursts, 300)
    got = receive(noisy(rng, 3j * samples, 15), ports=PORTS)
    ((_, symbols),) = contents(got.stores["symbols"])
    assert len(symbols) >= 8 * 500
    assert np.abs(np.abs(symbols.view(np.float32)) - 0.5**0.5).mean() < 0.12


def test_counters_show_silence(rng):
    got = receive(noise(rng, 450_000, 1e-6), ports=("pdus", "status"))
    reports = [pmt.to_python(message) for message in stored(got.stores["status"])]
    assert [report["samples"] for report in reports] == [200_000, 400_000, 450_000]
    assert reports[-1] == got.counters
    assert got.counters["level_db"] == pytest.approx(-60, abs=0.1)
    assert {key for key, n in got.counters.items() if n} == {"samples", "level_db"}


def test_counters_show_overload(train):
    parts = np.clip((30 * train[0]).view(float), -1, 1)
    clipped = (np.abs(parts).reshape(-1, 2) >= 0.99).any(axis=1).sum()
    assert receive(parts.view(complex)).counters["clipped"] == clipped > 0


@pytest.mark.parametrize("wrong", [dict(subcarriers=128), dict(occupancy=0.8)])
def test_counters_show_wrong_settings(rng, train, wrong):
    counters = receive(noisy(rng, train[0], 25), RADIO.replace(**wrong)).counters
    assert counters["level_db"] > -17 and counters["clipped"] == counters["packets"] == 0
    failures = counters["header_failures"] + counters["crc_failures"]
    assert counters["detections"] == failures


def test_counters_and_ports_show_too_little_snr(rng):
    sent = transmit([pdu(rng.bytes(500), modulation="qam64") for _ in range(3)])
    got = receive(noisy(rng, sent.samples, 8), ports=PORTS)
    assert got.counters["crc_failures"] == 3 and got.payloads == []
    assert [meta["crc_ok"] for meta, _ in contents(got.stores["symbols"])] == [False] * 3
