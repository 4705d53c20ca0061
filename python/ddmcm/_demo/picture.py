# SPDX-License-Identifier: GPL-3.0-or-later
"""The built-in picture. It is a plain bitmap, so each wrong bit is one speck."""

import struct

import numpy as np
from numpy.typing import NDArray

_WIDTH, _HEIGHT = 192, 128
_SIZE = 3 * _WIDTH * _HEIGHT
_HEADER = struct.pack("<2sI4xI", b"BM", 54 + _SIZE, 54) + struct.pack(
    "<IiiHH4xI16x", 40, _WIDTH, _HEIGHT, 1, 24, _SIZE
)
FILE_BYTES = len(_HEADER) + _SIZE


def draw() -> bytes:
    """A radio mast on hills at sunset, as a BMP file."""
    y, x = np.mgrid[:_HEIGHT, :_WIDTH]  # y counts upwards, as a BMP's rows do
    height = np.clip((y - 35) / (_HEIGHT - 35), 0, 1)[..., None]
    image = (1 - height) * (255, 176, 96) + height * (32, 64, 144)
    image[np.hypot(x - 146, y - 58) < 17] = 255, 240, 184
    image[y < 46 + 9 * np.sin(x / 17) + 4 * np.sin(x / 7)] = 104, 80, 128
    image[y < 27 + 10 * np.sin(x / 31)] = 32, 64, 80

    across, up = np.abs(x - 48), y - 92
    radius = np.hypot(across, up)
    image[(radius > 8) & (radius < 36) & (radius % 9 < 2) & (across > abs(up))] = 255
    legs = np.abs(across + up / 6) < 1
    rungs = (across < -up / 6) & (y % 8 == 0)
    image[(legs | rungs) & (y > 32) & (up < 0)] = 16, 16, 32
    image[radius < 3] = 240, 48, 48
    return _HEADER + bytes(image[..., ::-1].astype(np.uint8).tobytes())


def pixels(bitmap: bytes) -> NDArray[np.uint8]:
    """The RGB rows, from the top, of a copy of draw()'s file, however damaged."""
    values = np.frombuffer(bitmap, np.uint8, _SIZE, len(_HEADER))
    return values.reshape(_HEIGHT, _WIDTH, 3)[::-1, :, ::-1]
