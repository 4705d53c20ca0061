# SPDX-License-Identifier: GPL-3.0-or-later
"""The named HF, vehicle, line-of-sight and train channels, against their tables."""

import json

import numpy as np
import pytest
from flowgraphs import gaussian, run
from gnuradio import ddmcm
from gnuradio.ddmcm import _ddmcm
from gnuradio.ddmcm._cli import main
from numpy.testing import assert_allclose, assert_array_equal
from reference.waveform import filtered
from scipy import signal
from test_fading import taps_of

# The second path's delay in ms, and the spread of both in Hz.
HF = {
    "low_quiet": (0.5, 0.5), "low_moderate": (2, 1.5), "low_disturbed": (6, 10),
    "mid_quiet": (0.5, 0.1), "mid_moderate": (1, 0.5), "mid_disturbed": (2, 1),
    "mid_disturbed_nvis": (7, 1), "high_quiet": (1, 0.5), "high_moderate": (3, 10),
    "high_disturbed": (7, 30), "ccir_poor": (2, 1),
}
# Each path's delay in ms, RMS gain, shift in Hz, and spread (two deviations) in Hz.
SKY = {f"hf_{name}": [(0, 1, 0, hz), (ms, 1, 0, hz)] for name, (ms, hz) in HF.items()} | {
    "drm_1": [(0, 1, 0, 0)],
    "drm_2": [(0, 1, 0, 0), (1, 0.5, 0, 0.1)],
    "drm_3": [(0, 1, 0.1, 0.1), (0.7, 0.7, 0.2, 0.5), (1.5, 0.5, 0.5, 1),
              (2.2, 0.25, 1, 2)],
    "drm_4": [(0, 1, 0, 1), (2, 1, 0, 1)],
    "drm_5": [(0, 1, 0, 2), (4, 1, 0, 2)],
    "drm_6": [(0, 0.5, 0, 0.1), (2, 1, 1.2, 2.4), (4, 0.25, 2.4, 4.8),
              (6, 0.0625, 3.6, 7.2)],
}
# Delay in ns, power in dB and Doppler in Hz of each path after the steady first one.
ROAD = {
    "v2v_rural_los": [(83, -14, 492), (183, -17, -295)],
    "v2v_urban_approaching_los": [(117, -8, 236), (183, -10, -157), (333, -15, 492)],
    "v2v_crossing_nlos": [(267, -3, 295), (400, -5, -98), (533, -10, 591)],
    "v2v_highway_los": [(100, -10, 689), (167, -15, -492), (500, -20, 886)],
    "v2v_highway_nlos": [(200, -2, 689), (433, -5, -492), (700, -7, 886)],
}
# Ds and Dmin in m, the speed in km/h, and the largest shift in Hz.
TRAINS = {
    "hst_ue": (300, 2, 300, 750),
    "hst_bs_open": (1000, 50, 350, 1340),
    "hst_bs_tunnel": (300, 2, 300, 1150),
    "hst_bs_open_500a": (1000, 50, 500, 1944),
    "hst_bs_tunnel_500a": (300, 2, 500, 1944),
    "hst_bs_open_500b": (1000, 50, 500, 1750),
    "hst_bs_tunnel_500b": (300, 2, 500, 1750),
}
# Delays over the RMS spread, and powers in dB. The first is the line of sight.
TDL = {
    "tdl_d": ([0, 0, 0.035, 0.612, 1.363, 1.405, 1.804, 2.596, 1.775, 4.042, 7.937, 9.424,
               9.708, 12.525],
              [-0.2, -13.5, -18.8, -21, -22.8, -17.9, -20.1, -21.9, -22.9, -27.8, -23.6,
               -24.8, -30, -27.7]),
    "tdl_e": ([0, 0, 0.5133, 0.544, 0.563, 0.544, 0.7112, 1.9092, 1.9293, 1.9589, 2.6426,
               3.7136, 5.4524, 12.0034, 20.6519],
              [-0.03, -22.03, -15.8, -18.1, -19.8, -22.9, -22.4, -18.6, -20.8, -22.6,
               -22.3, -25.6, -20.2, -29.8, -29.2]),
}
HF_LINK = dict(profile="hf_mid_disturbed", sample_rate=3000)


