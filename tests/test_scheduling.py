# SPDX-License-Identifier: GPL-3.0-or-later
"""The stage blocks under GNU Radio's scheduler: cuts, tags, buffers, ends, restarts."""

import time

import numpy as np
import pmt
import pytest
from flowgraphs import TIMEOUT_S, gaussian, run, run_to_sinks, wait_for_end
from gnuradio import ddmcm, gr
from links import StageLink, paper, random_bits
from numpy.testing import assert_array_equal

FRAMES = 3
BYTE, FLOAT, COMPLEX = np.uint8, np.float32, np.complex64


def stage(name, rng):
    """A maker of the block, FRAMES frames for each input, and the outputs' types."""
    cfg = paper(data_symbols=4, iterations=2)
    data, total = FRAMES * cfg.data_symbols, FRAMES * cfg.frame_symbols
    symbols, bands = gaussian(rng, total, 64), gaussian(rng, total, cfg.band_size)
    llrs = rng.normal(size=(data, cfg.bits_per_symbol))
    errors = rng.uniform(size=total)
    arguments, inputs, outputs = {
        "encoder": ([], [random_bits(rng, cfg, FRAMES)], [BYTE]),
        "mapper": ([], [llrs < 0], [COMPLEX]),
        "pilot_inserter": ([], [symbols[:data]], [COMPLEX]),
        "modulator": ([], [symbols], [COMPLEX]),
        "demodulator": ([], [symbols.ravel()], [COMPLEX]),
        "taps_to_band": ([], [gaussian(rng, total * 64, 16)], [COMPLEX]),
        "wiener_estimator": ([10], [symbols], [COMPLEX, FLOAT]),
        "siso_equalizer": ([10], [symbols, bands, llrs, errors], [FLOAT]),
        "siso_decoder": ([], [llrs], [FLOAT, BYTE]),
        "turbo_equalizer": ([10], [symbols, bands, errors], [BYTE, BYTE, COMPLEX]),
    }[name]
    return lambda: getattr(ddmcm, name)(cfg, *arguments), inputs, outputs


each_stage = pytest.mark.parametrize("name", [
    "encoder", "mapper", "pilot_inserter", "modulator", "demodulator", "taps_to_band",
    "wiener_estimator", "siso_equalizer", "siso_decoder", "turbo_equalizer"])


def tags_at(offsets):
    return [gr.python_to_tag(dict(offset=offset, key=pmt.intern("mark"),
                                  value=pmt.from_long(i), srcid=pmt.PMT_F))
            for i, offset in enumerate(offsets)]


def marks(sink):
    return [(pmt.to_long(tag.value), tag.offset) for tag in sink.block.tags()]


@each_stage
@pytest.mark.parametrize("most_items", [1, 7])
def test_output_does_not_depend_on_the_cuts(name, most_items, rng):
    make, inputs, outputs = stage(name, rng)
    for cut, whole in zip(run(make(), *inputs, out=outputs, most_items=most_items),
                          run(make(), *inputs, out=outputs)):
        assert len(whole) >= FRAMES
        assert_array_equal(cut, whole)


@each_stage
def test_no_input_gives_no_output(name, rng):
    make, inputs, outputs = stage(name, rng)
    for items in run(make(), *(items[:0] for items in inputs), out=outputs):
        assert len(items) == 0


@pytest.mark.parametrize("short_port", range(4))
def test_the_shortest_input_ends_the_run(short_port, rng):
    make, inputs, _ = stage("siso_equalizer", rng)
    whole = run(make(), *inputs, out=FLOAT)
    inputs[short_port] = inputs[short_port][:-1]
    assert_array_equal(run(make(), *inputs, out=FLOAT), whole[:-4])


@pytest.mark.parametrize("name, items_in, items_out", [
    ("encoder", 254, [4]), ("mapper", 1, [1]), ("pilot_inserter", 4, [9]),
    ("modulator", 1, [64]), ("demodulator", 64, [1]), ("taps_to_band", 64, [1]),
    ("wiener_estimator", 9, [9, 9]), ("siso_equalizer", 9, [4]),
    ("siso_decoder", 4, [4, 254]), ("turbo_equalizer", 9, [254, 254, 256])])
@pytest.mark.parametrize("most_items", [3, 10_000])
def test_tags_come_out_once_on_each_output(name, items_in, items_out, most_items, rng):
    make, inputs, outputs = stage(name, rng)
    frames = [0, 1, 1, 2]
    sinks = run_to_sinks(make(), inputs, outputs,
                         tags_at([frame * items_in for frame in frames]), most_items)
    for sink, items in zip(sinks, items_out):
        assert marks(sink) == [(i, frame * items) for i, frame in enumerate(frames)]


@pytest.mark.parametrize("csi", ["perfect", "pilots"])
def test_tags_cross_a_whole_link(csi, rng):
    cfg = paper(csi=csi)
    offsets = [0, cfg.info_bits, 3 * cfg.info_bits]
    link = StageLink(cfg, random_bits(rng, cfg, 4), 20, tags_at(offsets))
    link.run()
    assert marks(link.sink) == list(enumerate(offsets))


@pytest.mark.parametrize("overrides", [
    dict(data_symbols=2000, modulation="bpsk", code="133,171"),
    dict(subcarriers=2048, data_symbols=8, ici_radius=8, doppler=1e-5, csi="perfect",
         tx_pulse=np.ones(2064), rx_pulse=np.r_[np.zeros(16), np.ones(2048)],
         guard_samples=16, code="133,171", iterations=1),
])
def test_large_frames_pass_through_default_buffers(overrides, rng):
    cfg = paper(**overrides)
    bits = random_bits(rng, cfg, 2)
    assert_array_equal(StageLink(cfg, bits, 30).run(), bits)


@each_stage
def test_a_second_run_starts_afresh(name, rng):
    make, inputs, outputs = stage(name, rng)
    block = make()
    run(block, *(items[:-2] for items in inputs), out=outputs)
    assert_array_equal(run(block, *inputs, out=outputs)[0],
                       run(make(), *inputs, out=outputs)[0])


def test_a_long_pulse_tail_does_not_leak_into_a_second_run(rng):
    block = ddmcm.modulator(paper(subcarriers=10, taps=3, tx_pulse=np.ones(45)))
    symbols = gaussian(rng, 4, 10)
    assert_array_equal(run(block, symbols), run(block, symbols))


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def link(rng):
    """A running link that repeats its bits for ever."""
    cfg = paper(code="133,171", estimator_pilots=2)
    link = StageLink(cfg, random_bits(rng, cfg, 2), 25)
    link.source.set_repeat(True)
    link.top.start()
    yield link
    link.top.stop()
    wait_for_end(link.top)


def delivers(link):
    """Whether all the link's bits are among the next few frames to arrive."""
    link.sink.block.reset()
    wait_until(lambda: len(link.sink.items()) > 3 * len(link.bits))
    return link.bits.tobytes() in link.sink.items().tobytes()


def test_a_link_is_back_in_step_after_a_restart(link):
    assert delivers(link)
    link.top.lock()
    link.top.unlock()
    assert delivers(link)
    link.top.stop()
    wait_for_end(link.top)
    link.top.start()
    assert delivers(link)


def test_setters_act_while_a_link_runs(link):
    assert delivers(link)
    link.air.set_snr_db(-30)
    wait_until(lambda: not delivers(link))
    for block in link.air, link.bands:
        block.set_doppler(0.001)
    for block in link.air, link.bands, link.equalizer:
        block.set_snr_db(30)
    wait_until(lambda: delivers(link))
