# SPDX-License-Identifier: GPL-3.0-or-later
"""What the channel block does to a signal: filtering, delay and noise."""

import numpy as np
import pytest
from flowgraphs import gaussian, run
from gnuradio import ddmcm
from numpy.testing import assert_allclose, assert_array_equal
from reference.waveform import filtered
from scipy import stats

CHANNELS = {
    "paper": {},
    "fast": dict(taps=5, doppler=0.1),
    "slow": dict(taps=33, doppler=1e-6),
    "rays": dict(delays=[0, 2.5, 7.25], k_factors=[2, np.inf, 0],
                 path_dopplers=[0.01, -0.02, 0]),
}
each_channel = pytest.mark.parametrize("settings", CHANNELS.values(), ids=CHANNELS)


def noise_of(samples, **settings):
    return run(ddmcm.channel(profile="awgn", **settings), samples) - samples


def power_db(samples):
    return 10 * np.log10(np.mean(abs(samples) ** 2))


@each_channel
def test_output_is_equation_2_with_the_true_taps(settings, rng, each_simd_path):
    samples = gaussian(rng, 3001)
    for path in each_simd_path():
        faded, taps = run(ddmcm.channel(**settings), samples, out=[np.complex64] * 2)
        assert_allclose(faded, filtered(samples, taps), atol=1e-5, err_msg=path)


@each_channel
def test_a_seed_gives_one_channel_on_every_instruction_set(settings, rng, each_simd_path):
    samples = gaussian(rng, 3001)
    expected = run(ddmcm.channel(snr_db=5, seed=3, **settings), samples)
    for path in each_simd_path():
        assert_allclose(run(ddmcm.channel(snr_db=5, seed=3, **settings), samples),
                        expected, atol=2e-3, err_msg=path)


@each_channel
@pytest.mark.parametrize("most_items", [1, 37, 1000])
def test_output_does_not_depend_on_the_cuts(settings, most_items, rng):
    samples = gaussian(rng, 2500) * np.repeat([0, 1, 0, 3, 1], 500)
    cut, whole = (run(ddmcm.channel(snr_db=5, **settings), samples, most_items=most)
                  for most in (most_items, 10_000))
    assert_allclose(cut, whole, atol=1e-6)


def test_noise_leaves_the_fading_of_a_seed_alone(rng):
    samples = gaussian(rng, 2000)
    quiet, noisy = (run(ddmcm.channel(snr_db=snr), samples, out=[np.complex64] * 2)[1]
                    for snr in (None, 0))
    assert_array_equal(quiet, noisy)


def test_whole_delays_hide_no_delay():
    air = ddmcm.channel(delays_s=[0, 3e-6, 7e-6], sample_rate=1e6)
    assert (air.delay(), air.taps()) == (0, 8)
    assert np.flatnonzero(run(air, np.eye(1, 50, dtype=complex)[0])).tolist() == [0, 3, 7]


@pytest.mark.parametrize("delay", [0.5, 0.01, 3.25, 20.99])
def test_a_fractional_delay_is_a_pure_delay(delay):
    frequencies = np.array([-0.44, -0.2, 0, 0.13, 0.44])

    def tones(times):
        return np.exp(2j * np.pi * np.outer(times, frequencies)).mean(axis=1)

    air = ddmcm.channel(delays=[delay], k_factors=[np.inf])
    times = np.arange(400)
    assert_allclose(run(air, tones(times))[100:],
                    tones(times[100:] - delay - air.delay()), atol=3e-3)


def test_a_fading_path_at_half_a_sample_keeps_its_power():
    tone = np.exp(2j * np.pi * 0.3 * np.arange(100_000))
    faded = run(ddmcm.channel(delays=[2.5], doppler=0.1), tone)
    assert power_db(faded) == pytest.approx(0, abs=0.2)


def test_noise_is_white_circular_and_gaussian(each_simd_path):
    for path in each_simd_path():
        noise = noise_of(np.zeros(100_000, complex), snr_db=0, signal_power=1)
        assert power_db(noise) == pytest.approx(0, abs=0.06), path
        assert abs(np.mean(noise ** 2)) < 0.02, path
        lags = np.fft.ifft(abs(np.fft.fft(noise)) ** 2) / len(noise)
        assert abs(lags[1:]).max() < 0.015, path
        for part in noise.real, noise.imag:
            assert stats.kstest(part * np.sqrt(2), "norm").statistic < 0.007, path
        assert 15 < np.sum(abs(noise) ** 2 > 8) < 60, path  # 33.5 expected


@pytest.mark.parametrize("amplitude", [1e-4, 1, 300])
def test_snr_is_that_during_bursts_at_any_level(amplitude, rng):
    is_on = np.arange(100_000) % 10_000 < 1000
    noise = noise_of(amplitude * gaussian(rng, len(is_on)) * is_on, snr_db=12)
    for part in noise[is_on], noise[~is_on]:
        assert power_db(part / amplitude) == pytest.approx(-12, abs=0.25)


def test_snr_over_fading_is_mean_received_power_over_noise(rng):
    samples = 0.2 * gaussian(rng, 100_000)
    faded, noisy = (run(ddmcm.channel(doppler=0.02, snr_db=snr), samples)
                    for snr in (None, 7))
    assert power_db(faded) - power_db(noisy - faded) == pytest.approx(7, abs=0.15)


def test_a_given_signal_power_sets_the_noise():
    noise = noise_of(np.ones(50_000, complex), snr_db=10, signal_power=100)
    assert power_db(noise) == pytest.approx(10, abs=0.1)


def test_snr_can_be_changed_and_turned_off():
    air, samples = ddmcm.channel(profile="awgn"), np.ones(50_000, complex)
    assert_array_equal(run(air, samples), samples)
    air.set_snr_db(20)
    assert power_db(run(air, samples) - samples) == pytest.approx(-20, abs=0.1)
    air.set_snr_db(None)
    assert_array_equal(run(air, samples), samples)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_bad_sample_spoils_only_its_echoes(bad, rng, each_simd_path):
    samples = gaussian(rng, 3000)
    samples[1020] = bad
    for path in each_simd_path():
        spoilt = ~np.isfinite(run(ddmcm.channel(snr_db=10), samples))
        assert np.flatnonzero(spoilt).tolist() == list(range(1020, 1036)), path
