# SPDX-License-Identifier: GPL-3.0-or-later
"""The rungs, the two burst formats together, and the limit on peaks."""

import numpy as np
import pytest
from bursts import RADIO, faded, noisy, pdu, receive, spaced, transmit
from flowgraphs import run
from gnuradio import ddmcm
from gnuradio.ddmcm._cli import main
from scipy.signal import resample, welch

RUNGS = range(13)


def lost(cfg, snr_db, frames, **channel):
    (point,) = ddmcm.simulate(cfg, snr_db, frames=frames, errors=None, channel=channel)
    return point["frame_errors"]


def test_the_plain_preset_decodes_every_rung_and_both_formats(rng):
    asked = [{"mcs": mcs} for mcs in RUNGS] + [{"code": "133,171"}, {"code_rate": "5/6"}]
    payloads = [rng.bytes(700) for _ in asked]
    bursts = transmit([pdu(each, **meta) for each, meta in zip(payloads, asked)]).bursts
    got = receive(noisy(rng, spaced(bursts, 100)[0], 30))
    assert got.payloads == payloads
    assert [meta.get("mcs") for meta in got.meta] == [*RUNGS, None, None]
    assert np.all(np.diff([len(burst) for burst in bursts[:len(RUNGS)]]) < 0)


@pytest.mark.parametrize("size", [200, 300, 400, 450, 4095])
def test_a_higher_rung_is_never_slower_by_more_than_a_symbol(size):
    bursts = transmit([pdu(bytes(size), mcs=mcs) for mcs in RUNGS]).bursts
    assert np.all(np.diff([len(burst) for burst in bursts]) <= RADIO.symbol_samples)


@pytest.mark.parametrize("code", ["ldpc", "133,171"])
def test_a_header_of_format_2_brings_its_pilots_and_its_limit(rng, code):
    sent = transmit([b"unusual"], RADIO.replace(pilot_period=7, peak_db=4, mcs=1)).bursts
    got = receive(noisy(rng, spaced(sent, 300)[0], 10), RADIO.replace(code=code))
    assert got.payloads == [b"unusual"]


def test_a_rung_stands_for_its_keys(tmp_path):
    cfg = ddmcm.config("radio", code="5,7").replace(mcs=8)
    assert (cfg.code, cfg.modulation, cfg.code_rate) == ("ldpc", "qam16", "9/14")
    assert cfg.replace(subcarriers=128).mcs == 8
    changed = cfg.replace(modulation="qpsk")
    assert (changed.mcs, changed.code_rate) == (None, "9/14")
    ddmcm.save_config(cfg, tmp_path / "c.json")
    assert ddmcm.load_config(tmp_path / "c.json") == cfg


@pytest.mark.parametrize("settings, words", [
    (dict(mcs=13), "mcs must be a whole number from 0 to 12"),
    (dict(mcs=-1), "mcs"), (dict(mcs=2.5), "mcs"),
    (dict(mcs=3, modulation="qam16"), "give either mcs"),
    (dict(code="133,171", code_rate="1/5"), "unless code is 'ldpc'"),
    (dict(peak_db=2), "peak_db must be a number from 3 to 10"),
])
def test_a_wrong_setting_is_named(settings, words):
    with pytest.raises(ValueError, match=words):
        ddmcm.config(**settings)


def test_a_pdu_with_a_wrong_rung_is_refused():
    wrong = [pdu(b"a", mcs=13), pdu(b"b", mcs="fast"), pdu(b"c", mcs=0, code="5,7")]
    counters = transmit([*wrong, pdu(b"d", mcs=12)]).counters
    assert (counters["refused"], counters["packets"]) == (3, 1)


@pytest.mark.parametrize("mcs, size, snr_db, least_rate, frames", [
    (0, 200, 1, 0.2, 200), (3, 500, 5.2, 0.55, 200), (8, 1000, 15, 1.4, 100),
    (9, 4000, 15, 1.7, 30), (11, 4000, 21, 2.0, 30),
])
def test_the_rungs_carry_their_rates(mcs, size, snr_db, least_rate, frames):
    cfg = ddmcm.config(mcs=mcs, packet_bytes=size)
    (point,) = ddmcm.simulate(cfg, snr_db, frames=frames, errors=None)
    assert point["bits_per_sample"] >= least_rate and point["fer"] <= 0.01


