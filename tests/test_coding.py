# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoder, the interleaver, the mapper, the pilots and the decoder."""

import numpy as np
import pytest
from flowgraphs import gaussian, run
from gnuradio import ddmcm
from links import paper, random_bits
from numpy.testing import assert_allclose, assert_array_equal
from reference.coding import BITS, PUNCTURING, Codeword, all_words, constellation
from reference.equalizer import LLR_LIMIT

CODES = ["5,7", "15,17", "133,171"]
each_code = pytest.mark.parametrize("code", CODES)
each_rate = pytest.mark.parametrize("rate", PUNCTURING)


def encode(cfg, bits):
    return run(ddmcm.encoder(cfg), bits, out=np.uint8)


def decode(cfg, llrs):
    extrinsic, bits = run(ddmcm.siso_decoder(cfg), llrs.reshape(-1, cfg.bits_per_symbol),
                          out=[np.float32, np.uint8])
    return extrinsic.reshape(llrs.shape), bits.reshape(len(llrs), -1)


def noisy_llrs(rng, cfg, frames, mean):
    """True L-values, of this mean size, for random codewords in Gaussian noise."""
    sent = np.array([Codeword(cfg).encode(random_bits(rng, cfg, 1))
                     for _ in range(frames)])
    return mean * (1 - 2.0 * sent) + rng.normal(0, np.sqrt(2 * mean), sent.shape)


def decoder_errors(cfg, llrs, reference):
    """The errors of the extrinsic L-values, and the share of bits decided otherwise."""
    extrinsic, info = reference
    found, bits = decode(cfg, llrs)
    # Short of the limit, which a repeated bit's two parts reach separately.
    errors = abs(np.clip(found, -12, 12) - np.clip(extrinsic, -12, 12))
    return errors, np.mean((bits != (info < 0)) & (abs(info) > 1e-3))


def for_each_frame(decoder, llrs):
    return [np.array(part) for part in zip(*map(decoder, llrs))]


@each_code
@each_rate
@pytest.mark.parametrize("shape", [{}, dict(subcarriers=23, modulation="bpsk",
                                            data_symbols=9, interleaver_spread=3)])
def test_encoder_convolves_punctures_and_interleaves(code, rate, shape, rng):
    cfg = paper(code=code, code_rate=rate, **shape)
    bits = random_bits(rng, cfg, 2)
    assert Codeword(cfg).spare in (0, 1)
    assert_array_equal(encode(cfg, bits).reshape(2, -1),
                       [Codeword(cfg).encode(frame) for frame in bits.reshape(2, -1)])


def test_first_bits_go_to_symbols_0_4_and_8_as_in_the_paper():
    cfg = paper(code="none")
    frames = np.eye(3, cfg.info_bits, dtype=np.uint8)
    places = np.argwhere(encode(cfg, frames.ravel()).reshape(3, 40, -1))
    assert places.tolist() == [[0, 0, 0], [1, 4, 0], [2, 8, 0]]


def test_zeros_complete_the_last_frame(rng):
    cfg = paper()
    bits = random_bits(rng, cfg, 2)
    bits[-100:] = 0
    assert_array_equal(encode(cfg, bits[:-100]), encode(cfg, bits))


@pytest.mark.parametrize("modulation", BITS)
def test_mapper_is_gray_on_the_used_carriers(modulation):
    cfg = paper(modulation=modulation, subcarriers=8, unused_carriers=[-4, 0, 2], taps=2,
                ici_radius=1)
    words = all_words(BITS[modulation])
    chosen = (np.arange(len(words))[:, None] + np.arange(5)) % len(words)
    symbols = run(ddmcm.mapper(cfg), words[chosen].reshape(len(words), -1))
    assert not symbols[:, [4, 0, 2]].any()
    assert_allclose(symbols[:, [5, 6, 7, 1, 3]], constellation(modulation)[chosen],
                    atol=1e-6)
    distances = abs(symbols[:, 5, None] - symbols[:, 5])
    first, second = np.nonzero(np.isclose(distances, distances[distances > 0].min()))
    assert np.all(np.sum(words[first] != words[second], axis=1) == 1)


@pytest.mark.parametrize("period, layout", [(0, "ddddd"), (2, "PdPdPdPdPdP"),
                                            (3, "PddPddPdP"), (9, "PdddddP")])
