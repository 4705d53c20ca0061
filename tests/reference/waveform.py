# SPDX-License-Identifier: GPL-3.0-or-later
"""Sections II and III: modulation, the channel, and the SINR of a pair of pulses."""

import numpy as np
from scipy import linalg, special


def at(pulse, index):
    """A pulse at any indices."""
    inside = (index >= 0) & (index < len(pulse))
    return np.where(inside, pulse[np.where(inside, index, 0)], 0)


def filtered(samples, taps):
    """Equation (2) without noise, for taps[n, l]."""
    n = np.arange(len(samples))[:, None]
    return np.sum(taps * at(samples, n - np.arange(taps.shape[1])), axis=1)


def correlation(spectrum, cycles):
    """A tap's correlation, so many periods of the largest Doppler shift apart."""
    if spectrum == "jakes":
        return special.j0(2 * np.pi * cycles)
    if spectrum == "flat":
        return np.sinc(2 * cycles)
    shifts = (np.arange(500) + 0.5) / 500
    density = np.exp(-(3 * shifts) ** 2 / 2)  # Gaussian, cut at three deviations
    return np.cos(2 * np.pi * np.multiply.outer(cycles, shifts)) @ density / density.sum()


class Waveform:
    """The pulses a and b of a config, on its lattice."""

    def __init__(self, cfg):
        self.a, self.b = cfg.tx_pulse.astype(float), cfg.rx_pulse.astype(float)
        self.n, self.ns, self.radius = cfg.subcarriers, cfg.symbol_samples, cfg.ici_radius
        self.origin = np.flatnonzero(self.b)[0] % self.n
        self.tail = max(len(self.a), len(self.b), self.ns) - self.ns

    def carriers(self, pulse):
        """Column k is the pulse on subcarrier k."""
        times = np.arange(len(pulse)) - self.origin
        phases = np.exp(2j * np.pi * np.outer(times, np.arange(self.n)) / self.n)
        return pulse[:, None] * phases / np.sqrt(self.n)

    def modulate(self, symbols):
        """Equation (1)."""
        samples = np.zeros(len(symbols) * self.ns + self.tail, complex)
        for i, wave in enumerate(symbols @ self.carriers(self.a).T):
            samples[i * self.ns:][:len(wave)] += wave
        return samples

    def demodulate(self, samples):
        """Equation (4)."""
        starts = self.ns * np.arange((len(samples) - self.tail) // self.ns)
        windows = samples[starts[:, None] + np.arange(len(self.b))]
        return windows @ self.carriers(self.b).conj()

    def coupling(self, taps, symbol, earlier=0):
        """The matrix H of equations (7) and (8), from `earlier` symbols before."""
        n = np.arange(len(self.b))[:, None]
        lag = np.arange(taps.shape[1])
        k = np.arange(self.n)
        seen = taps[symbol * self.ns:][:len(self.b)] * self.b[:, None]
        seen = seen * at(self.a, earlier * self.ns + n - lag)
        by_offset = np.exp(-2j * np.pi * k * (n - self.origin) / self.n)
        by_carrier = np.exp(-2j * np.pi * np.outer(lag - earlier * self.ns, k) / self.n)
        return (by_offset.T @ seen @ by_carrier)[(k[:, None] - k) % self.n, k] / self.n

    def _band_places(self):
        k = np.arange(self.n)
        return (np.arange(-self.radius, self.radius + 1)[:, None] + k) % self.n, k

    def band(self, matrix):
        """The target of figure 1, in the order of the blocks' ports."""
        return matrix[self._band_places()].ravel()

    def matrix(self, band):
        matrix = np.zeros((self.n, self.n), complex)
        matrix[self._band_places()] = band.reshape(-1, self.n)
        return matrix


class Statistics:
    """The mean powers of a Waveform on a WSSUS channel."""

    def __init__(self, wave, powers, doppler, spectrum="jakes"):
        self.wave, self.powers = wave, np.divide(powers, np.sum(powers))
        self.rho = lambda size: linalg.toeplitz(
            correlation(spectrum, doppler * np.arange(size)))
        reach = (len(wave.a) + len(wave.b) + len(powers)) // wave.ns
        self.other_symbols = [i for i in range(-reach, reach + 1) if i != 0]

    def _echoes(self, side, symbols):
        """R times the terms of A_t (side "rx") or B_t ("tx") from these symbols."""
        w = self.wave
        size, fixed, sign = (len(w.b), w.a, 1) if side == "rx" else (len(w.a), w.b, -1)
        total = np.zeros((size, size))
        for symbol in symbols:
            for lag, power in enumerate(self.powers):
                echo = at(fixed, np.arange(size) + sign * (symbol * w.ns - lag))
                total += power * np.outer(echo, echo)
        return self.rho(size) * total

    def _kernel(self, size, offsets):
        """The matrix D for the offsets of the target; C for all of them."""
        phases = 2 * np.pi * np.outer(np.arange(size), offsets) / self.wave.n
        return linalg.toeplitz(np.cos(phases).sum(axis=1) / self.wave.n)

    def forms(self, side, noise):
        """The matrices of equations (12) and (17), or of (13) and (18)."""
        w = self.wave
        own = self._echoes(side, [0])
        every = own + self._echoes(side, self.other_symbols)
        size = len(own)
        return own / w.n, (noise * np.eye(size)
                           + self._kernel(size, np.arange(w.n)) * every
                           - self._kernel(size, np.arange(-w.radius, w.radius + 1)) * own)

    def sinr_db(self, noise):
        b = self.wave.b
        signal, rest = self.forms("rx", noise)
        return 10 * np.log10((b @ signal @ b) / (b @ rest @ b))

    def best(self, side, noise):
        """Equation (19) or (20): the pulse, and its SINR in dB."""
        values, vectors = linalg.eigh(*self.forms(side, noise))
        pulse = vectors[:, -1] * np.sign(vectors[:, -1].sum())
        return (pulse * np.sqrt(self.wave.ns / (pulse @ pulse)),
                10 * np.log10(values[-1]))

    def profile(self, earlier):
        """Equation (10), for each subcarrier offset."""
        carriers = self.wave.carriers(self.wave.b)
        spread = self._echoes("rx", [earlier]) @ carriers
        return np.sum(carriers.conj() * spread, axis=0).real / self.wave.n

    def disturbance(self, noise):
        """The covariance of the noise (6) and the ISI, plus far ICI taken as white."""
        w = self.wave
        size = len(w.b)
        isi = self._kernel(size, np.arange(w.n)) * self._echoes("rx", self.other_symbols)
        carriers = w.carriers(w.b)
        far_ici = self.profile(0)[w.radius + 1:w.n - w.radius].sum()
        return (carriers.conj().T @ (noise * np.eye(size) + isi) @ carriers
                + far_ici * np.eye(w.n))
