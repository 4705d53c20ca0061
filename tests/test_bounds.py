# SPDX-License-Identifier: GPL-3.0-or-later
"""The PLIC and PGIC bounds."""

import numpy as np
import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm._ddmcm import simulator
from links import paper
from reference.waveform import Statistics, Waveform
from scipy import stats


def bound(name, **overrides):
    return paper(equalizer=name, csi="perfect", pilot_period=0, iterations=1, **overrides)


@pytest.mark.parametrize("pulse", ["toms", "joms", "roms"])
def test_uncoded_pgic_has_the_ber_of_a_whitened_matched_filter(pulse):
    cfg, noise = bound("pgic", pulse=pulse, code="none", doppler=0.01), 10 ** -0.5
    wave, link = Waveform(cfg), simulator(cfg, 5)
    near = wave.carriers(wave.b)[:, :5]
    precision = np.linalg.inv(noise * near.conj().T @ near)
    expected = []
    for frame in range(12):
        taps = link.trace(1, frame).taps.reshape(-1, 16)
        for symbol in range(40):
            h = wave.band(wave.coupling(taps, symbol)).reshape(5, -1)
            snr = np.sum(h.conj() * (precision @ h), axis=0).real
            expected.append(stats.norm.sf(np.sqrt(snr)))
    counts = link.run(1, 0, 12)
    assert counts.bit_errors / counts.bits == pytest.approx(np.mean(expected), rel=0.04)


def test_plic_cancels_the_band_and_nothing_else():
    cfg = bound("plic", pulse="gaussian", code="none", data_symbols=1)
    wave, link = Waveform(cfg), simulator(cfg, 10)
    covariance = Statistics(wave, np.ones(16), cfg.doppler).disturbance(0.1)[:5, :5]
    near = (np.arange(-2, 3)[:, None] + np.arange(64)) % 64
    errors = 0
    for frame in range(20):
        trace = link.trace(1, frame)
        sent = np.fft.ifftshift((1 - 2.0 * trace.sent_bits).view(complex)) / np.sqrt(2)
        band = wave.band(wave.coupling(trace.taps.reshape(-1, 16), 0))
        rest = wave.demodulate(trace.samples)[0] - wave.matrix(band) @ sent
        h = band.reshape(5, -1)
        matched = np.sum(h.conj() * np.linalg.solve(covariance, h * sent + rest[near]), 0)
        decisions = np.fft.fftshift(matched).view(float) < 0
        assert np.array_equal(trace.decoded_bits, decisions)
        errors += np.sum(trace.decoded_bits != trace.sent_bits)
    assert errors > 20


def test_only_plic_errs_with_no_noise():
    plic, pgic = (
        simulator(bound(name, pulse="gaussian", code="none"), None).run(1, 0, 20)
        for name in ("plic", "pgic"))
    assert plic.bit_errors > pgic.bit_errors == 0


# From a separate numerical model. A decibel is worth a factor of 2.4 here.
@pytest.mark.parametrize("name, model", [("plic", 1.64e-2), ("pgic", 1.62e-2)])
def test_the_bounds_match_the_model_and_beat_the_equalizer(name, model):
    counts = simulator(bound(name), 4).run(1, 0, 100)
    real = simulator(bound("imle").replace(iterations=8), 4).run(1, 0, 100)
    assert counts.bit_errors / counts.bits == pytest.approx(model, rel=0.15)
    assert counts.bit_errors < 0.8 * real.bit_errors


@pytest.mark.parametrize("name", ["plic", "pgic"])
def test_no_real_receiver_is_given_the_bits(name):
    for block in ddmcm.turbo_equalizer, ddmcm.siso_equalizer:
        with pytest.raises(ValueError, match="only in the simulator"):
            block(bound(name), 10)
    with pytest.raises(ValueError, match="packet modem"):
        ddmcm.receiver(bound(name))
    for preset in "paper", "radio":
        with pytest.raises(ValueError, match="is a bound"):
            ddmcm.config(preset, equalizer=name)