@pytest.mark.parametrize("size", [40, 500])
@pytest.mark.parametrize("mcs", RUNGS)
def test_no_rung_fails_at_a_high_snr(mcs, size):
    cfg = ddmcm.config(mcs=mcs, packet_bytes=size)
    assert lost(cfg, 32, 20) == lost(cfg, 32, 10, profile="awgn") == 0


def test_the_header_outlasts_the_payload_at_high_doppler():
    cfg = ddmcm.config(mcs=0, doppler=0.4 / 64, packet_bytes=200)
    bursts = transmit([bytes(200)] * 20, cfg).bursts
    air = ddmcm.channel(**cfg.channel_settings(), snr_db=3, signal_power=0.04)
    samples = run(air, spaced(bursts, 500)[0].astype(np.complex64))
    counters = receive(samples, cfg).counters
    assert counters["packets"] + counters["crc_failures"] == 20


@pytest.mark.parametrize("peak_db", [4, 5, 8])
@pytest.mark.parametrize("code", ["ldpc", "133,171"])
def test_peaks_are_limited_between_the_samples_too(rng, code, peak_db):
    cfg = RADIO.replace(peak_db=peak_db, code=code)
    payloads = [rng.bytes(500) for _ in range(8)]
    samples = transmit(payloads, cfg).samples
    powers = abs(resample(samples, 4 * len(samples))) ** 2
    assert 10 * np.log10(powers.max() / powers.mean()) == pytest.approx(peak_db, abs=0.5)
    assert np.sqrt(powers.mean()) == pytest.approx(cfg.amplitude, rel=0.02)
    assert receive(noisy(rng, np.pad(samples, 300), 12)).payloads == payloads


def test_the_limit_keeps_the_bands_edge_down(rng):
    payloads = [rng.bytes(4000) for _ in range(4)]
    samples = transmit(payloads, RADIO.replace(peak_db=5)).samples
    density = welch(samples, nperseg=256, return_onesided=False)[1]
    assert 10 * np.log10(density[128] / np.median(density)) < -35


def test_a_loss_to_the_limit_is_not_blamed_on_noise(rng):
    bursts = transmit([rng.bytes(900)] * 3, RADIO.replace(mcs=12, peak_db=3.5)).bursts
    samples = faded(rng, spaced(bursts, 300)[0], 16, 0.003)
    counters = receive(noisy(rng, samples, 40)).counters
    assert counters["crc_failures"] == 3 and counters["lost_to_noise"] == 0


def test_the_limit_costs_the_default_rung_little():
    assert lost(ddmcm.config(peak_db=5), 5.6, 200) <= 2


def test_the_receiver_cancels_the_distortion(rng):
    """The distortion is 14 dB down, and 64-QAM at 3/5 needs more than that."""
    payloads = [rng.bytes(1000) for _ in range(3)]
    bursts = transmit(payloads, RADIO.replace(mcs=11, peak_db=5)).bursts
    got = receive(noisy(rng, spaced(bursts, 300)[0], 30))
    assert got.payloads == payloads
    assert [meta["snr_db"] for meta in got.meta] == pytest.approx([30] * 3, abs=2)


@pytest.mark.parametrize("options, warns", [
    ("--set mcs=12", False),
    ("--set modulation=qam64 --set code_rate=5/6 --set pilot_period=8", True),
    ("--set mcs=8 --set pilot_period=16", True),
])
@pytest.mark.parametrize("command", ["sim --snr 20 --frames 1", "tx --test 1 -o a.cf32"])
def test_a_link_that_cannot_work_gets_a_warning(capfd, monkeypatch, tmp_path, command,
                                                options, warns):
    monkeypatch.chdir(tmp_path)
    assert main(f"{command} {options}".split()) == 0
    assert ("simulated packets at 40 dB" in capfd.readouterr().err) == warns
