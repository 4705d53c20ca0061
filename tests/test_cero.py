# SPDX-License-Identifier: GPL-3.0-or-later
"""The comparison of the filter banks: that it is fair, and measures what it says."""

import numpy as np
import pytest
from gnuradio.ddmcm._reproduce import cero, experiments
from gnuradio.ddmcm._reproduce.bench import Bench
from links import paper


def test_the_links_have_one_rate_and_one_band():
    for scheme in (cero._SHAPED | cero._PREFIXED).values():
        cfg = paper(**cero._COMMON | scheme)
        assert (cfg.bits_per_symbol, cfg.symbol_samples) == (32, 160)
        assert cfg.occupancy == 1 / 8


def test_delay_turns_cosines_into_sines():
    cfg = paper(**cero._COMMON, waveform="dtt", taps=5, doppler=0.0005)
    leak = np.mean(np.sin(2 * np.pi * np.outer(range(1, 9), range(-2, 3)) / 128) ** 2)
    assert cero.signal_to_interference_db(cfg, 6000, 1) == pytest.approx(
        10 * np.log10((1 - leak) / leak), abs=0.6)  # three deviations


def test_the_verdicts_on_offset_dtt(tmp_path, monkeypatch):
    monkeypatch.setattr(cero, "_DELAYS", [2, 4])
    monkeypatch.setattr(cero, "_SHIFTS", [0.1])
    bench = Bench(True, 1, workers=1)
    spread, critical, flat = (
        each.run(bench, tmp_path / "figure.png") for each in experiments(["cero"]))
    assert spread[0].measured < -15 and critical[0].measured < -8 and flat[0].holds
