# SPDX-License-Identifier: GPL-3.0-or-later
"""Section IV: one pass of IMLE, IMSE or the linear equalizer over one symbol.

The factor 1/2 of equation (48) is left out, and the off-diagonal blocks of (42) and (43)
have a plain transpose, as in appendix C.
"""

import numpy as np

from .coding import BITS, all_words, bit_llrs, constellation

LLR_LIMIT = 24


def _moments(llrs, words, points):
    """Equations (25), (27) and (28)."""
    chances = np.exp(-words @ llrs)
    chances /= chances.sum()
    mean = chances @ points
    error = points - mean
    return mean, chances @ error.real ** 2, chances @ error.imag ** 2


def _imle(y, h, covariance, _pseudo_covariance, points):
    """ln p(y | s) of equation (34)."""
    errors = y[:, None] - np.outer(h, points)
    return -np.sum(errors.conj() * np.linalg.solve(covariance, errors), axis=0).real


def _imse(y, h, covariance, pseudo_covariance, points):
    """ln p(estimate | s) of equations (37) to (47)."""
    f = np.linalg.solve(covariance + np.outer(h, h.conj()), h)
    both = np.block([[covariance, pseudo_covariance],
                     [pseudo_covariance.conj(), covariance.conj()]])
    real, imag = ((g.conj() @ both @ g).real / 4
                  for g in (np.r_[f, f.conj()], np.r_[f, -f.conj()]))
    errors = f.conj() @ y - points * (f.conj() @ h)
    return -errors.real ** 2 / (2 * real) - errors.imag ** 2 / (2 * imag)


def equalize(cfg, x, matrix, disturbance, prior, scale):
    """Extrinsic L-values for x = matrix s + disturbance, in the order of the prior's.

    The rows go antenna after antenna.
    """
    n, radius, linear = cfg.subcarriers, cfg.ici_radius, cfg.equalizer == "linear"
    words, points = all_words(BITS[cfg.modulation]), constellation(cfg.modulation)
    likelihoods = _imle if cfg.equalizer == "imle" else _imse
    old, extrinsic = np.zeros((2, n, words.shape[1]))
    if not linear:
        old[cfg.used_carriers] = prior.reshape(-1, words.shape[1])
    old = np.clip(old, -LLR_LIMIT, LLR_LIMIT)
    mean, (real, imag) = np.zeros(n, complex), np.zeros((2, n))
    for k in cfg.used_carriers:
        mean[k], real[k], imag[k] = _moments(old[k], words, points)

    for k in sorted(cfg.used_carriers):
        near = np.arange(k - radius, k + radius + 1) % n
        rows = np.add.outer(np.arange(0, len(x), n), near).ravel()
        local = matrix[rows]
        mean[k] = real[k] = imag[k] = 0
        weights = likelihoods(
            x[rows] - local @ mean, local[:, k],
            local * (real + imag) @ local.conj().T + disturbance[np.ix_(rows, rows)],
            local * (real - imag) @ local.T, points)
        news = bit_llrs(weights - words @ old[k], words) - old[k]
        extrinsic[k] = np.clip(scale * news, -LLR_LIMIT, LLR_LIMIT)
        believed = old[k] if linear else old[k] + extrinsic[k]
        mean[k], real[k], imag[k] = _moments(believed, words, points)
    return extrinsic[cfg.used_carriers].ravel()
