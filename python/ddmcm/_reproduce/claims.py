# SPDX-License-Identifier: GPL-3.0-or-later
"""A statement of a paper, and the measurement that tests it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class Claim(NamedTuple):
    """It holds if the value lies from `low` to `high`. NaN, for "not found", does not."""

    text: str
    quantity: str  # what was measured, with its unit
    measured: float
    low: float = -math.inf
    high: float = math.inf
    table: Sequence[Mapping[str, Any]] = ()  # rows that the value sums up

    @property
    def holds(self) -> bool:
        return bool(self.low <= self.measured <= self.high)

    @property
    def criterion(self) -> str:
        if self.low == -math.inf:
            return f"at most {self.high:g}"
        if self.high == math.inf:
            return f"at least {self.low:g}"
        return f"{self.low:g} to {self.high:g}"
