# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated error rates, against theory and against a separate numerical model."""

import numpy as np
import pytest
from gnuradio.ddmcm._ddmcm import simulator
from links import paper
from reference.coding import BITS, all_words, constellation
from scipy import stats

KNOWN_CHANNEL = dict(csi="perfect", pilot_period=0)


def measure(cfg, snr_db, frames, **channel):
    """The BER, and its standard error from the spread among frames."""
    counts = simulator(cfg, snr_db, channel).run(1, 0, frames)
    variance = counts.squared_bit_errors - counts.bit_errors ** 2 / frames
    return counts.bit_errors / counts.bits, np.sqrt(variance) / counts.bits


def awgn_ber(modulation, snr):
    """Exactly, for nearest-point decisions on one axis."""
    levels, first = np.unique(constellation(modulation).real.round(9), return_index=True)
    labels = all_words(BITS[modulation])[first, 0::2]
    edges = np.r_[-np.inf, (levels[1:] + levels[:-1]) / 2, np.inf]
    chances = np.diff(stats.norm.cdf((edges - levels[:, None]) * np.sqrt(2 * snr)))
    return np.sum(chances * np.mean(labels[:, None] != labels, axis=2)) / len(levels)


def uncoded_ofdm(modulation, **channel):
    return paper(code="none", modulation=modulation, tx_pulse=np.ones(64), ici_radius=0,
                 rx_pulse=np.ones(64), iterations=1, **KNOWN_CHANNEL, **channel)


@pytest.mark.parametrize("modulation, snr_db",
                         [("bpsk", 4), ("qpsk", 7), ("qam16", 14), ("qam64", 20)])
def test_uncoded_ber_on_awgn(modulation, snr_db):
    ber, error = measure(uncoded_ofdm(modulation, profile="awgn"), snr_db, 200)
    assert error < 0.02 * ber
    assert ber == pytest.approx(awgn_ber(modulation, 10 ** (snr_db / 10)), abs=4 * error)


@pytest.mark.parametrize("modulation, snr_db",
                         [("bpsk", 6), ("qpsk", 10), ("qam16", 17), ("qam64", 23)])
def test_uncoded_ber_on_flat_rayleigh(modulation, snr_db):
    cfg = uncoded_ofdm(modulation, taps=1, doppler=0, data_symbols=1)
    ber, error = measure(cfg, snr_db, 8000)
    fades = stats.expon.ppf((np.arange(1000) + 0.5) / 1000)
    theory = np.mean([awgn_ber(modulation, fade * 10 ** (snr_db / 10)) for fade in fades])
    assert error < 0.025 * ber
    assert ber == pytest.approx(theory, abs=4 * error)


# The model's BER at the SNR and 1 dB below it, which gives the worth of a decibel.
@pytest.mark.parametrize("overrides, snr_db, model, model_below, margin_db", [
    (dict(pulse="toms", **KNOWN_CHANNEL), 6, 3.03e-3, 9.32e-3, 0.3),
    (dict(pulse="joms", **KNOWN_CHANNEL), 6, 4.96e-3, 1.46e-2, 0.3),
    (dict(pulse="roms", **KNOWN_CHANNEL), 7, 3.11e-3, 7.90e-3, 0.3),
    (dict(pulse="toms", **KNOWN_CHANNEL), 8, 2.39e-4, 9.12e-4, 0.3),
    (dict(csi="pilots", pilot_period=2), 9, 2.23e-4, 7.21e-4, 0.5),
])
def test_coded_ber_matches_the_model(overrides, snr_db, model, model_below, margin_db):
    ber, error = measure(paper(**overrides), snr_db, 800)
    per_db = np.log(model_below / model)
    assert 2.5 * error / ber / per_db < margin_db  # enough frames to tell
    assert abs(np.log(ber / model)) / per_db < margin_db


def test_pilots_in_every_third_symbol_do_as_well_as_in_the_model():
    assert measure(paper(pilot_period=3), 12, 200)[0] < 5.4e-4 * 1.4  # 0.3 dB


def test_imse_is_within_half_a_decibel_of_imle():
    imse, _ = measure(paper(equalizer="imse", **KNOWN_CHANNEL), 6, 200)
    better, worse = (measure(paper(**KNOWN_CHANNEL), snr, 200)[0] for snr in (6.5, 5.5))
    assert better < imse < worse


def test_iterations_help_and_beat_the_linear_equalizer():
    errors = simulator(paper(**KNOWN_CHANNEL), 8).run(1, 0, 100).bit_errors_by_iteration
    linear = simulator(paper(equalizer="linear", **KNOWN_CHANNEL), 8).run(1, 0, 100)
    assert linear.bit_errors > errors[0] > 5 * errors[1] > 5 * errors[-1]


def check_never_rises(cfg, snrs_db):
    points = [measure(cfg, snr_db, 30) for snr_db in snrs_db]
    for (before, before_error), (after, after_error) in zip(points, points[1:]):
        assert after <= before + 2 * np.hypot(before_error, after_error), points
    assert points[-1][0] < points[0][0] / 10


@pytest.mark.parametrize("modulation", BITS)
@pytest.mark.parametrize("receiver", [KNOWN_CHANNEL, dict(equalizer="imse")],
                         ids=["imle known", "imse estimated"])
def test_ber_never_rises_with_snr(modulation, receiver):
    check_never_rises(paper(modulation=modulation, **receiver), range(0, 41, 8))


@pytest.mark.parametrize("overrides", [{}, dict(pulse="joms", **KNOWN_CHANNEL)])
def test_ber_never_rises_with_a_weak_code(overrides):
    cfg = paper(modulation="qam16", code="133,171", code_rate="3/4", **overrides)
    check_never_rises(cfg, [10, 20, 26, 40])


def test_a_run_can_be_split_anywhere():
    link = simulator(paper(), 5)
    errors = [np.sum(trace.sent_bits != trace.decoded_bits)
              for trace in (link.trace(7, frame) for frame in (4, 3, 2))]
    counts = link.run(7, 2, 3)
    assert len(set(errors)) == 3
    assert (counts.bit_errors, counts.squared_bit_errors, counts.frame_errors) == (
        sum(errors), np.dot(errors, errors), 3)
