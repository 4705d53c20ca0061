# SPDX-License-Identifier: GPL-3.0-or-later
"""The LDPC encoder and decoder blocks, against the parity checks and plain decoding."""

import numpy as np
import pytest
from gnuradio import ddmcm
from links import random_bits
from reference.coding import interleave
from reference.ldpc import LIFTINGS, RATES, Ldpc, base_graph
from test_coding import decode, encode


def link(coded_bits, rate):
    """One frame holds so many coded bits."""
    return ddmcm.config("paper", code="ldpc", code_rate=rate, csi="perfect", taps=1,
                        subcarriers=4, ici_radius=0, data_symbols=coded_bits // 8)


def order_of(cfg):
    """For each bit of a frame, its place before the interleaver."""
    size = cfg.data_symbols * cfg.bits_per_symbol
    return interleave(np.arange(size), cfg.data_symbols, cfg.interleaver_spread).ravel()


def through_noise(rng, cfg, frames, es_n0_db):
    """Information bits, and the L-values of their codewords sent as QPSK."""
    info = random_bits(rng, cfg, frames).reshape(frames, -1)
    mean = 2 * 10 ** (es_n0_db / 10)
    signs = 1 - 2.0 * encode(cfg, info.ravel()).reshape(frames, -1)
    return info, (mean * signs + rng.normal(0, np.sqrt(2 * mean), signs.shape))


def test_the_tables_have_the_standards_sizes_and_sums():
    known = (1, 316, 289507, (46, 68)), (2, 197, 114902, (42, 52))
    for number, entries, total, shape in known:
        graph = base_graph(number)
        assert len(graph) == entries and graph[:, 2:].sum() == total
        assert tuple(graph[:, :2].max(axis=0) + 1) == shape
    assert len(LIFTINGS) == 51


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("coded_bits", [48, 1000, 5600])
def test_codewords_meet_the_parity_checks(rng, coded_bits, rate):
    cfg = link(coded_bits, rate)
    info = random_bits(rng, cfg, 1)
    expected = Ldpc(cfg.info_bits, coded_bits).encode(info)
    assert np.array_equal(encode(cfg, info).ravel(), expected[order_of(cfg)])


@pytest.mark.parametrize("rate, es_n0_db", [("1/2", 0.9), ("2/3", 3.05), ("3/4", 4.1),
                                            ("5/6", 5.3)])
def test_the_waterfall_is_where_5g_has_it(rng, rate, es_n0_db):
    """At those SNRs, codes of 4,224 bits are known to lose 1% of their blocks."""
    top, bottom = map(int, rate.split("/"))
    cfg = link(4224 * bottom // top, rate)
    for margin_db, (least, most) in (0.05, (0, 0.03)), (-0.6, (0.5, 1)):
        info, llrs = through_noise(rng, cfg, 200, es_n0_db + margin_db)
        assert least <= np.mean(np.any(decode(cfg, llrs)[1] != info, axis=1)) <= most


@pytest.mark.parametrize("rate, es_n0_db", [("1/5", -3.6), ("1/2", 1.2), ("5/6", 5.4)])
def test_it_decodes_as_much_as_plain_belief_propagation(rng, rate, es_n0_db):
    cfg = link(1200, rate)
    code, order = Ldpc(cfg.info_bits, 1200), np.argsort(order_of(cfg))
    info, llrs = through_noise(rng, cfg, 100, es_n0_db)
    plain = [code.propagate(each[order], 40)[:cfg.info_bits] < 0 for each in llrs]
    lost_plainly = np.sum(np.any(plain != info, axis=1))
    assert 3 < lost_plainly < 60
    assert np.sum(np.any(decode(cfg, llrs)[1] != info, axis=1)) <= 1.4 * lost_plainly + 3


def test_below_the_threshold_its_soft_output_is_no_bolder_than_belief_propagation(rng):
    cfg = link(4000, "1/2")
    code, order = Ldpc(cfg.info_bits, 4000), np.argsort(order_of(cfg))
    _, llrs = through_noise(rng, cfg, 1, -0.5)
    expected = code.propagate(llrs[0, order], 40)[code.sources] - llrs[0, order]
    found = decode(cfg, llrs)[0][0, order]
    assert np.corrcoef(found, expected)[0, 1] > 0.85
    assert 0.5 < np.std(found) / np.std(expected) < 1


def test_wild_values_spoil_only_their_own_frame(rng):
    cfg = link(2000, "1/2")
    info, llrs = through_noise(rng, cfg, 3, 6)
    llrs[0] = llrs[1, ::9] = np.nan
    llrs[1, 1::9] = np.inf * (1 - 2.0 * encode(cfg, info[1]).ravel()[1::9])
    extrinsic, bits = decode(cfg, llrs)
    assert np.all(np.isfinite(extrinsic)) and np.array_equal(bits[1:], info[1:])


def test_the_stage_link_gains_from_it():
    links = {code: ddmcm.config("paper", code=code) for code in ("ldpc", "133,171")}
    ldpc, older = ddmcm.simulate(links, 6, frames=60, errors=None)
    assert ldpc["frame_errors"] <= 1 and older["frame_errors"] > 10
