# SPDX-License-Identifier: GPL-3.0-or-later
"""Interferers, impulses, carrier drift and motion, in the channel and the simulator."""

import json

import numpy as np
import pmt
import pytest
from bursts import transmit
from flowgraphs import gaussian, run, run_to_sinks
from gnuradio import ddmcm, gr
from gnuradio.ddmcm import _ddmcm
from gnuradio.ddmcm._cli import main
from numpy.testing import assert_allclose, assert_array_equal
from reference.waveform import filtered
from scipy import signal, stats

WATER = dict(medium="water", carrier_hz=12e3, sample_rate=4e3)
EVERYTHING = dict(
    interferers=[0.1, -0.2, 0.3, 0.45], interferer_kinds="steady,keyed,drifting,fsk",
    interferer_periods=70.5, impulse_rate=0.01, impulse_ringing=5, carrier_drift=0.01,
    motion_m_s=[-5, 30], drift_time=700, **WATER)
STILL_RADIOS = dict(carrier_offset=0, clock_ppm=0, dc_db=None)
LINK = ddmcm.config("radio", profile="awgn", packet_bytes=300)


def clear(**settings):
    return ddmcm.channel(profile="awgn", **settings)


def heard(count, **settings):
    """What the channel adds to a signal of unit power."""
    air = clear(signal_power=1, **settings)
    return run(air, np.zeros(count, complex)).astype(complex)


def frequencies(samples):
    return np.angle(samples[1:] * samples[:-1].conj()) / (2 * np.pi)


def tones(times):
    return np.exp(2j * np.pi * np.outer(times, [-0.41, -0.2, 0, 0.13, 0.42])).mean(axis=1)


def travel(first, last, leg, times):
    """The integral of a value that goes from first to last and back, a leg each way."""
    middles = np.arange(times.max()) + 0.5
    values = first + (last - first) * (1 - abs(middles % (2 * leg) / leg - 1))
    return np.concatenate([[0], np.cumsum(values)])[times]


def received(frame=0, cfg=LINK, snr_db=None, **settings):
    return _ddmcm.simulator(cfg, snr_db, settings).trace(1, frame).samples.astype(complex)


def test_steady_interferers_have_their_frequencies_and_levels():
    samples = heard(10_000, interferers=[0.173, -0.48], interferers_db=[-5, 20])
    expected = np.zeros(10_000)
    expected[[1730, -4800]] = 10 ** (np.array([-5, 20]) / 20)
    assert_allclose(abs(np.fft.fft(samples)) / 10_000, expected, atol=1e-4)


def test_a_keyed_interferer_is_on_for_half_of_its_periods():
    samples = heard(100_000, interferers=0.1, interferers_db=6, interferer_kinds="keyed",
                    interferer_periods=50)
    is_on = samples != 0
    steady = samples[is_on] * np.exp(-2j * np.pi * 0.1 * np.flatnonzero(is_on))
    assert_allclose(steady, 10 ** 0.3 * steady[0] / abs(steady[0]), atol=1e-4)
    runs = np.diff(np.flatnonzero(np.diff(is_on)))
    assert np.all(runs % 50 == 0)
    assert (is_on.mean(), np.mean(runs == 50)) == pytest.approx((0.5, 0.5), abs=0.06)


def test_fsk_hops_between_two_tones_with_no_jump():
    samples = heard(100_000, interferers=-0.2, interferer_kinds="fsk",
                    interferer_widths=0.06, interferer_periods=40)
    assert_allclose(abs(samples), 1, atol=1e-5)
    offsets = frequencies(samples) + 0.2
    assert_allclose(abs(offsets), 0.03, atol=1e-6)
    assert np.mean(offsets > 0) == pytest.approx(0.5, abs=0.05)
    assert np.gcd.reduce(np.diff(np.flatnonzero(np.diff(offsets > 0)))) == 40


