# SPDX-License-Identifier: GPL-3.0-or-later
"""The achievable-rate metric, against dense matrices and against theory."""

import json

import numpy as np
import pytest
from flowgraphs import run
from gnuradio import ddmcm
from gnuradio.ddmcm._cli import main
from links import paper
from reference import rate
from reference.waveform import Statistics, Waveform
from scipy import stats

FLOOR = 1e-5  # the least noise


def link(**changes):
    small = dict(subcarriers=17, taps=4, doppler=0.02, csi="perfect", pilot_period=0)
    return paper(**small | changes)


def dense_system(cfg, snr_db, draw):
    """One draw of seed 0, from the taps that the channel block gives at every sample."""
    wave = Waveform(cfg)
    wave.radius = cfg.subcarriers // 2
    is_sent = np.isin(np.arange(cfg.subcarriers), cfg.used_carriers)
    matrices = []
    for antenna in range(cfg.antennas):
        fading = cfg.replace(antennas=1).channel_settings()
        air = ddmcm.channel(**fading, seed=4 * draw + antenna)
        _, taps = run(air, np.zeros(len(wave.b), complex), out=[np.complex64] * 2)
        matrices.append(wave.coupling(taps, 0) * is_sent)
    power = cfg.signal_power * 10 ** (-snr_db / 10)
    noise = Statistics(wave, np.ones(cfg.taps), cfg.doppler).disturbance(power)
    return rate.stacked(matrices, noise + FLOOR * (1 + power) * np.eye(cfg.subcarriers))


@pytest.mark.parametrize("radius, changes, tolerance", [
    (0, dict(ici_radius=0), 1e-4),
    (2, dict(pulse="joms", ici_radius=1, antennas=2), 1e-4),
    (1, dict(pulse="gaussian", occupancy=0.7, dc_null=True, antennas=3), 1e-4),
    (8, dict(pulse="roms", subcarriers=41, antennas=4), 1e-4),
    (8, dict(pulse="cp_ofdm", guard_samples=3), 1e-4),
    (1, dict(subcarriers=33, doppler=0.003, antennas=2), 1e-3),  # taps are interpolated
])
def test_rates_equal_the_dense_equations(each_simd_path, radius, changes, tolerance):
    cfg, draws = link(**changes), [0, 9, 17]
    systems = [dense_system(cfg, 20, draw) for draw in draws]
    local = [rate.local_rate(*system, radius, cfg.ici_radius) for system in systems]
    for path in each_simd_path():
        found = ddmcm.achievable_rate(cfg, 20, radius, draws=18)[draws]
        assert found * cfg.symbol_samples == pytest.approx(local, rel=tolerance), path
    found = ddmcm.achievable_rate(cfg, 20, draws=18, bound=True)[draws]
    bounds = [rate.bound(*system) for system in systems]
    assert found * cfg.symbol_samples == pytest.approx(bounds, rel=tolerance)


@pytest.mark.parametrize("pulse", ["toms", "joms", "cp_ofdm", "gaussian"])
@pytest.mark.parametrize("antennas", [1, 2, 4])
def test_the_metric_never_exceeds_the_bound(pulse, antennas):
    cfg = link(pulse=pulse, antennas=antennas, subcarriers=24)
    for snr_db in (-30, 10, 100):
        bounds = ddmcm.achievable_rate(cfg, snr_db, draws=16, bound=True)
        for radius in (0, 2, 8):
            rates = ddmcm.achievable_rate(cfg, snr_db, radius, draws=16)
            assert np.all((0 < rates) & (rates <= bounds))


def test_a_receiver_that_sees_every_subcarrier_meets_the_bound():
    cfg = link(antennas=2)
    bounds = ddmcm.achievable_rate(cfg, 15, draws=5, bound=True)
    assert ddmcm.achievable_rate(cfg, 15, 8, draws=5) == pytest.approx(bounds, rel=1e-5)


@pytest.mark.parametrize("antennas, subcarriers", [(1, 16), (4, 16), (2, 384)])
def test_still_fading_gives_the_rate_of_maximum_ratio_combining(antennas, subcarriers):
    cfg = link(pulse="cp_ofdm", guard_samples=7, taps=8, doppler=0, ici_radius=0,
               antennas=antennas, subcarriers=subcarriers)
    rates = ddmcm.achievable_rate(cfg, 10, draws=200, seed=3)
    capacity = stats.gamma(antennas).expect(lambda gain: np.log2(1 + 10 * gain))
    expected = capacity * subcarriers / cfg.symbol_samples
    assert rates.mean() == pytest.approx(expected, abs=3 * stats.sem(rates))


def test_a_seed_names_its_draws():
    first, again, other = (
        ddmcm.achievable_rate(link(), 10, draws=draws, seed=seed)
        for draws, seed in [(20, 5), (3, 5), (20, 6)])
    assert list(first[:3]) == list(again) and len({*first, *other}) == 40


@pytest.mark.parametrize("changes, options, cause", [
    ({}, dict(radius=-1), "radius must be a whole number from 0 to 8"),
    (dict(subcarriers=12), dict(radius=6), "radius must be a whole number from 0 to 5"),
    ({}, dict(radius=1, bound=True), "radius cannot go with bound"),
    ({}, dict(draws=0), "draws must"),
    ({}, dict(seed=-1), "seed must"),
    ({}, dict(snr_db=np.nan), "snr_db must"),
    (dict(subcarriers=512), dict(bound=True), "at most 256, not 512"),
    (dict(framing="mdlp", code="none", doppler=0.003), {}, "no pulses"),
])
def test_bad_input_is_refused_with_the_reason(changes, options, cause):
    with pytest.raises(ValueError, match=cause):
        ddmcm.achievable_rate(link(**changes), **dict(snr_db=10) | options)


def test_the_papers_comparison_runs_through(capfd, tmp_path):
    line = ["reproduce", "das-rate-fig3", "--quick", "--json", "-o", str(tmp_path)]
    assert main(line) == 0
    claims = [json.loads(text) for text in capfd.readouterr().out.splitlines()]
    assert {claim["paper"] for claim in claims} == {"das-rate"}
    verdicts = {claim["claim"]: claim["holds"] for claim in claims}
    assert verdicts["The metric never exceeds the log-determinant bound"]
    assert verdicts["Max-SINR is ahead of CP-OFDM"]
