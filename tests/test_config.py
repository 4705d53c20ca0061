# SPDX-License-Identifier: GPL-3.0-or-later
"""Settings: errors, copies, text and physical units. Also the choice of SIMD path."""

import copy
import json
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import ddmcm
from links import paper
from numpy.testing import assert_array_equal

# The settings, and what the message must hold: the key, and what is allowed.
WRONG_CHANNELS = [
    (dict(dopler=0.1), ["dopler", "doppler_hz"]),
    (dict(doppler=-0.001), ["doppler", "0 to 0.1"]),
    (dict(doppler=np.nan), ["doppler", "0 to 0.1"]),
    (dict(doppler=1j), ["doppler", "real"]),
    (dict(doppler_hz=10), ["doppler_hz", "sample_rate"]),
    (dict(doppler_hz=500, sample_rate=1000), ["doppler_hz", "0 to 100"]),
    (dict(doppler=0.01, doppler_hz=10, sample_rate=1e4), ["doppler and doppler_hz"]),
    (dict(speed_kmh=50, sample_rate=1e6), ["speed_kmh", "carrier_hz"]),
    (dict(doppler_spectrum="pink"), ["doppler_spectrum", "jakes", "flat", "gaussian"]),
    (dict(doppler_spectrum=[0, 0]), ["doppler_spectrum", "power"]),
    (dict(taps=0), ["taps", "1 to"]),
    (dict(taps=2.5), ["taps", "whole"]),
    (dict(taps=True), ["taps", "whole"]),
    (dict(taps=10 ** 30), ["taps", "1 to"]),
    (dict(taps=4, profile=[1, 1]), ["taps and profile"]),
    (dict(profile="tdl_z"), ["profile", "tdl_c", "epa"]),
    (dict(profile="eva"), ["profile", "sample_rate"]),
    (dict(profile="tdl_a", sample_rate=1e6), ["delay_spread_s"]),
    (dict(profile="epa", sample_rate=1e6, delay_spread_s=1e-7),
     ["delay_spread_s", "tdl_a"]),
    (dict(profile="etu", sample_rate=1e9), ["profile", "sample_rate", "limit"]),
    (dict(profile=[1, -1]), ["profile", "-1"]),
    (dict(profile=[]), ["profile", "power"]),
    (dict(profile=[[1, 2], [3, 4]]), ["profile", "flat list"]),
    (dict(profile=[[1, 2], [3]]), ["profile", "flat list"]),
    (dict(delays=[0, 1], powers_db=[0]), ["powers_db", "2 paths"]),
    (dict(delays=[0], path_dopplers=[0.1]), ["path_dopplers", "k_factors"]),
]
WRONG_LINKS = [
    (dict(rx_pulse=[1], delays=[10]), ["rx_pulse", "first path"]),
    (dict(code="none", detector="dfe", equalizer="linear"), ["equalizer", "detector"]),
    (dict(pulse="square"), ["pulse", "toms", "joms", "roms", "square"]),
    (dict(modulation="8psk"), ["modulation", "bpsk", "qam64"]),
    (dict(code="7,5,3"), ["code", "133,171"]),
    (dict(code_rate=0.9), ["code_rate", "3/4"]),
    (dict(code="none", code_rate="3/4"), ["code_rate", "none"]),
    (dict(equalizer=None), ["equalizer", "imle", "imse", "linear"]),
    (dict(subcarriers=1), ["subcarriers", "2 to"]),
    (dict(subcarriers=8, ici_radius=2), ["ici_radius", "0 to 1"]),
    (dict(ici_radius="big"), ["ici_radius", "auto"]),
    (dict(iterations=0), ["iterations", "1 to"]),
    (dict(pilot_period=1), ["pilot_period", "2 to"]),
    (dict(pilot_period=0, csi="pilots"), ["pilot_period", "perfect"]),
    (dict(interleaver_spread=7), ["interleaver_spread", "divide"]),
    (dict(dc_null="maybe"), ["dc_null", "true or false"]),
    (dict(unused_carriers=[64]), ["unused_carriers", "-32 to 63"]),
    (dict(occupancy=0, dc_null=True), ["occupancy", "carrier"]),
    (dict(tx_pulse=[0, 0]), ["tx_pulse", "energy"]),
    (dict(tx_pulse=[1, np.nan]), ["tx_pulse", "nan"]),
    (dict(tx_pulse=[1j]), ["tx_pulse", "real"]),
    (dict(tx_pulse=[1], pulse="joms"), ["tx_pulse", "custom"]),
    (dict(tx_pulse=[0, 0, 1], rx_pulse=[1]), ["rx_pulse", "overlap"]),
]


def check_refusal(words, call, *arguments, **settings):
    with pytest.raises(ValueError) as refusal:
        call(*arguments, **settings)
    assert all(word in str(refusal.value) for word in words), refusal.value


@pytest.mark.parametrize("settings, words", WRONG_CHANNELS + WRONG_LINKS, ids=str)
def test_a_wrong_setting_is_named_with_what_is_allowed(settings, words):
    check_refusal(words, paper, **settings)


