# SPDX-License-Identifier: GPL-3.0-or-later
"""The statistics of the channel's taps, against theory.

A Jakes tap gives about one independent value in each Doppler period, which sets the
tolerances: they are about four standard deviations.
"""

import numpy as np
import pytest
from flowgraphs import Sink, finish
from gnuradio import blocks, ddmcm, gr
from numpy.testing import assert_allclose
from reference.waveform import correlation
from scipy import signal, stats


def taps_of(air, count, skip=0, every=1):
    """The true taps at `count` samples, `every` apart, after the first `skip`."""
    top = gr.top_block()
    size = gr.sizeof_gr_complex
    late = blocks.skiphead(size * air.taps(), skip)
    thinned = blocks.keep_one_in_n(size * air.taps(), every)
    top.connect(blocks.null_source(size), blocks.head(size, skip + count * every), air,
                blocks.null_sink(size))
    top.connect((air, 1), late, thinned)
    sink = Sink(top, thinned, np.complex64)
    finish(top)
    return sink.items().reshape(count, -1).astype(complex)


def autocorrelation(taps, lags):
    sums = sum(signal.correlate(tap, tap, method="fft")[len(tap) - 1:][:lags]
               for tap in taps.T)
    return sums / sums[0]


def covariance(taps):
    return taps.T @ taps.conj() / len(taps)


def check_rayleigh_taps(taps, doppler):
    count = taps.shape[1]
    assert np.trace(covariance(taps)).real == pytest.approx(1, abs=0.025)
    assert_allclose(count * covariance(taps), np.eye(count), atol=0.06)
    # I and Q have the same power and are uncorrelated, and the mean is zero.
    assert_allclose(count * taps.T @ taps / len(taps), 0, atol=0.08)
    assert_allclose(np.sqrt(count) * taps.mean(axis=0), 0, atol=0.03)
    lags = np.arange(int(3 / doppler))
    assert_allclose(autocorrelation(taps, len(lags)),
                    correlation("jakes", doppler * lags), atol=0.025)
    powers = count * abs(taps.ravel()) ** 2
    assert stats.kstest(powers, "expon").statistic < 0.01
    assert np.mean(powers < 0.01) == pytest.approx(0.00995, rel=0.1)  # deep fades


def test_taps_are_independent_rayleigh_with_j0_correlation(each_simd_path):
    for _ in each_simd_path():
        check_rayleigh_taps(taps_of(ddmcm.channel(taps=4, doppler=0.02), 50_000, every=8),
                            0.16)


def test_the_same_holds_late_in_a_long_run():
    # Past 2^24 samples, where time in single precision would stand still.
    air = ddmcm.channel(taps=3, doppler=0.003, seed=1)
    check_rayleigh_taps(taps_of(air, 60_000, skip=20_000_000, every=50), 0.15)


def test_the_default_is_the_paper_channel():
    taps = taps_of(ddmcm.channel(), 10_000, every=50)
    assert_allclose(16 * covariance(taps), np.eye(16), atol=0.15)
    assert_allclose(autocorrelation(taps, 12), correlation("jakes", 0.15 * np.arange(12)),
                    atol=0.025)


@pytest.mark.parametrize("spectrum", ["jakes", "flat", "gaussian"])
@pytest.mark.parametrize("doppler", [0.03, 0.1])
def test_doppler_spectra(spectrum, doppler):
    air = ddmcm.channel(taps=4, doppler=doppler, doppler_spectrum=spectrum)
    taps = taps_of(air, int(4000 / doppler))
    lags = np.arange(int(2 / doppler))
    assert_allclose(autocorrelation(taps, len(lags)),
                    correlation(spectrum, doppler * lags), atol=0.03)
    shifts, density = signal.welch(taps[:, 0], window="blackmanharris", nperseg=2048,
                                   return_onesided=False, detrend=False)
    assert density[abs(shifts) > 1.1 * doppler].sum() < 1e-5 * density.sum()


