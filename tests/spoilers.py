# SPDX-License-Identifier: GPL-3.0-or-later
"""What real air adds to bursts, made up with NumPy. Levels are over the signal's."""

import numpy as np
from bursts import RADIO, faded, noise, receive, spaced, transmit
from scipy.interpolate import CubicSpline
from scipy.signal import lfilter, resample_poly


def train(cfg=RADIO, size=300, count=12):
    """Payloads, and their bursts at unit power."""
    payloads = [np.random.default_rng(n).bytes(size) for n in range(count)]
    return payloads, [burst / cfg.amplitude for burst in transmit(payloads, cfg).bursts]


def paper_fading(rng, burst):
    return faded(rng, np.pad(burst, (0, 16)), 16, 0.003)


def on_air(rng, bursts, change=paper_fading, snr_db=20):
    """Each burst through `change`, at an unknown time, in noise."""
    gaps = rng.integers(300, 1200, len(bursts))
    samples, _ = spaced([change(rng, burst) for burst in bursts], gaps)
    return samples + noise(rng, len(samples), 10 ** (-snr_db / 10))


def missing(payloads, samples, cfg=RADIO, **options):
    got = receive(samples, cfg, **options).payloads
    assert set(got) <= set(payloads)
    return len(payloads) - len(set(got))


def carrier(count, frequency, level_db):
    """`frequency` is one for all samples, or one for each."""
    phase = np.cumsum(np.broadcast_to(frequency, count))
    return 10 ** (level_db / 20) * np.exp(2j * np.pi * phase)


def keying(rng, count, period):
    return np.repeat(rng.integers(0, 2, count // period + 1), period)[:count]


def clicks(rng, count, rate, level_db, ringing=0):
    """`ringing` is the samples in which a click's amplitude falls to 1/e."""
    hits = (rng.random(count) < rate) * np.exp(2j * np.pi * rng.random(count))
    if ringing:
        hits = lfilter([1], [1, -np.exp(-1 / ringing + 0.9j)], hits)
    return 10 ** (level_db / 20) * hits


def echoes(rng, burst, delays, powers_db, doppler):
    gains = 10 ** (np.array(powers_db) / 20)
    return sum(
        gain * np.pad(faded(rng, burst, 1, doppler), (delay, max(delays) - delay))
        for delay, gain in zip(delays, gains / np.linalg.norm(gains))
    )


def in_motion(samples, first_mach, last_mach, carrier_in_rates):
    """The source comes nearer at a share of the wave's speed, which changes evenly."""
    samples = np.pad(samples, (0, 64 + len(samples) // 100))
    lead = np.cumsum(np.linspace(first_mach, last_mach, len(samples)))
    fine = resample_poly(samples, 8, 1, window=np.sinc(np.arange(-320, 321) / 8) / 8
                         * np.kaiser(641, 8))
    wave = CubicSpline(np.arange(len(fine)) / 8, fine, extrapolate=False)
    heard = np.nan_to_num(wave(np.arange(len(samples)) + lead))
    return heard * np.exp(2j * np.pi * carrier_in_rates * lead)
