# SPDX-License-Identifier: GPL-3.0-or-later
"""Error counts, and the rates and confidence intervals that they give."""

import math
from dataclasses import dataclass, field, fields
from itertools import zip_longest
from statistics import NormalDist
from typing import Any

_Z = NormalDist().inv_cdf(0.975)


def _wilson(rate: float, trials: float, z: float) -> tuple[float, float]:
    """Wilson's score interval of a proportion."""
    weight = z * z / trials
    centre = (rate + weight / 2) / (1 + weight)
    half = math.sqrt(weight * rate * (1 - rate) + weight**2 / 4) / (1 + weight)
    return (centre - half if rate > 0 else 0.0), (centre + half if rate < 1 else 1.0)


def _student(freedom: int) -> float:
    """Student's counterpart of _Z, by Abramowitz and Stegun's 26.7.5."""
    first = (_Z**3 + _Z) / 4
    second = (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / 96
    return _Z + first / freedom + second / freedom**2


@dataclass(frozen=True)
class Counts:
    """What some frames gave: the C++ error_counts, in a form that adds and travels."""

    frames: int = 0
    frame_errors: int = 0
    bits: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    samples: int = 0
    operations: int = 0
    limit_events: int = 0
    bit_errors_by_iteration: list[int] = field(default_factory=list)

    @classmethod
    def copy_of(cls, counts: object) -> "Counts":
        return cls(*(getattr(counts, entry.name) for entry in fields(cls)))

    def __add__(self, other: "Counts") -> "Counts":
        *mine, my_list = vars(self).values()
        *theirs, their_list = vars(other).values()
        by_iteration = [a + b for a, b in zip_longest(my_list, their_list, fillvalue=0)]
        return Counts(*[a + b for a, b in zip(mine, theirs)] + [by_iteration])

    def _ber_interval(self, fer_high: float) -> tuple[float, float]:
        """Bit errors come in frames, so only frames are independent.

        The spread between frames gives the number of independent bits that would be as
        informative. That spread is itself known only from the frames with errors.
        """
        if self.bit_errors == 0:
            return 0.0, fer_high  # every bit of a lost packet counts as wrong
        ber = self.bit_errors / self.bits
        trials = float(self.frames)
        spread = self.squared_bit_errors - self.bit_errors**2 / self.frames
        if spread > 0:
            variance = spread * self.frames / (self.frames - 1) / self.bits**2
            trials = min(ber * (1 - ber) / variance, self.bits)
        return _wilson(ber, trials, _student(max(self.frame_errors - 1, 1)))

    def rates(self) -> dict[str, Any]:
        """Error rates with 95% intervals, and the net rate."""
        fer = self.frame_errors / self.frames
        fer_low, fer_high = _wilson(fer, self.frames, _Z)
        ber_low, ber_high = self._ber_interval(fer_high)
        return {
            "ber": self.bit_errors / self.bits,
            "fer": fer,
            "ber_low": ber_low,
            "ber_high": ber_high,
            "fer_low": fer_low,
            "fer_high": fer_high,
            "bits_per_sample": self.bits / self.samples,
        }