def test_a_drifting_interferer_sweeps_up_and_down():
    samples = heard(20_000, interferers=0.2, interferer_kinds="drifting",
                    interferer_widths=0.1, interferer_periods=3000)
    found = frequencies(samples)
    since_lowest = np.arange(len(found)) - np.argmin(found[:6000])
    assert_allclose(found, 0.25 - 0.1 * abs(since_lowest % 6000 / 3000 - 1), atol=4e-5)
    assert_allclose(abs(samples), 1, atol=1e-5)


def test_impulses_are_a_poisson_process_of_their_level():
    samples = heard(400_000, impulse_rate=0.005, impulse_db=24)
    times = np.flatnonzero(samples)
    assert len(times) == pytest.approx(2000, abs=180)
    assert stats.kstest(np.diff(times) * 0.005, "expon").statistic < 0.045
    assert_allclose(abs(samples[times]), 10 ** 1.2, rtol=1e-5)
    assert abs(samples[times].mean()) < 0.07 * 10 ** 1.2


def test_ringing_impulses_are_the_same_clicks_through_a_resonator():
    clicks, rings = (heard(20_000, impulse_rate=0.002, impulse_ringing=samples)
                     for samples in (0, 12))
    first = np.flatnonzero(clicks)[0]
    pole = rings[first + 1] / rings[first]
    assert abs(pole) == pytest.approx(np.exp(-1 / 12))
    assert_allclose(rings, signal.lfilter([1], [1, -pole], clicks), atol=1e-3)


@pytest.mark.parametrize("amplitude", [1e-3, 40])
def test_levels_follow_the_measured_signal(amplitude, rng):
    sent = amplitude * gaussian(rng, 20_000) * (np.arange(20_000) < 10_000)
    added = run(clear(interferers=0.1, interferers_db=10), sent) - sent
    assert_allclose(abs(added[5000:]), amplitude * 10 ** 0.5, rtol=0.03)


def test_antennas_hear_the_same_events_with_their_own_phases():
    air = clear(antennas=2, signal_power=1, interferers=0.1, interferer_kinds="keyed",
                interferer_periods=20, impulse_rate=0.01)
    one, other = run(air, np.zeros(5000, complex), out=[np.complex64] * 2)
    assert_array_equal(abs(one) > 10, abs(other) > 10)
    assert_array_equal(one == 0, other == 0)
    assert np.all((one != other)[one != 0])


def test_interference_leaves_a_seeds_fading_and_noise_alone(rng):
    sent, added = gaussian(rng, 3000), dict(interferers=0.1, impulse_rate=0.01)
    plain, spoilt = (run(ddmcm.channel(snr_db=10, signal_power=1, seed=4, **more), sent)
                     for more in ({}, added))
    assert_allclose(spoilt - plain, heard(3000, seed=4, **added), atol=1e-4)
    assert not np.allclose(spoilt - plain, heard(3000, seed=5, **added), atol=0.1)


def test_the_carrier_drifts_there_and_back(rng):
    sent = gaussian(rng, 5000)
    turns = travel(0, -1 / 64, 1200, np.arange(5000))
    assert_allclose(run(clear(carrier_drift=-1 / 64, drift_time=1200), sent),
                    sent * np.exp(2j * np.pi * turns), atol=1e-5)


@pytest.mark.parametrize("speeds, medium, wave, carrier", [
    ([5], "water", 1500, 3), ([-5], "water", 1500, 3), ([2], "air", 343, 1.5),
    ([-2, 2], "air", 343, 1.5), ([5, 1], "water", 1500, 0),
    ([7500], "radio", 299792458, 1e3)])
def test_motion_stretches_time_and_shifts_the_carrier(speeds, medium, wave, carrier):
    leg = dict(drift_time=4000) if len(speeds) == 2 else {}
    air = clear(motion_m_s=speeds, medium=medium, carrier_hz=4000 * carrier,
                sample_rate=4000, **leg)
    got = run(air, tones(np.arange(10_000)))
    outputs = np.arange(10_200)
    advance = travel(speeds[0] / wave, speeds[-1] / wave, 4000, outputs)
    expected = tones(outputs + advance) * np.exp(2j * np.pi * carrier * advance)
    assert len(got) == np.sum(outputs + advance < 10_000)
    assert_allclose(got[20:-20], expected[20:len(got) - 20], atol=3e-3)


