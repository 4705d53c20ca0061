# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex samples as bytes."""

import re
from dataclasses import dataclass
from typing import Optional

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]


def count_clipped(samples: Samples) -> int:
    """The samples whose I or Q is beyond full scale."""
    return np.count_nonzero((abs(samples.real) > 1) | (abs(samples.imag) > 1))


@dataclass(frozen=True)
class Encoding:
    """I, then Q. The largest integer stands for 1."""

    kind: str  # "f", "i" or "u": floating point, signed or unsigned
    bits: int
    order: str = "<"

    @staticmethod
    def from_datatype(name: str) -> Optional["Encoding"]:
        """The encoding of a complex SigMF datatype, such as ci16_le."""
        match = re.fullmatch(r"c(f32|f64|[iu](?:8|16|32))(_le|_be)?", name)
        if match is None or not (match[2] or match[1].endswith("8")):
            return None
        return Encoding(match[1][0], int(match[1][1:]), ">" if match[2] == "_be" else "<")

    @property
    def datatype(self) -> str:
        order = "" if self.bits == 8 else {"<": "_le", ">": "_be"}[self.order]
        return f"c{self.kind}{self.bits}{order}"

    @property
    def sample_bytes(self) -> int:
        return self.bits // 4

    @property
    def _dtype(self) -> str:
        return f"{self.order}{self.kind}{self.bits // 8}"

    @property
    def _zero_and_scale(self) -> tuple[float, float]:
        half = 2.0 ** (self.bits - 1)
        return {"f": (0, 1), "i": (0, half - 1), "u": (half - 0.5, half - 0.5)}[self.kind]

    def decode(self, data: bytes) -> Samples:
        if self.bits == 24:  # NumPy has no such type
            wide = np.pad(np.frombuffer(data, np.uint8).reshape(-1, 3), ((0, 0), (1, 0)))
            values = wide.view("<i4").ravel() >> 8
        else:
            values = np.frombuffer(data, self._dtype)
        zero, scale = self._zero_and_scale
        with np.errstate(all="ignore"):  # the receiver counts what is not finite
            return ((values.astype(np.float32) - zero) / scale).astype("f4").view("c8")

    def encode(self, samples: Samples) -> bytes:
        """Integers saturate: see count_clipped()."""
        values = samples.view(np.float32)
        if self.kind != "f":
            zero, scale = self._zero_and_scale
            values = np.rint(values.clip(-1, 1) * scale + zero)
        return values.astype(self._dtype).tobytes()


RAW_FORMATS = {
    "cf32": Encoding("f", 32),
    "cs16": Encoding("i", 16),
    "cs8": Encoding("i", 8),
    "cu8": Encoding("u", 8),
}
