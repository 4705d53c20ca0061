# SPDX-License-Identifier: GPL-3.0-or-later
"""Das and Schniter's achievable-rate paper, in bits for one multicarrier symbol.

`channel` is the matrix of its equation (2), and `noise` the covariance in (1).
"""

import numpy as np


def stacked(matrices, noise):
    """Those two, from each antenna's coupling matrix and the noise at one antenna."""
    eye = np.eye(len(matrices))
    channel = sum(np.kron(h, unit[:, None]) for h, unit in zip(matrices, eye))
    return channel, np.kron(noise, eye)


def local_rate(channel, noise, radius, spread):
    """The sum in equation (22)."""
    n = channel.shape[1]
    by_carrier = np.arange(len(channel)).reshape(n, -1)
    bits = 0
    for k in range(n):
        rows = by_carrier[np.arange(k - radius, k + radius + 1) % n].ravel()
        h, w = channel[rows], noise[np.ix_(rows, rows)]
        near = {(k + step) % n for step in range(-radius - spread, radius + spread + 1)}
        cancelled = {j for j in near if j < k}  # (5)
        left = set(range(n)) - cancelled - {k}  # (10)
        heeded, every = h[:, sorted(left & near)], h[:, sorted(left)]
        z = np.linalg.solve(heeded @ heeded.conj().T + w, h[:, k])  # (18)
        rest = (z.conj() @ (every @ every.conj().T + w) @ z).real
        bits += np.log2(1 + abs(z.conj() @ h[:, k]) ** 2 / rest) if z.any() else 0
    return bits


def bound(channel, noise):
    """The mutual information of equation (7)."""
    total = channel @ channel.conj().T + noise
    return (np.linalg.slogdet(total)[1] - np.linalg.slogdet(noise)[1]) / np.log(2)