def test_the_true_taps_hold_for_the_moved_signal(rng):
    sent, motion = gaussian(rng, 3000), dict(motion_m_s=5, **WATER)
    faded, taps = run(ddmcm.channel(**motion), sent, out=[np.complex64] * 2)
    assert_allclose(faded, filtered(run(clear(**motion), sent), taps), atol=1e-5)


@pytest.mark.parametrize("most_items", [1, 100_000])
@pytest.mark.parametrize("speed", [1 / 32, -1 / 32])
def test_each_tag_moves_with_its_sample(speed, most_items):
    offsets = [0, 1, 31, 32, 33, 4095, 4096, 4096, 8990, 8999]
    tags = [gr.tag_utils.python_to_tag((offset, pmt.intern("n"), pmt.from_long(n)))
            for n, offset in enumerate(offsets)]
    air = clear(motion=speed, carrier_hz=0, antennas=2)
    expected = np.ceil(np.array(offsets) / (1 + speed))
    sent = np.ones(9000, complex)
    for sink in run_to_sinks(air, [sent], [np.complex64] * 2, tags, most_items):
        found = sorted((pmt.to_long(tag.value), tag.offset) for tag in sink.block.tags())
        assert found == list(enumerate(np.minimum(expected, len(sink.items()) - 1)))


@pytest.mark.parametrize("count", [0, 1, 5])
def test_a_moving_stream_of_next_to_nothing_ends(count):
    assert len(run(clear(motion=0.001, carrier_hz=0), np.ones(count, complex))) == count


@pytest.mark.parametrize("most_items", [1, 37, 1000])
def test_output_does_not_depend_on_the_cuts(most_items, rng):
    sent = gaussian(rng, 9000) * np.repeat([0, 1, 0, 3, 1], 1800)
    cut, whole = (run(ddmcm.channel(snr_db=5, **EVERYTHING), sent, most_items=most)
                  for most in (most_items, 100_000))
    assert_allclose(cut, whole, atol=1e-5)


def test_physical_units_stand_for_plain_ones(rng):
    shared = dict(interferer_kinds=["fsk", "drifting"], carrier_hz=6000, sample_rate=4096)
    plain = dict(interferers=[1 / 8, -1 / 4], interferer_widths=1 / 16,
                 interferer_periods=64, impulse_rate=1 / 128, impulse_ringing=8,
                 carrier_drift=1 / 64, drift_time=512, motion=[0, 2 / 343])
    physical = dict(interferers_hz=[512, -1024], interferer_widths_hz=256,
                    interferer_periods_s=1 / 64, impulse_rate_hz=32,
                    impulse_ringing_s=1 / 512, carrier_drift_hz=64, drift_time_s=1 / 8,
                    motion_m_s=[0, 2], medium="air")
    sent = gaussian(rng, 3000)
    assert_array_equal(run(clear(**shared, **physical), sent),
                       run(clear(**shared, **plain), sent))


@pytest.mark.parametrize("sync", ["acquire", "perfect"])
def test_the_simulator_adds_interference_over_the_bursts_power(sync):
    cfg = LINK.replace(sync=sync)
    plain = received(cfg=cfg, snr_db=10)
    tone = received(cfg=cfg, snr_db=10, interferers=0.173, interferers_db=15) - plain
    assert_allclose(abs(tone), cfg.amplitude * 10 ** 0.75, rtol=1e-4)
    assert_allclose(frequencies(tone), 0.173, atol=1e-5)
    clicks = abs(received(cfg=cfg, snr_db=10, impulse_rate=0.05) - plain)
    assert_allclose(clicks[clicks > 0], cfg.amplitude * 10 ** 1.5, rtol=1e-4)
    assert np.mean(clicks > 0) == pytest.approx(0.05, rel=0.25)


