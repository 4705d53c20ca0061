# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse design, against known figures and a dense generalised eigenproblem."""

import numpy as np
import pytest
from gnuradio import ddmcm
from links import paper
from numpy.testing import assert_allclose
from reference.waveform import Statistics, Waveform

CHANNELS = {
    "paper": dict(profile=np.ones(16)),
    "odd": dict(subcarriers=31, guard_samples=4, profile=0.6 ** np.arange(9),
                doppler=0.01, doppler_spectrum="flat", design_snr_db=15),
    "sparse": dict(subcarriers=48, profile=[1, 0, 0, 0.5, 0, 0, 0, 0.2], ici_radius=1,
                   doppler=0.02, doppler_spectrum="gaussian"),
    "long": dict(subcarriers=16, profile=np.ones(20), ici_radius=0, design_snr_db=3),
    "still": dict(subcarriers=24, profile=[2, 1], doppler=0),
}


def statistics(cfg):
    return Statistics(Waveform(cfg), cfg.profile, cfg.doppler, cfg.doppler_spectrum)


def design_noise(cfg):
    return 10 ** (-cfg.design_snr_db / 10)


# From a separate numerical model of the paper's link, at 8 dB.
@pytest.mark.parametrize("pulse, sinr_db, sir_db",
                         [("joms", 7.706, 34.9), ("toms", 6.860, 19.8),
                          ("roms", 6.860, 19.8)])
def test_the_papers_pulses_reach_their_sinr(pulse, sinr_db, sir_db):
    cfg = paper(pulse=pulse, **CHANNELS["paper"])
    assert (len(cfg.tx_pulse), len(cfg.rx_pulse)) == (96, 104)
    assert statistics(cfg).sinr_db(10 ** -0.8) > sinr_db - 0.02
    assert statistics(cfg).sinr_db(0) == pytest.approx(sir_db, abs=0.5)


@pytest.mark.parametrize("pulse, guard, sinr_db, sir_db",
                         [("gaussian", 0, 5.41, 9.3), ("cp_ofdm", 15, 7.39, 18.5)])
def test_the_baselines_have_their_sinr(pulse, guard, sinr_db, sir_db):
    model = statistics(paper(pulse=pulse, guard_samples=guard, **CHANNELS["paper"]))
    # The Gaussian's optimum is flat: a width 1.5% off costs 0.01 dB, and moves this 0.1.
    assert model.sinr_db(10 ** -0.8) == pytest.approx(sinr_db, abs=0.05)
    assert model.sinr_db(0) == pytest.approx(sir_db, abs=0.1)


@pytest.mark.parametrize("guard", [8, 15, 24])
def test_a_prefix_that_covers_the_echoes_leaves_no_interference(guard):
    cfg = paper(pulse="cp_ofdm", guard_samples=guard, profile=np.ones(16), doppler=0)
    assert (ddmcm.design(cfg).sir_db > 100) == (guard >= 15)


@pytest.mark.parametrize("pulse", ["orthogonal", "biorthogonal"])
def test_strohmer_and_beavers_pulses_are_biorthogonal_on_the_lattice(pulse):
    cfg = paper(pulse=pulse, guard_samples=22)
    tx = cfg.tx_pulse
    rx = cfg.rx_pulse[-len(tx):]  # less the channel's mean delay
    carriers = np.exp(2j * np.pi * np.outer(np.arange(64), np.arange(len(tx))) / 64)
    gains = abs(np.array([carriers[:, shift:] @ (rx[shift:] * tx[:len(tx) - shift])
                          for shift in (0, 86, 172)])).ravel()
    assert gains[1:].max() < 0.02 * gains[0]
    assert np.array_equal(tx, rx) == (pulse == "orthogonal")


@pytest.mark.parametrize("stretch", [0.95, 1.05])
def test_no_other_width_betters_the_gaussian(stretch):
    cfg = paper(pulse="gaussian", ici_radius=0)
    other = cfg.replace(tx_pulse=cfg.tx_pulse**stretch, rx_pulse=cfg.rx_pulse**stretch)
    assert ddmcm.design(other).sir_db < ddmcm.design(cfg).sir_db


@pytest.mark.parametrize("preset", ["paper", "radio"])
@pytest.mark.parametrize("pulse, guard", [("cp_ofdm", 15), ("gaussian", 0),
                                          ("orthogonal", 22), ("biorthogonal", 22)])
def test_both_links_carry_bits_on_a_baseline(preset, pulse, guard):
    cfg = ddmcm.config(preset, pulse=pulse, guard_samples=guard)
    assert ddmcm.simulate(cfg, 20, frames=6)[0]["frame_errors"] <= 1


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize("pulse, side", [("toms", "tx"), ("roms", "rx")])
def test_one_sided_designs_are_the_principal_eigenvector(channel, pulse, side):
    cfg = paper(pulse=pulse, **CHANNELS[channel])
    designed, fixed = (cfg.tx_pulse, cfg.rx_pulse)[::1 if side == "tx" else -1]
    assert len(set(fixed) - {0}) == 1
    assert_allclose(designed, statistics(cfg).best(side, design_noise(cfg))[0], atol=1e-4)


@pytest.mark.parametrize("channel", CHANNELS)
def test_neither_joms_pulse_can_be_bettered(channel):
    cfg = paper(pulse="joms", **CHANNELS[channel])
    model, noise = statistics(cfg), design_noise(cfg)
    for side in "tx", "rx":
        assert model.best(side, noise)[1] < model.sinr_db(noise) + 0.001
    assert model.sinr_db(noise) > statistics(cfg.replace(pulse="toms")).sinr_db(noise)


@pytest.mark.parametrize("given, wanted", [("tx", "rx"), ("rx", "tx")])
def test_an_own_pulse_is_kept_and_gets_its_best_partner(given, wanted):
    own = 5 * np.hanning(50)
    cfg = paper(**CHANNELS["odd"], **{given + "_pulse": own})
    assert_allclose(getattr(cfg, given + "_pulse"), own * np.sqrt(35 / (own @ own)),
                    atol=1e-6)
    assert_allclose(getattr(cfg, wanted + "_pulse"),
                    statistics(cfg).best(wanted, design_noise(cfg))[0], atol=1e-4)


@pytest.mark.parametrize("channel", CHANNELS)
def test_reported_figures_are_equations_10_12_and_17(channel):
    cfg = paper(pulse="joms", **CHANNELS[channel])
    model, figures = statistics(cfg), ddmcm.design(cfg)
    assert figures.sinr_db == pytest.approx(model.sinr_db(design_noise(cfg)), abs=1e-3)
    assert figures.sir_db == pytest.approx(model.sinr_db(0), abs=0.01)
    assert ddmcm.design(cfg, 20).sinr_db == pytest.approx(model.sinr_db(0.01), abs=1e-3)
    reach = len(figures.interference) // 2
    assert_allclose(figures.interference,
                    [model.profile(i) for i in range(-reach, reach + 1)],
                    rtol=1e-3, atol=1e-6)  # the Gaussian spectrum is held in steps
    assert not model.profile(reach + 1).any() and not model.profile(-reach - 1).any()
