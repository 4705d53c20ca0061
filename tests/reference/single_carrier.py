# SPDX-License-Identifier: GPL-3.0-or-later
"""The equalizers of Ahmed et al. (2006), with dense matrices."""

import numpy as np
from scipy.linalg import circulant, dft

from .equalizer import LLR_LIMIT


def matrix(band, n):
    diagonals, cells = band.reshape(-1, n), np.arange(n)
    dense = np.zeros((n, n), complex)
    for offset, gains in enumerate(diagonals, -(len(diagonals) // 2)):
        dense[(cells + offset) % n, cells] = gains
    return dense


def iterate(x, h, radius, noise, iterations):
    """Equations (5) to (14) for BPSK. Gives the last estimates, without their bias."""
    n = len(x)
    mean, estimates = np.zeros(n), np.zeros(n, complex)
    for k in iterations * list(range(n)):
        rows = np.arange(k - radius, k + radius + 1) % n
        mean[k], local = 0, h[rows]
        w = np.linalg.solve(
            local * (1 - mean ** 2) @ local.conj().T + noise * np.eye(len(rows)),
            local[:, k])
        estimate = w.conj() @ (x[rows] - local @ mean)
        gain = (w.conj() @ local[:, k]).real
        llr = np.clip(4 * estimate.real / (1 - gain), -LLR_LIMIT, LLR_LIMIT)
        mean[k], estimates[k] = np.tanh(llr / 2), estimate / gain
    return estimates


def full_mmse(x, h, noise):
    """Equation (4). Gives unbiased estimates, and their SINRs."""
    f = dft(len(x), "sqrtn")
    h_df = f @ h @ f.conj().T
    w = np.linalg.solve(h_df.conj().T @ h_df + noise * np.eye(len(x)), h_df.conj().T)
    w = f.conj().T @ w @ f
    gains = np.diag(w @ h).real
    return w @ x / gains, gains / (1 - gains)


def fde(x, h, noise):
    """The same for the nearest static channel, with the difference as noise."""
    static = circulant(np.mean([np.roll(h[:, k], -k) for k in range(len(x))], axis=0))
    return full_mmse(x, static, noise + np.sum(abs(h - static) ** 2) / len(x))