def link(**settings):
    return ddmcm.config("paper", csi="perfect", **settings)


def path_gains(air, delays, count, every):
    """Each path's gain in time. The paths must account for the whole response."""
    frequencies = np.linspace(-0.4, 0.4, 41)

    def responses(times):
        return np.exp(-2j * np.pi * np.outer(times, frequencies))

    taps = taps_of(air, count, every=every)
    seen = taps @ responses(np.arange(air.taps()) - air.delay())
    gains = seen @ np.linalg.pinv(responses(delays))
    assert np.mean(abs(seen - gains @ responses(delays)) ** 2) < 1e-5
    return gains.T


def spectrum_of(gain, rate):
    hz, density = signal.welch(gain, rate, nperseg=4096, return_onesided=False,
                               detrend=False)
    return hz, density / density.sum()


def shift_and_deviation(gain, rate):
    hz, shares = spectrum_of(gain, rate)
    return shares @ hz, np.sqrt(shares @ (hz - shares @ hz) ** 2)


def check_sky_waves(gains, rate, table):
    total = sum(amplitude ** 2 for _, amplitude, _, _ in table)
    for gain, (_, amplitude, shift, spread) in zip(gains, table):
        power = abs(gain) ** 2
        assert power.mean() == pytest.approx(amplitude ** 2 / total, rel=0.12)
        if spread == 0:
            assert_allclose(gain, amplitude / np.sqrt(total), atol=1e-3)
            continue
        assert power.std() == pytest.approx(power.mean(), rel=0.15)  # as Rayleigh's
        mean, deviation = shift_and_deviation(gain, rate)
        assert mean == pytest.approx(shift, abs=0.06 * spread)
        assert 2 * deviation == pytest.approx(spread, rel=0.08)
    assert_allclose(np.triu(gains @ gains.conj().T / gains.shape[1], 1), 0, atol=0.04)


def test_every_name_is_listed_and_has_a_table():
    others = {"awgn", "epa", "eva", "etu", "tdl_a", "tdl_b", "tdl_c"}
    assert sorted(_ddmcm.profile_names()) == sorted([*others, *SKY, *ROAD, *TRAINS, *TDL])


@pytest.mark.parametrize("name", SKY)
def test_sky_waves_have_their_gaussian_spectra(name):
    table, rate = SKY[name], 10_000
    largest = max(shift + 1.5 * spread for _, _, shift, spread in table)
    assert link(profile=name, sample_rate=rate).doppler * rate == pytest.approx(largest)
    # Sped up, or the quiet channels would take hours to show their spectra.
    air = ddmcm.channel(profile=name, sample_rate=rate, doppler=0.1)
    count = 200_000 if name in ("drm_3", "drm_6") else 30_000
    gains = path_gains(air, [ms * rate / 1e3 for ms, *_ in table], count, every=4)
    check_sky_waves(gains, largest / 0.4, table)


def test_a_profile_runs_at_its_own_pace_unless_told_otherwise():
    air = ddmcm.channel(profile="drm_6", sample_rate=500)
    gains = path_gains(air, [0, 1, 2, 3], 200_000, every=14)
    check_sky_waves(gains, 500 / 14, SKY["drm_6"])


@pytest.mark.parametrize("name", ROAD)
def test_road_echoes_have_half_a_bathtub(name):
    table, rate = ROAD[name], 20e6
    largest = max(abs(hz) for _, _, hz in table)
    assert link(profile=name, sample_rate=rate).doppler * rate == pytest.approx(largest)
    air = ddmcm.channel(profile=name, sample_rate=rate, doppler=0.1)
    delays = [0] + [ns * rate / 1e9 for ns, _, _ in table]
    first, *echoes = path_gains(air, delays, 60_000, every=4)
    total = 1 + sum(10 ** (db / 10) for _, db, _ in table)
    assert_allclose(first, total ** -0.5, atol=5e-3)
    for gain, (_, db, doppler) in zip(echoes, table):
        assert np.mean(abs(gain) ** 2) == pytest.approx(10 ** (db / 10) / total, rel=0.08)
        hz, shares = spectrum_of(gain, largest / 0.4)
        for edge in -0.05, 0.3, 0.6, 0.9, 1.05:
            assert shares[hz / doppler < edge].sum() == pytest.approx(
                np.arcsin(np.clip(edge, 0, 1)) / (np.pi / 2), abs=0.035)


