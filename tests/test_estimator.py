# SPDX-License-Identifier: GPL-3.0-or-later
"""The Wiener estimator, against the true band and against its own prediction."""

import numpy as np
import pytest
from flowgraphs import Sink, finish, gaussian, run, source
from gnuradio import ddmcm, gr
from links import paper
from numpy.testing import assert_array_equal


def band_errors(cfg, snr_db, rng, frames=100):
    """The measured and the predicted error power, for each symbol of a frame."""
    top = gr.top_block()
    bits = rng.integers(0, 2, (frames * cfg.data_symbols, cfg.bits_per_symbol))
    air = ddmcm.channel(snr_db=snr_db, seed=1, **cfg.channel_settings())
    estimator = ddmcm.wiener_estimator(cfg, snr_db)
    truth = ddmcm.taps_to_band(cfg, air.taps(), air.delay())
    top.connect(source(bits), ddmcm.mapper(cfg), ddmcm.pilot_inserter(cfg),
                ddmcm.modulator(cfg), air, ddmcm.demodulator(cfg, air.delay()), estimator)
    top.connect((air, 1), truth)
    estimated, true = Sink(top, estimator, np.complex64), Sink(top, truth, np.complex64)
    predicted = Sink(top, estimator, np.float32, 1)
    finish(top)
    errors = (estimated.items() - true.items()).reshape(
        frames, cfg.frame_symbols, -1, cfg.subcarriers)[..., cfg.used_carriers]
    return (np.sum(abs(errors) ** 2, axis=2).mean(axis=(0, 2)),
            predicted.items()[:cfg.frame_symbols])


@pytest.mark.parametrize("snr_db, overrides", [
    (10, {}),
    (10, dict(estimator_pilots=2)),
    (25, dict(pulse="joms", pilot_period=3)),
    (3, dict(pulse="roms", estimator_pilots=3)),
    (15, dict(occupancy=0.8, dc_null=True, guard_samples=7, subcarriers=45,
              profile=[4, 2, 0, 1, 1, 0.5], doppler_spectrum="flat")),
    (20, dict(delays=[0, 0.4, 2.5, 3.1, 5.5, 7, 8.7, 11.3, 12.5, 14.5])),
])
def test_measured_error_equals_predicted_error(snr_db, overrides, rng):
    measured, predicted = band_errors(paper(data_symbols=7, **overrides), snr_db, rng)
    # Each symbol's mean is over 500 to 1,600 independent tap errors: 3 to 5% of noise.
    assert measured == pytest.approx(predicted, rel=0.18)
    assert measured.mean() == pytest.approx(predicted.mean(), rel=0.06)


def test_more_pilots_give_less_error(rng):
    two, eight = (band_errors(paper(data_symbols=12, estimator_pilots=count), 10, rng,
                              frames=20)[0].mean() for count in (2, 8))
    assert eight < 0.9 * two < 0.1


def test_setters_give_what_a_new_block_gives(rng):
    cfg = paper(data_symbols=4)
    symbols = gaussian(rng, cfg.frame_symbols, 64)
    changed = ddmcm.wiener_estimator(cfg, 3)
    changed.set_snr_db(20)
    changed.set_doppler(0.001)
    same_pulses = cfg.replace(tx_pulse=cfg.tx_pulse, rx_pulse=cfg.rx_pulse, doppler=0.001)
    assert run(changed, symbols) == pytest.approx(
        run(ddmcm.wiener_estimator(same_pulses, 20), symbols), abs=1e-4)


def test_data_symbols_are_not_read(rng):
    cfg = paper(data_symbols=4)
    symbols = gaussian(rng, cfg.frame_symbols, 64)
    expected = run(ddmcm.wiener_estimator(cfg, 10), symbols)
    symbols[1::2] = np.nan
    assert_array_equal(run(ddmcm.wiener_estimator(cfg, 10), symbols), expected)


def test_a_frame_without_pilots_is_refused():
    with pytest.raises(ValueError, match="pilot_period"):
        ddmcm.wiener_estimator(paper(csi="perfect", pilot_period=0), 10)
