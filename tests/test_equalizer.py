# SPDX-License-Identifier: GPL-3.0-or-later
"""The equalizers on every instruction set, against the dense equations."""

import numpy as np
import pytest
from flowgraphs import gaussian, run
from gnuradio import ddmcm
from links import paper
from numpy.testing import assert_allclose, assert_array_equal
from reference.coding import BITS, all_words, constellation
from reference.equalizer import equalize
from reference.waveform import Statistics, Waveform
from scipy.linalg import block_diag

NOISE_FLOOR = 1e-5
each_kind = pytest.mark.parametrize("kind", ["imle", "imse", "linear"])


def small(**overrides):
    return paper(**{**dict(subcarriers=16, taps=4, doppler=0.012, data_symbols=3,
                           pilot_period=0, csi="perfect", pulse="joms"), **overrides})


def check(cfg, snr_db, rng, paths, prior_mean=1.5):
    """Random bands, with an error of their own for each symbol, and truthful priors."""
    wave, count, bits = Waveform(cfg), cfg.data_symbols, BITS[cfg.modulation]
    noise = cfg.signal_power * 10 ** (-snr_db / 10)
    labels = rng.integers(0, 2 ** bits, (count, len(cfg.used_carriers)))
    sent = np.zeros((count, wave.n), complex)
    sent[:, cfg.used_carriers] = constellation(cfg.modulation)[labels]
    signs = 1 - 2.0 * all_words(bits)[labels].reshape(count, -1)
    prior = rng.normal(prior_mean * signs, np.sqrt(2 * prior_mean))
    bands = gaussian(rng, cfg.antennas, count, cfg.band_size)
    bands /= np.sqrt(2 * wave.radius + 1)
    errors = rng.uniform(0, noise, (cfg.antennas, count))
    statistics = Statistics(wave, np.ones(cfg.taps), cfg.doppler)
    least = min(0.1 * abs(constellation(cfg.modulation).real).min() ** 2,
                2 * statistics.profile(0)[1:wave.radius + 1].sum())
    assumed = noise if cfg.equalizer == "linear" else max(noise, least)
    common = statistics.disturbance(assumed)
    scale = {"auto": 0.7 if bits > 2 else 1}.get(cfg.llr_scale, cfg.llr_scale)

    x, expected = np.zeros((count, cfg.antennas * wave.n), complex), np.zeros_like(prior)
    for i in range(count):
        matrix = np.vstack([wave.matrix(band) for band in bands[:, i]])
        covariance = block_diag(*(common + (error + NOISE_FLOOR) * np.eye(wave.n)
                                  for error in errors[:, i]))
        x[i] = matrix @ sent[i]
        x[i] += np.linalg.cholesky(covariance) @ gaussian(rng, len(matrix))
        expected[i] = equalize(cfg, x[i], matrix, covariance, prior[i], scale)
    for path in paths():
        found = run(ddmcm.siso_equalizer(cfg, snr_db), *np.hsplit(x, cfg.antennas),
                    *bands, prior, *errors, out=np.float32)
        assert_allclose(found, expected, rtol=2e-3, atol=2e-3, err_msg=path)


@each_kind
@pytest.mark.parametrize("modulation", BITS)
@pytest.mark.parametrize("pulse", ["toms", "roms"])  # white noise, and coloured
def test_each_constellation(kind, modulation, pulse, rng, each_simd_path):
    check(small(equalizer=kind, modulation=modulation, pulse=pulse),
          3 * BITS[modulation], rng, each_simd_path)


@each_kind
@pytest.mark.parametrize("radius", range(9))
def test_each_radius(kind, radius, rng, each_simd_path):
    modulation = list(BITS)[radius % 4]
    check(small(equalizer=kind, ici_radius=radius, subcarriers=max(4 * radius + 1, 12),
                modulation=modulation, data_symbols=2), 8, rng, each_simd_path)


@each_kind
@pytest.mark.parametrize("antennas, radius", [(2, 2), (3, 0), (4, 3)])
def test_several_antennas(kind, antennas, radius, rng, each_simd_path):
    check(small(equalizer=kind, antennas=antennas, ici_radius=radius, dc_null=True,
                modulation=list(BITS)[radius]), 2 + 2 * radius, rng, each_simd_path)


@each_kind
def test_unused_carriers_and_more_symbols_than_lanes(kind, rng, each_simd_path):
    check(small(equalizer=kind, occupancy=0.8, dc_null=True, unused_carriers=[3],
                guard_samples=3, data_symbols=19, llr_scale=0.5), 6, rng, each_simd_path)


@each_kind
@pytest.mark.parametrize("modulation", ["qpsk", "qam64"])
def test_strong_priors_at_a_high_snr(kind, modulation, rng, each_simd_path):
    check(small(equalizer=kind, modulation=modulation), 25, rng, each_simd_path, 20)


@each_kind
@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e38])
@pytest.mark.parametrize("port", range(3))
def test_a_bad_value_spoils_only_its_symbol(kind, bad, port, rng, each_simd_path):
    cfg = small(equalizer=kind, modulation="qam16")
    clean = [gaussian(rng, 3, 16), gaussian(rng, 3, cfg.band_size),
             rng.normal(size=(3, cfg.bits_per_symbol))]
    spoilt = [values.copy() for values in clean]
    spoilt[port][1, 5] = bad
    for path in each_simd_path():
        expected, found = (run(ddmcm.siso_equalizer(cfg, 10), *inputs, out=np.float32)
                           for inputs in (clean, spoilt))
        assert np.isfinite(found).all(), path
        assert_array_equal(found[[0, 2]], expected[[0, 2]], path)
