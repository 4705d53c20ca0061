# SPDX-License-Identifier: GPL-3.0-or-later
"""The modulator, the demodulator and the band, against equations (1) to (8)."""

import numpy as np
import pytest
from flowgraphs import gaussian, run
from gnuradio import ddmcm
from links import paper
from numpy.testing import assert_allclose
from reference.waveform import Waveform

SHAPES = {
    "toms": {},
    "joms": dict(pulse="joms"),
    "roms": dict(pulse="roms", ici_radius=6),
    "odd": dict(subcarriers=37, guard_samples=5, taps=7, pulse="joms"),
    "tiny": dict(subcarriers=3, taps=1, ici_radius=0),
    "long channel": dict(subcarriers=12, taps=30),
    "long pulses": dict(subcarriers=10, taps=3, tx_pulse=np.hanning(47),
                        rx_pulse=np.r_[np.zeros(13), np.linspace(1, -2, 22)]),
    "short pulses": dict(subcarriers=16, guard_samples=4, taps=2,
                         tx_pulse=np.arange(11.0), rx_pulse=np.ones(9)),
}


@pytest.fixture(params=SHAPES)
def cfg(request):
    return paper(**SHAPES[request.param])


def test_modulator_is_equation_1(cfg, rng):
    symbols = gaussian(rng, 9, cfg.subcarriers)
    assert_allclose(run(ddmcm.modulator(cfg), symbols), Waveform(cfg).modulate(symbols),
                    atol=1e-5)


def test_demodulator_is_equation_4(cfg, rng):
    samples = gaussian(rng, 9 * cfg.symbol_samples + 2)
    assert_allclose(run(ddmcm.demodulator(cfg), samples),
                    Waveform(cfg).demodulate(samples), atol=1e-5)


def test_demodulated_channel_output_is_equation_8(cfg, rng):
    wave, count = Waveform(cfg), 8
    symbols = gaussian(rng, count, cfg.subcarriers)
    samples, taps = run(ddmcm.channel(**cfg.channel_settings()),
                        run(ddmcm.modulator(cfg), symbols), out=[np.complex64] * 2)
    taps = taps.reshape(len(samples), -1)
    expected = [sum(wave.coupling(taps, i, i - j) @ symbols[j] for j in range(count))
                for i in range(count)]
    assert_allclose(run(ddmcm.demodulator(cfg), samples), expected, atol=2e-5)
    assert_allclose(run(ddmcm.taps_to_band(cfg), taps),
                    [wave.band(wave.coupling(taps, i)) for i in range(count)], atol=1e-5)


def test_band_of_a_channel_longer_than_the_design(rng):
    cfg = paper(subcarriers=16, taps=4)
    wave = Waveform(cfg)
    taps = gaussian(rng, 2 * wave.ns + wave.tail, 21)
    assert_allclose(run(ddmcm.taps_to_band(cfg, taps=21), taps),
                    [wave.band(wave.coupling(taps, i)) for i in range(2)], atol=1e-5)


def test_rectangles_with_a_guard_are_cp_ofdm(rng):
    cfg = paper(subcarriers=16, guard_samples=4, taps=5, tx_pulse=np.ones(20),
                rx_pulse=np.r_[np.zeros(4), np.ones(16)])
    symbols = gaussian(rng, 5, 16)
    bodies = np.fft.ifft(symbols, norm="ortho")
    assert_allclose(run(ddmcm.modulator(cfg), symbols),
                    np.hstack([bodies[:, -4:], bodies]).ravel(), atol=1e-5)


def test_signal_power_is_what_the_modulator_sends(rng):
    cfg = paper(occupancy=0.6, dc_null=True, guard_samples=9)
    bits = rng.integers(0, 2, (500, cfg.bits_per_symbol))
    samples = run(ddmcm.modulator(cfg), run(ddmcm.mapper(cfg), bits))
    assert np.mean(abs(samples) ** 2) == pytest.approx(cfg.signal_power, rel=0.01)