@pytest.mark.parametrize("drift_time", [None, 1000])
def test_the_simulator_moves_a_burst_as_the_block_does(drift_time):
    plain, burst = received(**STILL_RADIOS), transmit([bytes(300)], LINK).bursts[0]
    start = np.flatnonzero(plain)[0] - np.flatnonzero(burst)[0]
    motion = dict(motion_m_s=[-5, 3], carrier_drift=1 / 64, **WATER)
    expected = run(clear(**motion, drift_time=drift_time or len(burst)), plain[start:])
    assert_allclose(received(**STILL_RADIOS, **motion, drift_time=drift_time)[start:],
                    expected, atol=1e-3)


def test_a_simulated_frame_depends_on_its_seed_alone():
    cfg = LINK.replace(antennas=2)
    simulator = _ddmcm.simulator(cfg, 10, EVERYTHING)
    first, second = (simulator.trace(1, frame).samples for frame in (0, 1))
    assert_array_equal(second, received(1, cfg, 10, **EVERYTHING))
    assert not np.allclose(first[:400], second[:400], atol=0.1)


def test_the_command_sets_and_sweeps_them(capsys):
    main("sim --json --snr 20 --frames 4 --workers 1 --set profile=awgn "
         "--channel interferers=0.1,-0.2 --channel interferer_kinds=keyed,fsk "
         "--channel interferers_db=-40 --channel impulse_rate=1 "
         "--sweep channel.impulse_db=-40,20".split())
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    assert [row["fer"] for row in rows] == [0, 1]


@pytest.mark.parametrize("make", [clear, lambda **keys: _ddmcm.simulator(LINK, 10, keys)],
                         ids=["block", "simulator"])
@pytest.mark.parametrize("settings, message", [
    (dict(interferers=0.6), "interferers must hold numbers from -0.5 to 0.5"),
    (dict(interferers_hz=100), "interferers_hz .* needs sample_rate"),
    (dict(interferers=0.1, interferers_hz=1), "give only one"),
    (dict(interferers_db=3), "interferers_db does nothing without interferers"),
    (dict(interferers=[0, 0.1, 0.2], interferers_db=[1, 2]), "each of the 3 interferers"),
    (dict(interferers=0, interferer_kinds="am"), "interferer_kinds must be .*'fsk'"),
    (dict(interferers=0, interferer_kinds=3), "interferer_kinds must be .*'fsk'"),
    (dict(interferers=0, interferer_periods=0), "interferer_periods must .* from 1"),
    (dict(impulse_ringing=4), "impulse_ringing does nothing without impulse_rate"),
    (dict(impulse_rate=np.nan), "impulse_rate must be a number from 0 to 1"),
    (dict(motion=0.001), "motion .* needs carrier_hz"),
    (dict(motion=0.001, carrier_hz=1e4), "carrier_hz .* needs sample_rate"),
    (dict(motion=[0, 0, 0]), "motion must be a list of at most 2"),
    (dict(motion=0.01, carrier_hz=1e6, sample_rate=1e3), "motion shifts .* by 10 of"),
    (dict(motion_m_s=1), "motion_m_s needs medium"),
    (dict(WATER, motion_m_s=80), "motion_m_s must hold numbers from -75 to 75"),
    (dict(medium="air"), "medium does nothing without motion_m_s"),
    (dict(drift_time=100), "drift_time does nothing without"),
], ids=str)
def test_a_wrong_impairment_is_named(make, settings, message):
    with pytest.raises(ValueError, match=message):
        make(**settings)


def test_a_stream_must_be_told_how_long_a_drift_takes():
    with pytest.raises(ValueError, match="needs drift_time"):
        clear(carrier_drift=0.01)


@pytest.mark.parametrize("cfg, key, cause", [
    (ddmcm.config("paper"), "interferers", "framing 'packets'"),
    (ddmcm.config("paper"), "motion", "framing 'packets'"),
    (LINK.replace(sync="perfect"), "carrier_drift", "sync 'perfect'"),
    (LINK.replace(sync="perfect"), "motion", "sync 'perfect'"),
])
def test_a_link_that_cannot_take_a_key_says_so(cfg, key, cause):
    with pytest.raises(ValueError, match=f"^{key} .*{cause}"):
        _ddmcm.simulator(cfg, 10, {key: 0.01})