def test_pilots_come_first_last_and_once_a_period(period, layout, rng):
    cfg = paper(pilot_period=period, data_symbols=5, csi="perfect", dc_null=True)
    data = gaussian(rng, 10, 64).astype(np.complex64)
    symbols = run(ddmcm.pilot_inserter(cfg), data)
    is_pilot = np.array(list(2 * layout)) == "P"
    assert cfg.frame_symbols == len(layout)
    assert_array_equal(symbols[~is_pilot], data)
    for pilot in symbols[is_pilot]:
        assert_allclose(abs(pilot), np.arange(64) > 0, atol=1e-6)


@pytest.mark.parametrize("subcarriers", [16, 45, 64, 256])
@pytest.mark.parametrize("occupancy", [0.5, 0.85, 1])
def test_the_pilot_has_low_peaks(subcarriers, occupancy):
    cfg = paper(subcarriers=subcarriers, occupancy=occupancy, taps=2, csi="perfect",
                data_symbols=2)
    pilot = run(ddmcm.pilot_inserter(cfg), np.zeros((2, subcarriers), complex))[0]
    power = abs(np.fft.ifft(np.fft.fftshift(pilot), 8 * subcarriers)) ** 2
    assert power.max() < 4 * power.mean()


@each_code
@each_rate
def test_decoder_equals_brute_force_map(code, rate, rng, each_simd_path):
    carriers = {"1/2": 9, "2/3": 7, "3/4": 6}[rate] - (0 if code == "133,171" else 2)
    cfg = paper(code=code, code_rate=rate, subcarriers=carriers, modulation="bpsk",
                data_symbols=3, ici_radius=0, taps=1)
    llrs = noisy_llrs(rng, cfg, 6, 1.5)
    exact = for_each_frame(Codeword(cfg).brute_force, llrs)
    for path in each_simd_path():
        errors, other_bits = decoder_errors(cfg, llrs, exact)
        assert errors.max() < 1e-3 and other_bits == 0, path


@each_code
@each_rate
@pytest.mark.parametrize("symbols, frames", [(7, 6), (70, 1)])
def test_windows_come_close_to_one_long_trellis(code, rate, symbols, frames, rng,
                                                each_simd_path):
    cfg = paper(code=code, code_rate=rate, data_symbols=symbols)
    mean = {"1/2": 3, "2/3": 4.5, "3/4": 6}[rate]  # where each rate begins to work
    llrs = noisy_llrs(rng, cfg, frames, mean)
    exact = for_each_frame(Codeword(cfg).bcjr, llrs)
    for path in each_simd_path():
        errors, other_bits = decoder_errors(cfg, llrs, exact)
        # A window's warm-up forgets the far past, which puncturing makes count for more.
        assert np.median(errors) < 1e-4, path
        assert np.sqrt(np.mean(errors ** 2)) < (0.05 if rate == "1/2" else 0.2), path
        assert other_bits < 1e-3, path


@each_code
@each_rate
def test_no_code_is_catastrophic(code, rate):
    """A long input that repeats must not give a codeword of nearly all zeros."""
    cfg = paper(code=code, code_rate=rate, data_symbols=4)
    bits = [np.resize(word, cfg.info_bits) for period in range(1, 9)
            for word in all_words(period)[1:]]
    weights = encode(cfg, np.concatenate(bits)).reshape(len(bits), -1).sum(axis=1)
    assert weights.min() > 20


@pytest.mark.parametrize("code, distances", [("5,7", [5, 3, 3]), ("15,17", [6, 4, 4]),
                                             ("133,171", [10, 6, 5])])
def test_free_distances(code, distances):
    """The lightest codeword among all inputs of 12 bits, which start at every phase."""
    for rate, distance in zip(PUNCTURING, distances):
        cfg = paper(code=code, code_rate=rate, data_symbols=1)
        impulses = np.eye(12, cfg.info_bits, 6, dtype=np.uint8)
        rows = encode(cfg, impulses.ravel()).reshape(12, -1)
        assert np.sum(all_words(12)[1:] @ rows % 2, axis=1).min() == distance, rate


@each_code
def test_decoder_takes_nan_as_no_news_and_infinity_as_sure(code, rng, each_simd_path):
    cfg = paper(code=code, data_symbols=4)
    tame = noisy_llrs(rng, cfg, 1, 20)
    wild = tame.copy()
    tame[0, ::9], wild[0, ::9] = 0, np.nan
    tame[0, 1::9] = np.sign(tame[0, 1::9]) * LLR_LIMIT
    wild[0, 1::9] *= np.inf
    for path in each_simd_path():
        for found, expected in zip(decode(cfg, wild), decode(cfg, tame)):
            assert_array_equal(found, expected, path)
