# SPDX-License-Identifier: GPL-3.0-or-later
"""Hwang and Schniter's detectors, with dense real matrices. Each gives points' labels."""

import numpy as np
from scipy.stats import norm


def likeliest(matrix, x, points):
    """Equation (8), by trying everything."""
    size = matrix.shape[1]
    labels = np.indices([len(points)] * size).reshape(size, -1)
    distances = np.sum(abs(x[:, None] - matrix @ points[labels]) ** 2, axis=0)
    return labels[:, distances.argmin()]


def breadth_first(matrix, x, points, noise, survivors, chance=None):
    """The M-algorithm, or with a `chance` the T-algorithm. Counts the paths extended."""
    shift = np.linalg.norm(matrix, axis=0).argmax() + 1
    axes = np.array([1j, 1] if points.imag.any() else [1])
    columns = np.kron(np.roll(matrix, -shift, axis=1), axes)
    size = columns.shape[1]
    q, r = np.linalg.qr(
        np.vstack([columns.real, columns.imag, np.sqrt(noise) * np.eye(size)]))
    rho = q[:2 * len(x)].T @ np.concatenate([x.real, x.imag])
    levels, sigma = np.unique(points.real), np.sqrt(noise / 2)
    paths, extended = np.zeros((1, 0)), 0
    for i in reversed(range(size)):
        extended += len(paths)
        paths = np.array([[level, *path] for path in paths for level in levels])
        costs = np.sum((rho[i:] - paths @ r[i:, i:].T) ** 2 - noise * paths**2, axis=1)
        kept = np.argsort(costs)[:survivors]
        if chance:
            weakest = np.linalg.norm(r[i:, i:], axis=0).min() * (levels[1] - levels[0])
            tail = chance * norm.sf(weakest / (2 * sigma))
            threshold = 2 * sigma * weakest * norm.isf(tail) - weakest**2
            kept = kept[costs[kept] <= costs.min() + threshold]
        paths = paths[kept]
    found = np.roll(paths[0].reshape(-1, len(axes)) @ axes, shift)
    return abs(found[:, None] - points).argmin(axis=1), extended
