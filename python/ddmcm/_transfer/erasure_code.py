# SPDX-License-Identifier: GPL-3.0-or-later
"""A Cauchy Reed-Solomon code over GF(256): any n parity pieces replace any n lost ones.

A fading channel loses the odd packet at any SNR, and a one-way link cannot ask again.
"""

import functools
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

GROUP = 128  # the most data pieces, and the most parity pieces, that belong together
_POLYNOMIAL = 0x11D
_Bytes = NDArray[np.uint8]


@functools.cache
def _tables() -> tuple[_Bytes, _Bytes]:
    """Products and inverses."""
    products = np.zeros((256, 256), int)
    shifted = values = np.arange(256)
    for bit in range(8):
        products ^= np.outer(shifted, values >> bit & 1)
        shifted = shifted << 1 ^ (shifted >> 7) * _POLYNOMIAL
    return products.astype(np.uint8), (products == 1).argmax(axis=1).astype(np.uint8)


def _weights(row: int, pieces: NDArray[np.int_]) -> _Bytes:
    return _tables()[1].take((GROUP + row) ^ pieces)


def parity(group: bytes, piece_bytes: int, row: int) -> bytes:
    """One parity piece of a group, whose last piece may be short."""
    whole = group + bytes(-len(group) % piece_bytes)
    pieces = np.frombuffer(whole, np.uint8).reshape(-1, piece_bytes)
    terms = _tables()[0][_weights(row, np.arange(len(pieces)))[:, None], pieces]
    return bytes(np.bitwise_xor.reduce(terms))


def recover(group: bytes, lost: list[int], parities: Mapping[int, bytes]) -> list[bytes]:
    """The pieces `lost`, which are zeros in `group`, from as many parity pieces."""
    products, inverses = _tables()
    equations = []
    for row, received in list(parities.items())[:len(lost)]:
        known = parity(group, len(received), row)
        rest = np.frombuffer(received, np.uint8) ^ np.frombuffer(known, np.uint8)
        equations.append(np.concatenate([_weights(row, np.array(lost)), rest]))
    system = np.array(equations)
    for i in range(len(lost)):  # Gauss-Jordan; a Cauchy matrix has no zero pivot
        pivot = products[inverses[system[i, i]], system[i]]
        system ^= products[system[:, i, None], pivot]
        system[i] = pivot
    return [bytes(row[len(lost):]) for row in system]
