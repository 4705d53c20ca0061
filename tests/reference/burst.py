# SPDX-License-Identifier: GPL-3.0-or-later
"""A transmitter written from docs/frame-format.md."""

import binascii
import itertools
import zlib

import numpy as np

from .coding import BITS, OWN_PUNCTURING, PUNCTURING, all_words, constellation

CODES = ["133,171", "5,7", "15,17", "none"]


def split_mix(state):
    while True:
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


def header_bytes(size, modulation, code, rate, sequence, version=1, reserved=0):
    fields = (version << 36 | size << 24 | list(BITS).index(modulation) << 22
              | CODES.index(code) << 20 | list(PUNCTURING).index(rate) << 18
              | reserved << 16 | sequence).to_bytes(5, "big")
    return fields + binascii.crc_hqx(fields, 0xFFFF).to_bytes(2, "big")


def _coded(data, code, rate):
    bits = np.unpackbits(np.frombuffer(data, np.uint8))
    if code == "none":
        return bits
    generators = [[int(bit) for bit in f"{int(octal, 8):b}"] for octal in code.split(",")]
    stream = np.stack([np.convolve(bits, taps) % 2 for taps in generators], 1).ravel()
    pattern = OWN_PUNCTURING.get((code, rate), PUNCTURING[rate])
    return stream[np.resize(pattern, len(stream)) == 1]


def _mapped(bits, cells, modulation):
    size = cells * BITS[modulation]
    order = list(range(size))
    for i, number in zip(range(size - 1, 0, -1), split_mix(size)):
        other = (number >> 32) * (i + 1) >> 32
        order[i], order[other] = order[other], order[i]
    points = dict(zip(map(tuple, all_words(BITS[modulation])), constellation(modulation)))
    words = np.resize(bits, size)[order].reshape(cells, -1)
    return [points[tuple(word)] for word in words]


def burst(cfg, payload, sequence=0, header=None):
    """The samples. `header` stands in for the true one's bytes."""
    n, step, period = cfg.subcarriers, cfg.symbol_samples, cfg.pilot_period
    used = [(k + n // 2) % n - n // 2 for k in cfg.used_carriers]
    known = ((1 - 2 * (z >> 63) + 1j * (1 - 2 * (z >> 62 & 1))) / 2**0.5
             for z in split_mix(2))
    even = {k: 2**0.5 * next(known) for k in used if k % 2 == 0}
    grid = [{k: v * np.exp(2j * np.pi * k * i * step / n) for k, v in even.items()}
            for i in range(max(2, -(-192 // n)))]
    grid += [{k: next(known) for k in used} for _ in range(max(2, -(-128 // n)))]
    staggers = itertools.cycle([1, 1 + period // 2])

    def add_part(bits, modulation, least_cells):
        places = []
        while len(places) < least_cells:
            first = next(staggers)
            grid.append({k: next(known) for k in used if (k - first) % period == 0})
            places += [(grid[-1], k) for k in used if k not in grid[-1]]
        for (cells, k), value in zip(places, _mapped(bits, len(places), modulation)):
            cells[k] = value

    header = header or header_bytes(len(payload), cfg.modulation, cfg.code, cfg.code_rate,
                                    sequence)
    add_part(_coded(header, "133,171", "1/2"), "qpsk", 160)
    sealed = payload + zlib.crc32(payload).to_bytes(4, "big")
    bits = _coded(bytes(b ^ z >> 56 for b, z in zip(sealed, split_mix(65536 + sequence))),
                  cfg.code, cfg.code_rate)
    add_part(bits, cfg.modulation, len(bits) / BITS[cfg.modulation])

    pulse = cfg.tx_pulse
    time = np.arange(len(pulse)) - np.flatnonzero(cfg.rx_pulse)[0]
    samples = np.zeros((len(grid) - 1) * step + len(pulse) + cfg.padding, complex)
    for i, cells in enumerate(grid):
        carriers = np.exp(2j * np.pi * np.outer(time, list(cells)) / n)
        samples[i * step:][:len(pulse)] += pulse * (carriers @ list(cells.values()))
    return samples * cfg.amplitude / len(used) ** 0.5
