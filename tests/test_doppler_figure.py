# SPDX-License-Identifier: GPL-3.0-or-later
"""The Doppler figure, and that its baselines are fair."""

import json

import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm._cli import main
from gnuradio.ddmcm._reproduce import doppler
from gnuradio.ddmcm._reproduce.ofdm_modems import Numerology, OneTapModem, stock_modem
from matplotlib.image import imread


def test_the_baselines_have_our_net_rate():
    link = ddmcm.config()
    sizes = link.replace(packet_bytes=1), link
    least, whole = (ddmcm.simulate(cfg, 30, frames=1)[0]["samples"] for cfg in sizes)
    assert whole - least == pytest.approx(doppler._PAYLOAD_SAMPLES, abs=2 * 64)
    for shift, form in doppler._TUNED.items():
        modem = OneTapModem(link.replace(doppler=shift), doppler._PAYLOAD_SAMPLES, form)
        assert modem.fits()
    assert stock_modem(link, 30, 1, 1).samples == pytest.approx(whole, rel=0.05)


def test_the_stock_modem_decodes_where_there_are_no_echoes():
    assert stock_modem(ddmcm.config(profile="awgn"), 25, 10, 1).frame_errors == 0


@pytest.mark.parametrize(
    "prefix, modulation, rate",
    [(15, "qpsk", "3/4"), (15, "qam16", "1/2"), (8, "qpsk", "1/2")],
)
def test_the_one_tap_modem_needs_only_enough_snr(prefix, modulation, rate):
    link = ddmcm.config(doppler=0.0005, packet_bytes=100)
    modem = OneTapModem(link, 1600, Numerology(64, prefix, 4, modulation, rate))
    assert modem.fits()
    assert modem.run(25, 20, 20, 1).frame_errors == 0
    assert modem.run(0, 20, 20, 1).frame_errors >= 18


def test_its_receiver_is_no_worse_than_ours_cut_down_to_one_tap():
    link = ddmcm.config(doppler=0.002)
    ours = link.replace(
        pulse="cp_ofdm", guard_samples=8, pilot_period=7, ici_radius=0, iterations=1,
        csi="pilots", sync="perfect",
    )
    modem = OneTapModem(link, 6400, Numerology(64, 8, 7, "qpsk", "1/2"))
    lost = ddmcm.simulate(ours, 12, frames=40)[0]["frame_errors"]
    assert modem.run(12, 40, 40, 1).frame_errors <= lost


def test_the_command_draws_the_figure(capfd, tmp_path, monkeypatch):
    monkeypatch.setattr(doppler, "_DOPPLERS", [0.001, 0.004, 0.009])
    assert main(["reproduce", "doppler", "--quick", "--json", "-o", str(tmp_path)]) == 0
    lines = [json.loads(line) for line in capfd.readouterr().out.splitlines()]
    assert lines[0]["holds"] and lines[-1]["holds"]
    assert imread(lines[0]["figure"]).std() > 0