@pytest.mark.parametrize("name", TDL)
def test_line_of_sight_profiles_have_their_delays_and_powers(name):
    delays, powers = 20 * np.array(TDL[name][0]), 10 ** (np.array(TDL[name][1]) / 10)
    found = _ddmcm.tap_powers(link(profile=name, sample_rate=20e6, delay_spread_s=1e-6))
    shares = np.maximum(1 - abs(np.arange(len(found))[:, None] - delays), 0)
    assert_allclose(found, shares @ powers / powers.sum(), atol=1e-9)


@pytest.mark.parametrize("name, k_db", [("tdl_d", 13.3), ("tdl_e", 22)])
def test_the_line_of_sight_has_its_k_factor_and_follows_the_doppler(name, k_db):
    powers = 10 ** (np.array(TDL[name][1]) / 10)
    air = ddmcm.channel(profile=name, sample_rate=1e6, delay_spread_s=0)
    air.set_doppler(0.08)
    gain = taps_of(air, 200_000)[:, 0]
    steady = gain * np.exp(-2j * np.pi * 0.707 * 0.08 * np.arange(len(gain)))
    # With no delay spread, all the scattered power falls on one tap.
    first_scattered = steady.var() * powers[1] / powers[1:].sum()
    assert 10 * np.log10(abs(steady.mean()) ** 2 / first_scattered) == pytest.approx(
        k_db, abs=0.2)
    assert np.mean(abs(gain) ** 2) == pytest.approx(1, abs=0.01)


def test_path_dopplers_replace_the_line_of_sights_shift():
    air = ddmcm.channel(profile="tdl_e", sample_rate=1e6, delay_spread_s=0, doppler=0.08,
                        path_dopplers=[-0.01] + [0] * 13)
    assert np.argmax(abs(np.fft.fft(taps_of(air, 1000)[:, 0]))) == 990


def shifts_hz(gain, rate):
    return np.angle(gain[1:] * gain[:-1].conj()) * rate / (2 * np.pi)


@pytest.mark.parametrize("name, pace", [(name, 1) for name in TRAINS] + [("hst_ue", 2)])
def test_a_train_follows_its_trajectory(name, pace):
    spacing, distance, kmh, largest = TRAINS[name]
    rate, speed = 20_000, pace * kmh / 3.6
    scale = {} if pace == 1 else dict(doppler_hz=pace * largest)
    air = ddmcm.channel(profile=name, sample_rate=rate, **scale)
    gain = taps_of(air, int(2.7 * spacing / speed * rate)).ravel()
    gone = speed * np.arange(len(gain) - 1) / rate % (2 * spacing)
    x = np.where(gone <= spacing, spacing / 2 - gone, gone - 1.5 * spacing)
    assert_allclose(abs(gain), 1, atol=1e-5)
    assert_allclose(shifts_hz(gain, rate), pace * largest * x / np.hypot(distance, x),
                    atol=0.05)


def test_each_simulated_frame_finds_the_train_somewhere_else():
    cfg = link(profile="hst_bs_open", sample_rate=1e6, antennas=2, data_symbols=2)
    simulator = _ddmcm.simulator(cfg, None)
    shifts = np.array([
        [np.median(shifts_hz(gain, 1e6))
         for gain in simulator.trace(1, frame).taps.reshape(2, -1)]
        for frame in range(200)])
    assert_allclose(shifts[:, 0], shifts[:, 1], atol=1)
    assert np.mean(shifts > 0) == pytest.approx(0.5, abs=0.12)
    # The shift is below 1/√2 of its largest within Dmin of a mast: a tenth of the way.
    assert np.mean(abs(shifts) < 1340 / np.sqrt(2)) == pytest.approx(0.1, abs=0.07)


@pytest.mark.parametrize("name, rate", [
    ("drm_6", 1250), ("drm_2", 3000), ("v2v_highway_los", 1e7), ("hst_ue", 1e4)])