def test_a_spectrum_given_as_a_list():
    air = ddmcm.channel(taps=4, doppler=0.05, doppler_spectrum=[0, 3])
    cycles = 0.05 * np.arange(40)
    assert_allclose(autocorrelation(taps_of(air, 60_000), 40),
                    2 * np.sinc(2 * cycles) - np.sinc(cycles), atol=0.03)


def test_taps_have_full_power_from_the_first_sample_and_seeds_are_unrelated():
    first = np.array([taps_of(ddmcm.channel(taps=64, seed=seed), 1)[0]
                      for seed in [*range(60), 2 ** 32, 2 ** 32 + 1, 2 ** 53 - 1]])
    assert np.mean(abs(first) ** 2) * 64 == pytest.approx(1, abs=0.06)
    assert_allclose(first @ first.conj().T, np.eye(len(first)), atol=0.5)


def test_no_doppler_holds_the_taps_still():
    taps = taps_of(ddmcm.channel(doppler=0), 3000)
    assert np.all(taps == taps[0]) and np.all(taps != 0)


def test_a_delay_profile_sets_the_taps_powers():
    taps = taps_of(ddmcm.channel(profile=[6, 0, 3, 1], doppler=0.1), 60_000)
    assert_allclose(np.mean(abs(taps) ** 2, axis=0), [0.6, 0, 0.3, 0.1], rtol=0.06)


@pytest.mark.parametrize("shifts", [
    dict(path_dopplers=[0.013, 0, -0.2]),
    dict(path_dopplers_hz=[13, 0, -200], sample_rate=1e3)])
def test_rician_paths_have_their_own_doppler(shifts):
    air = ddmcm.channel(delays=[0, 1, 2], powers_db=[0, 0, 0], k_factors=[4, 0, np.inf],
                        doppler=0.1, **shifts)
    taps = np.sqrt(3) * taps_of(air, 60_000)
    steady = taps * np.exp(-2j * np.pi * np.outer(np.arange(60_000), [0.013, 0, -0.2]))
    assert_allclose(abs(steady.mean(axis=0)) ** 2, [0.8, 0, 1], atol=0.02)
    assert_allclose(steady.var(axis=0), [0.2, 1, 0], rtol=0.06, atol=1e-6)
    rice = stats.rice(np.sqrt(8), scale=np.sqrt(0.1))
    assert stats.kstest(abs(taps[::10, 0]), rice.cdf).statistic < 0.03


@pytest.mark.parametrize("profile, spread", [
    ("epa", 43.1e-9), ("eva", 356.7e-9), ("etu", 990.9e-9),
    ("tdl_a", 30e-9), ("tdl_b", 100e-9), ("tdl_c", 300e-9)])
def test_standard_profiles_have_their_rms_delay_spread(profile, spread):
    rate = 1.5 / spread
    scale = dict(delay_spread_s=spread) if profile.startswith("tdl") else {}
    air = ddmcm.channel(profile=profile, sample_rate=rate, doppler_hz=rate / 10, **scale)
    taps = taps_of(air, 12_000, every=8)
    # Moments of the delay are those of the frequency response's slope, which is not
    # blurred by the interpolation of paths between samples.
    delays = np.arange(air.taps()) - air.delay()
    turns = np.exp(-2j * np.pi * np.outer(delays, [-0.3, -0.1, 0.1, 0.3]))
    response, slope = taps @ turns, taps * delays @ turns
    power = np.mean(abs(response) ** 2)
    mean = np.mean(slope * response.conj()).real / power
    assert power == pytest.approx(1, abs=0.03)
    assert np.sqrt(np.mean(abs(slope) ** 2) / power - mean ** 2) == pytest.approx(
        spread * rate, rel=0.025)


@pytest.mark.parametrize("setter, value", [("set_doppler", 0.02), ("set_doppler_hz", 20)])
def test_doppler_changes_with_no_jump(setter, value):
    air = ddmcm.channel(taps=4, doppler=0.001, sample_rate=1000)
    before = taps_of(air, 777)
    getattr(air, setter)(value)
    after = taps_of(air, 100_000)
    assert_allclose(after[0], before[-1], atol=0.01)
    assert_allclose(autocorrelation(after, 100),
                    correlation("jakes", 0.02 * np.arange(100)), atol=0.04)