@pytest.mark.parametrize("settings, words", WRONG_CHANNELS + [
    (dict(snr_db=np.nan), ["snr_db"]), (dict(seed=-1), ["seed", "0 to"]),
    (dict(seed=2 ** 53 + 1), ["seed", "0 to"]), (dict(seed=0.5), ["seed", "whole"]),
    (dict(signal_power=0), ["signal_power"])], ids=str)
def test_the_channel_refuses_the_same(settings, words):
    check_refusal(words, ddmcm.channel, **settings)


def test_wrong_arguments_and_setters_are_refused():
    check_refusal(["preset", "paper", "papyrus"], ddmcm.config, "papyrus")
    check_refusal(["taps"], ddmcm.taps_to_band, paper(), -1)
    check_refusal(["sample_rate"], ddmcm.channel().set_doppler_hz, 10)
    estimator = ddmcm.wiener_estimator(paper(), 10)
    for block in ddmcm.channel(), estimator:
        check_refusal(["doppler", "0 to 0.1"], block.set_doppler, 0.5)
    for block in ddmcm.channel(), estimator, ddmcm.turbo_equalizer(paper(), 10):
        check_refusal(["snr_db"], block.set_snr_db, np.nan)


def test_the_paper_preset_is_the_papers_link():
    cfg = paper()
    assert (cfg.subcarriers, cfg.symbol_samples, len(cfg.used_carriers)) == (64, 64, 64)
    assert (cfg.pulse, cfg.modulation, cfg.code) == ("toms", "qpsk", "5,7")
    assert (cfg.data_symbols, cfg.interleaver_spread, cfg.pilot_period) == (40, 10, 2)
    assert (cfg.ici_radius, cfg.equalizer, cfg.iterations) == (2, "imle", 8)
    assert (cfg.doppler, cfg.taps, cfg.info_bits) == (0.003, 16, 2558)
    assert not hasattr(cfg, "colour")


@pytest.mark.parametrize("settings", [
    {}, dict(pulse="joms", code="none", unused_carriers=[1, -2], ici_radius="auto"),
    dict(tx_pulse=np.hanning(80)),
    dict(profile="tdl_c", delay_spread_s=3e-7, sample_rate=2e6, speed_kmh=90,
         carrier_hz=2.4e9)])
def test_every_kind_of_copy_is_equal(settings):
    cfg = paper(**settings)
    for twin in (pickle.loads(pickle.dumps(cfg)), copy.deepcopy(cfg), cfg.replace(),
                 eval(repr(cfg)), paper(**json.loads(json.dumps(cfg.to_dict())))):
        assert twin == cfg != cfg.replace(iterations=3)
        assert_array_equal(twin.rx_pulse, cfg.rx_pulse)


def test_text_and_numpy_values_stand_for_plain_ones():
    plain = paper(subcarriers=32, dc_null=True, profile=[1, 0.5], code="133,171")
    assert plain == paper(subcarriers=" 32", dc_null="True", profile="1, .5",
                          code=(133, 171), pulse="TOMS")
    assert plain == paper(subcarriers=np.uint8(32), dc_null=np.True_,
                          profile=np.float32([1, 0, 0.5])[::2], code="133,171")


def test_physical_units():
    cfg = paper(sample_rate=4000, doppler_hz=12, delays_s=[0, 0.00375])
    assert (cfg.doppler, cfg.taps) == (pytest.approx(0.003), 16)
    moving = paper(sample_rate=1e6, carrier_hz=3e9, speed_kmh=360)
    assert moving.doppler == pytest.approx(1000.69e-6, rel=1e-5)
    assert moving.replace(sample_rate=2e6).doppler == pytest.approx(moving.doppler / 2)
    assert moving.replace(doppler=0.002).doppler == 0.002


def test_automatic_values_follow_a_replacement():
    cfg = paper(ici_radius="auto", csi="perfect")
    assert (cfg.ici_radius, cfg.replace(doppler=0.02).ici_radius) == (2, 3)
    assert cfg.replace(data_symbols=12).interleaver_spread == 3


def test_used_carriers_run_from_low_to_high():
    cfg = paper(subcarriers=16, occupancy=0.5, dc_null=True, unused_carriers=[-2])
    assert cfg.used_carriers.tolist() == [12, 13, 15, 1, 2, 3, 4]


def test_a_simd_path_can_be_forced(each_simd_path):
    assert [ddmcm.simd_path() for _ in each_simd_path()] == ddmcm.simd_paths()
    check_refusal(["mmx", *ddmcm.simd_paths()], ddmcm.set_simd_path, "mmx")


@pytest.mark.parametrize("is_valid", [True, False])
def test_the_environment_can_force_a_simd_path(is_valid):
    widest, narrowest = ddmcm.simd_paths()[0], ddmcm.simd_paths()[-1]
    result = subprocess.run(
        [sys.executable, "-c", "from gnuradio import ddmcm; print(ddmcm.simd_path())"],
        env={**os.environ, "DDMCM_SIMD": narrowest if is_valid else "mmx"},
        capture_output=True, text=True, check=True)
    assert result.stdout.strip() == (narrowest if is_valid else widest)
    assert ("DDMCM_SIMD" in result.stderr) != is_valid