def test_output_is_that_of_the_true_taps_however_it_is_cut(name, rate, rng):
    samples = gaussian(rng, 3000)
    settings = dict(profile=name, sample_rate=rate, doppler=0.05)
    faded, taps = run(ddmcm.channel(**settings), samples, out=[np.complex64] * 2)
    assert_allclose(faded, filtered(samples, taps.reshape(3000, -1)), atol=1e-5)
    cut = run(ddmcm.channel(**settings), samples, most_items=37)
    assert_allclose(cut, faded, atol=1e-6)


@pytest.mark.parametrize("preset", ["paper", "radio", "acoustic"])
def test_the_doppler_survives_every_copy(preset, tmp_path, rng):
    cfg = ddmcm.config(preset, **HF_LINK)
    ddmcm.save_config(cfg, tmp_path / "link.json")
    for twin in (ddmcm.load_config(tmp_path / "link.json"), eval(repr(cfg)),
                 ddmcm.config(preset).replace(**HF_LINK)):
        assert twin == cfg and twin.doppler == pytest.approx(1.5 / 3000)
    assert cfg.replace(sample_rate=1500).doppler == pytest.approx(1.5 / 1500)
    samples = gaussian(rng, 500)
    assert_array_equal(run(ddmcm.channel(**cfg.channel_settings()), samples),
                       run(ddmcm.channel(**HF_LINK), samples))


def test_a_given_doppler_lasts_until_another_profile_brings_its_own():
    fast = link(**HF_LINK, doppler_hz=6)
    assert fast.replace(iterations=2, **HF_LINK).doppler == pytest.approx(6 / 3000)
    assert fast.replace(profile="drm_5").doppler == pytest.approx(3 / 3000)
    assert fast.replace(doppler_hz=None) == link(**HF_LINK)


def test_other_delays_keep_the_profiles_doppler():
    cfg = link(**HF_LINK)
    plain = cfg.replace(delays=[0, 6])
    assert (plain.doppler, plain.doppler_spectrum) == (cfg.doppler, "gaussian")
    assert ddmcm.design(plain).sir_db == pytest.approx(ddmcm.design(cfg).sir_db, abs=0.01)


def test_the_simulated_channel_can_be_a_profile_of_its_own():
    cfg = link(sample_rate=1e5, taps=1, data_symbols=2)
    gain = _ddmcm.simulator(cfg, None, dict(profile="hst_ue")).trace(1, 0).taps
    assert_allclose(abs(shifts_hz(gain, 1e5)), 750, rtol=0.02)


def test_a_swept_profile_lends_its_doppler_to_no_other(tmp_path, capsys):
    words = "sim --preset paper --snr 9 --frames 1 --set sample_rate=3000".split()
    main([*words, "--sweep", "profile=drm_4,awgn", "-o", str(tmp_path / "a.json")])
    points = json.loads((tmp_path / "a.json").read_text())["points"]
    assert {p["config"]["profile"]: p["config"]["doppler"] for p in points} == {
        "drm_4": None, "awgn": 0.003}
    assert main([*words, "--sweep", "profile=drm_4,drm_5", "--set", "doppler_hz=9"]) != 0
    assert "give doppler_hz with --sweep" in capsys.readouterr().err


@pytest.mark.parametrize("make", [link, ddmcm.channel])
@pytest.mark.parametrize("settings, message", [
    (dict(profile="drm_3"), "needs sample_rate"),
    (dict(profile="hf_mid"), "'hf_mid_quiet'.*not 'hf_mid'"),
    (dict(profile="ocean"), "'tdl_e'.*'hst_'"),
    (dict(profile="hst_ue", sample_rate=4000), "750 Hz.*sample_rate of at least 7500"),
    (dict(profile="hf_low_disturbed", sample_rate=1e6), "6000 samples"),
    (dict(profile="tdl_d", sample_rate=1e6), "delay_spread_s"),
    (dict(HF_LINK, delay_spread_s=1e-3), "delay_spread_s scales only"),
    (dict(HF_LINK, doppler_spectrum="flat"), "doppler_spectrum cannot go with profile"),
    (dict(HF_LINK, k_factors=[1, 0]), "k_factors cannot go with profile"),
], ids=str)
def test_a_conflict_is_refused(make, settings, message):
    with pytest.raises(ValueError, match=message):
        make(**settings)
