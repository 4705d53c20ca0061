# SPDX-License-Identifier: GPL-3.0-or-later
"""Stage blocks put together, against the simulator and against each other."""

import numpy as np
import pytest
from flowgraphs import Sink, finish, gaussian, run, source
from gnuradio import ddmcm, gr
from gnuradio.ddmcm._ddmcm import simulator
from links import StageLink, paper, random_bits
from numpy.testing import assert_array_equal
from reference.coding import constellation
from reference.waveform import Waveform

BETWEEN_SAMPLES = dict(delays=[0, 2.5, 7, 11.3])


def received(cfg, snr_db, frame=0):
    """A simulated frame, and what the stage blocks make of it for an equalizer."""
    trace = simulator(cfg, snr_db).trace(1, frame)
    air = ddmcm.channel(**cfg.channel_settings())
    symbols = run(ddmcm.demodulator(cfg, air.delay()), trace.samples)
    if cfg.csi == "perfect":
        bands = run(ddmcm.taps_to_band(cfg, air.taps(), air.delay()),
                    trace.taps.reshape(-1, air.taps()))
        return trace, [symbols, bands]
    return trace, [symbols, *run(ddmcm.wiener_estimator(cfg, snr_db), symbols,
                                 out=[np.complex64, np.float32])]


@pytest.mark.parametrize("snr_db, overrides", [
    (5, {}),
    (4, dict(csi="perfect", pilot_period=0, pulse="joms")),
    (11, dict(modulation="qam16", code="133,171", code_rate="3/4", equalizer="imse",
              pilot_period=3, occupancy=0.8, guard_samples=5)),
    (0, dict(modulation="bpsk", equalizer="linear", csi="perfect", subcarriers=45)),
    (5, BETWEEN_SAMPLES),
    (4, dict(csi="perfect", **BETWEEN_SAMPLES)),
])
def test_blocks_and_simulator_decode_to_the_same_bits(snr_db, overrides):
    cfg = paper(**overrides)
    trace, inputs = received(cfg, snr_db)
    assert np.any(trace.decoded_bits != trace.sent_bits)  # so the errors must match too
    assert_array_equal(run(ddmcm.turbo_equalizer(cfg, snr_db), *inputs, out=np.uint8),
                       trace.decoded_bits)


@pytest.mark.parametrize("overrides", [{}, dict(equalizer="imse", modulation="qam16",
                                                dc_null=True, code_rate="3/4")])
def test_a_chain_of_siso_blocks_is_the_turbo_equalizer(overrides):
    cfg = paper(iterations=3, **overrides)
    inputs = [np.concatenate(parts)
              for parts in zip(*(received(cfg, 6, frame)[1] for frame in range(3)))]
    top = gr.top_block()
    symbols, bands, errors = map(source, inputs)
    prior = source(np.zeros((3 * cfg.data_symbols, cfg.bits_per_symbol)))
    sinks = []
    for _ in range(cfg.iterations):
        equalizer = ddmcm.siso_equalizer(cfg, 6)
        for port, block in enumerate([symbols, bands, prior, errors]):
            top.connect(block, (equalizer, port))
        prior = ddmcm.siso_decoder(cfg)
        top.connect(equalizer, prior)
        sinks.append(Sink(top, prior, np.uint8, 1))
    Sink(top, prior, np.float32)
    finish(top)
    bits, history = run(ddmcm.turbo_equalizer(cfg, 6), *inputs, out=[np.uint8] * 2)
    assert np.any(history[:, 0] != bits)
    assert_array_equal(np.transpose([sink.items() for sink in sinks]), history)
    assert_array_equal(history[:, -1], bits)


def test_equalized_values_gather_round_the_points_sent():
    cfg = paper(modulation="qam16", pulse="joms", csi="perfect", dc_null=True)
    trace, inputs = received(cfg, 30)
    values = run(ddmcm.turbo_equalizer(cfg, 30), *inputs,
                 out=[np.uint8, np.uint8, np.complex64])[2]
    coded = run(ddmcm.encoder(cfg), trace.sent_bits, out=np.uint8)
    sent = constellation("qam16")[coded.reshape(-1, 4) @ [8, 4, 2, 1]]
    assert np.median(abs(values - sent)) < 0.06


@pytest.mark.parametrize("overrides", [
    {}, dict(csi="perfect", pilot_period=0),
    dict(modulation="qam64", pulse="joms", code="133,171", csi="perfect"),
    dict(subcarriers=21, guard_samples=3, taps=4, data_symbols=50, pilot_period=4,
         code="133,171", modulation="bpsk"),
    BETWEEN_SAMPLES, dict(csi="perfect", **BETWEEN_SAMPLES),
    dict(profile="eva", sample_rate=5e6, code="133,171"),
])
def test_a_link_delivers_every_frame_and_ends(overrides, rng):
    cfg = paper(**overrides)
    bits = random_bits(rng, cfg, 5)
    assert_array_equal(StageLink(cfg, bits, 30).run(), bits)


@pytest.mark.parametrize("delay", [1, 15, 64, 150])
def test_a_delay_shifts_the_input_and_loses_no_symbol(delay, rng):
    cfg = paper(pulse="joms")
    samples = gaussian(rng, 5 * cfg.symbol_samples + Waveform(cfg).tail)
    symbols = run(ddmcm.demodulator(cfg, delay), samples, most_items=1)
    assert len(symbols) == 5
    assert_array_equal(symbols, run(ddmcm.demodulator(cfg),
                                    np.r_[samples[delay:], np.zeros(delay)]))


@pytest.mark.parametrize("block", [ddmcm.demodulator, ddmcm.taps_to_band])
def test_a_negative_delay_is_refused(block):
    with pytest.raises(ValueError, match="delay"):
        block(paper(), delay=-1)


def test_a_link_without_noise(rng):
    bits = random_bits(rng, paper(), 2)
    assert_array_equal(StageLink(paper(), bits, None).run(), bits)


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e38])
def test_a_bad_sample_spoils_only_its_frame(bad, rng):
    cfg = paper()
    bits = random_bits(rng, cfg, 3)
    samples = run(ddmcm.encoder(cfg), bits, out=np.uint8)
    for block in ddmcm.mapper, ddmcm.pilot_inserter, ddmcm.modulator:
        samples = run(block(cfg), samples)
    samples = run(ddmcm.channel(snr_db=20), samples)
    start = cfg.frame_symbols * cfg.symbol_samples
    samples[start + Waveform(cfg).tail:2 * start:50] = bad
    symbols = run(ddmcm.demodulator(cfg), samples)
    bands = run(ddmcm.wiener_estimator(cfg, 20), symbols)
    decoded = run(ddmcm.turbo_equalizer(cfg, 20), symbols, bands, out=np.uint8)
    assert np.any((decoded != bits).reshape(3, -1), axis=1).tolist() == [0, 1, 0]


def test_equalizers_follow_a_new_snr():
    cfg = paper()
    _, (symbols, bands, _) = received(cfg, 5)
    prior = np.zeros((cfg.data_symbols, cfg.bits_per_symbol))
    for make, inputs, out in [
            (ddmcm.turbo_equalizer, [symbols, bands], np.uint8),
            (ddmcm.siso_equalizer, [symbols, bands, prior], np.float32)]:
        block = make(cfg, 30)
        before = run(block, *inputs, out=out)
        block.set_snr_db(5)
        after = run(block, *inputs, out=out)
        assert np.any(before != after)
        assert_array_equal(after, run(make(cfg, 5), *inputs, out=out))
