# SPDX-License-Identifier: GPL-3.0-or-later
"""Maximum-diversity linear precoding, against dense matrices and theory."""

import numpy as np
import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm._ddmcm import simulator
from gnuradio.ddmcm._reproduce import mdlp_cost
from links import paper
from numpy.testing import assert_allclose, assert_array_equal
from reference.coding import BITS, all_words, constellation
from reference.waveform import filtered
from scipy import stats


def mdlp(**overrides):
    return paper(**dict(framing="mdlp", code="none", csi="perfect", pilot_period=0,
                        ici_radius=0, subcarriers=3) | overrides)


def precoder(cfg, taps):
    """An inverse DFT with empty carriers, in a Kronecker product with zero padding."""
    runs, places = cfg.subcarriers, cfg.data_symbols
    samples = runs * (places + taps - 1)
    carriers = runs - int(np.ceil(2 * cfg.doppler * samples))
    matrix = np.kron(np.fft.ifft(np.eye(runs))[:, :carriers],
                     np.eye(places + taps - 1, places))
    by_place = np.arange(carriers * places).reshape(carriers, places).T.ravel()
    return matrix[:, by_place] * np.sqrt(samples) / np.linalg.norm(matrix)


def successive_mmse(matrix, observed, noise, points):
    """Estimate the last symbol left, decide it, and subtract it."""
    labels = []
    while matrix.shape[1]:
        covariance = matrix @ matrix.conj().T + noise * np.eye(len(matrix))
        weights = np.linalg.solve(covariance, matrix[:, -1]).conj()
        estimate = weights @ observed / (weights @ matrix[:, -1])
        labels.insert(0, np.argmin(abs(points - estimate)))
        observed, matrix = observed - matrix[:, -1] * points[labels[0]], matrix[:, :-1]
    return labels


@pytest.mark.parametrize("modulation, snr_db, block", [
    ("qpsk", 3, dict(subcarriers=3, data_symbols=20)),
    ("qam16", 10, dict(subcarriers=7, data_symbols=8, taps=4, doppler=0.01)),
    ("qam64", 12, dict(subcarriers=6, data_symbols=3, taps=6, doppler=0.02)),
    ("bpsk", -4, dict(subcarriers=4, data_symbols=9, delays=[0, 1.5], doppler=0)),
])
def test_the_link_is_the_dense_precoder_and_feedback_equalizer(modulation, snr_db, block):
    cfg = mdlp(modulation=modulation, **block)
    points, words = constellation(modulation), all_words(BITS[modulation])
    errors = 0
    for frame in range(4):
        clean, noisy = (simulator(cfg, snr).trace(1, frame) for snr in (None, snr_db))
        taps = noisy.taps.reshape(len(noisy.samples), -1)
        matrix = np.transpose([filtered(column, taps)
                               for column in precoder(cfg, taps.shape[1]).T])
        sent_words = clean.sent_bits.reshape(-1, 1, words.shape[1])
        sent = np.argmax((sent_words == words).all(axis=2), axis=1)
        assert_allclose(clean.samples, matrix @ points[sent], atol=1e-4)
        assert_array_equal(clean.decoded_bits, clean.sent_bits)
        labels = successive_mmse(matrix, noisy.samples, 10 ** (-snr_db / 10), points)
        assert_array_equal(noisy.decoded_bits, words[labels].ravel())
        errors += np.sum(noisy.decoded_bits != noisy.sent_bits)
    assert errors > 0


def test_the_guards_energy_goes_to_the_symbols():
    point, = ddmcm.simulate(mdlp(), 3, channel=dict(profile="awgn"), frames=1000)
    assert point["bits_per_sample"] == pytest.approx(2 * 80 / 165)
    theory = stats.norm.sf(np.sqrt(10 ** 0.3 * 165 / 80))
    assert point["ber"] == pytest.approx(theory, rel=0.06)


def test_the_operation_count_tends_to_a_dense_cholesky_factorisation():
    symbols, samples = 20 * 100, 101 * (20 + 19)
    assert mdlp_cost.operations(20, 20, 101, 100) * samples == pytest.approx(
        symbols ** 3 / 3, rel=0.01)


@pytest.mark.parametrize("overrides, cause", [
    (dict(code="5,7"), "code 'none'"),
    (dict(csi="pilots", pilot_period=2), "csi 'perfect'"),
    (dict(dc_null=True), "every carrier"),
    (dict(data_symbols=200), "Doppler guard"),
    (dict(subcarriers=2048), "too large"),
])
def test_a_block_that_cannot_be_made_is_refused(overrides, cause):
    with pytest.raises(ValueError, match=cause):
        mdlp(**overrides)


def test_a_channel_longer_than_the_guard_is_refused():
    with pytest.raises(ValueError, match="guard for 16 taps"):
        ddmcm.simulate(mdlp(), 10, channel=dict(taps=17))


def test_no_block_receives_it():
    with pytest.raises(ValueError, match="only in the simulator"):
        ddmcm.turbo_equalizer(mdlp(), 10)
